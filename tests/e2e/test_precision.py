"""A study that asks for a precision gets the runs that it needs, and no more."""

import shutil
import statistics
from collections import defaultdict

import pytest
from support import NOISY, multihop, reported, rows, write_study

# The stages from five runs, each with the 97.5th percentile of Student's t from a table.
STAGES = {5: 2.7764, 8: 2.3646, 12: 2.2010, 18: 2.1098, 20: 2.0930}


def throughputs(folder, key="flows.0.rate"):
    multihop("report", folder)
    found = defaultdict(list)
    for row in rows(folder / "results.csv"):
        found[row[key]].append(float(row["throughput_bps"]))
    return found


def first_narrow_stage(samples, within):
    def is_narrow(runs):
        half = STAGES[runs] * statistics.stdev(samples[:runs]) / runs**0.5
        return half <= within * statistics.mean(samples[:runs])

    return next((runs for runs in STAGES if runs <= len(samples) and is_narrow(runs)), None)


def test_each_combination_stops_at_its_first_narrow_interval_or_at_the_limit(precise):
    found = throughputs(precise.out)
    assert [first_narrow_stage(samples, 0.05) for samples in found.values()] == [
        None,
        len(found["1Mbps"]),
        5,
    ]
    assert len(found["50kbps"]) == 20 and len(found["1Mbps"]) > 5 and len(found["9Mbps"]) == 5
    assert "2 of 3 combinations have throughput_bps within 5%" in precise.told
    assert "1 stopped at precision.max_runs, which is 20" in precise.told
    assert "2 of 3 combinations have" in (precise.out / "report.html").read_text()


def test_resumed_sharded_or_coarser_it_gives_the_rows_that_its_precision_asks_for(
    tmp_path, precise
):
    out = shutil.copytree(precise.out, tmp_path / "out")
    assert "0 to do" in multihop("sweep", precise.study, "--out", out).stderr
    for path in list(out.glob("runs/*/*/[67].json")):
        path.unlink()
    next(out.glob("runs/*/*/2.json")).write_text("{")
    for shard in ("2/2", "1/2"):
        multihop("sweep", precise.study, "--out", out, "--shard", shard)
    assert reported(out) == precise.rows

    coarser = write_study(tmp_path, **NOISY | {"precision": {"within": "90%"}})
    assert "0 to do" in multihop("sweep", coarser, "--out", out).stderr
    assert [len(samples) for samples in throughputs(out).values()] == [5, 5, 5]


def test_a_budget_is_spent_once(tmp_path):
    precision = {"within": "0.01%", "max_runs": 10_000, "budget": "2s"}
    study = write_study(tmp_path, **NOISY | {"precision": precision, "vary": {}})
    assert "may add up to 0.00 CPU hours" in (
        multihop("sweep", study, "--out", tmp_path, "--estimate").stdout
    )
    done = multihop("sweep", study, "--out", tmp_path)
    assert "1 stopped because precision.budget is spent" in done.stderr
    multihop("report", tmp_path)
    # Without the budget there would be 10,000 runs. It stops where one more would overspend.
    costs = [float(row["cpu_s"]) for row in rows(tmp_path / "usage.csv")]
    assert sum(costs) + statistics.mean(costs) > 2
    assert len(costs) == 5 or sum(costs[: len(costs) * 3 // 5]) < 2, "a stage too many"
    assert "0 to do" in multihop("sweep", study, "--out", tmp_path).stderr


def test_shards_do_not_spend_what_the_whole_sweep_has(tmp_path):
    # The first runs of the long combination take all of the budget.
    precision = {"within": "0.01%", "budget": "1s"}
    changes = {"precision": precision, "vary": {"duration": ["0.1s", "500s"]}}
    sweep = ["sweep", write_study(tmp_path, **NOISY | changes), "--out", tmp_path]
    multihop(*sweep)
    assert "0 to do" in multihop(*sweep, "--shard=1/2").stderr


def test_a_metric_that_no_run_has_is_not_called_precise(tmp_path):
    precision = {"within": "1%", "metrics": ["flows.1.throughput_bps"]}
    study = write_study(tmp_path, **NOISY | {"precision": precision, "vary": {}})
    told = multihop("sweep", study, "--out", tmp_path).stderr
    assert "0 of 1 combinations" in told and "no run has a value" in told


@pytest.mark.parametrize(("metric", "runs"), [("throughput_ratio", 5), ("throughput_bps", 8)])
def test_a_ratio_of_paired_runs_is_narrow_long_before_its_means(tmp_path, metric, runs):
    precision = {"within": "3%", "metrics": [metric], "max_runs": 8}
    changes = {"precision": precision, "vary": {"mac.kind": ["dcf", "rb-mac"]}}
    multihop("sweep", write_study(tmp_path, **NOISY | changes), "--out", tmp_path)
    assert [len(samples) for samples in throughputs(tmp_path, "mac.kind").values()] == [runs] * 2
