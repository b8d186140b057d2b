# SPDX-License-Identifier: GPL-2.0-or-later
"""The protocols on 802.11a, p, n, ac and ax, under rate control, and beside aggregation."""

import pytest
from support import ROOT, run, tshark

SCENARIO = ROOT / "tests/e2e/scenarios/default-rates.toml"

# In microseconds, at the fastest rate: the frame of a payload of 1,500 bytes, its ACK, an RTS with
# its CTS, SIFS, the slot, and DIFS or best effort's AIFS.
TIMES = {
    "802.11a": (256, 28, 96, 16, 9, 34),
    "802.11p": (512, 56, 192, 32, 13, 58),
    "802.11n": (232, 28, 96, 16, 9, 43),
    "802.11ac": (204, 28, 96, 16, 9, 43),
    "802.11ax": (156, 28, 96, 16, 9, 43),
}
AGGREGATING = {"mac": {"kind": "ns3", "aggregation": True}}


def on(standard, settings, *extra, **radio):
    """A short run of the chain, with the standard's own rates. Its books must balance."""
    brief = {"warmup": "0.1s", "duration": "0.3s", "flows.0.rate": "14Mbps"}
    radio = {"standard": standard, "range": "150m", **radio}
    result = run({**brief, "radio": radio, **settings}, *extra, scenario=SCENARIO)
    for flow in result["flows"]:
        booked = flow["delivered"] + sum(flow["dropped"].values()) + flow["in_flight"]
        assert flow["generated"] == booked, flow
    return result


def carried(standard, mac, settings=None, **radio):
    settings = {"mac": {"kind": mac, "rts": True}, **(settings or {})}
    return on(standard, settings, **radio)["throughput_bps"]


def one_packet_a_round(standard):
    data, ack, handshake, sifs, _, ifs = TIMES[standard]
    return 12_000e6 / (handshake + data + ack + 3 * sifs + ifs)


@pytest.mark.parametrize("standard", TIMES)
def test_each_protocol_reaches_its_share_of_the_rounds(standard):
    limit = one_packet_a_round(standard)
    assert carried(standard, "smhp") == pytest.approx(limit / 3, rel=0.015)
    assert carried(standard, "e-smhp", sense_range="290m") == pytest.approx(limit / 4, rel=0.025)
    assert limit / 4 < carried(standard, "rb-mac") < limit / 3
    # One channel cannot carry more than a packet in three rounds.
    assert carried(standard, "2hcr") > 1.1 * limit / 3


@pytest.mark.parametrize(
    ("standard", "control"),
    [("802.11a", it) for it in ("arf", "aarf", "minstrel", "ideal")]
    + [("802.11n", "minstrel"), ("802.11ax", "ideal")],
)
def test_the_protocols_keep_their_gain_where_the_fastest_rate_fails(standard, control):
    # A hop of 100 m has an SNR of 17 dB, which bears rates of some 36 Mb/s.
    radio = {"channel": "physical", "rate_control": control}
    longer = {"warmup": "0.5s", "duration": "0.5s", "flows.0.rate": "8Mbps"}
    result = on(standard, {**longer, "mac.kind": "e-smhp"}, **radio)
    assert 24e6 < result["radio"]["data_rate_bps"] < 52e6
    dcf = carried(standard, "dcf", longer, **radio)
    assert min(result["throughput_bps"], carried(standard, "2hcr", longer, **radio)) > 1.15 * dcf


def test_smhp_keeps_its_pipeline_when_rate_control_sends_rts_at_1_mbps():
    settings = {"warmup": "1s", "flows.0.rate": "5Mbps"}
    round_us = 352 + 304 + 262 + 34 + 3 * 10 + 28
    found = carried("802.11g", "smhp", settings, rate_control="minstrel", capture=False)
    assert found == pytest.approx(12_000e6 / (3 * round_us), rel=0.05)


@pytest.mark.parametrize(
    ("standard", "control"), [("802.11p", "constant"), ("802.11a", "arf"), ("802.11ax", "ideal")]
)
def test_a_saturated_link_has_the_aef_of_its_airtimes(standard, control):
    routing = {"kind": "dsr", "dsr": {"metric": "aef", "window": "200ms"}}
    # DSR's header makes up the 1,500 bytes.
    flow = {"flows.0.rate": "45Mbps", "flows.0.size": 1496}
    settings = {"topology.hops": 1, "warmup": "0.4s", "routing": routing, **flow}
    result = on(standard, settings, rate_control=control)
    data, ack, _, sifs, slot, ifs = TIMES[standard]
    load = data + sifs + ack
    assert result["nodes"][0]["aef_mean"] == pytest.approx(
        load / (load + ifs + 7.5 * slot), rel=0.02
    )


