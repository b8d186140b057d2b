"""2HCR, MC CSMA and priority in ns-3, against the thesis's arithmetic."""

import json

import pytest
from support import ROOT, multihop, rows, run, tshark, write_study

THESIS = ROOT / "experiments/2hcr/chain.toml"
RADIOS = ["dual", "half-duplex"]
# Microseconds from the start of DIFS to the end of the ACK, without a backoff.
EXCHANGE = {False: 50 + 2000 + 10 + 304, True: 50 + 352 + 10 + 304 + 10 + 2000 + 10 + 304}


def thesis(settings, *extra):
    return run(settings, *extra, scenario=THESIS)


def counted(settings):
    return sum(flow["counted_bps"] for flow in thesis(settings)["flows"])


def test_the_sample_scenario_uses_both_channels_of_every_node():
    result = run({"duration": "2s"}, scenario=ROOT / "scenarios/two-channel-chain.toml")
    senders = result["channel_use"][:-1]
    assert all(use["data_frames"] > 50 for node in senders for use in node)
    frames = sum(use["data_frames"] for node in senders for use in node)
    assert frames == result["mac"]["data_attempts"]
    assert frames == sum(use["selections"] for node in senders for use in node)


@pytest.mark.parametrize("radio", RADIOS)
@pytest.mark.parametrize("rts", [False, True])
def test_one_hop_carries_a_frame_per_cycle(radio, rts):
    measured = counted({"topology.hops": 1, "mac.2hcr.radio": radio, "mac.rts": rts})
    assert measured == pytest.approx(2000e6 / (EXCHANGE[rts] + 310), rel=0.03)


@pytest.mark.parametrize("rts", [False, True])
@pytest.mark.parametrize("mac", ["2hcr", "mc-csma"])
def test_a_half_duplex_relay_stays_under_its_ceiling_and_a_dual_one_does_not(mac, rts):
    ceiling = 2000e6 / (2 * EXCHANGE[rts])
    relay = {"topology.hops": 2, "mac.kind": mac, "mac.rts": rts, "duration": "2s"}
    assert counted(relay) > 1.2 * ceiling
    for extra in [{}, {"wait_for_neighbour": True}, {"leave_overheard": True}]:
        half = {**relay, f"mac.{mac}": {"radio": "half-duplex", **extra}}
        for sources, window in [(1, 31), (3, 31), (1, 1)]:
            measured = counted({**half, "topology.sources": sources, "mac.cw_min": window})
            assert 0 < measured < 1.03 * ceiling


@pytest.mark.parametrize("rts", [False, True])
def test_on_one_channel_2hcr_is_the_dcf(rts):
    results = [
        thesis({"mac.rts": rts, "mac.kind": kind, "mac.2hcr.channels": 1, "duration": "2s"})
        for kind in ("dcf", "2hcr")
    ]
    assert results[0]["flows"] == results[1]["flows"]
    assert results[0]["flows"][0]["delivered"] > 100


def test_the_hint_is_the_last_byte_of_frames_that_still_decode_as_udp(tmp_path, need):
    need("tshark")
    flow = {"flows.0.pattern": "constant", "flows.0.rate": "1kbps", "warmup": 0, "duration": "1s"}
    thesis(flow, "--pcap", tmp_path)
    seen = []
    for node in range(7):
        own = f"udp && !_ws.malformed && wlan.ta == 00:00:00:00:00:0{node + 1}"
        for channel, name in enumerate([f"node-{node}.pcap", f"node-{node}-ch10.pcap"]):
            if not (tmp_path / name).exists():  # ns-3.44 makes the file with its first frame.
                continue
            for line in tshark(tmp_path / name, "-Y", own, "-T", "ek", "-x"):
                if raw := json.loads(line).get("layers", {}).get("frame_raw"):
                    seen.append((channel, bytes.fromhex(raw)[-5]))  # Before the FCS.
    first = seen[0][0]
    pattern = zip([0, 0, 1, 1, 0, 0, 1], [0, 1, 1, 0, 0, 1, 1])
    assert seen == [(channel ^ first, hint ^ first) for channel, hint in pattern]


