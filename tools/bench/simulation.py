"""CPU time and memory beside stock ns-3: python3 tools/bench/simulation.py build/bin [PART]...

Run it on an idle machine. Plain stock is the stock MAC on one shared channel, with ns-3's
scheduler and the system's allocator. It has the same measurements and random numbers as ours.
"""

import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
SCENARIOS = HERE.parents[1] / "scenarios"
PAIRS = 3

FAST = "radio.phy=fast"
SIX_NODES = ["mac.kind=dcf"]
LONG_CHAIN = ["mac.kind=dcf", "topology.hops=99", "warmup=0s", "duration=1.5s"]
MESH = ["warmup=0s", "duration=1.5s"]
PLAIN_RINGS = ["mac.htc.silencing=off", "mac.htc.retries=none", "mac.htc.sleep=false", "warmup=0s"]


@dataclass
class Cost:
    seconds: float
    megabytes: float
    output: str

    def result(self) -> Any:
        return json.loads(self.output)

    def per_frame(self) -> float:
        return 1e6 * self.seconds / int(self.result()["mac"]["data_attempts"])


def measure(*command: object, **env: str) -> Cost:
    """The CPU time and the peak memory of a program and its children."""
    words = list(map(str, command))
    pipes: Any = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    child = subprocess.Popen(words, env={**os.environ, **env}, text=True, **pipes)
    output = child.stdout.read() if child.stdout else ""
    _, status, usage = os.wait4(child.pid, 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(words)}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output)


def field(nodes: int, seconds: float) -> list[str]:
    """The mesh's density, with one gateway for each hundred nodes, and static routes."""
    placing = f"kind='random', nodes={nodes}, side={100 * nodes**0.5}, gateway_count={nodes // 100}"
    flows = "flows.0.to=gateway"
    return [f"topology={{{placing}}}", "routing={}", flows, "warmup=0s", f"duration={seconds}s"]


