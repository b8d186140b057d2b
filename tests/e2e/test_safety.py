"""Random scenarios, input past the limits, and the worker's shortcuts."""

import json
import resource

import pytest
import soak
from support import (
    BIN,
    CHAIN,
    HALF_DUPLEX_MACS,
    MACS,
    METRICS,
    PATH_MACS,
    REGISTRY,
    ROOT,
    flags,
    multihop,
)

SCENARIOS = ROOT / "scenarios"
RANDOM = {"kind": "random", "side": "1km"}
FLOW = {"from": "all", "to": "all", "rate": "1kbps", "size": 100}


def test_the_lists_that_tests_take_from_the_build_are_not_short():
    assert {"ns3", "dcf", "smhp"} <= set(MACS) and {"hop-count", "mp"} <= set(METRICS)
    assert {"rmp", "four-channel"} <= set(PATH_MACS)
    assert {"2hcr", "mc-csma"} <= set(HALF_DUPLEX_MACS)


@pytest.mark.parametrize("seed", range(5 * len(REGISTRY["macs"])))
def test_a_random_scenario_ends_with_every_packet_settled(seed):
    assert soak.fault(str(BIN / "multihop"), seed) == ""


@pytest.mark.parametrize(
    ("delivered", "dropped", "in_flight", "words"),
    [(0, 9, 0, "nothing is delivered"), (5, 3, 0, "without a fate"), (5, 3, 1, "1 stuck")],
)
def test_the_soak_finds_each_kind_of_fault(delivered, dropped, in_flight, words, monkeypatch):
    flow = {"entry": 0, "generated": 9, "delivered": delivered, "in_flight": in_flight}
    result = {"flows": [{**flow, "dropped": {"arp": dropped}}], "versions": {"ns3": "3.44"}}
    result["scenario"] = {"flows": [{"pattern": "poisson"}]}
    monkeypatch.setattr(soak, "simulate", lambda *_: result)
    assert words in soak.fault(str(BIN / "multihop"), len(REGISTRY["macs"]) - 1)


@pytest.mark.parametrize("name", ["chain", "two-channel-chain", "mesh", "paper-rings", "path-c"])
def test_the_allocator_and_the_scheduler_change_no_byte(name):
    short = {"warmup": "0s", "duration": "21s" if name == "path-c" else "1s"}
    command = ["run", SCENARIOS / f"{name}.toml", "--json", *flags(short)]
    result = multihop(*command).stdout
    assert result == multihop(*command, env={"MULTIHOP_SHORTCUTS": "off"}).stdout
    assert json.loads(result)["throughput_bps"] > 0


def refusal(*args):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))

    return multihop(*args, status=2, preexec_fn=cap).stderr


@pytest.mark.parametrize(
    ("name", "settings", "words"),
    [
        ("chain", {"topology.hops": 10**9}, "topology.hops"),
        ("chain", {"topology": {**RANDOM, "nodes": 20001}}, "topology.nodes"),
        ("chain", {"topology": {**RANDOM, "nodes": 5001}}, "up to 5000"),
        ("chain", {"topology": {**RANDOM, "nodes": 5000}, "radio.range": "2km"}, "pairs"),
        (
            "chain",
            {"topology": {"kind": "grid", "rows": 5000, "columns": 5000, "spacing": 9}},
            "nodes",
        ),
        (
            "chain",
            {"topology": {"kind": "tree", "depth": 99, "branching": 99, "spacing": 9}},
            "nodes",
        ),
        ("chain", {"topology": {"kind": "points", "file": "/dev/zero"}}, "/dev/zero"),
        ("chain", {"topology.hops": 4999, "flows": [{**FLOW, "to": 0}] * 9}, "flows"),
        ("chain", {"topology.hops": 4999, "flows": [FLOW]}, "flows"),
        ("chain", {"topology.hops": 4999}, "254"),
        ("chain", {"duration": "1000001s"}, "duration"),
        ("chain", {"interval": "1us"}, "interval"),
        ("chain", {"mac.queue": 100_001}, "mac.queue"),
        ("chain", {"flows.0.rate": "100Gbps"}, "flows.0.rate"),
        (
            "mesh",
            {"mobility.kind": "waypoint", "topology.side": "1m", "duration": "99h"},
            "mobility",
        ),
        ("rings", {"topology.density": 900, "topology.rings": 200}, "topology.density"),
    ],
)
def test_a_scenario_past_a_limit_is_refused_in_a_gigabyte(name, settings, words):
    assert words in refusal("run", SCENARIOS / f"{name}.toml", *flags(settings))


def test_a_study_past_a_limit_is_refused_in_a_gigabyte(tmp_path):
    values = list(range(1, 1001))
    axes = "".join(f"vary.{key} = {values}\n" for key in ("seed", "mac.queue", "flows.0.size"))
    for text in (axes, "runs = 1000001"):
        (tmp_path / "study.toml").write_text(f"scenario = {soak.toml(str(CHAIN))}\n{text}")
        assert "study.toml" in refusal("sweep", tmp_path / "study.toml", "--out", tmp_path / "out")
    assert "MiB" in refusal("run", "/dev/zero")
