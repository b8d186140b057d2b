"""The classic experiments that ship as scenarios, against their published values."""

import pytest
from support import ROOT, run


def counted(name, settings):
    result = run(settings, scenario=ROOT / f"scenarios/{name}.toml")
    return sum(flow["counted_bps"] for flow in result["flows"])


@pytest.mark.parametrize(("stations", "share"), [(2, 0.8473), (3, 0.8368)])
def test_bianchis_cell_carries_what_his_table_says(stations, share):
    carried = counted("bianchi-cell", {"topology.hops": stations, "duration": "40s"})
    assert carried / 1e6 == pytest.approx(share, rel=0.015)


def test_lis_chain_carries_a_seventh_of_one_hop():
    hop = counted("li-chain", {"topology.hops": 1, "warmup": "1s", "duration": "5s"})
    chain = counted("li-chain", {"duration": "30s"})
    assert 6 < hop / chain < 8
    # The paper gives both as round figures.
    assert (hop, chain) == pytest.approx((1.7e6, 0.25e6), rel=0.15)
