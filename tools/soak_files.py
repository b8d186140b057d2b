"""Moves parts of a soak's scenario into the files that users bring from other tools."""

import copy
import json
from random import Random

from soak_scenarios import Table

# Under this key a scenario holds the text of each file that it names.
FILES = "files"
METRES_PER_DEGREE = 111_200


def positions(rng: Random, scenario: Table, xs: list[int]) -> None:
    if rng.random() < 0.5:
        rows = ["id,x,y,z", *(f"n{x},{x},{rng.randint(0, 9)},{rng.randint(0, 9)}" for x in xs)]
    else:
        rows = ["lat;lon", *(f"{52 + x / METRES_PER_DEGREE:.6f};0.1" for x in xs)]
    scenario["topology"] = {"kind": "points", "file": "nodes.csv"}
    scenario[FILES]["nodes.csv"] = "\n".join(rows)


def movements(rng: Random, scenario: Table, xs: list[int]) -> None:
    """Trips and jumps in ns-2's format, and at times SUMO's record of when radios are on."""
    start = int(scenario["flows"][0].get("start", "0s").rstrip("s"))
    moves, stays = [], []
    for node, x in enumerate(xs):
        moves += [f"$node_({node}) set X_ {x}", f"$node_({node}) set Y_ 0"]
        at, to = f"$ns_ at {start + rng.random():.3f}", rng.randint(0, xs[-1])
        trip, jump = f"setdest {to} 30 {rng.choice([0, 5, 80])}", f"set X_ {to}"
        moves += [f'{at} "$node_({node}) {it}"' for it in rng.choice([[], [trip], [jump]])]
        if rng.random() < 0.4:
            stays += [f'{at} "$g({node}) start"', f'$ns_ at {start + 2} "$g({node}) stop"']
    del scenario["topology"]
    scenario["mobility"] = {"kind": "moves", "file": "moves.tcl"}
    scenario[FILES]["moves.tcl"] = "\n".join(moves)
    if stays and rng.random() < 0.5:
        scenario["mobility"]["activity"] = "activity.tcl"
        scenario[FILES]["activity.tcl"] = "\n".join(stays)
    else:
        scenario["mobility"]["enter"] = rng.choice(["start", "first-move"])


def links(rng: Random, scenario: Table) -> None:
    listed = scenario["topology"].pop("links")
    if rng.random() < 0.5:
        rows = (f"{a},{b},{ratio},{rng.choice([ratio, 0.5])}\n" for a, b, ratio in listed)
        name, text = "links.csv", "from,to,delivery,reverse\n" + "".join(rows)
    else:
        graph = {
            "type": "NetworkGraph",
            "nodes": [{"id": f"n{node}"} for node in range(len(listed) + 1)],
            "links": [{"source": f"n{a}", "target": f"n{b}", "cost": p**-2} for a, b, p in listed],
        }
        name, text = "links.json", json.dumps(graph)
    scenario["topology"]["file"] = name
    scenario[FILES][name] = text


def connections(rng: Random, scenario: Table) -> None:
    """One further flow, in the format of ns-2's cbrgen."""
    scenario["traffic"] = {"file": "cbr.tcl"}
    scenario[FILES]["cbr.tcl"] = f"""
set udp_(0) [new Agent/UDP]
$ns_ attach-agent $node_(1) $udp_(0)
set null_(0) [new Agent/Null]
$ns_ attach-agent $node_(0) $null_(0)
set cbr_(0) [new Application/Traffic/CBR]
$cbr_(0) set packetSize_ {rng.choice([64, 512])}
$cbr_(0) set interval_ 0.02
$cbr_(0) set random_ {rng.randint(0, 1)}
$cbr_(0) set maxpkts_ {rng.randint(1, 40)}
$cbr_(0) attach-agent $udp_(0)
$ns_ connect $udp_(0) $null_(0)
$ns_ at {rng.random():.3f} "$cbr_(0) start"
"""


def with_files(rng: Random, plain: Table) -> Table:
    scenario = {**copy.deepcopy(plain), FILES: {}}
    placing, is_wifi = scenario["topology"], scenario["radio"]["standard"] != "802.15.4"
    if placing["kind"] == "links" and rng.random() < 0.6:
        links(rng, scenario)
    elif placing["kind"] == "chain" and "mobility" not in scenario:
        xs = [node * placing["spacing"] for node in range(placing["hops"] + 1)]
        choice = rng.random()
        if choice < 0.2:
            positions(rng, scenario, xs)
        elif choice < 0.5 and is_wifi:
            movements(rng, scenario, xs)
    if is_wifi and "admission" not in scenario and rng.random() < 0.15:
        connections(rng, scenario)
    return scenario
