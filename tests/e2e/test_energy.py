"""What the radios use, and batteries that run out."""

import pytest
from support import multihop, rows, run, write_study

PHYS = ["yans", "fast"]
ENERGY = {"voltage": "2V", "tx_current": "500mA", "rx_current": "200mA", "idle_current": "10mA"}
ONE_HOP = {
    "warmup": "1s",
    "duration": "2s",
    "topology.hops": 1,
    "radio": {"range": 150, "data_rate": "1Mbps"},
    "mac": {},
    "flows": [{"from": 0, "to": 1, "rate": "400kbps", "size": 1000, "start": "1ms"}],
}


@pytest.mark.parametrize(("phy", "mac"), [("yans", "ns3"), ("yans", "dcf"), ("fast", "dcf")])
def test_each_state_draws_its_current(phy, mac):
    result = run({**ONE_HOP, "radio.phy": phy, "mac.kind": mac, "energy": ENERGY})
    # 100 exchanges are measured. Each frame has a PHY header of 192 us, which is not received.
    data, ack, header = 100 * 8e-6 * 1064, 100 * 8e-6 * 14, 100 * 192e-6
    wanted = [
        2 * (0.01 * 2 + 0.49 * (header + sent) + 0.19 * received)
        for sent, received in ((data, ack), (ack, data))
    ]
    assert [node["energy_j"] for node in result["nodes"]] == pytest.approx(wanted, rel=1e-4)
    assert result["energy_per_bit_j"] == pytest.approx(sum(wanted) / 8e5, rel=1e-4)
    assert result["lifetime_s"] is None and "load_pps" not in result["nodes"][0]


def test_measuring_changes_nothing_and_the_phys_agree_on_several_channels():
    settings = {"mac.kind": "2hcr", "radio.capture": False, "warmup": "0.2s", "duration": "1s"}
    plain = run(settings)
    stock, fast = (run({**settings, "radio.phy": phy, "energy": ENERGY}) for phy in PHYS)
    assert stock["flows"] == plain["flows"] and "energy_j" not in plain
    assert fast["energy_j"] == pytest.approx(stock["energy_j"], rel=0.03)


@pytest.mark.parametrize("phy", PHYS)
def test_a_battery_runs_out_when_its_energy_is_used(phy):
    # At one current in every state, 1.5 J last for 2.5 s.
    even = {f"{state}_current": "200mA" for state in ("tx", "rx", "idle")}
    energy = {**even, "battery": "1.5J", "powered_gateways": True}
    result = run({**ONE_HOP, "radio.phy": phy, "energy": energy})
    source, sink = result["nodes"]
    assert result["lifetime_s"] == sink["empty_at_s"] == pytest.approx(2.5, abs=2e-4)
    assert "empty_at_s" not in source and source["energy_j"] == pytest.approx(1.2)
    # A radio goes off once the frame that it is busy with has ended.
    assert sink["energy_j"] == pytest.approx(0.9, abs=0.006)
    assert result["flows"][0]["delivered"] == 125


@pytest.mark.parametrize("phy", PHYS)
def test_a_radio_uses_nothing_while_it_is_off(phy):
    even = {f"{state}_current": "200mA" for state in ("tx", "rx", "idle")}
    pause = [{"node": 1, "at": "1.5s", "until": "2s"}]
    result = run({**ONE_HOP, "radio.phy": phy, "energy": even, "failures": pause})
    assert result["nodes"][1]["energy_j"] == pytest.approx(0.6 * 1.5, abs=0.006)


def test_a_report_shows_energy_unasked(tmp_path):
    settings = {"warmup": "0.1s", "duration": "0.4s", "energy": {"battery": "0.4J"}}
    study = write_study(tmp_path, set=settings, vary={"mac.kind": ["dcf", "smhp"]}, runs=2)
    multihop("sweep", study, "--out", tmp_path / "out")
    multihop("report", tmp_path / "out")
    for row in rows(tmp_path / "out/results.csv"):
        # Between the currents of sending and of idling, at 3 V.
        assert 0.4 / 1.14 < float(row["lifetime_s"]) < 0.4 / 0.819
        assert float(row["energy_per_bit_j"]) > 0
    assert "Energy for each bit delivered" in (tmp_path / "out/report.html").read_text()