@pytest.mark.parametrize(
    ("standard", "radio", "megahertz", "ack_mbps"),
    [
        ("802.11a", {"ack_rate": "9Mbps", "phy": "spectrum"}, ["5180", "5320"], "9"),
        ("802.11ax", {"data_rate": "21.9Mbps"}, ["5180", "5320"], "12"),
    ],
)
def test_the_air_has_the_channels_and_the_rates_of_the_result(
    standard, radio, megahertz, ack_mbps, tmp_path, need
):
    need("tshark")
    settings = {"mac.kind": "2hcr", "warmup": "0s", "duration": "20ms"}
    assert on(standard, settings, "--pcap", tmp_path, **radio)["radio"][
        "ack_rate_bps"
    ] == 1e6 * int(ack_mbps)
    fields = ["-T", "fields", "-e", "radiotap.channel.freq", "-e", "radiotap.datarate"]
    acks = ["-Y", "wlan.fc.type_subtype == 0x1d", *fields]
    found = {line for file in tmp_path.glob("node-2*.pcap") for line in tshark(file, *acks)}
    assert found == {f"{frequency}\t{ack_mbps}" for frequency in megahertz}


def test_802_11p_is_captured_on_channels_of_its_own(tmp_path, need):
    need("tshark")
    on("802.11p", {"mac.kind": "2hcr", "warmup": "0s", "duration": "20ms"}, "--pcap", tmp_path)
    assert all(tshark(tmp_path / it, "-Y", "udp") for it in ("node-2.pcap", "node-2-ch184.pcap"))


def test_free_space_ends_at_the_range_of_its_band():
    def delivered(spacing):
        radio = {"channel": "physical", "physical": {"loss": "friis"}, "data_rate": "6Mbps"}
        settings = {"topology.hops": 1, "topology.spacing": spacing, "radio.range": "150m"}
        # With AODV, whether a link exists is left to the PHY.
        settings |= {"routing.kind": "aodv", "flows.0.rate": "200kbps"}
        return on("802.11a", settings, **radio)["flows"][0]["delivered"]

    assert delivered("149m") > 0 == delivered("151m")


def test_aggregation_passes_the_limit_of_single_frames_and_each_packet_has_its_own_errors():
    data, ack, _, sifs, slot, ifs = TIMES["802.11n"]
    single = 12_000e6 / (data + sifs + ack + ifs + 7.5 * slot)
    link = {"topology.hops": 1, "flows.0.rate": "65Mbps"}
    off = on("802.11n", {**link, "mac.kind": "ns3"})
    assert off["throughput_bps"] == pytest.approx(single, rel=0.02)

    result = on("802.11n", {**link, **AGGREGATING}, packet_error_rate=0.1)
    assert 1.5 * single < result["throughput_bps"] < 0.9 * 65e6
    attempts, lost = result["mac"]["data_attempts"], result["mac"]["data_lost"]
    assert lost / attempts == pytest.approx(0.1, abs=0.025)
    assert attempts - lost == pytest.approx(result["throughput_bps"] * 0.3 / 12_000, rel=0.05)
    assert set(result["flows"][0]["dropped"]) == {"queue_full"}


@pytest.mark.parametrize(
    ("routing", "queue"), [("static", 1), ("static", 50), ("dsr", 3), ("dsr", 50)]
)
def test_under_block_ack_a_packet_that_is_held_back_or_pushed_out_has_its_fate(routing, queue):
    settings = {**AGGREGATING, "mac.queue": queue, "routing.kind": routing, "topology.hops": 3}
    settings |= {"flows.0.stop": "0.3s", "duration": "40s"}
    (flow,) = on("802.11ac", settings, packet_error_rate=0.2)["flows"]
    assert flow["delivered"] > 0 == flow["in_flight"]
    assert "false_duplicate" not in flow["dropped"]


@pytest.mark.parametrize("mac", ["ns3", "dcf"])
def test_under_qos_commands_overtake_a_full_queue(mac):
    data = {"from": 0, "to": 1, "rate": "40Mbps", "size": 1500}
    flows = [data, {**data, "rate": "200kbps", "size": 100, "class": "command"}]
    data, commands = on("802.11n", {"mac.kind": mac, "topology.hops": 1, "flows": flows})["flows"]
    # Data waits for 50 exchanges, and a command for the one on the air.
    assert commands["delay_mean_s"] < 1e-3 < 15e-3 < data["delay_mean_s"]
    assert commands["dropped"] == {}
