"""Calling the multihop command."""

import csv
import functools
import json
import os
import shlex
import subprocess
from pathlib import Path

from soak import minor_release, toml
from soak_scenarios import has_setting, registry

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("MULTIHOP_BUILD", "build")
BIN = BUILD / "bin"
CHAIN = ROOT / "scenarios" / "chain.toml"
DROPPED_IN = ROOT / "tests/e2e/dropped-in.cc"

REGISTRY = registry(str(BIN / "multihop"))
WIFI_MACS = [mac for mac in REGISTRY["macs"] if mac["technology"] == "wifi"]
MACS = [mac["name"] for mac in WIFI_MACS]
PATH_MACS = [mac["name"] for mac in WIFI_MACS if mac["needs_path"]]
HALF_DUPLEX_MACS = [mac["name"] for mac in WIFI_MACS if has_setting(mac, "radio")]
METRICS = [metric["name"] for metric in REGISTRY["metrics"]]

GRID = {"topology.hops": [1, 3], "mac.kind": ["dcf", "smhp"]}

# For write_study: Poisson traffic on one hop, whose throughput varies the less the more there is.
NOISY = {
    "runs": 5,
    "precision": {"within": "5%", "max_runs": 20},
    "set": {
        "warmup": "0.1s",
        "duration": "2s",
        "radio.phy": "fast",
        "topology.hops": 1,
        "mac.kind": "dcf",
        "flows.0.pattern": "poisson",
        "flows.0.rate": "500kbps",
    },
    "vary": {"flows.0.rate": ["50kbps", "1Mbps", "9Mbps"]},
}

# 802.11g at its fastest, with more traffic than one hop carries.
G54 = {
    "radio.standard": "802.11g",
    "radio.data_rate": "54Mbps",
    "radio.control_rate": "6Mbps",
    "flows.0.rate": "32Mbps",
}


def multihop(*args, status=0, env=None, **options):
    done = subprocess.run(
        [BIN / "multihop", *map(str, args)],
        capture_output=True,
        text=True,
        env={**os.environ, **(env or {})},
        **options,
    )
    assert done.returncode == status, done.stderr
    return done


def flags(settings):
    return [word for key, value in settings.items() for word in ("--set", f"{key}={toml(value)}")]


def run(settings=None, *extra, scenario=CHAIN):
    """The result of chain.toml with these settings changed."""
    return json.loads(multihop("run", scenario, "--json", *flags(settings or {}), *extra).stdout)


@functools.cache
def release():
    """That of the build's ns-3, such as "3.44"."""
    return run({"warmup": "0s", "duration": "1ms"})["versions"]["ns3"]


def write_study(folder, text="", **keys):
    """A study of short runs of chain.toml."""
    head = {
        "scenario": str(CHAIN),
        "runs": 3,
        "set": {"warmup": "0.1s", "duration": "0.4s"},
        **keys,
    }
    path = folder / "study.toml"
    path.write_text("".join(f"{key} = {toml(value)}\n" for key, value in head.items()) + text)
    return path


def rows(path):
    with path.open(newline="") as file:
        return list(csv.DictReader(file))


def reported(folder):
    """The text of results.csv, after a report."""
    multihop("report", folder)
    return (folder / "results.csv").read_text()


def call(*command, status=0, **options):
    """All that a program prints."""
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr


def build_as_an_example(source, folder):
    """Compiles and links a program by the commands that the build has for one of its examples."""
    model = "multihop-smhp-chain"
    old_object = f"CMakeFiles/{model}.dir/examples/{model}.cc.o"
    new_object, program = folder / "program.o", folder / "program"

    def command_for(target):
        return shlex.split(call("ninja", "-C", BUILD, "-t", "commands", "-s", target))

    compiler = command_for(old_object)
    options = [*compiler[: compiler.index("-MD")], "-O0", "-Wno-deprecated-declarations"]
    call(*options, "-o", new_object, "-c", source, cwd=BUILD)

    # The command is ": && c++ ... && :".
    linker = [word for word in command_for(f"bin/{model}")[2:-2] if "--dependency-file" not in word]
    linker[linker.index(old_object)], linker[linker.index("-o") + 1] = new_object, program
    call(*linker, cwd=BUILD)
    return program


def check_dropped_in(program):
    """A build of DROPPED_IN finds a type of ours, and one of each module for ad hoc networks."""
    minor = minor_release(release())
    types = [
        "ns3::multihop::SmhpMac",
        "ns3::aodv::RoutingProtocol",
        "ns3::olsr::RoutingProtocol",
        "ns3::dsdv::RoutingProtocol",
        "ns3::energy::BasicEnergySource" if minor >= 43 else "ns3::BasicEnergySource",
        "ns3::DhcpClient",
        "ns3::FlowMonitor",
    ]
    assert call(program, *types).split() == [*types, "png"]
    assert "-lte" not in call("ldd", program)


def tshark(capture, *args):
    command = ["tshark", "-n", "-r", capture, *args]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