def moving(nodes: int, seconds: float) -> list[str]:
    """The same density under waypoint mobility. Each node sends to a gateway by DSR."""
    gateways = max(1, nodes // 100)
    placing = f"kind='random', nodes={nodes}, side={100 * nodes**0.5}, gateway_count={gateways}"
    flows = ["flows.0.to=gateway", "flows.0.rate=4kbps", "routing.dsr.metric=hop-count"]
    times = ["warmup=0s", f"duration={seconds}s"]
    return [f"topology={{{placing}}}", "mobility.kind=waypoint", *flows, *times]


class Bench:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    def command(self, scenario: str, settings: list[str]) -> list[object]:
        words = [word for setting in settings for word in ("--set", setting)]
        return [self.folder / "multihop", "run", SCENARIOS / f"{scenario}.toml", "--json", *words]

    def run(self, scenario: str, settings: list[str], **env: str) -> Cost:
        return measure(*self.command(scenario, settings), **env)

    def wifi(self) -> None:
        print("Plain stock, and how many times as fast the others are: the median of the runs")
        cases = [
            ("6-node chain", "chain", SIX_NODES, PAIRS),
            ("100-node chain", "chain", LONG_CHAIN, PAIRS),
            ("1,000-node mesh", "mesh", field(1000, 1), 1),
        ]
        others = {"stock with the shortcuts": ["mac.kind=ns3"], "ours": [], "ours, fast": [FAST]}
        for name, scenario, settings, count in cases:
            runs = [[*settings, f"run={run}"] for run in range(1, count + 1)]
            stock = ["mac.kind=ns3", "radio.prune=false"]
            plain = [self.run(scenario, [*it, *stock], MULTIHOP_SHORTCUTS="off") for it in runs]
            print(f"  {name}: {describe(plain)}")
            for label, changes in others.items():
                costs = [self.run(scenario, [*it, *changes]) for it in runs]
                print(f"    {label}: {gain(costs, plain):.1f} times; {describe(costs)}", flush=True)

    def fast(self) -> None:
        print(f"The fast radio, and the same run on ns-3's PHY: the median of {PAIRS} runs")
        cases = [
            ("mesh under DSR", "mesh", ["warmup=2s", "duration=3s"]),
            ("802.15.4 rings", "paper-rings", []),
            ("50 moving nodes", "mesh", moving(50, 20)),
            # As in release 0.1.0, which pruned only where the nodes stood still.
            ("the same, unpruned", "mesh", [*moving(50, 20), "radio.prune=false"]),
        ]
        for name, scenario, settings in cases:
            runs = [[*settings, f"run={run}"] for run in range(1, PAIRS + 1)]
            fast, slow = ([self.run(scenario, it + phy) for it in runs] for phy in ([FAST], []))
            print(f"  {name}: {gain(fast, slow):.1f} times; {describe(fast)}; {describe(slow)}")

    def rings(self) -> None:
        print("802.15.4 without silencing, and the stock LrWpanMac")
        ours, stock = self.run("paper-rings", PLAIN_RINGS), measure(self.folder / "stock-rings")
        gain = 1e6 * stock.seconds / int(stock.output) / ours.per_frame()
        report("100-node rings", ours, stock, f"{gain:.2f} times for each frame")
        large = self.run(
            "paper-rings", ["topology.density=0.04", "radio.range=40m", "warmup=0s", "duration=1s"]
        )
        nodes = 1 + len(large.result()["flows"])
        print(f"  HTC on {nodes} nodes for 1 s: {large.seconds:.2f} s, {large.megabytes:.0f} MB")

    def dsr(self) -> None:
        print("Our DSR on our DCF, and stock DSR on the stock MAC, in the same script")
        mesh = [self.folder / "multihop-dsr-mesh", "--nodes=100", "--sources=99", "--side=1000"]
        ours, stock = (
            measure(*mesh, "--duration=2s", f"--metric={it}") for it in ("hop-count", "stock")
        )
        report("100-node mesh", ours, stock, f"{stock.seconds / ours.seconds:.2f} times")

    def scaling(self) -> None:
        print("The CPU time for each frame among moving nodes, without the set-up")
        for phy in ("yans", "fast"):
            for nodes in (100, 1000):
                base, full = (
                    self.run("mesh", [*moving(nodes, it), f"radio.phy={phy}"]) for it in (0.001, 2)
                )
                # A unicast frame that arrives has an ACK, and a route request is a broadcast.
                mac, counts = full.result()["mac"], full.result()["counts"]
                frames = 2 * mac["data_attempts"] - mac["data_lost"] + counts["requests"]
                micros = 1e6 * (full.seconds - base.seconds) / frames
                print(f"  {phy}, {nodes} nodes: {micros:.1f} us", flush=True)
        short, long = (self.run("mesh", field(100, seconds)) for seconds in (2, 20))
        print(f"  100 nodes for 2 s: {short.megabytes:.1f} MB; for 20 s: {long.megabytes:.1f} MB")
        largest = self.run("mesh", [*field(20000, 1), "flows.0.from=200..10199", FAST])
        print(f"  20,000 nodes for 1 s on the fast radio: {describe([largest])}")

    def profile(self) -> None:
        if not shutil.which("perf"):
            return print("SKIPPED: the profile needs perf")
        print("The share of our library in the worker's profile, on the fast radio")
        for scenario, settings in (("chain", SIX_NODES), ("mesh", MESH), ("paper-rings", [])):
            with tempfile.NamedTemporaryFile() as data:
                command = self.command(scenario, [*settings, FAST])
                measure("perf", "record", "-q", "-o", data.name, *command)
                table = measure(
                    "perf", "script", "-i", data.name, "--comms=multihop-sim", "-F", "ip,dso"
                )
            samples = Counter("libmultihop" in line for line in table.output.splitlines())
            print(f"  {scenario}: {100 * samples[True] / sum(samples.values()):.1f}%")

    def ns2(self) -> None:
        if not shutil.which("ns"):
            return print("SKIPPED: the comparison with ns-2 needs Debian's ns2")
        runs = [measure("ns", HERE / "chain.tcl") for _ in range(PAIRS)]
        kbps = float(re.findall(r"([\d.]+) kb/s", runs[0].output)[0])
        print(f"ns-2 on the 6-node chain\n  {describe(runs)}; {kbps:.0f} kb/s")


def gain(costs: list[Cost], peers: list[Cost]) -> float:
    return statistics.median(peer.seconds / cost.seconds for cost, peer in zip(costs, peers))


def describe(costs: list[Cost]) -> str:
    middle = sorted(costs, key=lambda cost: cost.seconds)[len(costs) // 2]
    return f"{middle.seconds:.2f} s, {middle.megabytes:.0f} MB"


def report(name: str, ours: Cost, stock: Cost, remark: str) -> None:
    costs = " against ".join(f"{it.seconds:5.2f} s, {it.megabytes:3.0f} MB" for it in (ours, stock))
    print(f"  {name:16}{costs}: {remark}", flush=True)


def main() -> None:
    bench = Bench(Path(sys.argv[1]))
    for part in sys.argv[2:] or ["wifi", "fast", "rings", "dsr", "scaling", "profile", "ns2"]:
        getattr(bench, part)()


if __name__ == "__main__":
    main()
