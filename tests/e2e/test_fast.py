"""The fast radio, through the command."""

import json
import re

import pytest
from soak import minor_release
from support import CHAIN, MACS, PATH_MACS, ROOT, flags, multihop, release, run, tshark, write_study

FAST = {"radio.phy": "fast"}
OURS = [mac for mac in MACS if mac != "ns3"]
RINGS = ROOT / "scenarios/paper-rings.toml"


def measured(result):
    return {key: value for key, value in result.items() if key not in ("scenario", "events")}


@pytest.mark.parametrize("mac", OURS)
def test_without_chance_each_mac_does_just_what_it_does_on_yans(mac):
    settings = {"mac.kind": mac, "radio.capture": False, "warmup": "0.5s", "duration": "1s"}
    if mac in PATH_MACS:
        settings["mac.rts"] = mac != "rmp"
    stock, fast = run(settings), run({**settings, **FAST})
    assert (stock["scenario"]["radio"]["phy"], fast["scenario"]["radio"]["phy"]) == ("yans", "fast")
    assert fast["events"] < stock["events"] / 2 and stock["throughput_bps"] > 3e5
    if minor_release(stock["versions"]["ns3"]) < 44:
        # The fast radio follows the PHY of ns-3.44, which earlier ones differ from in details.
        assert fast["throughput_bps"] == pytest.approx(stock["throughput_bps"], rel=0.03)
        return
    assert fast["throughput_bps"] == stock["throughput_bps"]
    assert fast["mac"] == stock["mac"]
    # A packet may be passed up two microseconds late.
    assert fast["delay_mean_s"] == pytest.approx(stock["delay_mean_s"], abs=2e-6)


@pytest.mark.parametrize("standard", ["802.11a", "802.11p", "802.11n", "802.11ac", "802.11ax"])
def test_each_standard_carries_what_it_does_on_yans(standard):
    # Under Ideal, the PHY of ns-3.39 fails an assert on 802.11p.
    control = "constant" if standard == "802.11p" else "ideal"
    radio = {"standard": standard, "range": 150, "capture": False, "rate_control": control}
    settings = {"radio": radio, "topology.hops": 2, "flows.0.rate": "30Mbps", "warmup": "0.1s"}
    stock, fast = (
        run({**settings, "duration": "0.3s", **it})["throughput_bps"] for it in ({}, FAST)
    )
    assert fast == pytest.approx(stock, rel=0.03) and stock > 1e6


def test_captures_and_timelines_are_those_of_yans(tmp_path, need):
    need("tshark")
    settings = {"mac.kind": "2hcr", "radio.capture": False, "warmup": "0s", "duration": "0.2s"}
    fields = ["wlan.fc.type_subtype", "wlan.ra", "wlan.seq", "frame.len", "radiotap.datarate"]
    seen = []
    for phy in ("yans", "fast"):
        folder, timeline = tmp_path / phy, tmp_path / f"{phy}.svg"
        run({**settings, "radio.phy": phy}, "--pcap", folder, "--timeline", timeline)
        options = [word for field in fields for word in ("-e", field)]
        frames = tshark(folder / "node-1.pcap", "-T", "fields", *options)
        seen.append((frames, re.findall(r">(RTS|CTS|DATA|ACK)\b", timeline.read_text())))
    assert seen[0] == seen[1] and len(seen[0][0]) > 50 and len(seen[0][1]) > 20


def test_pruning_among_moving_nodes_changes_only_the_events():
    field = {"kind": "random", "nodes": 30, "side": "900m"}
    flow = {"from": "all", "to": 0, "rate": "4kbps", "size": 500, "start_jitter": "1s"}
    moving = {"kind": "waypoint", "min_speed": 20, "max_speed": 100}
    settings = {"topology": field, "mobility": moving, "flows": [flow], "routing.kind": "dsr"}
    settings.update({"mac.kind": "dcf", "radio.range": 250, "duration": "2s"})
    pruned, plain = run(settings), run({**settings, "radio.prune": False})
    assert measured(pruned) == measured(plain) and pruned["throughput_bps"] > 0
    assert pruned["events"] < 0.8 * plain["events"]


def agreement(study, *args):
    return json.loads(multihop("agreement", study, "--json", *args).stdout)


@pytest.mark.parametrize(
    ("scenario", "vary", "runs"),
    [(CHAIN, {"mac.kind": ["ns3", "smhp"]}, 4), (RINGS, {"radio.capture": [False, True]}, 8)],
)
def test_the_two_phys_agree_on_a_sample(scenario, vary, runs, tmp_path):
    short = {"warmup": "1s", "duration": "2s"}
    study = write_study(tmp_path, scenario=str(scenario), set=short, vary=vary)
    rows = agreement(study, "--runs", runs)
    # The stock MAC's case is left out.
    assert len(rows) == (1 if scenario == CHAIN else 2)
    for row in rows:
        assert abs(row["throughput"]["percent"]) < 3 and abs(row["delay"]["percent"]) < 10, row


@pytest.mark.parametrize("network", ["cell", "mesh", "moving"])
def test_the_two_phys_agree_on_each_published_network(network, tmp_path):
    published = (ROOT / "scenarios/agreement.toml").read_text()
    variant = re.search(rf"\[variants\.network\.{network}\][^\[]*", published)[0]
    settings = {"mac.kind": "2hcr", "warmup": "1s", "duration": "2s"}
    (row,) = agreement(write_study(tmp_path, variant, set=settings), "--runs", 5)
    assert abs(row["throughput"]["percent"]) < 3 and abs(row["delay"]["percent"]) < 10, row


def test_only_an_unclear_case_gets_more_runs(tmp_path):
    short = {"warmup": "0.1s", "duration": "0.3s", "radio.capture": False}
    study = write_study(tmp_path, set=short, vary={"radio.packet_error_rate": [0, 0.4]})
    rows = agreement(study, "--runs", 2, "--up-to", 5)
    assert [(row["runs"], row["verdict"]) for row in rows][1] == (5, "unclear")
    if minor_release(release()) >= 44:
        assert (rows[0]["runs"], rows[0]["verdict"]) == (2, "agrees")


def test_what_it_cannot_do_is_refused_by_name(tmp_path):
    def refusal(settings, scenario=CHAIN):
        return multihop("run", scenario, *flags(settings), status=2).stderr

    assert "mac.kind cannot be ns3 when radio.phy" in refusal({**FAST, "mac.kind": "ns3"})
    assert '"spectrum" or "fast" on 802.15.4' in refusal({"radio.phy": "yans"}, RINGS)
    assert 'radio.phy must be "fast" for' in refusal({"topology.hops": 5000, "flows.0.to": 1})
    study = write_study(tmp_path, vary={"mac.kind": ["ns3"]})
    assert "no case of this study" in multihop("agreement", study, status=2).stderr
