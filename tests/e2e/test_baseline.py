"""Our DCF against stock ns-3 and against Bianchi's model, and SMHP against its ideal."""

import pytest
from soak import has_old_retry_rule
from support import G54, release, run

SLOW = {"radio.control_rate": "1Mbps", "warmup": "1s", "duration": "4s"}
LOADS = {
    "11M-1500B": {"flows.0.rate": "7Mbps", "warmup": "0.5s", "duration": "2s"},
    "2M-512B": {**SLOW, "radio.data_rate": "2Mbps", "flows.0.size": 512, "flows.0.rate": "1.6Mbps"},
    "1M-162B": {**SLOW, "radio.data_rate": "1Mbps", "flows.0.size": 162, "flows.0.rate": "0.6Mbps"},
    "54M-1500B": {**G54, "warmup": "0.2s", "duration": "0.5s"},
}


def both(settings):
    """The results of our DCF and of the stock MAC, which draw the same random numbers."""
    if has_old_retry_rule(release()):
        # With limits that are never reached, no rule matters.
        settings = {**settings, "mac.short_retry_limit": 255, "mac.long_retry_limit": 255}
    return run({**settings, "mac.kind": "dcf"}), run({**settings, "mac.kind": "ns3"})


@pytest.mark.parametrize("rts", [False, True])
@pytest.mark.parametrize("load", LOADS)
def test_saturated_chains_are_identical_to_stock(load, rts):
    for hops in range(1, 4 if load == "54M-1500B" else 10):
        ours, stock = both({**LOADS[load], "topology.hops": hops, "mac.rts": rts})
        # This has every delay, to the nanosecond.
        assert (ours["flows"], ours["mac"]) == (stock["flows"], stock["mac"]), hops
        assert stock["throughput_bps"] > 0, hops


@pytest.mark.parametrize("rts", [False, True])
def test_long_802_11g_chains_are_close_to_stock(rts):
    # Here a short frame can end an EIFS, which stock ns-3 may miss (docs/validation.md).
    # Runs then part ways, and single ones differ by chance.
    chain = {**LOADS["54M-1500B"], "duration": "1.5s", "mac.rts": rts}
    pairs = [
        both({**chain, "topology.hops": hops, "run": number})
        for hops in range(4, 10)
        for number in range(1, 4 if rts else 2)
    ]
    ours, stock = ([result["throughput_bps"] for result in side] for side in zip(*pairs))
    assert min(ours + stock) > 0
    assert sum(ours) == pytest.approx(sum(stock), rel=0.05)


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
    results = both({**cell, "mac.rts": rts, "warmup": "0.5s", "duration": "3s"})
    ours, stock = (result["throughput_bps"] for result in results)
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
