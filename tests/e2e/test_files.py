"""Runs on the users' own files: positions, movements and traffic."""

import gzip
import hashlib
import json

import pytest
from support import ROOT, multihop, run

FILES = ROOT / "tests" / "files"
PHYS = ["yans", "fast"]


@pytest.mark.parametrize("phy", PHYS)
def test_heights_part_nodes_that_are_in_range_on_the_ground(phy):
    # The ends are 120 m apart on the ground and 200 m in all, and DSR finds its route on the air.
    tower = {"kind": "points", "points": [[0, 0, 0], [60, 0, 80], [120, 0, 160]]}
    settings = {"topology": tower, "routing.kind": "dsr", "radio.phy": phy}
    [flow] = run(settings, scenario=FILES / "same-height.toml")["flows"]
    assert (flow["hops_mean"], flow["delivered"]) == (2, 100)


def fates(flow):
    """Its packets by what became of them, which must add up."""
    found = {"delivered": flow["delivered"], "in_flight": flow["in_flight"], **flow["dropped"]}
    assert sum(found.values()) == flow["generated"]
    return {fate: count for fate, count in found.items() if count}


def only_flow(name, settings=None):
    [flow] = run(settings, scenario=FILES / f"{name}.toml")["flows"]
    return flow


@pytest.mark.parametrize("phy", PHYS)
@pytest.mark.parametrize("name", ["ns-no-underscore", "timed-set", "bonnmotion-native"])
def test_a_link_that_ends_after_four_of_ten_seconds_carries_that_share(name, phy):
    assert fates(only_flow(name, {"radio.phy": phy}))["delivered"] in (40, 41)


def test_the_shortest_paths_in_setdests_output_do_not_count_towards_a_limit(tmp_path):
    paths = '$ns_ at 100.000000000000 "$god_ set-dist 0 1 1"\n' * 92_000
    (tmp_path / "big.tcl").write_text((FILES / "ns-no-underscore.tcl").read_text() + paths)
    flow = only_flow("timed-set", {"mobility.file": str(tmp_path / "big.tcl")})
    assert flow["delivered"] in (40, 41)


@pytest.mark.parametrize("phy", PHYS)
def test_a_node_climbs_out_of_range(phy, tmp_path):
    # At 90 m on the ground, it is 150 m away once it is 120 m up.
    (tmp_path / "up.movements").write_text("#3D\n0 0 0 0\n0 90 0 0 10 90 0 300\n")
    settings = {"mobility.file": str(tmp_path / "up.movements"), "radio.phy": phy}
    assert only_flow("timed-set", settings)["delivered"] in (40, 41)


@pytest.mark.parametrize("phy", PHYS)
def test_a_car_relays_only_once_it_has_entered(phy, tmp_path):
    late = {"radio.phy": phy, "mobility.enter": "first-move"}
    assert only_flow("late-car", {"radio.phy": phy})["delivered"] == 100
    assert "delivered" not in fates(only_flow("late-car", late))

    (tmp_path / "activity.tcl").write_text('$ns_ at 2 "$g(1) start"\n$ns_ at 5 "$g(1) stop"\n')
    stay = {"mobility.activity": str(tmp_path / "activity.tcl"), "routing.kind": "static"}
    flow = only_flow("late-car", {"radio.phy": phy, "flows.0.start": "50ms", **stay})
    assert fates(flow) == {"delivered": 30, "retry_limit": 70}


RADIOS = [("ns3", "yans"), ("ns3", "spectrum"), ("dcf", "yans"), ("dcf", "fast"), ("2hcr", "fast")]


@pytest.mark.parametrize(("mac", "phy"), RADIOS)
def test_a_source_sends_nothing_of_what_it_made_while_it_was_off(mac, phy):
    outages = [{"node": 0, "at": "0s", "until": "2s"}, {"node": 0, "at": "5s", "until": "6s"}]
    settings = {"failures": outages, "mac.kind": mac, "radio.phy": phy, "flows.0.start": "50ms"}
    assert fates(only_flow("same-height", settings)) == {"delivered": 70, "radio_off": 30}


@pytest.mark.parametrize("routing", ["static", "dsr", "aodv"])
@pytest.mark.parametrize(("mac", "phy"), RADIOS)
def test_a_busy_chain_recovers_from_radios_that_flicker(mac, phy, routing):
    outages = [
        {"node": turn % 4, "at": f"{200 + 37 * turn}ms", "until": f"{201 + 38 * turn}ms"}
        for turn in range(20)
    ]
    settings = {"topology.hops": 3, "warmup": "4s", "duration": "1s", "flows.0.rate": "3Mbps"}
    settings |= {"mac.kind": mac, "radio.phy": phy, "routing.kind": routing}
    [flow] = run({**settings, "failures": outages})["flows"]
    assert fates(flow)["radio_off"] > 0
    # Three hops of 11 Mb/s with RTS/CTS carry about 1.6 Mb/s.
    assert flow["throughput_bps"] > 1.2e6


def write_large_trace(folder):
    """A file of 12,000 moves, in which node 1 leaves a range of 150 m from node 0 after 4 s."""
    moves = [
        f'$ns_ at {at / 1000} "$node_(1) setdest {101 + at / 80} 0 12.5"' for at in range(12_000)
    ]
    starts = [f"$node_({n}) set X_ {100 * n}\n$node_({n}) set Y_ 0" for n in (0, 1)]
    path = folder / "large.tcl.gz"
    path.write_bytes(gzip.compress("\n".join(starts + moves).encode()))
    return path


def write_large_study(folder):
    (folder / "study.toml").write_text(
        f'scenario = "{FILES}/timed-set.toml"\nruns = 2\n'
        'set.mobility.file = "large.tcl.gz"\nvary.radio.phy = ["yans", "fast"]\n'
    )
    return folder / "study.toml"


def test_a_slurm_task_finds_a_large_trace_in_the_result_folder(tmp_path):
    trace, out = write_large_trace(tmp_path), tmp_path / "out"
    (tmp_path / "sbatch").write_text("#!/bin/sh\necho 7\n")
    (tmp_path / "sbatch").chmod(0o755)
    submit = ["sweep", write_large_study(tmp_path), "--out", out, "--slurm", "--tasks", 1]
    multihop(*submit, env={"PATH": str(tmp_path)})
    trace.unlink()
    [order] = out.glob("slurm/*.json")
    multihop("slurm-task", order, 0, 1)
    assert len(list(out.glob("runs/*/*/[12].json"))) == 4


def test_a_result_folder_holds_one_copy_of_a_large_trace_and_repeats_without_the_file(tmp_path):
    trace, out = write_large_trace(tmp_path), tmp_path / "out"
    multihop("sweep", write_large_study(tmp_path), "--out", out)
    [copy] = (out / "traces").iterdir()
    assert hashlib.sha256(copy.read_bytes()).hexdigest() == copy.name

    copy.write_bytes(b"damaged")
    stored = sorted(out.glob("runs/*/*/2.json"))[0]
    assert "is damaged" in multihop("run", stored, status=2).stderr
    assert "4 stored" in multihop("sweep", tmp_path / "study.toml", "--out", out).stderr

    trace.unlink()
    result = json.loads(stored.read_text())["result"]
    assert result["scenario"]["mobility"]["digest"] == copy.name
    assert result["flows"][0]["delivered"] in (40, 41)
    assert json.loads(multihop("run", stored.name, "--json", cwd=stored.parent).stdout) == result
    multihop("report", out)
    assert "Map of the nodes" in (out / "report.html").read_text()
