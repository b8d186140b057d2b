"""Every packet has exactly one fate, and flows start even when their sources are hidden."""

import pytest
from support import HALF_DUPLEX_MACS, MACS, PATH_MACS, ROOT, run

SCENARIOS = ROOT / "tests/e2e/scenarios"
OVERLOADED = {
    "warmup": "0.5s",
    "duration": "1s",
    "topology": {"kind": "random", "nodes": 10, "side": "350m"},
    "radio.data_rate": "2Mbps",
    "mac.queue": 8,
    "flows": [
        {"from": "all", "to": 0, "pattern": "poisson", "rate": "400kbps", "size": 500},
        {"from": 0, "to": "last", "pattern": "tcp", "size": 500},
    ],
}


@pytest.mark.parametrize("mac", MACS)
def test_fifty_overloaded_networks_keep_their_books(mac):
    # Off its one path, a MAC that needs a path is the DCF, so fewer networks serve.
    seeds = range(12 if mac in PATH_MACS else 50)
    reasons, carried = set(), 0
    for seed in seeds:
        settings = {
            **OVERLOADED,
            "run": seed,
            "mac.kind": mac,
            "mac.rts": "smhp" in mac or seed % 5 == 0,
            "routing.kind": ["static", "aodv"][seed % 2],
            "routing.arp": ["filled", "cold"][seed // 2 % 2],
            "radio.channel": "physical" if seed % 7 == 0 else "range",
            "radio.packet_error_rate": 0.2 if seed % 4 == 0 else 0,
            **({f"mac.{mac}.radio": "half-duplex"} if mac in HALF_DUPLEX_MACS and seed % 3 else {}),
            **({"mac.queue_lifetime": "80ms"} if seed % 3 == 0 else {}),
        }
        result = run(settings)
        carried += result["throughput_bps"] > 0
        for flow in result["flows"]:
            booked = flow["delivered"] + sum(flow["dropped"].values()) + flow["in_flight"]
            assert flow["generated"] == booked, (seed, flow)
            reasons.update(flow["dropped"])
    assert reasons >= {"queue_full", "retry_limit", "expired", "no_route", "arp"}
    # A node 0 that has no neighbour gets nothing, but that is rare among ten nodes.
    assert carried >= 0.75 * len(seeds)


@pytest.mark.parametrize("mac", ["ns3", "dcf"])
@pytest.mark.parametrize("routing", ["static", "aodv"])
def test_nothing_is_in_flight_once_the_network_has_drained(mac, routing):
    settings = {"mac.kind": mac, "routing.kind": routing, "flows.0.stop": "2s", "duration": "60s"}
    (flow,) = run(settings)["flows"]
    assert (flow["generated"], flow["in_flight"]) == (1000, 0)
    # Five hops carry some 100 of these packets a second.
    assert flow["delivered"] > 100
    assert "ttl_expired" not in flow["dropped"]
    assert flow["delivered"] + sum(flow["dropped"].values()) == 1000


def fates(flow):
    return flow["delivered"], flow["dropped"], flow["in_flight"]


def test_what_a_failed_stock_mac_has_not_delivered_is_lost_to_its_radio():
    (flow,) = run(scenario=SCENARIOS / "stock-mac-fails.toml")["flows"]
    # A packet comes every 8 ms for 0.5 s, and 38 of them come before the failure.
    assert 0 < flow["delivered"] <= 38
    assert fates(flow) == (flow["delivered"], {"radio_off": 63 - flow["delivered"]}, 0)


def failing_source(mac, routing, at, **burst):
    """One hop. A packet at 1 s finds the route, and the flow under test starts at 2 s."""
    flow = {"from": 0, "to": 1, "size": 1500, "rate": "120kbps"}
    flows = [{**flow, "start": "1s", "stop": "1.05s"}, {**flow, "start": "2s", **burst}]
    settings = {"topology.hops": 1, "mac": mac, "routing.kind": routing, "flows": flows}
    failures = [{"node": 0, "at": at}]
    return run({**settings, "failures": failures, "warmup": "2s", "duration": "1s"})


@pytest.mark.parametrize("routing", ["static", "aodv", "dsr"])
@pytest.mark.parametrize("queue", [1, 50])
@pytest.mark.parametrize("mac", ["ns3", "dcf"])
def test_a_failed_radio_loses_every_later_packet_whatever_its_queue(mac, queue, routing):
    result = failing_source({"kind": mac, "queue": queue}, routing, "2.55s", stop="2.95s")
    assert fates(result["flows"][1]) == (6, {"radio_off": 4}, 0)


@pytest.mark.parametrize("routing", ["static", "aodv", "dsr"])
def test_a_failed_stock_mac_loses_its_queue_but_not_the_frame_on_the_air(routing):
    # Forty packets come within 4 ms. The first data frame lasts from 0.05 to 1.38 ms.
    result = failing_source({"kind": "ns3"}, routing, "2.001s", rate="120Mbps", stop="2.00395s")
    assert fates(result["flows"][1]) == (1, {"radio_off": 39}, 0)


def expiring_packets():
    mac = {"kind": "ns3", "queue_lifetime": "10ms"}
    return failing_source(mac, "static", "2.1s", rate="12Mbps", stop="2.1995s")


def test_a_stock_mac_can_fail_while_its_packets_are_expiring():
    delivered, dropped, in_flight = fates(expiring_packets()["flows"][1])
    assert (set(dropped), in_flight) == ({"expired", "radio_off"}, 0)
    assert delivered + sum(dropped.values()) == 200
    # A hundred packets come after the failure, and those of its last 10 ms may still be queued.
    assert 100 <= dropped["radio_off"] <= 113


def test_a_packet_that_expires_on_the_air_is_delivered(request):
    result = expiring_packets()
    if result["versions"]["ns3"] == "3.37":
        reason = "its stock MAC reports the frame on the air as expired (docs/results.md)"
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))
    assert result["flows"][1]["delivered"] == result["mac"]["data_attempts"] > 0


