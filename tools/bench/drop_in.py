"""Our DCF beside the stock MAC, in a script of ns-3's own helpers. Prints a Markdown table.

Usage: drop_in.py BIN [RUNS] [WORD...]. With words, only the rows that contain one are run.
"""

import os
import re
import statistics
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

OURS = "ns3::multihop::DcfMac"
STOCK = "ns3::AdhocWifiMac"

# A data mode and a control mode that work over 30 m, and a load that saturates one hop.
STANDARDS = {
    "a": ("OfdmRate24Mbps", "OfdmRate6Mbps", "20Mbps"),
    "b": ("DsssRate11Mbps", "DsssRate1Mbps", "8Mbps"),
    "g": ("ErpOfdmRate24Mbps", "ErpOfdmRate6Mbps", "20Mbps"),
    "p": ("OfdmRate12MbpsBW10MHz", "OfdmRate3MbpsBW10MHz", "12Mbps"),
    "n": ("HtMcs3", "ErpOfdmRate6Mbps", "20Mbps"),
    "ac": ("VhtMcs1", "OfdmRate6Mbps", "35Mbps"),
    "ax": ("HeMcs1", "OfdmRate6Mbps", "35Mbps"),
}
MANAGERS = {
    "a": "Arf Aarf Aarfcd Amrr Cara Onoe Rraa Ideal Minstrel ThompsonSampling Parf Aparf Rrpaa",
    "n": "Ideal MinstrelHt ThompsonSampling",
    "ax": "Ideal",
}


class Case(NamedTuple):
    standard: str
    manager: str = "ConstantRate"
    hops: int = 1
    rts: bool = False


def throughput(programs: Path, case: Case, mac: str, run: int = 1, seconds: float = 2) -> float:
    """In kb/s. The stock MAC does not aggregate."""
    data, control, load = STANDARDS[case.standard]
    constant = case.manager == "ConstantRate"
    # In ns-3.35 it is this class that has the attribute.
    owners = ["WifiMac", "RegularWifiMac"]
    command = [
        str(programs / "multihop-drop-in"),
        f"--mac={mac}",
        f"--standard={case.standard}",
        f"--manager=ns3::{case.manager}WifiManager",
        f"--hops={case.hops}",
        f"--load={load if constant else '35Mbps'}",
        f"--duration={seconds}s",
        f"--RngRun={run}",
        f"--ns3::ConstantRateWifiManager::DataMode={data}",
        f"--ns3::ConstantRateWifiManager::ControlMode={control}",
        f"--ns3::WifiRemoteStationManager::RtsCtsThreshold={0 if case.rts else 65535}",
    ]
    defaults = ";".join(f"ns3::{owner}::BE_MaxAmpduSize=0" for owner in owners)
    env = {**os.environ, "NS_ATTRIBUTE_DEFAULT": defaults}
    done = subprocess.run(command, capture_output=True, text=True, env=env)
    found = re.search(r"([\d.e+]+) kb/s", done.stdout)
    if not found:
        raise RuntimeError(f"{' '.join(command)}\n{done.stderr}")
    return float(found[1])


def gap(programs: Path, case: Case, runs: int) -> str:
    """Our mean over stock's, with two standard errors of the paired differences."""

    def pair(run: int) -> tuple[float, float]:
        return throughput(programs, case, OURS, run), throughput(programs, case, STOCK, run)

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        pairs = list(pool.map(pair, range(1, runs + 1)))
    if all(ours == stock > 0 for ours, stock in pairs):
        return "identical"
    base = statistics.mean(stock for _, stock in pairs)
    gaps = [100 * (ours - stock) / base for ours, stock in pairs]
    return f"{statistics.mean(gaps):+.1f} ± {2 * statistics.stdev(gaps) / runs**0.5:.1f}%"


def main() -> None:
    programs = Path(sys.argv[1])
    runs = int(sys.argv[2]) if sys.argv[2:] else 10
    rows = [(standard, "ConstantRate") for standard in STANDARDS]
    rows += [(standard, name) for standard, names in MANAGERS.items() for name in names.split()]
    print(
        "| Standard and manager | One hop | Four hops | Four hops with RTS/CTS |\n|---|---|---|---|"
    )
    for standard, manager in rows:
        name = f"802.11{standard}, {manager}"
        if any(word in name for word in sys.argv[3:] or [""]):
            shapes = [(1, False), (4, False), (4, True)]
            cells = [gap(programs, Case(standard, manager, *shape), runs) for shape in shapes]
            print(f"| {name} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
