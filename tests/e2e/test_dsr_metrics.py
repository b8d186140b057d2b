"""That each of DSR's metrics does its job with no option but its name."""

import statistics

import pytest
from dsr_support import DIAMOND, LIGHT, dsr
from support import ROOT, flags, multihop, run

FILES = ROOT / "tests/files"
FAST = {"radio.phy": "fast"}
FOUR_NODES = {"topology.points": [[0, 0], [43, 0], [86, 0], [156, 0]]}
ON_A_TABLE = {"routing.kind": "dsr", "warmup": "12s", "duration": "60s", "flows.0.start": "12s"}


def transmissions(name, settings, runs):
    """Attempts of all unicast frames, DSR's own among them, for each packet that is delivered."""
    results = [run({**settings, "run": n}, scenario=FILES / f"{name}.toml") for n in runs]
    flows = [result["flows"][0] for result in results]
    delivered = sum(flow["delivered"] for flow in flows)
    assert delivered > 0.9 * sum(flow["generated"] for flow in flows)
    return sum(result["mac"]["data_attempts"] for result in results) / delivered


@pytest.mark.parametrize("metric", ["etx", "ett"])
@pytest.mark.parametrize(
    ("name", "settings", "best"),
    [
        ("etx-lossy-link", {}, 2),
        ("ett-grey-link", {}, 2),
        ("ett-grey-link", FOUR_NODES, 3),
        ("link-table", ON_A_TABLE, 2 / 0.95**2),
    ],
)
def test_a_lossy_shortcut_is_left_for_the_best_route(name, settings, best, metric):
    settings = {**settings, "routing.dsr.metric": metric}
    assert transmissions(name, settings, [1]) < 1.1 * best
    assert transmissions(name, {**settings, **FAST}, range(2, 6)) < 1.1 * best


@pytest.mark.parametrize("radio", [FAST, {"mac.kind": "ns3", "radio.broadcast_at_data_rate": True}])
def test_a_full_queue_does_not_silence_a_nodes_probes(radio):
    # The flow outlasts the ten probes that a link is judged by.
    settings = {**radio, "routing.dsr.metric": "etx", "radio.data_rate": "1Mbps", "duration": "30s"}
    settings |= {"flows.0.rate": "4Mbps", "flows.0.size": 1400, "interval": "1s"}
    result = run(settings, scenario=FILES / "ett-grey-link.toml")
    assert result["flows"][0]["dropped"].keys() == {"queue_full"}


def test_hop_count_takes_that_shortcut():
    settings = {**FAST, "routing.dsr.metric": "hop-count"}
    assert transmissions("ett-grey-link", settings, range(2, 6)) > 1.5 * 2


@pytest.mark.parametrize("metric", ["etx", "ett"])
@pytest.mark.parametrize(
    "radio",
    [
        {"standard": "802.11a"},
        {"standard": "802.11n"},
        {"standard": "802.11g", "rate_control": "minstrel"},
    ],
)
def test_probes_find_a_route_on_other_standards_and_under_rate_control(radio, metric):
    topology = {"kind": "chain", "hops": 2, "spacing": "100m"}
    radio = {**radio, "channel": "physical", "range": "120m"}
    if "rate_control" not in radio:
        radio["channel"] = "range"
    (flow,) = dsr({"topology": topology, "radio": radio, "routing.dsr.metric": metric})["flows"]
    assert (flow["delivered"], flow["hops_mean"]) == (flow["generated"], 2)


@pytest.mark.parametrize("metric", ["aef", "mp"])
def test_the_mesh_routes_by_values_that_are_measured_and_current(metric):
    settings = {**FAST, "routing.dsr.metric": metric, "duration": "12s"}
    counts = run(settings, scenario=ROOT / "scenarios/mesh.toml")["counts"]
    assert counts["data_unmeasured"] + counts["data_stale"] < 0.05 * counts["data"]


def test_data_before_the_first_window_ends_is_counted_as_unmeasured():
    settings = {"topology.hops": 2, "routing.dsr.metric": "aef", "flows.0.start": "0s"}
    counts = dsr({**settings, "warmup": "0s", "duration": "2.95s"})["counts"]
    # Ten packets a second, on two hops.
    assert (counts["data"], counts["data_unmeasured"], counts["data_stale"]) == (60, 20, 0)


def test_aef_leaves_a_congested_relay_unless_the_hop_limit_forbids_it():
    # From 0 to 1 by way of 2, or of 3, 4 and 5. Node 2's own traffic meets that of 8 at node 7.
    points = [[0, 0], [240, 0], [120, 0], [0, -140], [120, -200], [240, -140]]
    points += [[120, 140], [120, 120], [120, 260]]
    busy = [
        {"from": node, "to": 7, "rate": "400kbps", "size": 500, "pattern": "poisson"}
        for node in (2, 8)
    ]
    settings = {**FAST, "topology": {"kind": "points", "points": points}, "duration": "20s"}
    settings["flows"] = [{**LIGHT, "to": 1}, *busy]

    def hops(**options):
        results = [dsr({**settings, "routing.dsr": options, "run": n}) for n in (1, 2, 3)]
        return statistics.mean(result["flows"][0]["hops_mean"] for result in results)

    assert hops(metric="hop-count") < 3
    assert hops(metric="aef") > 3
    assert hops(metric="aef", hop_limit=3) == 2


@pytest.mark.parametrize(("metric", "rate"), [("ett", 11e6), ("aef", 1e6)])
def test_ett_avoids_a_slow_relay_and_aef_seeks_it(metric, rate):
    settings = {"topology": DIAMOND, "routing.dsr.metric": metric, "radio.even_rates": True}
    settings["radio.data_rates"] = ["11Mbps", "1Mbps", "11Mbps"]
    # Each relay has traffic of its own, so each has an AEF.
    own = {"from": "1..2", "to": 0, "rate": "20kbps", "size": 500, "pattern": "poisson"}
    for number in range(1, 10):
        nodes = dsr({**settings, "flows": [LIGHT, own], "run": number})["nodes"]
        if nodes[3]["data_rate_bps"] == 11e6:
            break
    else:
        pytest.fail("no run gave the destination the fast rate")
    assert max(nodes[1:3], key=lambda node: node["load_pps"])["data_rate_bps"] == rate


@pytest.mark.parametrize(
    ("settings", "note"),
    [
        ({"routing.dsr.one_hop_timeout": "50ms"}, "routing.dsr.one_hop_timeout has no effect"),
        (
            {"routing.dsr.metric": "aef", "routing.dsr.probe_size": 100},
            "routing.dsr.probe_size has no effect",
        ),
        ({"mac.kind": "ns3"}, "routing.dsr.metric probes at the broadcast rate on the stock MAC"),
        ({"mac.kind": "ns3", "radio.broadcast_at_data_rate": True}, None),
        ({"routing.dsr.probe_size": 100}, None),
    ],
)
def test_a_setting_that_cannot_do_its_job_gets_a_note(settings, note):
    short = {"warmup": "0s", "duration": "1ms", "flows.0.start": "0s"}
    done = multihop("run", FILES / "etx-lossy-link.toml", *flags({**short, **settings}))
    notes = [line for line in done.stderr.splitlines() if "routing.dsr" in line]
    assert [note in line for line in notes] == ([True] if note else [])
