"""Runs short random scenarios, and reports each crash, dead network, and stuck or lost packet.

Usage: python3 tools/soak.py build/bin/multihop [COUNT [FIRST_SEED]]
"""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

from soak_files import FILES, with_files
from soak_scenarios import Table, draw, eased
from soak_settings import with_settings

BAD_INPUT_STATUS = 2
TRIES = 5


def toml(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)} = {toml(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value)


class Fault(Exception):
    """What went wrong with a scenario, and then the scenario's text."""


class Refusal(Fault):
    """The command did not accept a scenario."""


def as_text(scenario: Table) -> str:
    """A scenario's file, with the files that it names in comments."""
    lines = [f"{key} = {toml(value)}" for key, value in scenario.items() if key != FILES]
    for name, text in scenario.get(FILES, {}).items():
        lines += [f"# {name}:", *(f"#   {line}" for line in text.splitlines())]
    return "\n".join([*lines, ""])


def simulate(program: str, scenario: Table) -> Table:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in {**scenario.get(FILES, {}), "soak.toml": as_text(scenario)}.items():
            Path(folder, name).write_text(text)
        command = [program, "run", f"{folder}/soak.toml", "--json"]
        done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode != 0:
        kind = Refusal if done.returncode == BAD_INPUT_STATUS else Fault
        raise kind(f"{done.stderr[-600:]}\n{as_text(scenario)}")
    result: Table = json.loads(done.stdout)
    return result


def minor_release(release: str) -> int:
    return int(release.split(".")[1])


def has_old_retry_rule(release: str) -> bool:
    """Before ns-3.44 the stock MAC counts retries in another way (docs/dcf.md)."""
    return minor_release(release) < 44


def can_drain(scenario: Table, release: str) -> bool:
    """Under the old rule or Minstrel, the stock MAC repeats an RTS for ever to a lost neighbour."""
    mac, loses_links = scenario["mac"], "failures" in scenario or "mobility" in scenario
    is_endless = has_old_retry_rule(release) or scenario["radio"].get("rate_control") == "minstrel"
    return not (is_endless and mac["kind"] == "ns3" and mac.get("rts") and loses_links)


def count_delivered(program: str, scenario: Table) -> int:
    """The packets that a scenario delivers. Its books must balance, and its queues must drain."""
    result = simulate(program, scenario)
    flows, drains = result["flows"], can_drain(scenario, result["versions"]["ns3"])
    is_tcp = [entry["pattern"] == "tcp" for entry in result["scenario"]["flows"]]
    for flow in flows:
        entry, held = flow["entry"], flow["in_flight"]
        if flow["generated"] != flow["delivered"] + sum(flow["dropped"].values()) + held:
            raise Fault(f"entry {entry} has packets without a fate\n{as_text(scenario)}")
        # TCP goes on repeating what is lost.
        if held and drains and not is_tcp[entry]:
            raise Fault(f"entry {entry} has {held} stuck packets\n{as_text(scenario)}")
    return sum(flow["delivered"] for flow in flows)


def count_varied(program: str, scenario: Table, rng: Random) -> int:
    """The same, with files and further settings. If those do not suit it, others are drawn."""
    filed = with_files(rng, scenario)
    for _ in range(TRIES):
        with contextlib.suppress(Refusal):
            return count_delivered(program, with_settings(rng, filed))
    return count_delivered(program, filed)


def fault(program: str, seed: int) -> str:
    """What went wrong with one scenario, if anything did."""
    scenario = draw(program, seed)
    try:
        delivered = count_varied(program, scenario, Random(-seed))
        # Some scenarios are so harsh that nothing arrives.
        if not delivered and not count_delivered(program, eased(scenario)):
            raise Fault(f"nothing is delivered, even when eased\n{as_text(eased(scenario))}")
    except Fault as found:
        return f"seed {seed}: {found}"
    return ""


def main() -> None:
    count, first = map(int, [*sys.argv[2:], *["1000", "0"][len(sys.argv) - 2 :]])
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        faults = pool.map(lambda seed: fault(sys.argv[1], seed), range(first, first + count))
        failed = 0
        for text in filter(None, faults):
            failed += 1
            print(text, flush=True)
    print(f"{count} scenarios, {failed} with a fault")
    sys.exit(bool(failed))


if __name__ == "__main__":
    main()
