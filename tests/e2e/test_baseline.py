"""Our DCF against stock ns-3 and against Bianchi's model, and SMHP against its ideal."""

import statistics

import pytest
from support import G54, run

SLOW = {"radio.control_rate": "1Mbps", "warmup": "2s", "duration": "20s"}
LOADS = {
    "11M-1500B": {"flows.0.rate": "7Mbps", "warmup": "2s", "duration": "10s"},
    "2M-512B": {**SLOW, "radio.data_rate": "2Mbps", "flows.0.size": 512, "flows.0.rate": "1.6Mbps"},
    "1M-162B": {**SLOW, "radio.data_rate": "1Mbps", "flows.0.size": 162, "flows.0.rate": "0.6Mbps"},
    "54M-1500B": {**G54, "warmup": "0.5s", "duration": "2s"},
}
FAST = ["11M-1500B", "54M-1500B"]

# Past four hops, RTS/CTS makes single runs differ by several percent. So those lengths are tested
# together here; scenarios/validation.toml takes the time to measure each.
CHAINS = [(load, [hops], False) for load in FAST for hops in range(1, 10)]
CHAINS += [(load, [hops], True) for load in FAST for hops in range(1, 5)]
CHAINS += [(load, [5, 6, 7, 8, 9], True) for load in FAST]
CHAINS += [
    (load, [n], rts) for load in ("2M-512B", "1M-162B") for n in (1, 3) for rts in (False, True)
]


def compare(cases, runs):
    """The mean throughput of our DCF, and of the stock MAC."""
    cases = [{**case, "run": number} for case in cases for number in range(1, runs + 1)]
    return [
        statistics.mean(run({**case, "mac.kind": kind})["throughput_bps"] for case in cases)
        for kind in ("dcf", "ns3")
    ]


@pytest.mark.parametrize(("load", "lengths", "rts"), CHAINS, ids=str)
def test_a_saturated_chain_agrees_with_stock(load, lengths, rts):
    cases = [{**LOADS[load], "topology.hops": hops, "mac.rts": rts} for hops in lengths]
    ours, stock = compare(cases, runs=1 if lengths[0] <= 3 else 3)
    assert ours == pytest.approx(stock, rel=0.03 if lengths == [1] else 0.05)


def bianchi(stations, success, collision):
    """Packets per second (G. Bianchi, IEEE JSAC 18(3), 2000), for 802.11b and microseconds."""
    tau = 0.05
    for _ in range(1000):
        p = 1 - (1 - tau) ** (stations - 1)
        tau = (tau + 2 / (33 + 32 * p * sum((2 * p) ** stage for stage in range(5)))) / 2
    idle = (1 - tau) ** stations
    alone = stations * tau * (1 - tau) ** (stations - 1)
    return 1e6 * alone / (idle * 20 + alone * success + (1 - idle - alone) * collision)


@pytest.mark.parametrize("rts", [False, True])
@pytest.mark.parametrize("stations", [2, 5, 10, 20])
def test_a_cell_agrees_with_stock_and_with_bianchi(stations, rts):
    flow = {"from": "all", "to": 0, "size": 1500, "rate": f"{12000 // stations}kbps"}
    cell = {"topology.hops": stations, "topology.spacing": "1m", "flows": [flow]}
    ours, stock = compare([{**cell, "mac.rts": rts, "warmup": "0.5s", "duration": "5s"}], runs=1)
    assert ours == pytest.approx(stock, rel=0.05)
    # DATA 1330, ACK 203, RTS 272 and CTS 248, with SIFS and DIFS.
    success, collision = (2133, 322) if rts else (1593, 1380)
    assert ours == pytest.approx(12000 * bianchi(stations, success, collision), rel=0.03)


@pytest.mark.parametrize("hops", range(3, 15))
@pytest.mark.parametrize(
    ("settings", "exchange"),
    [({"duration": "3s"}, 272 + 248 + 1330 + 203 + 80), ({**G54, "duration": "1s"}, 462)],
    ids=["b", "g"],
)
def test_smhp_carries_one_packet_per_three_exchanges(settings, exchange, hops):
    # On 802.11g: RTS 58, CTS 50, DATA 262, ACK 34, three SIFS and a DIFS of 28.
    result = run({**settings, "warmup": "0.5s", "topology.hops": hops})
    assert 0.97 <= result["throughput_bps"] / (12000e6 / (3 * exchange)) <= 1.003
    assert result["mac"]["data_lost"] == 0
