"""The soak's random scenarios, each with a few nodes and a second of traffic at most."""

import functools
import json
import subprocess
from random import Random
from typing import Any

Table = dict[str, Any]

STANDARDS = ["802.11b", "802.11g", "802.11a", "802.11p"]
QOS_STANDARDS = ["802.11n", "802.11ac", "802.11ax"]

# The other metrics need measurements that only our MACs make.
METRICS_OF_STOCK_MAC = ["hop-count", "etx"]
# Each differs from its default.
DSR_OPTIONS = {
    "overhear": True,
    "shorten_routes": True,
    "ring_search": True,
    "request_data": 600,
    "value_ages": False,
    "thorough_search": False,
    "reply_wait": "0s",
    "blacklist_time": "0s",
    "route_lifetime": "200ms",
}


@functools.cache
def registry(program: str) -> Table:
    """The MACs, routing protocols and metrics of a build."""
    listed: Table = json.loads(subprocess.check_output([program, "list", "--json"]))
    return listed


def has_setting(mac: Table, key: str) -> bool:
    return any(setting["key"] == key for setting in mac["settings"])


def topology(rng: Random, line: bool) -> tuple[Table, int]:
    """A topology for a range of 150 m, and its number of nodes."""
    n = rng.randint(2, 8)
    choices = [
        ({"kind": "chain", "hops": n, "spacing": rng.choice([60, 100, 140])}, n + 1),
        ({"kind": "grid", "rows": 2, "columns": 1 + n // 2, "spacing": 100}, 2 + n // 2 * 2),
        ({"kind": "tree", "depth": 2, "branching": 2, "spacing": 120}, 7),
        ({"kind": "random", "nodes": n + 2, "side": 300}, n + 2),
    ]
    return choices[0] if line else rng.choice(choices)


def wpan(rng: Random, kind: str) -> Table:
    order = rng.randint(3, 5)
    options: Table = {
        "retries": rng.choice(["ack", "oracle", "none"]),
        "beacon_order": order + rng.randint(0, 1),
        "superframe_order": order,
        "beacons": rng.random() < 0.3,
        "sleep": rng.random() < 0.7,
    }
    if kind == "htc":
        options["silencing"] = rng.choice(["in-band", "ideal", "off"])
        options["handshake"] = rng.random() < 0.7
        options["name_origin"] = rng.random() < 0.3
        if rng.random() < 0.3:
            options.update(access="unslotted", beacons=False, beacon_order=order)
    if kind == "htc-cells":
        options = {"contention": rng.random() < 0.7, "sleep": options["sleep"]}
    learned = kind in ("htc", "htc-cells") and rng.random() < 0.3
    rings = {"kind": "rings", "rings": rng.randint(1, 3), "density": 4e-5}
    flow = {"from": "all", "to": 0, "pattern": "poisson", "size": rng.randint(1, 100)}
    scenario: Table = {
        "topology": rng.choice([rings, topology(rng, False)[0]]),
        "radio": {"standard": "802.15.4", "range": 150},
        "mac": {"kind": kind, "queue": rng.choice([1, 4, 16]), kind: options},
        "routing": {"inward": {"neighbours": "learned" if learned else "geometry"}},
        "flows": [{**flow, "rate": f"{flow['size']}00bps", "start": "3s", "stop": "4s"}],
    }
    if rng.random() < 0.3:
        scenario["radio"]["packet_error_rate"] = 0.2
    if rng.random() < 0.3:
        scenario["failures"] = [{"node": rng.randint(0, 1), "at": "3.3s", "until": "3.6s"}]
        scenario["energy"] = {}
    if not learned and rng.random() < 0.15:
        scenario["mac"]["kind"] = "ns3"
    return scenario


def wifi(rng: Random, entry: Table, metrics: list[str]) -> Table:
    kind, on_a_path = entry["name"], entry["needs_path"]
    placing, nodes = topology(rng, on_a_path)
    routing: Table = {"kind": rng.choice(["static", "aodv", "dsr"])}
    standard = rng.choice(STANDARDS + QOS_STANDARDS)
    has_qos = standard in QOS_STANDARDS
    radio: Table = {
        "standard": standard,
        "range": 150,
        "sense_range": rng.choice([150, 300]),
        "phy": rng.choice(["yans", "yans", "spectrum"]),
        "packet_error_rate": rng.choice([0, 0, 0.2]),
    }
    # The spectrum PHY of older releases cannot run 802.11p.
    if standard == "802.11p":
        radio["phy"] = "yans"
    mac: Table = {"kind": kind, "queue": rng.choice([1, 5, 50])}
    # On the spectrum PHY, rate control is refused for 802.11b, and with the stock MAC for 802.11g.
    refused = ["802.11b", "802.11g"] if kind == "ns3" else ["802.11b"]
    if rng.random() < 0.4 and not (radio["phy"] == "spectrum" and standard in refused):
        radio["rate_control"] = rng.choice(
            ["minstrel", "ideal", *([] if has_qos else ["arf", "aarf"])]
        )
    if kind == "ns3" and has_qos:
        mac["aggregation"] = rng.random() < 0.7
    if "smhp" not in kind:
        mac["rts"] = rng.random() < 0.5
    if has_setting(entry, "fall_back"):
        mac[kind] = {"fall_back": rng.random() < 0.8}
    if has_setting(entry, "radio"):
        radios = ["dual", "half-duplex", "half-duplex-attentive"]
        mac[kind] = {"radio": rng.choice(radios), "channels": rng.randint(1, 3)}
    if kind in ("dcf", "2hcr") and rng.random() < 0.3:
        mac["priority"] = {"scheme": "simple" if has_qos else rng.choice(["edca", "simple"])}
    if rng.random() < 0.2:
        mac["queue_lifetime"] = "50ms"
    flows = []
    for _ in range(rng.randint(1, 3)):
        source, sink = rng.sample(range(nodes), 2)
        pattern = rng.choice(["constant", "constant", "poisson", "pareto", "tcp"])
        # TCP would take minutes to empty its buffer in tiny segments.
        size = rng.choice([500 if pattern == "tcp" else 20, 500, 1400])
        flow = {"from": source, "to": sink, "pattern": pattern, "size": size, "stop": "0.5s"}
        rate = {} if pattern == "tcp" else {"rate": f"{size * rng.choice([1, 3])}kbps"}
        flows.append({**flow, **rate, "class": rng.choice(["data", "data", "command"])})
    scenario = {"topology": placing, "radio": radio, "mac": mac, "routing": routing, "flows": flows}
    if routing["kind"] == "dsr":
        metric = rng.choice(METRICS_OF_STOCK_MAC if kind == "ns3" else metrics)
        routing["dsr"] = {"metric": metric, "acks": rng.choice(["link", "network"])}
        routing["dsr"] |= {key: it for key, it in DSR_OPTIONS.items() if rng.random() < 0.3}
    else:
        routing["arp"] = rng.choice(["filled", "cold"])
        radio["hop_loss"] = rng.choice([0, 0, 0.1])
    if rng.random() < 0.25:
        scenario["admission"] = {"kind": "path-c", "capacities": ["1Mbps"] * nodes}
        for flow in flows:
            flow.setdefault("rate", "300kbps")
    if routing["kind"] != "static" and not on_a_path and rng.random() < 0.3:
        scenario["mobility"] = {"kind": "waypoint", "max_speed": "50m/s"}
    if rng.random() < 0.15:
        scenario["failures"] = [{"node": rng.randrange(nodes), "at": "0.3s"}]
    return scenario


def vary(rng: Random, scenario: Table) -> None:
    """Gives some Wi-Fi scenarios lossy links, batteries, broadcasts or a proactive routing."""
    radio, routing, placing = scenario["radio"], scenario["routing"], scenario["topology"]
    if radio.get("channel") == "physical" and rng.random() < 0.5:
        radio["physical"] = rng.choice([{"fading": "nakagami"}, {"shadowing": "4dB"}])
    elif "capture" in radio and "mobility" not in scenario and "hops" in placing:
        ratios = [rng.choice([1, 0.9, 0.6]) for _ in range(placing["hops"])]
        links = [[node, node + 1, ratio] for node, ratio in enumerate(ratios)]
        if rng.random() < 0.4:
            scenario["topology"] = {"kind": "links", "links": links}
    if rng.random() < 0.2:
        scenario["energy"] = rng.choice([{}, {"battery": "0.3J"}])
    if "failures" in scenario and rng.random() < 0.5:
        scenario["failures"][0]["until"] = "0.4s"
    if "admission" not in scenario and rng.random() < 0.15:
        beacons = {
            "to": "broadcast",
            "interval": "20ms",
            "jitter": 0.5,
            "size": 100,
            "stop": "0.5s",
        }
        scenario["flows"].append({"from": 0, "pattern": "constant", **beacons})
    if routing["kind"] == "aodv" and rng.random() < 0.5:
        routing["kind"] = rng.choice(["olsr", "dsdv"])
        routing["olsr"] = {"hello_interval": "0.5s", "tc_interval": "1s"}
        routing["dsdv"] = {"update_interval": "1s", "settling_time": "0.1s"}
        for flow in scenario["flows"]:
            flow.update(start="5s", stop="5.5s")


def draw(program: str, seed: int) -> Table:
    """The MACs take turns. Traffic ends early, and the rest is time for every buffer to empty."""
    macs, metrics = registry(program)["macs"], registry(program)["metrics"]
    rng, mac = Random(seed), macs[seed % len(macs)]
    if mac["technology"] == "wifi":
        scenario = wifi(rng, mac, [metric["name"] for metric in metrics])
    else:
        scenario = wpan(rng, mac["name"])
    channels = [{"capture": True}, {"capture": False}, {"channel": "physical"}]
    scenario["radio"].update(rng.choice(channels))
    if scenario["mac"]["kind"] != "ns3" and rng.random() < 0.4:
        scenario["radio"]["phy"] = "fast"
    if mac["technology"] == "wifi":
        vary(rng, scenario)
    return {"duration": "70s", "run": seed, **scenario}


def eased(scenario: Table) -> Table:
    """The same protocols and flows, without anything that could fairly cost every packet."""
    kept = {
        key: value
        for key, value in scenario["radio"].items()
        if key in ("standard", "rate_control") or value == "fast"
    }
    radio = {**kept, "range": 150}
    mac = {key: value for key, value in scenario["mac"].items() if key != "queue_lifetime"}
    # Flows start once the neighbours know each other, and not at the same instant.
    flows = [
        {**flow, "start": f"{10 + 2 * at}s", "stop": f"{11 + 2 * at}s"}
        for at, flow in enumerate(scenario["flows"])
    ]
    nodes = [flow[end] for flow in flows for end in ("from", "to") if isinstance(flow[end], int)]
    return {
        **{key: scenario[key] for key in ("duration", "run", "routing")},
        "topology": {"kind": "chain", "hops": max(2, *nodes), "spacing": 100},
        "radio": radio,
        "mac": {**mac, "queue": 50},
        "flows": flows,
    }
