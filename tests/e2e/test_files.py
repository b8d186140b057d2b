"""Runs on the users' own files: positions, movements and traffic."""

import gzip
import hashlib
import json

import pytest
from support import ROOT, flags, multihop, run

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


def test_the_stock_mac_survives_going_off_within_an_aggregates_exchange():
    outages = [
        {"node": 0, "at": f"{at}us", "until": f"{at + 900}us"} for at in range(0, 10**6, 3001)
    ]
    settings = {"radio.standard": "802.11n", "flows.0.to": 1, "flows.0.rate": "20Mbps"}
    settings |= {"mac": {"kind": "ns3", "rts": True, "aggregation": True}, "flows.0.size": 1000}
    flow = only_flow("same-height", {**settings, "duration": "1s", "failures": outages[20:]})
    assert {"delivered", "radio_off"} <= set(fates(flow))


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


@pytest.mark.parametrize("phy", PHYS)
def test_the_flows_of_cbrgen_run(phy):
    cbr, tcp = run({"radio.phy": phy}, scenario=FILES / "connections.toml")["flows"]
    assert (cbr["from"], cbr["to"], fates(cbr)) == (0, 2, {"delivered": 20})
    assert (tcp["from"], tcp["to"]) == (2, 1)
    assert fates(tcp)["delivered"] > 500


def test_an_interval_gives_an_exact_count_and_jitter_keeps_its_mean():
    flow = {"from": 0, "to": 1, "size": 101, "interval": "7ms", "stop": "7s"}
    assert only_flow("same-height", {"flows": [flow]})["generated"] == 1000

    settings = {"flows": [{**flow, "jitter": 0.5}], "interval": "14ms"}
    result = run(settings, scenario=FILES / "same-height.toml")
    # The standard deviation is 1000 ** 0.5 / 12 ** 0.5, which is 9.
    assert result["flows"][0]["generated"] == pytest.approx(1000, abs=30)
    # Gaps of 3.5 to 10.5 ms put from 1 to 4 packets into 14 ms.
    counts = {round(bps * 0.014 / 808) for bps in result["throughput_series_bps"][:499]}
    assert {1, 2, 3} <= counts <= {1, 2, 3, 4}


def test_a_window_bounds_the_segments_that_queue():
    def queued(window):
        tcp = {"from": 0, "to": 1, "pattern": "tcp", "size": 1000, "window": window}
        flow = only_flow("same-height", {"flows": [tcp], "duration": "2s", "mac.queue": 500})
        # By Little's law.
        return flow["throughput_bps"] / 8000 * flow["delay_mean_s"]

    assert queued(4) < 4 < 20 < queued(32) < 32


BROADCAST = {"flows.0.to": "broadcast", "flows.0.start": "50ms"}


@pytest.mark.parametrize("routing", ["static", "dsr", "aodv"])
@pytest.mark.parametrize(("mac", "phy"), RADIOS)
def test_a_broadcast_reaches_each_neighbour_once_and_goes_no_further(mac, phy, routing):
    # In a line of four, node 1 has two neighbours. They fail after 4 s and after 7 s.
    settings = {"topology": {"kind": "chain", "hops": 3, "spacing": 100}, "flows.0.from": 1}
    settings |= {"mac.kind": mac, "radio.phy": phy, "routing.kind": routing}
    failures = [{"node": 0, "at": "4s"}, {"node": 2, "at": "7s"}, {"node": 1, "at": "9s"}]
    flow = only_flow("same-height", {**BROADCAST, **settings, "failures": failures})
    assert fates(flow) == {"delivered": 70, "lost": 20, "radio_off": 10}
    assert (flow["receptions"], flow["hops_mean"], flow["to"]) == (40 + 70, 1, 1)


@pytest.mark.parametrize("routing", ["olsr", "dsdv"])
def test_proactive_routing_forwards_no_broadcast(routing):
    flow = only_flow("same-height", {**BROADCAST, "routing.kind": routing})
    assert (fates(flow), flow["receptions"]) == ({"delivered": 100}, 100)


@pytest.mark.parametrize("phy", PHYS)
def test_a_broadcast_meets_each_links_delivery_ratio(phy):
    flows = [{"from": 0, "to": "broadcast", "interval": "5ms", "size": 100}]
    settings = {"flows": flows, "routing": {}, "radio.phy": phy, "warmup": "0s", "duration": "45s"}
    flow = only_flow("link-table", settings)
    # The links deliver 95% and 50%, and there are 9,000 packets.
    assert flow["receptions"] / flow["generated"] == pytest.approx(1.45, abs=0.02)
    assert fates(flow)["lost"] / flow["generated"] == pytest.approx(0.05 * 0.5, abs=0.006)


def test_a_broadcast_that_nobody_hears_gets_a_note():
    settings = flags({**BROADCAST, "radio.range": 50})
    [note] = multihop("run", FILES / "same-height.toml", *settings).stderr.splitlines()
    assert (
        "from node 0 to its neighbours delivered nothing" in note and "no node is in range" in note
    )


@pytest.mark.parametrize("routing", ["static", "dsr"])
@pytest.mark.parametrize(("mac", "phy"), RADIOS)
def test_a_flood_of_broadcasts_overflows_its_queue_and_loses_nothing_on_the_air(mac, phy, routing):
    settings = {"flows.0.rate": "2Mbps", "flows.0.size": 1000, "duration": "1s"}
    settings |= {"mac.kind": mac, "radio.phy": phy, "routing.kind": routing}
    flow = only_flow("same-height", {**BROADCAST, **settings})
    assert set(fates(flow)) == {"delivered", "queue_full", "in_flight"}
    # 1,064 bytes at 1 Mb/s, a preamble of 192 us, DIFS and a mean backoff of 310 us take 9.06 ms.
    assert flow["receptions"] == flow["delivered"] == pytest.approx(950 / 9.06, abs=2)
