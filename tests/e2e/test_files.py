"""Runs on the users' own files: positions, movements and traffic."""

import pytest
from support import ROOT, run

FILES = ROOT / "tests" / "files"
PHYS = ["yans", "fast"]


@pytest.mark.parametrize("phy", PHYS)
def test_heights_part_nodes_that_are_in_range_on_the_ground(phy):
    # The ends are 120 m apart on the ground and 200 m in all, and DSR finds its route on the air.
    tower = {"kind": "points", "points": [[0, 0, 0], [60, 0, 80], [120, 0, 160]]}
    settings = {"topology": tower, "routing.kind": "dsr", "radio.phy": phy}
    [flow] = run(settings, scenario=FILES / "same-height.toml")["flows"]
    assert (flow["hops_mean"], flow["delivered"]) == (2, 100)