@pytest.mark.parametrize("mac", ["dcf", "2hcr"])
@pytest.mark.parametrize("pattern", ["constant", "tcp"])
def test_only_commands_get_rts_and_they_get_it_at_every_hop(mac, pattern, tmp_path, need):
    need("tshark")

    def requests(kind):
        flow = {"from": "last", "to": 0, "class": kind, "pattern": pattern, "size": 161}
        settings = {"flows": [{**flow, "rate": "10kbps"}], "topology.hops": 3, "mac.kind": mac}
        settings |= {"mac.priority.scheme": "simple", "warmup": "0s", "duration": "2s"}
        thesis(settings, "--pcap", tmp_path / kind)
        fields = [
            "-Y",
            "wlan.fc.type_subtype == 0x1b",
            "-T",
            "fields",
            "-e",
            "wlan.ta",
            "-e",
            "wlan.ra",
        ]
        lines = (line for it in tmp_path.glob(f"{kind}/node-2*") for line in tshark(it, *fields))
        return {tuple(int(address[-2:], 16) - 1 for address in line.split()) for line in lines}

    # Node 2 hears all three senders. TCP's acknowledgements, which go the other way, are data.
    assert requests("command") == {(3, 2), (2, 1), (1, 0)}
    assert requests("data") == set()


def test_a_queue_of_their_own_saves_commands_from_a_full_one():
    flows = [
        {"from": 0, "to": 1, "pattern": "poisson", "rate": "2Mbps", "size": 161},
        {"from": 0, "to": 1, "rate": "20kbps", "size": 161, "class": "command"},
    ]

    def commands(**priority):
        settings = {"flows": flows, "topology.hops": 1, "mac.priority": priority, "mac.queue": 50}
        return thesis(settings)["flows"][1]

    assert commands()["dropped"]["queue_full"] > 30
    for priority in [{"per_class_queue": True}, {"scheme": "edca"}]:
        flow = commands(**priority)
        assert flow["dropped"] == {} and flow["delay_mean_s"] < 0.01


def test_each_hop_of_a_branch_is_measured():
    result = thesis({"topology": {"kind": "chain", "hops": 4, "spacing": 40, "branches": [3]}})
    assert [(flow["from"], flow["hops_mean"]) for flow in result["flows"]] == [(0, 4), (1, 2)]
    for flow in result["flows"]:
        assert flow["hop_throughput_bps"][-1] == flow["throughput_bps"]
    far = result["flows"][0]["hop_throughput_bps"]
    assert far[0] > 1.2 * far[-1]


def test_the_estimator_is_calibrated_from_a_sweep(tmp_path):
    vary = {
        "topology.hops": [1, 2],
        "topology.sources": [1, 2],
        "flows.0.rate": ["100kbps", "900kbps"],
        "mac.kind": ["dcf", "2hcr"],
    }
    report = {"metrics": {"counted_bps": "Counted"}}
    study = write_study(tmp_path, scenario=str(THESIS), runs=2, vary=vary, report=report)
    out = tmp_path / "out"
    multihop("sweep", study, "--out", out)
    multihop("report", out)
    assert "Counted (kb/s)" in (out / "report.html").read_text()
    means = {
        tuple(row[key] for key in vary): float(row["counted_bps"])
        for row in rows(out / "summary.csv")
    }

    def estimate(*flags, status=0):
        return multihop("model", "tree", "--json", "--calibration", out, *flags, status=status)

    shape = ["--hops=2", "--sources=2", "--only", "kind=2hcr"]
    low, high = (means["2", "2", rate, "2hcr"] for rate in vary["flows.0.rate"])
    assert 0 < low < high
    halfway = json.loads(estimate(*shape, "--rate=500kbps").stdout)["throughput_bps"]
    assert halfway == pytest.approx((low + high) / 2)
    assert "Choose with --only" in estimate(*shape[:2], status=2).stderr
    refusal = estimate("--hops=3", *shape[1:], status=2).stderr
    assert "outside the calibration. That has sources = 1 at hops = 1, 2;" in refusal
