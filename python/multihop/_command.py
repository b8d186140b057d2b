# SPDX-License-Identifier: GPL-2.0-or-later
"""Calling the command, and turning what it tells into progress, warnings and exceptions."""

from __future__ import annotations

import errno
import os
import re
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Callable

#: Is told how much is done, and how much there is in all.
Progress = Callable[[int, int], None]


class Error(Exception):
    """The command did not succeed. The text is its own message."""


class InputError(Error, ValueError):
    """A scenario, a study, a file or an argument cannot be used."""


class RunError(Error, RuntimeError):
    """The input was good, but a simulation or the machine failed."""


class Note(UserWarning):
    """The command allows something that may not be meant, such as a key without effect."""


def prefix() -> Path:
    """The folder with the package's `bin`, `lib`, `include` and `share`, as for CMake."""
    # ns-3's bindings take any library of ns-3 below the current folder for their own, unless it
    # is in a hidden one.
    return Path(__file__).resolve().parent / ".prefix"


def program() -> Path:
    return prefix() / "bin" / "multihop"


class Meter:
    """One line on stderr, which appears only if the work takes over a second."""

    def __init__(self, text: str) -> None:
        self.text, self.due, self.is_shown = text, time.monotonic() + 1, False

    def __call__(self, done: int, total: int) -> None:
        if time.monotonic() >= self.due or (self.is_shown and done == total):
            self.due, self.is_shown = time.monotonic() + 0.5, True
            line = self.text.format(done=done, total=total)
            print(f"\r{line:<30}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        if self.is_shown:
            print(file=sys.stderr)


def call(arguments: Sequence[str], progress: bool | Progress = False, meter: str = "") -> str:
    """What the command prints. With `progress=True`, the format `meter` shows how far it is."""
    shown = Meter(meter)
    listener = progress if callable(progress) else shown if progress else None
    with tempfile.TemporaryFile("w+", encoding="utf-8") as output:
        with start(arguments, output.fileno()) as process:
            try:
                told = listen(process.stderr or [], listener)
            except BaseException:
                # As on Ctrl-C. A sweep loses no finished run by this.
                process.kill()
                raise
            finally:
                shown.close()
        check(process.returncode, told)
        output.seek(0)
        return output.read()


def start(arguments: Sequence[str], output: int) -> subprocess.Popen[str]:
    try:
        return subprocess.Popen(
            [program(), *arguments],
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
            env={**os.environ, "MULTIHOP_PROGRESS": "lines"},
        )
    except OSError as cause:
        if cause.errno == errno.E2BIG:
            raise InputError("these settings are too long. Put them into a file") from None
        raise RunError(f"cannot start {program()}: {cause.strerror}") from None


def listen(lines: Iterable[str], listener: Progress | None) -> str:
    """Passes progress on, and returns all else that the command tells."""
    told = []
    for line in lines:
        match = re.fullmatch(r"progress (\d+) (\d+)\n", line)
        if match is None:
            told.append(line)
        elif listener is not None:
            listener(int(match[1]), int(match[2]))
    return "".join(told)


def check(status: int, told: str) -> None:
    before, *error = re.split(r"^error: ", told, maxsplit=1, flags=re.MULTILINE)
    # A message goes on in the indented lines that follow it.
    messages = re.findall(r"^(note|warning|failed): (.*(?:\n  .*)*)", before, re.MULTILINE)
    for kind, text in messages:
        if kind != "failed":
            warnings.warn(text, Note, stacklevel=4)
    if status != 0:
        failures = [text for kind, text in messages if kind == "failed"]
        cause = error[0].strip() if error else f"multihop ended with status {status}\n{told}"
        raise (InputError if status == 2 else RunError)("\n".join([cause, *failures]))
