"""multihop run: its output, its scenarios' features, and its failures."""

import json
import os
import pty
import re
import subprocess

import pytest
from support import BIN, CHAIN, G54, MACS, ROOT, flags, multihop, run, tshark

SHORT = {"warmup": "1s", "duration": "1s"}
LIGHT = {**SHORT, "mac.kind": "dcf", "flows.0.rate": "120kbps"}


def test_the_sample_scenario_prints_a_table():
    done = multihop("run", CHAIN)
    assert re.search(r"^0 > 5 +5\.0 +18\d\d\.\d ", done.stdout, re.MULTILINE)
    assert "slot 20us; data 11Mbps, ACK 11Mbps, RTS 2Mbps, CTS 2Mbps" in done.stdout
    assert done.stderr == ""


@pytest.mark.parametrize("mac", MACS)
def test_a_repeat_is_byte_identical_and_another_run_is_not(mac, tmp_path):
    busy = {**SHORT, "mac.kind": mac, "routing.kind": "aodv", "flows.0.pattern": "poisson"}
    first = multihop("run", CHAIN, "--json", *flags(busy)).stdout
    # From another folder, with a capture, and from the result itself.
    (tmp_path / "result.json").write_text(first)
    assert multihop("run", "result.json", "--json", "--pcap", "p", cwd=tmp_path).stdout == first
    assert run({**busy, "run": 2})["flows"] != json.loads(first)["flows"]
    assert str(ROOT) not in first


def test_a_lone_packets_delay_is_the_sum_of_its_frames():
    (flow,) = run({**LIGHT, "topology.hops": 3})["flows"]
    # DIFS, RTS, SIFS, CTS, SIFS and DATA at each hop; SIFS and ACK between; 334 ns per flight.
    expected = 3 * (50 + 272 + 10 + 248 + 10 + 1330 + 3 * 0.334) + 2 * (10 + 203)
    for key in ("delay_mean_s", "delay_p50_s", "delay_p99_s", "delay_max_s"):
        assert flow[key] == pytest.approx(expected * 1e-6, abs=1e-8)
    assert (flow["jitter_s"], flow["hops_mean"], flow["throughput_bps"]) == (0, 3, 120e3)


@pytest.mark.parametrize(
    ("topology", "hops"),
    [
        ({"kind": "tree", "depth": 2, "branching": 2, "spacing": "140m"}, [1, 1, 2, 2, 2, 2]),
        ({"kind": "grid", "rows": 2, "columns": 3, "spacing": "140m"}, [1, 2, 1, 2, 3]),
        ({"kind": "points", "points": [[0, 0], [0, 280], [0, 140]]}, [2, 1]),
    ],
)
@pytest.mark.parametrize("routing", ["static", "aodv"])
def test_every_node_reaches_the_root(topology, hops, routing):
    flow = {"from": "all", "to": 0, "pattern": "poisson", "rate": "8kbps", "size": 100}
    settings = {"topology": topology, "flows": [flow], "routing.kind": routing, "warmup": "5s"}
    result = run({**LIGHT, **settings})
    assert [flow["hops_mean"] for flow in result["flows"]] == hops


def test_positions_come_from_a_csv_file_beside_the_scenario(tmp_path):
    (tmp_path / "nodes.csv").write_text("x,y\n0,0\n100,0\n200,50\n")
    text = re.sub(
        r'kind = "chain".*?\n\n',
        'kind = "points"\nfile = "nodes.csv"\n',
        CHAIN.read_text(),
        flags=re.S,
    )
    (tmp_path / "s.toml").write_text(text)
    result = run(LIGHT, scenario=tmp_path / "s.toml")
    assert result["scenario"]["topology"]["points"] == [[0, 0], [100, 0], [200, 50]]
    assert result["flows"][0]["hops_mean"] == 2


@pytest.mark.parametrize("routing", ["static", "aodv"])
def test_a_chain_longer_than_the_default_ttl_delivers(routing):
    slow = {"radio.data_rate": "2Mbps", "flows.0.size": 50, "flows.0.rate": "800bps"}
    far = {"topology.hops": 70, "routing.kind": routing, "routing.aodv.hello": False}
    (flow,) = run({**LIGHT, **slow, **far, "duration": "9s"})["flows"]
    assert flow["hops_mean"] == 70


