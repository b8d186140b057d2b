"""E-SMHP in ns-3, with the thesis's 802.11g, against the thesis's arithmetic."""

import json
from statistics import mean

import pytest
from support import ROOT, multihop, run

ROUND = 1152.2e-6
IDEAL = 12000 / (3 * ROUND)
STATIC = {"routing.kind": "static", "warmup": "0.5s", "duration": "1s"}


def thesis(settings):
    return run(settings, scenario=ROOT / "experiments/smhp/chain.toml")


@pytest.mark.parametrize(
    "settings", [STATIC, {"duration": "1s"}, {**STATIC, "radio.phy": "spectrum"}]
)
def test_a_clean_chain_reaches_the_ideal(settings):
    result = thesis(settings)
    assert result["throughput_bps"] == pytest.approx(IDEAL, rel=0.01)
    assert result["radio"]["rts_rate_bps"] == 4e6


@pytest.mark.parametrize("hops", range(4, 11))
def test_wide_mode_reaches_95_percent_of_its_ideal(hops):
    result = thesis({**STATIC, "radio.sense_range": "290m", "topology.hops": hops})
    assert result["scenario"]["mac"]["e-smhp"]["wide_interference"] is True
    assert 0.95 <= result["throughput_bps"] / (12000 / (4 * ROUND + 84e-6)) <= 1.01


def test_a_lost_data_frame_costs_one_round():
    result = thesis(
        {**STATIC, "topology.hops": 3, "radio.packet_error_rate": 0.1, "duration": "5s"}
    )
    sent, lost = result["mac"]["data_attempts"], result["mac"]["data_lost"]
    assert lost / sent == pytest.approx(0.1, abs=0.015)
    # On three hops each round holds one attempt, whether it succeeds or not.
    assert sent * ROUND == pytest.approx(5, rel=0.01)


def test_the_time_cost_splits_as_the_airtimes_do():
    cost = thesis(STATIC)["time_cost_s"]
    assert cost["total"] == pytest.approx(5 * 3 * ROUND, rel=0.01)
    assert cost["data"] == pytest.approx(5 * 422.2e-6, rel=0.01)
    assert cost["control"] == pytest.approx((5 * (232 + 2 * 220) + 220) * 1e-6, rel=0.01)
    assert (cost["collisions"], cost["routing"]) == (0, 0)
    cost = thesis({"mac.kind": "dcf", "warmup": 0, "duration": "2s"})["time_cost_s"]
    assert min(cost["collisions"], cost["routing"]) > 0


@pytest.mark.parametrize("mac", ["dcf", "ns3"])
def test_rates_are_drawn_again_and_again(mac):
    def rate(**radio):
        link = {"topology.hops": 1, "mac.kind": mac, "radio.timing": "standard"}
        settings = {f"radio.{key}": value for key, value in radio.items()}
        return thesis({**STATIC, **link, **settings, "duration": "4s"})["throughput_bps"]

    slow, fast = rate(data_rate="6Mbps"), rate(data_rate="12Mbps")
    once = rate(data_rates=["6Mbps", "12Mbps"])
    assert once == pytest.approx(slow, rel=0.01) or once == pytest.approx(fast, rel=0.01)
    often = rate(data_rates=["6Mbps", "12Mbps"], redraw_every=2)
    assert often == pytest.approx(2 / (1 / slow + 1 / fast), rel=0.03)


def test_s_ack_goes_on_the_air_only_when_rates_differ(tmp_path):
    def s_acks(rates):
        settings = {**STATIC, "mac.e-smhp.s_ack": True, "radio.data_rates": rates}
        chart = tmp_path / "t.svg"
        flags = ["--timeline", chart, "--window", "0.5s..1.5s"]
        run(
            {**settings, "radio.redraw_every": 10},
            *flags,
            scenario=ROOT / "experiments/smhp/chain.toml",
        )
        return chart.read_text().count("<title>S_ACK from")

    assert s_acks(["54Mbps"]) == 0
    assert s_acks(["12Mbps", "18Mbps", "54Mbps"]) > 10


FLOW = {"rate": "6Mbps", "size": 1500}
OTHER_TRAFFIC = {
    "two-way": {"flows.1": {"from": "last", "to": 0, **FLOW}},
    "wide": {"flows.1": {"from": "last", "to": 0, **FLOW}, "radio.sense_range": "290m"},
    "tcp": {"flows": [{"from": 0, "to": "last", "pattern": "tcp", "size": 1448}]},
    "crossing": {
        "topology": {"kind": "grid", "rows": 5, "columns": 5, "spacing": "140m"},
        "flows": [{"from": 10, "to": 14, **FLOW}, {"from": 2, "to": 22, **FLOW}],
    },
}


@pytest.mark.parametrize(
    ("mac", "traffic"),
    [("e-smhp", name) for name in OTHER_TRAFFIC]
    + [("smhp", name) for name in ("two-way", "tcp", "crossing")],
)
def test_other_traffic_keeps_moving(mac, traffic):
    result = thesis(
        {**STATIC, **OTHER_TRAFFIC[traffic], "mac.kind": mac, "warmup": "3s", "duration": "2s"}
    )
    assert min(flow["throughput_bps"] for flow in result["flows"]) > 100e3


def throughputs(case, runs, settings=None):
    scenario = ROOT / f"tests/e2e/scenarios/{case}.toml"
    changes = ({**(settings or {}), "run": number} for number in range(1, runs + 1))
    return [run(it, scenario=scenario)["throughput_bps"] for it in changes]


def test_under_wide_interference_smhp_carries_what_rb_mac_does():
    baseline = mean(throughputs("smhp-wide", 2, {"mac.kind": "rb-mac"}))
    assert mean(throughputs("smhp-wide", 2)) >= 0.95 * baseline
    as_in_the_thesis = {"mac.smhp.fall_back": False, "duration": "0.5s"}
    assert throughputs("smhp-wide", 1, as_in_the_thesis) == [0]


def test_under_tcp_e_smhp_carries_what_rb_mac_does_in_every_run():
    fast = {"radio.phy": "fast"}
    baseline = mean(throughputs("e-smhp-tcp", 8, {**fast, "mac.kind": "rb-mac"}))
    found = throughputs("e-smhp-tcp", 8, fast)
    assert mean(found) >= 0.95 * baseline and min(found) >= 0.8 * baseline
    as_in_the_thesis = {**fast, "mac.e-smhp.fall_back": False}
    assert min(throughputs("e-smhp-tcp", 8, as_in_the_thesis)) < 0.8 * baseline


def test_the_model_gives_the_limits_and_refuses_what_it_lacks():
    outputs = json.loads(multihop("model", "smhp", "--interference", "wide", "--json").stdout)
    assert [
        round(outputs[key] / 1e3) for key in ("limit_bps", "limit_with_gaps_bps", "ideal_bps")
    ] == [2742, 2604, 2557]
    assert "25.464" in multihop("model", "smhp").stdout
    assert "--rates 7" in multihop("model", "smhp", "--rates", "7", status=2).stderr
    assert "--hops" in multihop("model", "smhp", "--hops", "0", status=2).stderr


def test_the_experiments_keep_a_working_route():
    light = {"flows.0.rate": "120kbps", "duration": "8s"}
    assert thesis(light)["flows"][0]["delay_p99_s"] < 0.01
    assert thesis({**light, "routing.aodv.route_timeout": "3s"})["flows"][0]["delay_p99_s"] > 0.01
