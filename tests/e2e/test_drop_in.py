"""A script of ns-3's own helpers, in which only the MAC's type is ours."""

import re
import subprocess

import pytest
from bench.drop_in import OURS, STOCK, Case, throughput
from support import BIN, ROOT


def script(*flags):
    command = [BIN / "multihop-drop-in", "--hops=1", "--duration=0.1s", *flags]
    return subprocess.run(command, capture_output=True, text=True)


def rate(done):
    assert done.returncode == 0, done.stderr
    return float(re.search(r"([\d.]+) kb/s", done.stdout)[1])


@pytest.mark.parametrize("standard", ["a", "p", "n", "ac", "ax"])
def test_one_hop_carries_what_stock_does(standard):
    ours, stock = (throughput(BIN, Case(standard), mac, seconds=0.3) for mac in (OURS, STOCK))
    assert stock > 5000
    assert ours == pytest.approx(stock, rel=0.03)


def test_the_defaults_run_and_aggregation_is_mentioned_once():
    done = script("--standard=n", "--manager=ns3::IdealWifiManager", "--hops=2")
    assert rate(done) > 1000
    assert done.stderr.count("BE_MaxAmpduSize to 0") == len(done.stderr.splitlines()) == 1
    assert rate(script()) > 1000
    assert script("--standard=a").stderr == ""


def test_a_threshold_is_refused_only_when_a_frame_exceeds_it():
    # With 1,000 bytes of UDP, a frame has 1,064. The default ControlMode is not one of 802.11b.
    constant = "ns3::ConstantRateWifiManager"
    b = ["--standard=b", f"--manager={constant}", f"--{constant}::DataMode=DsssRate11Mbps"]
    for name, named in [("Fragmentation", "FragmentationThreshold"), ("RtsCts", "ControlMode")]:
        flag = f"--ns3::WifiRemoteStationManager::{name}Threshold"
        assert rate(script(*b, f"{flag}=1064")) == rate(script(*b)) > 0
        refused = script(*b, f"{flag}=1062")
        assert refused.returncode != 0 and named in refused.stderr


def test_the_manual_names_each_attribute_and_trace_that_does_not_work():
    source = (ROOT / "tests/ns3/inherited-test.cc").read_text()
    lists = source[source.index("const Values REFUSED") : source.index("const Values COMPARED")]
    names = set(re.findall(r'"([A-Z]\w+)"', lists)) - {"DropOldest"}
    manual = (ROOT / "docs/ns3-module.md").read_text()
    assert len(names) > 15
    assert [name for name in names if f"`{name}`" not in manual] == []
