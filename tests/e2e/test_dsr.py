"""DSR in ns-3: the thesis's acceptance checks, faults of other DSRs, and captures."""

import math
import re
import subprocess

import pytest
from dsr_support import DIAMOND, DSR, LIGHT, dsr
from support import BIN, MACS, METRICS, ROOT, multihop, run, tshark


@pytest.mark.parametrize(
    ("mac", "metric"),
    [("dcf", metric) for metric in METRICS]
    + [(mac, "aef") for mac in MACS if mac not in ("dcf", "ns3")]
    + [("ns3", "hop-count"), ("ns3", "etx")],
)
def test_a_line_forms_its_route(mac, metric):
    result = dsr({"topology.hops": 2, "mac.kind": mac, "routing.dsr.metric": metric})
    (flow,) = result["flows"]
    assert (flow["delivered"], flow["generated"], flow["hops_mean"]) == (50, 50, 2)
    assert (result["counts"]["probes"] > 0) == (metric in ("etx", "ett", "mp"))


@pytest.mark.parametrize("metric", ["aef", "mod-aef", "ett", "mp"])
def test_a_metric_that_the_stock_mac_cannot_supply_is_refused(metric):
    changes = ["--set", "mac.kind=ns3", "--set", f"routing.dsr.metric={metric}"]
    refusal = multihop("run", ROOT / "scenarios/mesh.toml", *changes, status=2).stderr
    assert f"routing.dsr.metric cannot be {metric} on the stock MAC" in refusal


@pytest.mark.parametrize("acks", ["link", "network"])
def test_a_light_load_arrives_as_on_static_routes(acks):
    chain = {"topology.hops": 4, "routing.dsr.acks": acks}
    ours, static = (
        dsr(chain)["flows"][0],
        run({**DSR, **chain, "routing.kind": "static"})["flows"][0],
    )
    assert (ours["delivered"], ours["throughput_bps"]) == (50, static["throughput_bps"])


def test_tcp_runs_unchanged():
    bulk = {
        "topology.hops": 3,
        "flows": [{"from": 0, "to": "last", "pattern": "tcp", "size": 1000}],
    }
    static = run({**DSR, **bulk, "routing.kind": "static"})["throughput_bps"]
    assert dsr(bulk)["throughput_bps"] > 0.7 * static


@pytest.mark.parametrize(("mac", "acks"), [("dcf", "link"), ("ns3", "link"), ("dcf", "network")])
def test_when_the_active_relay_fails_an_error_brings_the_other_path(mac, acks):
    points = [[-100, 0], *DIAMOND["points"]]
    settings = {
        "topology": {**DIAMOND, "points": points},
        "mac.kind": mac,
        "routing.dsr.acks": acks,
    }
    loads = [node["load_pps"] for node in dsr(settings)["nodes"]]
    active = 2 if loads[2] > loads[3] else 3
    result = dsr({**settings, "failures": [{"node": active, "at": "4.55s"}], "interval": "1s"})
    assert result["counts"]["errors"] >= 1
    assert result["nodes"][5 - active]["load_pps"] > 4
    assert result["throughput_series_bps"][-1] == 40e3


def test_a_saturated_link_has_the_aef_of_the_thesis():
    radio = {"radio.short_preamble": True, "radio.ack_rate": "2Mbps", "topology.hops": 1}
    result = dsr({**radio, "flows.0": {"from": 0, "to": 1, "rate": "6Mbps", "size": 512 - 8}})
    assert result["nodes"][0]["aef_mean"] == pytest.approx(0.653, rel=0.01)
    assert result["flows"][0]["throughput_bps"] / (8 * 504) == pytest.approx(964, rel=0.01)


@pytest.mark.parametrize("routing", ["dsr", "static"])
def test_each_source_reaches_the_nearer_gateway_and_the_cut_off_are_counted(routing):
    points = [[0, 0], [500, 0], [100, 0], [200, 0], [300, 0], [400, 0], [900, 0]]
    topology = {"kind": "points", "points": points, "gateway_count": 2}
    flows = [{**LIGHT, "from": "all", "to": "gateway", "pattern": "poisson"}]
    result = run({**DSR, "topology": topology, "flows": flows, "routing.kind": routing})
    found = [(flow["to"], flow["hops_mean"]) for flow in result["flows"]]
    assert found == [(0, 1), (0, 2), (1, 2), (1, 1), (0, None)]
    assert result["sources_without_path"] == 1


