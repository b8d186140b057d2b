# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs, sweeps and their results."""

from __future__ import annotations

import io
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Union

from ._command import InputError, Progress, call

if TYPE_CHECKING:
    import pandas

File = Union[str, "os.PathLike[str]"]


def run(
    scenario: File | Mapping[str, object],
    set: Mapping[str, object] | None = None,
    *,
    progress: bool | Progress = True,
    options: Sequence[str] = (),
) -> dict[str, Any]:
    """Simulates one scenario, which is a file or a dict of the same keys, and returns its result.

    `set` changes settings by their dotted paths, as in `{"topology.hops": 3}`. `progress` may be a
    function, which is told the percent that are done and 100. `options` are further flags of
    `multihop run`, as in `["--pcap", "captures"]`.
    """
    if isinstance(scenario, Mapping):
        file, given = os.devnull, [item for item in scenario.items() if item[1] is not None]
    else:
        file, given = os.fspath(scenario), []
    changes = [f"--set={key}={toml(key, value)}" for key, value in [*given, *(set or {}).items()]]
    printed = call(
        ["run", path(file), "--json", *changes, *options], progress, "simulating: {done}%"
    )
    result: dict[str, Any] = json.loads(printed)
    return result


def sweep(
    study: File,
    out: File,
    *,
    size: Literal["quick", "standard", "paper"] = "standard",
    jobs: int | None = None,
    progress: bool | Progress = True,
    options: Sequence[str] = (),
) -> Path:
    """Simulates the runs of a study that the folder `out` still lacks, and returns that folder.

    `jobs` run at once, by default one on each core. `progress` may be a function, which is told how
    many runs are done, of how many. Under a precision, it starts again for each stage. `options`
    are further flags of `multihop sweep`, as in `["--shard", "2/8"]`.
    """
    flags = [f"--out={os.fspath(out)}", f"--size={size}"]
    flags += [] if jobs is None else [f"--jobs={jobs}"]
    call(["sweep", path(study), *flags, *options], progress, "{done} of {total} runs")
    return Path(out)


def report(out: File) -> Path:
    """Writes the tables, figures and page of a result folder, and returns the page."""
    call(["report", path(out)])
    return Path(out) / "report.html"


def load(
    out: File, table: Literal["results", "summary", "usage", "claims"] = "results"
) -> pandas.DataFrame:
    """A table of a result folder, by default that with a row for each run. Nothing is written."""
    import pandas  # It takes longer to import than many a run takes.

    printed = io.StringIO(call(["report", path(out), f"--print={table}"]))
    # A variant may be called "None" or "NA".
    return pandas.read_csv(
        printed, keep_default_na=False, na_values=[""], float_precision="round_trip"
    )


def path(file: File) -> str:
    """A path that the command cannot take for a flag."""
    text = os.fspath(file)
    return f"./{text}" if text.startswith("-") else text


def toml(key: str, value: object) -> str:
    """The value of a setting, as TOML writes it."""
    if hasattr(value, "tolist"):  # NumPy's numbers and arrays, and pandas's columns
        value = value.tolist()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, (str, bool, int, float)):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, Mapping):
        given = [(str(name), item) for name, item in value.items() if item is not None]
        entries = (f"{toml(key, name)} = {toml(f'{key}.{name}', item)}" for name, item in given)
        return "{" + ", ".join(entries) + "}"
    if isinstance(value, (list, tuple, range)):
        return "[" + ", ".join(toml(key, item) for item in value) + "]"
    raise InputError(f"{key} must be text, a number, a bool, a list or a dict, not {value!r}")
