"""Runs the programs of a build as a user would. MULTIHOP_BUILD names the build folder."""

import os
import shutil
from types import SimpleNamespace

import pytest
from support import GRID, NOISY, multihop, reported, rows, write_study


@pytest.fixture
def need():
    """Skips a test that lacks a program from Debian. In CI that is a failure."""

    def check(program):
        if shutil.which(program) is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")

    return check


@pytest.fixture(scope="session")
def undisturbed(tmp_path_factory):
    """results.csv of the study that write_study(vary=GRID) makes."""
    folder = tmp_path_factory.mktemp("undisturbed")
    multihop("sweep", write_study(folder, vary=GRID), "--out", folder / "out")
    text = reported(folder / "out")
    carried = [float(row["throughput_bps"]) for row in rows(folder / "out/results.csv")]
    assert len(carried) == 12 and min(carried) > 0
    return text


@pytest.fixture(scope="session")
def precise(tmp_path_factory):
    """The study NOISY, its result folder, what its sweep told, and its results.csv."""
    folder = tmp_path_factory.mktemp("precise")
    study, out = write_study(folder, **NOISY), folder / "out"
    told = multihop("sweep", study, "--out", out).stderr
    return SimpleNamespace(study=study, out=out, told=told, rows=reported(out))
