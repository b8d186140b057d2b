"""Gives a soak's scenario other values for some of the keys that the manual lists.

The manual's tables are written from the declarations, so a new key joins the soak by itself.
"""

import copy
import functools
import re
from collections import defaultdict
from pathlib import Path
from random import Random

from soak_scenarios import Table

MANUAL = Path(__file__).resolve().parents[1] / "docs"

# The scenario has chosen these, and its other keys depend on them.
FIXED = {"kind", "standard", "phy", "channel", "pattern", "run", "warmup", "start"}
# Values for the keys whose default cannot be halved and doubled.
EXAMPLES: dict[str, list[object]] = {
    "ack_rate": ["2Mbps", "6Mbps"],
    "branches": [[1], [1, 1]],
    "broadcast_rate": ["11Mbps", "12Mbps"],
    "control_rate": ["2Mbps", "12Mbps"],
    "counted_size": [100, 1500],
    "data_rate": ["1Mbps", "6Mbps"],
    "data_rates": [["2Mbps", "11Mbps"], ["6Mbps", "54Mbps"]],
    "fading_m": [0.5, 3],
    "frequency": ["914MHz", "5.9GHz"],
    "hop_limit": [1, 3],
    "jitter": [0.9, "0s", "50ms"],
    "link_retransmissions": [1, 3],
    "packets": [1, 10],
    "pause": ["0.1s"],
    "probe_size": [1, 2000],
    "protocol_run": [1],
    "redraw_every": [5],
    "slot": ["9us", "50us"],
    "start_jitter": ["0.2s"],
    "switch_delay_us": [10, 500],
    "tx_power": ["5dBm", "30dBm"],
    "window": [1, 4, "0.1s"],
}


def values_for(key: str, default: str, allowed: str) -> list[object]:
    words = re.findall(r"`([^`]+)`", allowed)
    number = re.match(r"`([\d.]+)([a-zA-Z/]*)`", default)
    if words or key in EXAMPLES or not number:
        return [{"true": True, "false": False}.get(it, it) for it in words] or EXAMPLES.get(key, [])
    value, unit = float(number[1]), number[2]
    is_whole = not unit and "." not in default + allowed
    scaled = [round(it) if is_whole else it for it in (value / 10, value / 2, value * 2)]
    return [f"{it:g}{unit}" if unit else it for it in scaled if value]


@functools.cache
def listed() -> dict[str, dict[str, list[object]]]:
    """For each table of a scenario, the values to try for each of its keys."""
    tables: dict[str, dict[str, list[object]]] = defaultdict(dict)
    for page in sorted(MANUAL.glob("*.md")):
        for names, body in re.findall(r"<!-- keys (.*?) -->(.*?)<!-- end", page.read_text(), re.S):
            for key, default, allowed in re.findall(r"^\| `(\w+)` \|(.*?)\|(.*?)\|", body, re.M):
                values = values_for(key, default.strip(), allowed)
                for name in names.split() if values and key not in FIXED else []:
                    tables[name.split("/")[0]][key] = values
    return tables


def tables_in_use(scenario: Table) -> list[str]:
    own = [f"{it}.{scenario[it].get('kind', 'inward')}" for it in ("mac", "routing")]
    conditions = {
        "admission.path-c": "admission" in scenario,
        "mac.priority": "priority" in scenario["mac"],
        "radio.physical": scenario["radio"].get("channel") == "physical",
        "tcp": any(flow["pattern"] == "tcp" for flow in scenario["flows"]),
    }
    # The tables of the chosen protocols are listed twice, so that their keys are drawn more often.
    names = ["scenario", *scenario, *own, *own, *(it for it, holds in conditions.items() if holds)]
    return [name for name in names if name in listed()]


def with_settings(rng: Random, plain: Table) -> Table:
    """The result may well be one that the command refuses."""
    scenario = copy.deepcopy(plain)
    keys = [(name, key) for name in tables_in_use(plain) for key in listed()[name]]
    for name, key in rng.sample(keys, rng.randint(0, 4)):
        table = scenario
        for part in [] if name == "scenario" else name.split("."):
            inner = table.setdefault(part, {})
            table = rng.choice(inner) if isinstance(inner, list) else inner
        table[key] = rng.choice(listed()[name][key])
    return scenario