@pytest.mark.parametrize(("end", "held"), [("29s", [63, 64]), ("31s", [0, 0]), ("70s", [0, 0])])
def test_a_packet_waits_for_aodv_no_longer_than_its_queue_allows(end, held):
    # That queue keeps 64 packets for 30 s, and the flows make 63 and 188 in their first 0.5 s.
    flows = run({"duration": end}, scenario=SCENARIOS / "aodv-holds.toml")["flows"]
    for flow, generated, waiting in zip(flows, [63, 188], held):
        lost = {"no_route": generated - waiting} if generated > waiting else {}
        assert fates(flow) == (0, lost, waiting)
    assert len(flows) == 2


@pytest.mark.parametrize("mac", MACS)
@pytest.mark.parametrize("arp", ["cold", "filled"])
@pytest.mark.parametrize("capture", [True, False])
def test_hidden_senders_that_start_together_both_get_going(mac, arp, capture):
    flows = [{"from": node, "to": 1, "rate": "400kbps", "size": 1000} for node in (0, 2)]
    hidden = {"topology.hops": 2, "flows": flows, "warmup": "1s", "duration": "1s"}
    for number in range(10):
        settings = {"mac.kind": mac, "routing.arp": arp, "radio.capture": capture, "run": number}
        result = run({**hidden, **settings})
        assert min(flow["throughput_bps"] for flow in result["flows"]) > 300e3, number


def test_lost_data_frames_are_counted_at_the_addressee():
    # Hidden senders whose window is zero collide on all seven attempts.
    flows = [{"from": node, "to": 1, "rate": "8kbps", "size": 1000} for node in (0, 2)]
    mac = {"kind": "dcf", "cw_min": 0, "cw_max": 0}
    result = run({"topology.hops": 2, "flows": flows, "mac": mac, "warmup": 0, "duration": "3s"})
    assert result["mac"] == {"data_attempts": 42, "data_lost": 42}
    assert [flow["dropped"] for flow in result["flows"]] == [{"retry_limit": 3}] * 2


@pytest.mark.parametrize(("mac", "phy"), [("ns3", "yans"), ("dcf", "fast")])
@pytest.mark.parametrize("routing", ["olsr", "dsdv"])
def test_proactive_routing_finds_a_chain_and_books_what_it_loses(routing, mac, phy):
    flow = {"from": 0, "to": "last", "rate": "8kbps", "size": 100, "start": "0.05s"}
    settings = {"mac.kind": mac, "radio.phy": phy, "routing.kind": routing, "flows": [flow]}
    (settled,) = run({**settings, "warmup": "60s", "duration": "10s"})["flows"]
    assert (settled["throughput_bps"], settled["hops_mean"]) == (8000, 5)
    assert settled["dropped"]["no_route"] > 0

    field = {"kind": "random", "nodes": 12, "side": "400m"}
    moving = {"kind": "waypoint", "max_speed": "30m/s"}
    settings.update({"topology": field, "mobility": moving, "flows.0.from": "all"})
    # Without RTS, since the stock MAC of older releases repeats that for ever.
    flows = run({**settings, "duration": "30s", "mac.rts": False})["flows"]
    for flow in [settled, *flows]:
        booked = flow["delivered"] + sum(flow["dropped"].values()) + flow["in_flight"]
        assert flow["generated"] == booked, flow
    assert {"no_route", "retry_limit"} <= {reason for it in flows for reason in it["dropped"]}