@pytest.mark.parametrize("metric", METRICS)
def test_tshark_decodes_every_packet_as_dsr(metric, tmp_path, need):
    need("tshark")
    failure = [{"node": 3, "at": "5s"}]
    options = {"metric": metric, "acks": "network"}
    dsr({"topology.hops": 3, "routing.dsr": options, "failures": failure}, "--pcap", tmp_path)
    capture = tmp_path / "node-1.pcap"
    assert (
        tshark(capture, "-Y", "_ws.malformed || _ws.expert.severity == error || (ip && !dsr)") == []
    )
    kinds = ",".join(tshark(capture, "-Y", "dsr", "-T", "fields", "-e", "dsr.option.type"))
    assert set(kinds.split(",")) >= {"1", "2", "3", "32", "96", "160"}
    lengths = tshark(capture, "-Y", "udp", "-T", "fields", "-e", "udp.length")
    assert set(lengths) == {"508"}


def test_overloaded_moving_networks_keep_their_books():
    reasons, carried = set(), 0
    for seed in range(24):
        options = {"metric": METRICS[seed % 6], "acks": ["link", "network"][seed // 6 % 2]}
        options |= {"send_buffer": 16, "send_buffer_lifetime": "0.35s", "hop_limit": seed % 4}
        flows = [{"from": "all", "to": 0, "pattern": "poisson", "rate": "200kbps", "size": 500}]
        settings = {
            "topology": {"kind": "random", "nodes": 10, "side": "400m"},
            "mobility": {"kind": "waypoint", "max_speed": 50},
            "failures": [{"node": 5, "at": "2s"}],
            "mac": {"kind": "ns3" if seed % 12 == 0 else "dcf", "queue": 8},
            "radio.data_rate": "2Mbps",
            "flows": flows,
            "routing.dsr": options,
            "run": seed,
            "warmup": "1s",
            "duration": "2s",
        }
        result = dsr(settings)
        carried += result["throughput_bps"] > 0
        for flow in result["flows"]:
            reasons.update(flow["dropped"])
            assert (flow["hops_mean"] or 0) <= (seed % 4 or math.inf)
    assert reasons >= {"queue_full", "retry_limit", "link_broken", "no_route", "send_buffer_full"}
    assert "false_duplicate" not in reasons
    # A node 0 that has no neighbour gets nothing, but that is rare among ten nodes.
    assert carried >= 18


def test_a_node_follows_a_movement_file_out_of_range(tmp_path):
    lines = [
        f"$node_({n}) set {axis}_ {value}"
        for n in (0, 1)
        for axis, value in [("X", 50 * n), ("Y", 0)]
    ]
    lines += ['$ns_ at 4.0 "$node_(1) setdest 500.0 0.0 50.0"']
    (tmp_path / "moves.ns_movements").write_text("\n".join(lines))
    result = dsr({"mobility.file": str(tmp_path / "moves.ns_movements"), "interval": "1s"})
    # It passes 150 m at 6 s.
    assert result["throughput_series_bps"][4:] == [40e3, 40e3, 0, 0]


@pytest.mark.parametrize("channel", ["range", "physical"])
@pytest.mark.parametrize("mac", ["dcf", "2hcr", "ns3"])
def test_pruning_saves_events_and_changes_nothing_else(channel, mac):
    settings = {"topology.hops": 15, "mac.kind": mac, "radio.channel": channel, "duration": "0.5s"}
    pruned, whole = (run({**settings, "warmup": 0, "radio.prune": on}) for on in (True, False))
    assert pruned["flows"] == whole["flows"] and pruned["mac"] == whole["mac"]
    assert pruned["events"] < 0.9 * whole["events"] and pruned["mac"]["data_attempts"] > 100


@pytest.mark.parametrize("speed", [0, 20])
def test_hop_count_delivers_at_least_what_stock_dsr_does(speed):
    def delivered(metric, number):
        command = [
            BIN / "multihop-dsr-mesh",
            f"--metric={metric}",
            f"--speed={speed}",
            "--duration=6s",
        ]
        done = subprocess.run(
            [*command, f"--RngRun={number}"], capture_output=True, text=True, check=True
        )
        return int(re.search(r"(\d+) of 270 delivered", done.stdout)[1])

    ours, stock = (
        sum(delivered(metric, n) for n in (1, 2, 3)) for metric in ("hop-count", "stock")
    )
    assert ours >= stock > 810 / 2
