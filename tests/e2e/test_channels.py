"""Ranges, routes, fading, shadowing and tables of links, on the air."""

import math
import re

import pytest
from support import ROOT, flags, multihop, run

FILES = ROOT / "tests/files"
PHYS = ["yans", "fast"]
# Each packet is sent once, so the share that arrives is the link's own.
ONE_TRY = {"mac": {"short_retry_limit": 1}, "warmup": "0s", "topology.hops": 1}


def case(name, settings):
    return run(settings, scenario=FILES / f"{name}.toml")


@pytest.mark.parametrize("phy", PHYS)
@pytest.mark.parametrize(("standard", "rate"), [("802.11b", "1Mbps"), ("802.11p", "3Mbps")])
def test_frames_arrive_at_the_stated_range_and_no_further(standard, rate, phy):
    radio = {"radio.phy": phy, "radio.standard": standard, "radio.data_rate": rate}
    at_the_edge = case("low-threshold", {**radio, "topology.spacing": 250})
    assert at_the_edge["radio"]["range_m"] == 250 and at_the_edge["delivery_ratio"] == 1
    beyond = case("low-threshold", {**radio, "topology.spacing": 255, "routing.kind": "aodv"})
    assert beyond["delivery_ratio"] == 0


@pytest.mark.parametrize("phy", PHYS)
def test_static_routes_avoid_a_link_that_the_rate_cannot_cross(phy):
    (flow,) = case("dead-shortcut", {"radio.phy": phy})["flows"]
    assert (flow["delivered"], flow["hops_mean"]) == (50, 2)


@pytest.mark.parametrize(
    ("standard", "rate", "snr"),
    [
        ("802.11g", "18Mbps", 5.8),
        ("802.11p", "27Mbps", 17.5),
        ("802.11n", "39Mbps", 12.0),
        ("802.11ax", "121.9Mbps", 32.8),
    ],
)
def test_a_link_is_called_poor_where_ns3_loses_most_of_its_frames(standard, rate, snr):
    noise = -174 + 10 * math.log10(10e6 if standard == "802.11p" else 20e6) + 7
    for margin in (-0.6, 0.6):
        metres = 10 ** ((16.0206 - 46.6777 - noise - snr - margin) / 30)
        radio = {"standard": standard, "data_rate": rate, "channel": "physical"}
        settings = {**ONE_TRY, "topology.spacing": metres, "duration": "1s", "flows.0.size": 1400}
        settings["radio"] = {**radio, "physical": {"rx_threshold": "-89dBm"}}
        settings["flows.0.rate"] = "2Mbps"
        done = multihop("run", ROOT / "scenarios/chain.toml", *flags(settings))
        sent, lost = map(int, re.search(r"(\d+) sent, (\d+) lost", done.stdout).groups())
        assert ("only a poor path" in done.stderr) == (margin < 0) == (lost > sent / 2)


@pytest.mark.parametrize("phy", PHYS)
def test_rayleigh_fading_passes_the_threshold_as_often_as_its_formula_says(phy):
    physical = {"fading": "nakagami", "fading_m": 1}
    radio = {"phy": phy, "channel": "physical", "range": 110, "data_rate": "1Mbps"}
    flow = {"from": 0, "to": 1, "rate": "160kbps", "size": 100}
    settings = {**ONE_TRY, "radio": {**radio, "physical": physical}, "flows": [flow]}
    result = run({**settings, "topology.spacing": 100, "duration": "15s"})
    assert result["delivery_ratio"] == pytest.approx(math.exp(-((100 / 110) ** 3)), abs=0.03)


@pytest.mark.parametrize("phy", PHYS)
def test_routes_know_the_shadowing_that_the_channel_has(phy):
    radio = {"phy": phy, "channel": "physical", "range": 150, "data_rate": "2Mbps"}
    flow = {"from": "all", "to": 0, "pattern": "poisson", "rate": "4kbps", "size": 100}
    settings = {"topology": {"kind": "random", "nodes": 25, "side": 500}, "flows": [flow]}
    settings.update({"mac": {}, "warmup": "0s", "duration": "3s"})
    plain, shadowed = (
        run({**settings, "radio": {**radio, "physical": {"shadowing": deviation}}})
        for deviation in (0, 8)
    )
    # Shadowing adds more long links than it takes short ones away.
    assert shadowed["mean_degree"] > 1.2 * plain["mean_degree"]
    assert shadowed["sources_without_path"] == 0 and shadowed["delivery_ratio"] > 0.98


@pytest.mark.parametrize(("phy", "mac"), [("yans", "ns3"), ("spectrum", "dcf"), ("fast", "dcf")])
def test_a_link_needs_one_over_the_product_of_its_ratios_in_attempts(phy, mac):
    topology = {"kind": "links", "links": [[0, 1, 0.9, 0.6]]}
    flow = {"from": 0, "to": 1, "rate": "160kbps", "size": 100}
    settings = {"radio.phy": phy, "mac": {"kind": mac, "short_retry_limit": 30}, "flows": [flow]}
    result = case("link-table", {**settings, "topology": topology, "duration": "10s"})
    attempts, lost = result["mac"]["data_attempts"], result["mac"]["data_lost"]
    assert attempts / result["flows"][0]["delivered"] == pytest.approx(1 / (0.9 * 0.6), rel=0.05)
    assert lost / attempts == pytest.approx(0.1, abs=0.02)


@pytest.mark.parametrize("phy", PHYS)
def test_a_broadcast_crosses_each_link_by_its_own_chance(phy):
    settings = {"radio.phy": phy, "flows.0.to": "broadcast", "flows.0.rate": "400kbps"}
    (flow,) = case("link-table", {**settings, "duration": "20s"})["flows"]
    assert flow["receptions"] / flow["generated"] == pytest.approx(0.95 + 0.5, abs=0.04)
    assert flow["delivered"] / flow["generated"] == pytest.approx(1 - 0.05 * 0.5, abs=0.012)


def test_pruning_changes_no_result_of_a_table():
    chain = {"kind": "links", "links": [[node, node + 1, 0.8] for node in range(5)]}
    settings = {"topology": chain, "routing.kind": "dsr", "flows.0.to": 5}
    pruned, plain = (case("link-table", {**settings, "radio.prune": it}) for it in (True, False))
    assert pruned["flows"] == plain["flows"] and pruned["throughput_bps"] > 0


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"radio.packet_error_rate": 1}, "retry_limit: a next hop did not answer"),
        ({"routing.kind": "olsr"}, "no_route: olsr had no route yet"),
        ({"failures": [{"node": 0, "at": "0s"}]}, "radio_off: the node's radio was off"),
        ({"flows.0.stop": "0.01s"}, "All its packets arrived in the warm-up"),
        ({"duration": "1ms", "flows.0.rate": "100kbps"}, "Raise the duration, which is too short"),
    ],
)
def test_a_flow_that_delivers_nothing_gets_its_likely_cause(settings, cause):
    short = flags({"warmup": "0.5s", "duration": "1s", **settings})
    said = multihop("run", ROOT / "scenarios/chain.toml", *short).stderr
    assert "the flow from node 0 to node 5 delivered nothing" in said and cause in said
