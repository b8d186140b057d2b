"""The C++ suites and the examples."""

import re

import pytest
from support import BIN, DROPPED_IN, ROOT, build_as_an_example, call, check_dropped_in

SUITES = sorted(path.name.removesuffix("-test.cc") for path in ROOT.glob("tests/ns3/*-test.cc"))


@pytest.mark.parametrize("suite", SUITES)
def test_ns3_suite(suite, tmp_path):
    output = call(BIN / "multihop-test", f"--suite=multihop-{suite}", "--verbose", cwd=tmp_path)
    assert f"PASS multihop-{suite} " in output


def test_a_script_that_names_only_types_links_as_an_example(tmp_path):
    check_dropped_in(build_as_an_example(DROPPED_IN, tmp_path))


def test_the_example_carries_one_packet_per_three_exchanges():
    rate = re.search(r"5 hops: ([\d.]+) kb/s", call(BIN / "multihop-smhp-chain"))
    assert float(rate[1]) == pytest.approx(12e6 / (3 * 2133), rel=0.01)


def test_the_example_with_errors_and_aodv_favours_e_smhp():
    def rate(mac):
        output = call(BIN / "multihop-e-smhp-aodv", f"--mac=ns3::multihop::{mac}", "--duration=3s")
        return float(re.search(r"([\d.]+) kb/s", output)[1])

    # At one loss in ten, no MAC can pass 0.9 of the thesis's 3472 kb/s.
    assert 1.1 * rate("DcfMac") < rate("ESmhpMac") < 0.9 * 3472


@pytest.mark.parametrize("radio", ["--halfDuplex=false", "--halfDuplex=true"])
def test_the_2hcr_example_gets_commands_past_queued_data(radio):
    def delay(*flags):
        output = call(BIN / "multihop-2hcr-chain", "--duration=4s", radio, *flags)
        return float(re.search(r"commands: \d+ of 39 delivered, after ([\d.]+) ms", output)[1])

    assert 7 * 2 < delay("--priority") < delay() / 2


@pytest.mark.parametrize("radio", ["--halfDuplex=false", "--halfDuplex=true"])
def test_the_three_tiers_carry_reports_up_and_commands_down(radio):
    output = call(BIN / "multihop-three-tier", "--duration=5s", radio)
    table = re.findall(r"^(report|command) +(\w+) +(\d+) +(\d+) +([\d.]+)$", output, re.M)
    assert [row[1] for row in table] == ["1", "2", "3", "all", "3", "2", "1", "all"]
    for kind, tier, entered, delivered, delay in table:
        assert 20 < 0.95 * int(entered) <= int(delivered) <= int(entered), (kind, tier)
        assert float(delay) > 1
    # Six reports of sixteen a second fill a datagram, so each waits for 2.5 more.
    assert float(table[1][4]) == pytest.approx(2.5 / 16 * 1e3, rel=0.3)


def test_the_path_c_example_trims_the_last_flow():
    output = call(BIN / "multihop-path-c-chain", "--duration=4s")
    rates = re.findall(r"granted ([\d.]+) kb/s, delivered ([\d.]+)", output)
    for (granted, delivered), expected in zip(rates, [512, 512, 203.6]):
        assert float(granted) == pytest.approx(expected, abs=0.05)
        assert float(delivered) == pytest.approx(expected, rel=0.1)
    assert len(rates) == 3


@pytest.mark.parametrize("mac", ["HtcCellsMac", "HtcMac", "HNameMac", "ClDnaMac"])
def test_the_htc_example_brings_most_reports_to_the_sink(mac):
    output = call(BIN / "multihop-htc-rings", f"--mac={mac}", "--sensors=40", "--duration=20s")
    # Forty sensors report every two seconds, and some have no neighbour further in.
    assert 200 < int(re.search(r"received (\d+) reports", output)[1]) < 460


@pytest.mark.parametrize("example", sorted(path.stem for path in ROOT.glob("examples/*.cc")))
def test_an_example_takes_its_defaults_back_as_sem_passes_them(example):
    text = call(BIN / example, "--PrintHelp")
    options = re.search(r"Program Options:\n(.*?)\n\n", text, re.S)[1]
    flags = []
    for line in options.splitlines():
        name, words, default = re.fullmatch(r" *--(\w+): (.*) \[(.+)\]", line).groups()
        assert "--" not in words and "[" not in words
        number = re.fullmatch(r"[\d.]+", default)
        value = float(default) if number else {"true": True, "false": False}.get(default, default)
        flags.append(f"--{name}={value}")
    short = "--duration=1s"
    assert call(BIN / example, *flags, short) == call(BIN / example, short) != ""
