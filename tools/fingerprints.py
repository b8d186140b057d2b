# SPDX-License-Identifier: GPL-2.0-or-later
"""Runs the cases in tests/released/fingerprints.txt, and writes down their fingerprints.

Usage: python3 tools/fingerprints.py build/bin/multihop

Read tests/released/README.md before you commit what this changes.
"""

import hashlib
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple, Optional

RELEASED = Path(__file__).resolve().parents[1] / "tests" / "released"
FINGERPRINTS = RELEASED / "fingerprints.txt"
FIELD_SETS = RELEASED / "fields.json"

NS3_RELEASE = "3.44"
NOT_MEASURED = {"format", "versions", "scenario", "events"}
# The keys of these tables are data, so a new one is a change and not a further field.
TAKEN_WHOLE = {"flows.dropped", "rings.dropped"}
# What the word "earlier-dsr" in a case stands for: the keys that restore the release's DSR.
EARLIER_DSR = [
    "routing.dsr.value_ages=false",
    "routing.dsr.thorough_search=false",
    "routing.dsr.reply_wait=0s",
    "routing.dsr.recheck_route=false",
    "routing.dsr.probes_like_data=false",
    "routing.dsr.steady_history=0",
    "routing.dsr.probe_margin=0",
    "routing.dsr.learn_from_requests=false",
    "routing.dsr.learn_prefixes=false",
    "routing.dsr.offer_data_routes=false",
    "routing.dsr.blacklist_time=0s",
    "routing.dsr.unknown_options=false",
    "routing.dsr.adaptive_ack_timeout=false",
    "routing.dsr.control_waits=false",
]

Result = dict[str, Any]


class Fingerprint(NamedTuple):
    """Two figures that a reader can judge, and a digest of the fields in a named set."""

    delivered: int
    throughput_bps: int
    field_set: str
    digest: str


def digest(value: object, length: int) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:length]


def fields_within(value: object, path: str) -> set[str]:
    """The dotted paths of a field and of all that it holds. The items of a list share a path."""
    fields = {path}
    if isinstance(value, list):
        fields.update(*(fields_within(item, path) for item in value))
    elif isinstance(value, dict) and path not in TAKEN_WHOLE:
        fields.update(*(fields_within(item, f"{path}.{key}") for key, item in value.items()))
    return fields


def measured_fields(result: Result) -> list[str]:
    keys = result.keys() - NOT_MEASURED
    return sorted(field for key in keys for field in fields_within(result[key], key))


def only(fields: list[str], value: object, prefix: str = "") -> object:
    """A result, or a part of one, without the fields that are not listed."""
    if isinstance(value, list):
        return [only(fields, item, prefix) for item in value]
    if isinstance(value, dict) and prefix.removesuffix(".") not in TAKEN_WHOLE:
        listed = (key for key in value if prefix + key in fields)
        return {key: only(fields, value[key], f"{prefix}{key}.") for key in listed}
    return value


def fingerprint(result: Result, fields: list[str]) -> Fingerprint:
    return Fingerprint(
        delivered=sum(flow["delivered"] for flow in result["flows"]),
        throughput_bps=round(result["throughput_bps"]),
        field_set=digest(fields, 4),
        digest=digest(only(fields, result), 16),
    )


def arguments(case: str) -> list[str]:
    """The arguments of the multihop command that run a case."""
    scenario, *settings = case.replace("earlier-dsr", " ".join(EARLIER_DSR)).split()
    changes = [word for setting in settings for word in ("--set", setting)]
    return ["run", str(RELEASED / "scenarios" / f"{scenario}.toml"), "--json", *changes]


def is_case(line: str) -> bool:
    return bool(line.strip()) and not line.startswith("#")


def parse(line: str) -> tuple[str, Optional[Fingerprint]]:
    case, _, pinned = line.partition("|")
    if not pinned:
        return case.strip(), None
    delivered, throughput, field_set, pinned_digest = pinned.split()
    return case.strip(), Fingerprint(int(delivered), int(throughput), field_set, pinned_digest)


def read_fingerprints() -> dict[str, Optional[Fingerprint]]:
    """Each case, with its fingerprint if it has one yet."""
    return dict(map(parse, filter(is_case, FINGERPRINTS.read_text().splitlines())))


def read_field_sets() -> dict[str, list[str]]:
    return {name: text.split() for name, text in json.loads(FIELD_SETS.read_text()).items()}


def main(command: str) -> None:
    field_sets = read_field_sets()

    def renew(line: str) -> str:
        if not is_case(line):
            return line
        case, old = parse(line)
        done = subprocess.run([command, *arguments(case)], capture_output=True, text=True)
        if done.returncode != 0:
            sys.exit(f"{case}: {done.stderr}")
        result = json.loads(done.stdout)
        if result["versions"]["ns3"] != NS3_RELEASE:
            sys.exit(f"The fingerprints are of ns-{NS3_RELEASE}, but {command} is not.")
        fields = field_sets[old.field_set] if old else measured_fields(result)
        new = fingerprint(result, fields)
        if new.delivered == 0:
            sys.exit(f"{case}: nothing is delivered, so this would pin nothing.")
        if old and new != old:
            print(f"{case}\n  was {old}\n  now {new}")
        field_sets[new.field_set] = fields
        return f"{case} | {' '.join(map(str, new))}"

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        lines = list(pool.map(renew, FINGERPRINTS.read_text().splitlines()))
    FINGERPRINTS.write_text("".join(f"{line}\n" for line in lines))
    texts = {name: " ".join(fields) for name, fields in field_sets.items()}
    FIELD_SETS.write_text(json.dumps(texts, indent=2, sort_keys=True) + "\n")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
