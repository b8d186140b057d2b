"""HTC as the paper has it, in scenarios."""

import json

import pytest
from support import ROOT, flags, multihop, run, tshark

RINGS = ROOT / "scenarios" / "paper-rings.toml"
SMALL = {"topology.density": 0.008, "warmup": "0s", "duration": "2s"}
REAL = {"mac.htc": {}, "mac.queue": 16, "flows.0.rate": "300bps"}


def rings(settings, *extra):
    return run({**SMALL, **settings}, *extra, scenario=RINGS)


def test_the_sample_names_its_assumptions_and_agrees_roughly_with_the_model():
    result = run(scenario=RINGS)
    assert {"ideal silencing", "oracle retries"} < set(result["assumptions"])
    model = json.loads(multihop("model", "htc", "--load", 0.5, "--json").stdout)["rings"]
    assert len(result["rings"]) - 1 == len(model) > 0
    for ours, theirs in zip(result["rings"][1:], model):
        assert ours["alpha"] == pytest.approx(theirs["alpha"], rel=0.25)
        assert ours["throughput"] == pytest.approx(theirs["throughput"], rel=0.3)


def test_by_default_only_two_assumptions_remain_and_learning_removes_one():
    assert rings(REAL)["assumptions"] == ["neighbours from the geometry", "a common slot clock"]
    learned = rings({**REAL, "routing.inward.neighbours": "learned", "warmup": "10s"})
    assert learned["assumptions"] == ["a common slot clock"]
    assert learned["throughput_bps"] > 0


def test_without_capture_hidden_senders_that_overlap_both_lose():
    def lost(capture):
        points = {"kind": "points", "points": [[0, 0], [-15, 0], [15, 0]]}
        mac = {"silencing": "off", "retries": "none", "min_be": 0}
        flow = {"from": "all", "to": 0, "rate": "2640bps", "size": 33}
        late = [{**flow, "from": 1}, {**flow, "from": 2, "start": "640us"}]
        settings = {"topology": points, "mac.htc": mac, "flows": late, "radio.capture": capture}
        return rings({**settings, "mac.htc.sleep": False, "duration": "1.05s"})["mac"]

    assert lost(False) == {"data_attempts": 22, "data_lost": 22}
    assert 11 <= lost(True)["data_lost"] <= 14


def test_silencing_removes_most_collisions():
    off, ideal = (
        rings({"mac.htc.silencing": mode})["rings"][1]["lost"] for mode in ("off", "ideal")
    )
    assert ideal < off / 2


@pytest.mark.parametrize("capture", [True, False])
def test_pruning_changes_nothing(capture):
    pruned, whole = (
        rings({**REAL, "radio.capture": capture, "radio.prune": on}) for on in (True, False)
    )
    assert (pruned["flows"], pruned["rings"]) == (whole["flows"], whole["rings"])
    assert whole["throughput_bps"] > 0


def test_tshark_reads_every_kind_of_frame(tmp_path, need):
    need("tshark")
    rings({**REAL, "mac.htc.beacons": True, "topology.density": 0.02}, "--pcap", tmp_path)
    capture = tmp_path / "node-0.pcap"
    # The payloads are zeros, for which Wireshark would guess at further protocols.
    above = [
        word for name in ("zbee_nwk", "6lowpan", "lwm") for word in ("--disable-protocol", name)
    ]
    fields = tshark(capture, *above, "-T", "fields", "-e", "wpan.frame_type", "-e", "wpan.fcs_ok")
    assert {tuple(line.split()) for line in fields} == {(f"0x000{kind}", "1") for kind in range(4)}
    assert tshark(capture, *above, "-Y", "_ws.malformed") == []


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"mac.kind": "dcf"}, "mac.kind"),
        ({"flows.0.size": 117}, "flows.0.size"),
        ({"radio.data_rate": "1Mbps"}, "radio.data_rate cannot be set on 802.15.4"),
        ({"radio.physical.rx_threshold": "-90dBm"}, "rx_threshold cannot be set"),
        ({"mac.htc.superframe_order": 0, "mac.htc.gap_slots": 40}, "leaves 48 slots"),
        ({"mac.htc.superframe_order": 5}, "at most the beacon order"),
    ],
)
def test_what_cannot_work_is_refused_by_name(settings, words):
    assert words in multihop("run", RINGS, *flags(settings), status=2).stderr
