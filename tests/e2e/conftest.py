"""Runs the programs of a build as a user would. MULTIHOP_BUILD names the build folder."""

import os
import shutil

import pytest


@pytest.fixture
def need():
    """Skips a test that lacks a program from Debian. In CI that is a failure."""

    def check(program):
        if shutil.which(program) is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")

    return check
