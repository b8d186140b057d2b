"""What the release 0.1.0 gave its users, they still get. tests/released/README.md has the rules."""

import copy
import json
import shutil

import pytest
from fingerprints import (
    NS3_RELEASE,
    RELEASED,
    arguments,
    fingerprint,
    measured_fields,
    only,
    read_field_sets,
    read_fingerprints,
)
from support import BIN, ROOT, build_as_an_example, call, multihop, rows

FINGERPRINTS = read_fingerprints()
FIELD_SETS = read_field_sets()
FOLDERS = RELEASED / "folders"
RELEASED_BUILD = "36be156c358e"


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


@pytest.fixture(params=["wifi", "wpan"])
def folder(request, tmp_path):
    """A copy of a result folder of the release, without its report."""
    ignore = shutil.ignore_patterns("*.csv")
    return shutil.copytree(FOLDERS / request.param, tmp_path / request.param, ignore=ignore)


def stored_runs(folder):
    return sorted(folder.glob(f"runs/{RELEASED_BUILD}/*/*.json"))


def assert_has_released_table(folder, name, apart_from=(), mended_stack=None):
    """Further columns may have come since. The rows of a mended stack need only deliver."""
    released = rows(FOLDERS / folder.name / name)
    columns = [column for column in released[0] if column not in apart_from]

    def compared(row):
        if mended_stack and row.get("stack") == mended_stack:
            return [mended_stack, row["run"], int(row["delivered"]) > 0]
        return [row[it] for it in columns]

    assert list(map(compared, rows(folder / name))) == list(map(compared, released))


def test_a_released_folder_opens_whole_and_reports_the_same_values(folder):
    done = multihop("report", folder)
    assert done.stderr == ""
    for name in ("results.csv", "summary.csv", "usage.csv"):
        assert_has_released_table(folder, name)
    assert len(rows(folder / "results.csv")) == len(stored_runs(folder))
    page = (folder / "report.html").read_text()
    assert "<svg" in page and f"build {RELEASED_BUILD}" in page


def test_each_stored_run_repeats_as_released(folder, pinned_ns3):
    assert stored_runs(folder)
    for path in stored_runs(folder):
        stored = json.loads(path.read_text())["result"]
        repeated = json.loads(multihop("run", path, "--json").stdout)
        fields = measured_fields(stored)
        assert only(fields, repeated) == only(fields, stored), path


def test_a_sweep_keeps_the_old_results_and_adds_its_own_as_released(folder, sample, pinned_ns3):
    old = folder / "runs" / RELEASED_BUILD

    def old_files():
        return {path: path.read_bytes() for path in old.rglob("*") if path.is_file()}

    before = old_files()
    sweep = ["sweep", FOLDERS / f"{folder.name}.toml", "--out", folder]
    kept_apart = f"results of build {RELEASED_BUILD} are kept apart" in multihop(*sweep).stderr
    assert kept_apart == (sample["versions"]["build"] != RELEASED_BUILD)
    assert f"{len(stored_runs(folder))} stored, 0 to do" in multihop(*sweep).stderr
    assert old_files() == before

    multihop("report", folder)
    # A new sweep has today's defaults. DSR's stored runs repeat exactly, as the test above shows.
    assert_has_released_table(folder, "results.csv", apart_from=["events"], mended_stack="DSR")
    multihop("report", folder, "--build", RELEASED_BUILD)
    assert_has_released_table(folder, "usage.csv")


@pytest.mark.parametrize("name", sorted(path.name for path in RELEASED.glob("examples/*.cc")))
def test_a_released_example_builds_unchanged(name, tmp_path):
    frozen, current = RELEASED / "examples" / name, ROOT / "examples" / name
    if current.exists() and current.read_bytes() == frozen.read_bytes():
        program = BIN / current.stem
    else:
        program = build_as_an_example(frozen, tmp_path)
    assert "--duration" in call(program, "--PrintHelp")


def test_the_type_ids_are_as_released(tmp_path, pinned_ns3):
    today = call(build_as_an_example(RELEASED / "print-types.cc", tmp_path)).splitlines()
    released = (RELEASED / "types.txt").read_text().splitlines()
    assert released and [fact for fact in released if fact not in today] == []
