"""What the release 0.1.0 gave its users, they still get. tests/released/README.md has the rules."""

import copy
import json

import pytest
from fingerprints import NS3_RELEASE, arguments, fingerprint, read_field_sets, read_fingerprints
from support import multihop

FINGERPRINTS = read_fingerprints()
FIELD_SETS = read_field_sets()


def run_case(case):
    return json.loads(multihop(*arguments(case)).stdout)


@pytest.fixture(scope="module")
def sample():
    """A result of this build, with tables in lists and with drops."""
    return run_case("lossy-grid")


@pytest.fixture
def pinned_ns3(sample):
    release = sample["versions"]["ns3"]
    if release != NS3_RELEASE:
        pytest.skip(f"the released results are of ns-{NS3_RELEASE}, and this is ns-{release}")


@pytest.mark.parametrize("case", FINGERPRINTS)
def test_the_fingerprint_is_as_released(case, pinned_ns3):
    pinned = FINGERPRINTS[case]
    assert pinned and pinned.delivered > 0, "a case needs a fingerprint with delivered packets"
    assert fingerprint(run_case(case), FIELD_SETS[pinned.field_set]) == pinned


@pytest.mark.parametrize(
    ("edit", "counts_as_change"),
    [
        (lambda result: result.update(lifetime_s=1, events=0, versions={}, scenario={}), False),
        (lambda result: result["counts"].update(further=1), False),
        (lambda result: result["nodes"][3].update(energy_j=1), False),
        (lambda result: result["flows"][1].update(further=1), False),
        (lambda result: result["flows"][1]["dropped"].update(new_reason=1), True),
        (lambda result: result["flows"][1].update(jitter_s=1), True),
        (lambda result: result["counts"].pop("malformed"), True),
        (lambda result: result["nodes"].pop(), True),
    ],
)
def test_a_digest_ignores_added_fields_and_nothing_else(sample, edit, counts_as_change):
    fields = FIELD_SETS[FINGERPRINTS["lossy-grid"].field_set]
    edited = copy.deepcopy(sample)
    edit(edited)
    assert (fingerprint(edited, fields) != fingerprint(sample, fields)) == counts_as_change
