"""The parts of RFC 4728 that need a real radio: overhearing, one-way links, and moving nodes."""

import pytest
from dsr_support import LIGHT, dsr
from support import ROOT, run


def test_a_link_that_only_requests_cross_is_blacklisted():
    # At 54 Mb/s a frame crosses 20 m but not 40 m, while a request at the lowest rate reaches all.
    settings = {
        "topology.points": [[20 * n, 0] for n in range(4)],
        "routing.dsr.metric": "hop-count",
    }
    settings |= {"radio.standard": "802.11g", "radio.data_rate": "54Mbps"}
    settings |= {"warmup": "0s", "duration": "25s"}
    barred, plain = (
        run({**settings, **change}, scenario=ROOT / "tests/files/ett-grey-link.toml")
        for change in ({}, {"routing.dsr.blacklist_time": "0s"})
    )
    (flow,) = barred["flows"]
    assert barred["counts"]["blacklisted"] > 0 and flow["hops_mean"] == 3
    assert flow["delivered"] > 0.95 * flow["generated"] > 2 * plain["flows"][0]["delivered"]


WHOLE_RUN = {"warmup": "0s", "duration": "8s"}
RADIOS = [{"mac.kind": "dcf"}, {"mac.kind": "ns3"}, {"mac.kind": "dcf", "radio.phy": "fast"}]


@pytest.mark.parametrize("radio", RADIOS)
def test_a_bystander_that_overhears_a_route_needs_no_search(radio):
    # Node 3 hears node 0 alone, and is not on its route.
    topology = {"kind": "points", "points": [[0, 0], [100, 0], [200, 0], [-100, 0]]}
    flows = [{**LIGHT, "to": 2}, {**LIGHT, "from": 3, "to": 2, "start": "5s"}]
    for overhear, searches in [(True, 0), (False, 1)]:
        settings = {**radio, "topology": topology, "flows": flows, **WHOLE_RUN}
        result = dsr({**settings, "routing.dsr.overhear": overhear})
        assert result["counts"]["discoveries"] == 1 + searches
        assert result["flows"][1]["delivered"] == 30


@pytest.mark.parametrize("radio", RADIOS)
def test_a_route_is_shortened_when_its_end_comes_near(radio, tmp_path):
    places = [f"$node_({n}) set X_ {100 * n}\n$node_({n}) set Y_ 0\n" for n in range(3)]
    move = '$ns_ at 3.5 "$node_(2) setdest 120 0 400"'
    (tmp_path / "moves.tcl").write_text("".join(places) + move)
    settings = {**radio, "mobility.file": str(tmp_path / "moves.tcl"), "topology.hops": 2}
    for shorten, hops in [(True, 1), (False, 2)]:
        result = dsr({**settings, "routing.dsr.shorten_routes": shorten, "warmup": "3.4s"})
        assert result["counts"]["shortened"] == shorten
        assert result["flows"][0]["hops_mean"] == pytest.approx(hops, abs=0.15)


def test_data_on_a_request_arrives_once_and_before_any_reply_could_bring_it():
    settings = {"topology.hops": 3, "flows.0.packets": 1, "warmup": "0s"}
    riding, waiting = (
        dsr({**settings, "routing.dsr.request_data": most, "flows.0.size": 20})["flows"][0]
        for most in (100, 0)
    )
    assert riding["delivered"] == waiting["delivered"] == 1
    assert riding["delay_mean_s"] < waiting["delay_mean_s"]


def test_rings_keep_a_search_for_a_near_node_from_the_far_ones():
    # The source is in the middle of a line of 21 nodes, and its target is two hops away.
    settings = {"topology.hops": 20, "flows": [{**LIGHT, "from": 10, "to": 12}], "warmup": "0s"}
    rings, flood = (dsr({**settings, "routing.dsr.ring_search": on}) for on in (True, False))
    assert rings["flows"][0]["delivered"] == flood["flows"][0]["delivered"] == 10
    assert (rings["counts"]["requests"], flood["counts"]["requests"]) == (1 + 3, 1 + 12)


def test_brochs_network_delivers_over_95_percent_in_constant_motion():
    result = run({"duration": "180s"}, scenario=ROOT / "scenarios/broch.toml")
    assert result["delivery_ratio"] > 0.95 and result["counts"]["errors"] > 100
