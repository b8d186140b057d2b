# SPDX-License-Identifier: GPL-2.0-or-later
"""Compares ETX with hop count between random pairs of nodes of a real mesh.

Usage: python3 tools/bench/lossy_mesh.py build/bin/multihop freifunk-leipzig.json

The file is one of meshnet-lab's. As in De Couto et al.'s experiment, each pair has the network to
itself. A light flow shows the transmissions that a packet takes, and a saturating one the
throughput. Each runs once with DSR's defaults, and once with no link ever counting as broken, so
that the metric alone chooses. The best route is worked out here, from the file's delivery ratios.
It prints a CSV table, in which the transmissions are relative to those of the best route.
"""

import functools
import heapq
import itertools
import json
import math
import os
import random
import statistics
import subprocess
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

PAIRS = 60
METRICS = ["hop-count", "etx"]
MODES = {
    "kept": ["route_lifetime=1000s", "link_retransmissions=255"],
    "defaults": [],
}
QUARTILES = ["low", "median", "high"]
SIZE = 134
LIGHT_PER_SECOND = 10
WARMUP_S, DURATION_S = 60, 30
SCENARIO = f"""
warmup = "{WARMUP_S}s"
duration = "{DURATION_S}s"
topology = {{ kind = "links", file = "links.csv" }}
radio = {{ phy = "fast", data_rate = "1Mbps" }}
mac.kind = "dcf"
routing.kind = "dsr"
flows = [{{ from = 0, to = 1, size = {SIZE}, interval = "1s", start = "{WARMUP_S}s" }}]
"""

# From each node to each of its neighbours, the delivery ratio.
Links = dict[int, dict[int, float]]


class Outcome(NamedTuple):
    delivered: float
    """The share of a light flow."""
    transmissions: float
    """Attempts of any unicast frame, for each packet of it that was delivered."""
    packets_per_second: float
    """Of a saturating flow."""


def read_links(path: Path) -> Links:
    """The largest connected part of the radio links, with its nodes numbered from 0."""
    links: Links = defaultdict(dict)
    for link in json.loads(path.read_text())["links"]:
        ends = link["source"], link["target"]
        ratios = link.get("source_tq", 0), link.get("target_tq", 0)
        if link.get("type") == "wifi" and min(ratios) > 0:
            links[ends[0]][ends[1]], links[ends[1]][ends[0]] = ratios
    largest = max((least_costs(links, node).keys() for node in links), key=len)
    number = {node: place for place, node in enumerate(sorted(largest))}
    return {number[a]: {number[b]: it for b, it in links[a].items()} for a in number}


def least_costs(links: Links, source: int) -> dict[int, tuple[float, int]]:
    """The fewest expected transmissions from `source` to each node, with that route's hops."""
    found: dict[int, tuple[float, int]] = {}
    queue = [(0.0, 0, source)]
    while queue:
        cost, hops, node = heapq.heappop(queue)
        if node not in found:
            found[node] = (cost, hops)
            for other, ratio in links[node].items():
                heapq.heappush(queue, (cost + 1 / (ratio * links[other][node]), hops + 1, other))
    return found


def measure(command: list[str], pair: list[int], options: list[str]) -> Outcome:
    def run(interval: str) -> Any:
        changes = [f"flows.0.from={pair[0]}", f"flows.0.to={pair[1]}"]
        changes += [f"flows.0.interval={interval}", *(f"routing.dsr.{it}" for it in options)]
        words = [word for change in changes for word in ("--set", change)]
        return json.loads(
            subprocess.run([*command, *words], capture_output=True, check=True).stdout
        )

    light, full = run(f"{1000 / LIGHT_PER_SECOND}ms"), run("2ms")
    delivered = light["flows"][0]["delivered"]
    return Outcome(
        delivered / light["flows"][0]["generated"],
        light["mac"]["data_attempts"] / delivered if delivered else math.inf,
        full["flows"][0]["delivered"] / DURATION_S,
    )


def print_row(name: str, best: list[float], outcomes: list[Outcome]) -> None:
    excess = statistics.quantiles([it.transmissions / cost for it, cost in zip(outcomes, best)])
    speed = statistics.quantiles([it.packets_per_second for it in outcomes])
    values = [statistics.mean(it.delivered for it in outcomes), *excess, *speed]
    print(name, *(f"{it:.4g}" for it in values), sep=",", flush=True)


def main(multihop: str, file: str) -> None:
    links = read_links(Path(file))
    draw = random.Random(1)
    pairs = [draw.sample(sorted(links), 2) for _ in range(PAIRS)]
    best, hops = zip(*(least_costs(links, source)[target] for source, target in pairs))
    rows = [f"{a},{b},{links[a][b]},{links[b][a]}\n" for a in links for b in links[a] if a < b]
    print(f"{len(links)} nodes, {len(rows)} links, {PAIRS} pairs.", file=sys.stderr)
    print(f"Their best routes have {min(hops)} to {max(hops)} hops.", file=sys.stderr)
    quartiles = itertools.product(["transmissions", "packets_per_second"], QUARTILES)
    print("routes,metric,delivered", *map("_".join, quartiles), sep=",")
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        Path(folder, "links.csv").write_text("from,to,delivery,reverse\n" + "".join(rows))
        Path(folder, "mesh.toml").write_text(SCENARIO)
        command = [multihop, "run", f"{folder}/mesh.toml", "--json"]
        for (mode, options), metric in itertools.product(MODES.items(), METRICS):
            one = functools.partial(measure, command, options=[f"metric={metric}", *options])
            print_row(f"{mode},{metric}", list(best), list(pool.map(one, pairs)))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