@pytest.mark.parametrize("phy", ["yans", "spectrum"])
@pytest.mark.parametrize("loss", ["log-distance", "friis", "two-ray"])
def test_a_physical_channel_ends_at_its_range(phy, loss):
    def delivered(spacing):
        radio = {"radio.channel": "physical", "radio.physical.loss": loss, "radio.phy": phy}
        # Static routes would only repeat our own idea of the range. AODV tries the link.
        link = {"topology.hops": 1, "topology.spacing": spacing, "routing.kind": "aodv"}
        return run({**LIGHT, **radio, **link, "radio.range": "400m"})["throughput_bps"]

    # A spectrum PHY measures DSSS a few tenths of a dB low.
    assert delivered("400m" if phy == "yans" else "375m") == 120e3
    assert delivered("401m") == 0


@pytest.mark.parametrize("channel", ["range", "physical"])
def test_two_links_share_the_air_only_within_the_sense_range(channel):
    points = {"kind": "points", "points": [[-20, 0], [0, 0], [280, 0], [300, 0]]}
    flows = [{"from": a, "to": b, "rate": "8Mbps", "size": 1500} for a, b in ((1, 0), (2, 3))]
    links = {**SHORT, "mac.kind": "dcf", "mac.rts": False, "topology": points, "flows": flows}
    links["radio.channel"] = channel
    one_hop = 12000e6 / (50 + 310 + 1330 + 10 + 203)
    assert run({**links, "radio.sense_range": "270m"})["throughput_bps"] > 1.95 * one_hop
    assert run({**links, "radio.sense_range": "330m"})["throughput_bps"] < 1.25 * one_hop


@pytest.mark.parametrize(
    ("pattern", "spread"), [("constant", 0), ("poisson", 0.03), ("pareto", 0.03)]
)
def test_a_source_has_its_mean_rate_whatever_the_mac(pattern, spread):
    flow = {"from": 0, "to": 1, "pattern": pattern, "rate": "8Mbps", "size": 1000, "shape": 3}
    settings = {"topology.hops": 1, "flows": [flow], "warmup": 0, "duration": "10s"}
    radios = [{"mac.kind": mac, "radio.phy": "yans" if mac == "ns3" else "fast"} for mac in MACS]
    counts = {run({**settings, **radio})["flows"][0]["generated"] for radio in radios}
    assert len(counts) == 1
    assert counts.pop() == pytest.approx(10_000, rel=spread)


def test_tcp_agrees_with_stock():
    flow = {"from": 0, "to": "last", "pattern": "tcp", "size": 1448}
    settings = {"topology.hops": 2, "flows": [flow], "duration": "5s"}
    ours, stock = (run({**settings, "mac.kind": mac})["throughput_bps"] for mac in ("dcf", "ns3"))
    assert stock > 1e6
    assert ours == pytest.approx(stock, rel=0.05)


@pytest.mark.parametrize("mac", MACS)
def test_tshark_finds_no_malformed_frame(mac, tmp_path, need):
    need("tshark")
    tcp = {"from": "last", "to": 0, "pattern": "tcp", "size": 500, "start": "2s"}
    settings = {"mac.kind": mac, "routing.kind": "aodv", "routing.arp": "cold", "flows.1": tcp}
    if mac == "e-smhp":
        settings["radio"] = {"standard": "802.11g", "timing": "thesis", "range": "150m"}
    run({**settings, "flows.0.rate": "300kbps", "duration": "2s"}, "--pcap", tmp_path)
    capture = tmp_path / "node-1.pcap"
    channels = {"2hcr": 2, "mc-csma": 2, "rmp": 2, "four-channel": 4}.get(mac, 1)
    # A channel on which a node hears nothing may have no file, but this node hears them all.
    assert len(list(tmp_path.glob("node-2*"))) == channels
    assert len(list(tmp_path.glob("node-?.pcap"))) == 6
    assert tshark(capture, "-Y", "_ws.malformed || _ws.expert.severity == error") == []
    fields = ["-e", "frame.protocols", "-e", "wlan.fc.type_subtype", "-e", "wlan.fc.moredata"]
    seen = "\n".join(tshark(capture, "-T", "fields", *fields))
    for sign in (":arp", ":aodv", ":udp", ":tcp", "0x001b", "0x001c\t0", "0x001d"):
        assert sign in seen
    assert ("0x001c\t1" in seen) == ("smhp" in mac)


