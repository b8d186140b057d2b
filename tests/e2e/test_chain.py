"""The chain model, Path C, and the MACs that give each link a channel."""

import json

import pytest
from support import MACS, ROOT, flags, multihop, run, toml

PATH_C = ROOT / "scenarios" / "path-c.toml"
ONE_FLOW = ROOT / "experiments" / "chain-capacity" / "one-flow.toml"
SOON = {"flows.1.start": "1s", "flows.2.start": "2s", "warmup": "4s", "duration": "4s"}
# A packet with its 36 bytes of headers, in microseconds.
CYCLE = 3043.1


def model(*args):
    return json.loads(multihop("model", *args, "--json").stdout)


def grants(result):
    return [round(flow["granted_bps"] / 1e3, 1) for flow in result["flows"]]


def test_the_sample_gets_the_grants_of_the_offline_model():
    offline = model("path-c", "--flows", "3:512kbps,5:512kbps,9:1024kbps")
    assert grants(run(scenario=PATH_C)) == grants(offline) == [512, 512, 203.6]


@pytest.mark.parametrize("mac", MACS)
@pytest.mark.parametrize("routing", ["static", "aodv"])
def test_over_any_mac_no_source_exceeds_its_grant(mac, routing):
    # Beside the other flows, AODV may need five seconds to find the last one its nine hops.
    seconds = 9 if routing == "aodv" else 6
    settings = {**SOON, "duration": f"{seconds - 2}s"}
    result = run({**settings, "mac.kind": mac, "routing.kind": routing}, scenario=PATH_C)
    assert grants(result) == [512, 512, 203.6]
    last = result["flows"][2]
    entered = last["generated"] - last["dropped"]["policed"] - last["dropped"].get("refused", 0)
    assert 0 < last["delivered"] <= entered <= 2 + seconds * 203_700 / 16_000


@pytest.mark.parametrize("hop_limit", [0, 9])
def test_under_dsr_the_gateway_counts_the_hops_right(hop_limit):
    dsr = {"routing.kind": "dsr", "routing.dsr.hop_limit": hop_limit, "radio.phy": "fast"}
    result = run({**SOON, **dsr}, scenario=PATH_C)
    assert grants(result) == [512, 512, 203.6]
    assert all(flow["throughput_bps"] > 0 for flow in result["flows"])


def tcp(rate, **more):
    return {"from": 4, "to": "last", "pattern": "tcp", "size": 1500, "rate": rate, **more}


@pytest.mark.parametrize("routing", ["static", "aodv", "dsr"])
def test_tcp_is_paced_to_its_grant(routing):
    settings = {"routing.kind": routing, "radio.phy": "fast", "warmup": "3s", "duration": "6s"}
    (flow,) = run({**settings, "flows": [tcp("300kbps")]}, scenario=PATH_C)["flows"]
    assert flow["granted_bps"] == 300e3
    assert flow["throughput_bps"] == pytest.approx(300e3, rel=0.03)


def test_tcp_takes_the_whole_chain_and_a_later_flow_waits_for_it():
    def second(**first):
        flows = [tcp("5Mbps", **first), tcp("200kbps", start="1s")]
        settings = {"radio.phy": "fast", "warmup": "5s", "duration": "3s", "flows": flows}
        done = multihop("run", PATH_C, "--json", *flags(settings))
        return json.loads(done.stdout)["flows"], done.stderr

    (greedy, waiting), notes = second()
    # Two segments and an acknowledgement have 1,000 bytes of payload on average.
    capacity = model("chain", "--hops", "5", "--size", "1000")["running_minimum_bps"]
    assert greedy["granted_bps"] == pytest.approx(0.95 * capacity, rel=1e-3)
    assert 0.8 < greedy["throughput_bps"] / greedy["granted_bps"] < 1.02
    assert waiting["generated"] == 0 and "Path C granted it no rate" in notes
    assert second(stop="2s")[0][1]["throughput_bps"] == pytest.approx(200e3, rel=0.05)


def test_a_refused_flow_gets_the_share_of_one_that_ends():
    def last(**settings):
        return run(
            {**SOON, "flows.0.rate": "2Mbps", "flows.1.rate": "112kbps", **settings},
            scenario=PATH_C,
        )["flows"][2]

    refused = last()
    assert (refused["granted_bps"], refused["delivered"]) == (0, 0)
    assert refused["dropped"] == {"refused": refused["generated"]}
    # The flow before it takes a tenth.
    assert last(**{"flows.0.stop": "3s"})["granted_bps"] == pytest.approx(0.85 * 1002e3, rel=1e-3)


def test_a_measured_table_admits_what_2hcr_carries(tmp_path):
    rates = [f"{rate}kbps" for rate in range(1000, 3001, 500)]
    vary = {"topology.hops": [5], "flows.0.rate": rates}
    study = {"scenario": str(ONE_FLOW), "runs": 1, "set": {"mac.kind": "2hcr"}, "vary": vary}
    (tmp_path / "fill.toml").write_text(
        "".join(f"{key} = {toml(it)}\n" for key, it in study.items())
    )
    multihop("sweep", tmp_path / "fill.toml", "--out", tmp_path / "out")
    filled = model("filling", tmp_path / "out")
    capacity = filled["chains"][0]["capacity_bps"]
    settings = {"mac.kind": "2hcr", "topology.hops": 5, "admission.kind": "path-c"}
    (flow,) = run(settings, "--set", filled["setting"], scenario=ONE_FLOW)["flows"]
    assert flow["granted_bps"] == pytest.approx(0.95 * capacity, rel=1e-3)
    assert flow["throughput_bps"] > 1.4 * 1120e3


@pytest.mark.parametrize(
    ("mac", "micros"), [("four-channel", CYCLE), ("rmp", 3 * (1693.1 + 10 + 304 + 30))]
)
def test_link_channels_carry_their_ideal(mac, micros):
    result = run({"mac.kind": mac}, scenario=ONE_FLOW)
    assert result["throughput_bps"] == pytest.approx(16e9 / micros, rel=0.015)


def test_loss_after_the_ack_compounds_and_is_not_repeated():
    result = run(
        {"radio.hop_loss": 0.1, "flows.0.rate": "500kbps", "duration": "40s"}, scenario=ONE_FLOW
    )
    assert result["delivery_ratio"] == pytest.approx(0.9**4, abs=0.04)
    assert list(result["flows"][0]["dropped"]) == ["hop_loss"]
    assert result["mac"]["data_lost"] == 0


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["chain", "--hops", "0"], "from 1 to 100 hops"),
        (["chain", "--hops", "101"], "from 1 to 100 hops"),
        (["chain", "--hops", "11", "--triples", "printed"], "from 1 to 10 hops"),
        (["chain", "--hops", "3", "--rate", "-1Mbps"], "--rate"),
        (["path-c", "--flows", "0:1Mbps"], "from 1 to 100 hops"),
        (["path-c", "--flows", "3:-1Mbps"], "--flows"),
        (["path-c", "--flows", "3:1Mbps", "--capacities", "1Mbps"], "ends at 1 hops"),
    ],
)
def test_the_models_refuse_what_they_do_not_cover(args, words):
    assert words in multihop("model", *args, status=2).stderr


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"admission.capacities": ["1Mbps"]}, "admission.capacities ends at 1 hops"),
        ({"admission.path-c.retry": "5s"}, "admission.path-c.retry"),
    ],
)
def test_admission_that_cannot_work_is_refused_by_name(settings, words):
    assert words in multihop("run", PATH_C, *flags(settings), status=2).stderr
