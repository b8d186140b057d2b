"""The first page of the manual, followed to the letter."""

import re
import shlex

import pytest
from support import ROOT, multihop, release

PAGE = (ROOT / "docs/getting-started.md").read_text()


def test_the_first_page_prints_what_it_shows(tmp_path):
    if release() != "3.44":
        pytest.skip(f"the page's output is of ns-3.44, and this is ns-{release()}")
    for name, text in re.findall(r"```\w+ (\S+)\n(.*?)```", PAGE, re.DOTALL):
        (tmp_path / name).write_text(text)
    shown = "".join(re.findall(r"```console\n(.*?)```", PAGE, re.DOTALL))
    steps = [step.split("\n", 1) for step in re.split(r"^\$ multihop ", shown, flags=re.M)[1:]]
    assert len(steps) == 5
    for command, printed in steps:
        assert multihop(*shlex.split(command), cwd=tmp_path).stdout == printed
    drawn = (ROOT / "docs/data/farm.csv").read_text()
    assert (tmp_path / "results/summary.csv").read_text() == drawn