@pytest.mark.parametrize(
    ("mac", "routing"), [("dcf", "static"), ("ns3", "aodv"), ("smhp", "aodv"), ("dcf", "dsr")]
)
def test_a_capture_has_valid_checksums_and_changes_no_result(mac, routing, tmp_path, need):
    need("tshark")
    tcp = {"from": "last", "to": 0, "pattern": "tcp", "size": 501, "start": "1.5s"}
    settings = {"mac.kind": mac, "routing.kind": routing, "topology.hops": 3, "flows.1": tcp}
    settings |= {"flows.0.rate": "300kbps", "warmup": "1s", "duration": "1s"}
    assert run(settings, "--pcap", tmp_path) == run(settings)

    def verdicts(protocol):
        """Wireshark's, where 1 is good."""
        options = ["-o", f"{protocol}.check_checksum:TRUE", "-Y", protocol]
        field = "wlan.fcs" if protocol == "wlan" else f"{protocol}.checksum.status"
        return set(tshark(tmp_path / "node-1.pcap", *options, "-T", "fields", "-e", field))

    assert [verdicts(protocol) for protocol in ("ip", "udp", "tcp")] == [{"1"}] * 3
    assert verdicts("wlan") == {"0x00000000"}


@pytest.mark.parametrize("mac", ["ns3", "dcf"])
@pytest.mark.parametrize("settings", [{}, {"radio.ack_rate": "1Mbps"}, G54])
def test_the_result_shows_the_slot_and_rates_that_are_on_the_air(mac, settings, tmp_path, need):
    need("tshark")
    link = {"mac.kind": mac, "topology.hops": 1, "warmup": 0, "duration": "0.5s"}
    radio = run({**link, **settings}, "--pcap", tmp_path)["radio"]
    fields = ["-e", "wlan.fc.type_subtype", "-e", "radiotap.datarate", "-e", "frame.time_delta"]
    frames = [line.split() for line in tshark(tmp_path / "node-0.pcap", "-T", "fields", *fields)]
    kinds = {"0x001b": "rts", "0x001c": "cts", "0x0020": "data", "0x001d": "ack"}
    rates = {(kind, float(rate) * 1e6) for kind, rate, _ in frames}
    assert rates == {(kind, radio[f"{name}_rate_bps"]) for kind, name in kinds.items()}
    # From the end of an ACK to the next RTS there is DIFS and a whole number of slots.
    waits = sorted({float(gap) for kind, _, gap in frames[1:] if kind == "0x001b"})
    assert waits[0] == pytest.approx(radio["sifs_s"] + 2 * radio["slot_s"], abs=1.1e-6)


def test_rust_logs_through_ns_log():
    log = {"NS_LOG": "MultihopRust=debug|prefix_node"}
    done = multihop("run", CHAIN, *flags({"warmup": 0, "duration": "100ms"}), env=log)
    assert "1 dcf::receiver: received RTS from 00:00:00:00:00:01" in done.stderr
    assert "0 smhp: S_CTS" in done.stderr
    assert "backoff of" not in done.stderr


def test_a_terminal_gets_a_progress_bar():
    primary, secondary = pty.openpty()
    command = [BIN / "multihop", "run", CHAIN, "--set", "duration=5s"]
    env = {**os.environ, "TERM": "xterm"}
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=secondary, env=env) as child:
        shown = os.read(primary, 4096)
        # Nobody reads on, so it would block once the terminal's buffer is full.
        child.kill()
    assert b"simulating" in shown


def test_bad_input_gets_status_2_and_no_output(tmp_path):
    (tmp_path / "typo.toml").write_text(CHAIN.read_text().replace("spacing", "spaceing"))
    done = multihop("run", "typo.toml", status=2, cwd=tmp_path)
    expected = "line 9: topology.spaceing is not a key. Did you mean topology.spacing?"
    assert (done.stdout, done.stderr) == ("", f"error: typo.toml, {expected}\n")
    assert "cannot read absent.toml" in multihop("run", "absent.toml", status=2).stderr
    assert "typo.toml" in multihop("run", CHAIN, "--pcap", tmp_path / "typo.toml", status=2).stderr


def test_a_crash_gets_status_1_and_its_last_words(tmp_path):
    worker = tmp_path / "worker"
    worker.write_text("#!/bin/sh\necho out of luck >&2\nkill -SEGV $$\n")
    worker.chmod(0o755)
    done = multihop("run", CHAIN, status=1, env={"MULTIHOP_SIM": str(worker)})
    assert "SIGSEGV" in done.stderr
    assert "out of luck" in done.stderr
