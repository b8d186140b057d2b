"""HTC with cells, and what scenarios have on 802.15.4."""

import json
import re
from statistics import mean

import pytest
from soak import minor_release
from support import BIN, ROOT, call, multihop, release, run

RINGS = ROOT / "scenarios" / "rings.toml"
PLAIN = {"mac.kind": "htc", "mac.htc.silencing": "off"}
LEARNED = {"routing.inward.neighbours": "learned"}
MACS = ["htc-cells", "htc", "ns3"]
# Two hops, with two relays to choose from.
DIAMOND = [[0, 0], [15, 5], [15, -5], [30, 0]]


def fast(settings):
    return run({"radio.phy": "fast", **settings}, scenario=RINGS)


def small(points, settings, *extra):
    """The last of these nodes sends ten packets a second, from the end of the warm-up on."""
    flow = {"from": len(points) - 1, "to": 0, "interval": "100ms", "size": 33, "start": "4s"}
    base = {"topology": {"kind": "points", "points": points}, "flows": [flow], "warmup": "4s"}
    result = run({**base, "duration": "10s", **settings}, *extra, scenario=RINGS)
    (flow,) = result["flows"]
    fates = flow["delivered"] + flow["in_flight"] + sum(flow["dropped"].values())
    assert flow["generated"] == fates
    return result


@pytest.mark.parametrize(
    ("settings", "gain"),
    [({}, 1.3), ({"radio.capture": False}, 4), ({"radio.channel": "physical"}, 1.5)],
)
def test_cells_carry_more_than_plain_csma_for_less_energy_and_starve_nobody(settings, gain):
    cells, plain = fast(settings), fast({**settings, **PLAIN, "warmup": "3s"})
    assert cells["throughput_bps"] > gain * plain["throughput_bps"] > 0
    assert cells["energy_per_bit_j"] < plain["energy_per_bit_j"] / 2
    assert cells["setup_s"] < 10
    carried = [flow["throughput_bps"] for flow in cells["flows"] if flow["generated"]]
    assert min(carried) > mean(carried) / 10


def test_at_light_load_cells_are_quick_and_need_no_assumption():
    # Run 4 has 106 sensors, whose backlog from the set-up must not pass for failed contention.
    for number in (1, 4):
        result = fast({"flows.0.load": 0.05, "run": number})
        assert result["delivery_ratio"] > 0.97 and result["delay_mean_s"] < 0.1
    learned = small(DIAMOND, LEARNED)
    assert "assumptions" not in learned and learned["delivery_ratio"] > 0.97


@pytest.mark.parametrize("mac", MACS)
def test_a_failed_relay_carries_nothing_until_it_is_back(mac):
    failure = {"node": 1, "at": "6s", "until": "8s"}
    settings = {"mac.kind": mac, "failures": [failure], "interval": "1s"}
    series = small([[0, 0], [15, 0], [30, 0]], settings)["throughput_series_bps"]
    assert series[5] > 0 and series[7] == 0 and series[13] > 0


def test_cells_change_a_relay_that_has_moved_away():
    def carried(gone):
        moves = {"kind": "moves", "moves": [[gone, 6, 500, 500, 100]]}
        result = small(DIAMOND, {**LEARNED, "mobility": moves, "radio.capture": False})
        return result["counts"]["couplings_failed"], result["delivery_ratio"]

    # One of the two is the relay in use.
    outcomes = [carried(1), carried(2)]
    assert min(delivered for _, delivered in outcomes) > 0.7
    assert max(failed for failed, _ in outcomes) > 0


@pytest.mark.parametrize("mac", MACS)
def test_packet_errors_and_link_tables_lose_their_share_of_frames(mac):
    def lost(settings):
        frames = small([[0, 0], [15, 0]], {"mac.kind": mac, "duration": "60s", **settings})["mac"]
        return frames["data_lost"] / frames["data_attempts"]

    assert lost({"radio.packet_error_rate": 0.2}) == pytest.approx(0.2, abs=0.05)
    table = {"topology": {"kind": "links", "links": [[1, 0, 0.8, 1]]}}
    # Under htc a lost reserve takes no data frame with it, so the share is the same.
    assert lost(table) == pytest.approx(0.2, abs=0.05)


def test_energy_follows_from_the_time_in_each_state():
    currents = {"tx_current": "10mA", "rx_current": "20mA", "idle_current": "5mA"}
    settings = {**PLAIN, "mac.htc.retries": "none", "energy": {**currents, "sleep_current": "1mA"}}
    # Each packet comes on a slot boundary.
    settings.update({"flows.0.interval": "96ms", "duration": "9.6s"})
    sink, sensor = (it["energy_j"] for it in small([[0, 0], [15, 0]], settings)["nodes"])
    # 100 frames of 1.6 ms. For each, the sensor wakes for 13 symbols and assesses for two slots.
    frames, awake = 100 * 1.6e-3, 100 * 0.848e-3
    assert sink == pytest.approx(3e-3 * (20 * frames + 5 * (9.6 - frames)))
    assert sensor == pytest.approx(3e-3 * (10 * frames + 5 * awake + 9.6 - frames - awake))


def test_an_empty_battery_ends_the_stock_macs_sending():
    energy = {"battery": "0.4J", "powered_gateways": True}
    result = small([[0, 0], [15, 0]], {"mac.kind": "ns3", "energy": energy})
    assert result["lifetime_s"] == pytest.approx(0.4 / (3 * 18.8e-3), rel=0.01)
    assert result["flows"][0]["delivered"] == 31
    assert result["flows"][0]["dropped"] == {"radio_off": 69}


def test_a_timeline_has_frames_losses_and_sleep(tmp_path):
    chart = tmp_path / "chart.svg"
    drawing = ["--timeline", chart, "--window", "4s..6s", "--beside", "mac.kind=ns3"]
    result = small(DIAMOND, {"duration": "2s", "radio.packet_error_rate": 0.3}, *drawing)
    cells, stock = chart.read_text().split("ns3: ")
    assert len(re.findall(r"DATA from", cells)) == result["mac"]["data_attempts"]
    assert len(re.findall(r"DATA from [^<]*lost", cells)) == result["mac"]["data_lost"] > 0
    assert "BEACON from 0 to all" in cells and "ACK from 0 to" in stock
    assert cells.count("#b0b0b0") > 16 and "#b0b0b0" not in stock


def test_a_result_from_before_the_mends_repeats_without_them(tmp_path):
    result = small(DIAMOND, {"mac.kind": "htc", "duration": "1s"})
    before = {"pace_coupling": False, "silence_sink": True, "max_lost_beacons": 0}
    for key, value in before.items():
        assert result["scenario"]["mac"]["htc"].pop(key) != value
    (tmp_path / "old.json").write_text(json.dumps(result))
    again = json.loads(multihop("run", tmp_path / "old.json", "--json").stdout)
    assert before.items() <= again["scenario"]["mac"]["htc"].items()


@pytest.mark.parametrize("size", [40, 300])
def test_udp_over_6lowpan_goes_up_and_down_four_hops(size):
    output = call(BIN / "multihop-htc-6lowpan", f"--size={size}")
    if minor_release(release()) < 41:
        # The device cannot reach our MAC there, and the example must say so.
        assert output.startswith("Before ns-3.41")
        return
    rows = [line.split() for line in output.splitlines()[1:]]
    assert rows == [
        [f"2001:db8::ff:fe00:{ring + 1}", str(ring), *["10"] * 3] for ring in (1, 2, 3, 4)
    ]
