"""However a sweep is disturbed, it gives the same rows and loses no result."""

import json
import re
import shlex
import signal
import subprocess
import time

import pytest
from support import BIN, GRID, ROOT, multihop, reported, rows, run, write_study


def results(folder):
    return sorted(path for path in folder.glob("runs/*/*/*.json") if path.stem.isdigit())


def start(*args):
    command = [BIN / "multihop", *map(str, args)]
    return subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)


def wrap_worker(folder, script):
    """An environment whose worker is this script, in which $SIM is the real one."""
    worker = folder / "worker"
    worker.write_text(f"#!/bin/sh\nSIM={shlex.quote(str(BIN / 'multihop-sim'))}\n{script}\n")
    worker.chmod(0o755)
    return {"MULTIHOP_SIM": str(worker)}


def test_the_sample_study_runs_and_each_row_is_that_of_a_single_run(tmp_path):
    done = multihop("sweep", ROOT / "scenarios/study.toml", "--out", tmp_path)
    assert re.search(r"topology.hops +ns3 +dcf +smhp", done.stdout)
    multihop("report", tmp_path)
    table = rows(tmp_path / "results.csv")
    assert len(table) == 27
    assert list(table[0])[:4] == ["topology.hops", "mac.kind", "run", "throughput_bps"]
    row = table[-5]
    alone = run({"duration": "5s", "topology.hops": 5, "mac.kind": "dcf", "run": 2})
    assert (row["topology.hops"], row["mac.kind"], row["run"]) == ("5", "dcf", "2")
    assert float(row["delay_mean_s"]) == alone["delay_mean_s"]
    usages = rows(tmp_path / "usage.csv")
    assert len(usages) == 27
    for usage in usages:
        assert 0 < float(usage["cpu_s"]) <= float(usage["wall_s"]) + 0.05
        assert 5e6 < float(usage["peak_memory_bytes"]) < 5e8


def test_a_sweep_killed_again_and_again_resumes(tmp_path, undisturbed):
    study, out = write_study(tmp_path, vary=GRID), tmp_path / "out"
    kills = 0
    for attempt in range(1000):
        sweep = start("sweep", study, "--out", out)
        time.sleep(0.003 * 1.3**attempt)
        sweep.kill()
        sweep.communicate()
        if sweep.returncode == 0:
            break
        assert sweep.returncode == -signal.SIGKILL
        kills += 1
    assert kills > 3
    assert reported(out) == undisturbed


def test_shards_give_the_same_rows(tmp_path, undisturbed):
    study, out = write_study(tmp_path, vary=GRID), tmp_path / "out"
    for index in (3, 1):
        multihop("sweep", study, "--out", out, "--shard", f"{index}/3")
    assert "left out: 4" in multihop("report", out).stderr
    assert "4 missing" in (out / "report.html").read_text()
    multihop("sweep", study, "--out", out, "--shard", "2/3")
    assert reported(out) == undisturbed


def test_two_sweeps_at_once_share_the_work(tmp_path, undisturbed, monkeypatch):
    log = tmp_path / "log"
    env = wrap_worker(tmp_path, f'echo "$1" >> {log}\nexec "$SIM" "$@"')
    monkeypatch.setenv("MULTIHOP_SIM", env["MULTIHOP_SIM"])
    study, out = write_study(tmp_path, vary=GRID), tmp_path / "out"
    for sweep in [start("sweep", study, "--out", out) for _ in range(2)]:
        _, messages = sweep.communicate()
        assert sweep.returncode == 0, messages
    assert log.read_text().count("--plan") == 12
    assert reported(out) == undisturbed


def test_only_new_values_and_runs_are_computed(tmp_path, undisturbed):
    out = tmp_path / "out"
    multihop(
        "sweep", write_study(tmp_path, runs=2, vary={**GRID, "topology.hops": [3]}), "--out", out
    )
    written = {path: path.stat().st_mtime_ns for path in results(out)}
    done = multihop("sweep", write_study(tmp_path, vary=GRID), "--out", out)
    assert "12 runs, 4 stored, 8 to do" in done.stderr
    assert all(path.stat().st_mtime_ns == when for path, when in written.items())
    assert reported(out) == undisturbed


def test_a_truncated_result_is_named_and_computed_again(tmp_path, undisturbed):
    study, out = write_study(tmp_path, vary=GRID), tmp_path / "out"
    multihop("sweep", study, "--out", out)
    victim = results(out)[4]
    victim.write_bytes(victim.read_bytes()[:900])
    assert f"{victim} is damaged" in multihop("report", out).stderr
    assert len(rows(out / "results.csv")) == 11
    assert f"{victim} is damaged" in multihop("sweep", study, "--out", out).stderr
    assert reported(out) == undisturbed

    victim.write_text('{"format": 2}')
    assert "has format 2" in multihop("sweep", study, "--out", out, status=2).stderr
    assert victim.read_text() == '{"format": 2}'


def test_a_full_disk_stops_the_sweep_and_costs_no_run(tmp_path, undisturbed, need):
    need("unshare")
    study, small, out = write_study(tmp_path, vary=GRID), tmp_path / "small", tmp_path / "out"
    small.mkdir()
    env = wrap_worker(tmp_path, f'echo "$1" >> {tmp_path}/log\nexec "$SIM" "$@"')
    script = f"""mount -t tmpfs -o size=56k none {small} || exit 77
        MULTIHOP_SIM={env["MULTIHOP_SIM"]} {BIN}/multihop sweep {study} --out {small}
        status=$?; cp -r {small} {out}; exit $status"""
    command = ["unshare", "--map-root-user", "--mount", "sh", "-c", script]
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode == 77 or done.stderr.startswith("unshare:"):
        need("a private mount")
    assert done.returncode == 1
    assert re.search(rf"cannot write {small}/runs/\S+: No space left", done.stderr)
    assert 0 < len(results(out)) == (tmp_path / "log").read_text().count("--plan") < 12
    multihop("sweep", study, "--out", out)
    assert reported(out) == undisturbed


def test_a_crashed_run_is_recorded_with_a_command_and_the_rest_go_on(tmp_path, undisturbed):
    crash = """plan=$([ "$1" != --plan ] || cat)
        case $plan in *'"run":2,'*SmhpMac*) echo gone wrong >&2; kill -ABRT $$;; esac
        echo "$plan" | "$SIM" "$@" """
    study, out = write_study(tmp_path, vary=GRID), tmp_path / "it's out"
    done = multihop("sweep", study, "--out", out, status=1, env=wrap_worker(tmp_path, crash))
    assert "failed: topology.hops = 3, mac.kind = smhp, run 2" in done.stderr
    assert len(results(out)) == 10
    failure = json.loads(next(out.glob("runs/*/*/2.failed.json")).read_text())
    assert "gone wrong" in failure["message"]
    assert "run 2" in multihop(*shlex.split(failure["command"])[1:]).stdout
    multihop("report", out)
    assert "gone wrong" in (out / "report.html").read_text()

    multihop("sweep", study, "--out", out)
    assert not list(out.glob("runs/*/*/*.failed.json"))
    assert reported(out) == undisturbed


@pytest.mark.parametrize(
    ("settings", "flags", "words"),
    [
        ({"duration": "100000s"}, ["--time-limit", "1s"], "time limit of 1s"),
        (
            {
                "duration": "1000s",
                "mac.queue": 100000,
                "flows.0.rate": "10Gbps",
                "flows.0.from": "all",
            },
            ["--memory-limit", "200MB"],
            "memory limit of 200MB",
        ),
    ],
)
def test_a_run_is_stopped_at_its_limit(settings, flags, words, tmp_path):
    study = write_study(tmp_path, runs=1, set=settings)
    assert words in multihop("sweep", study, "--out", tmp_path / "out", *flags, status=1).stderr


def test_results_of_another_build_are_kept_apart(tmp_path, undisturbed):
    study, out = write_study(tmp_path, vary=GRID), tmp_path / "out"
    rename = """"$SIM" "$@" | sed 's/"build":"[0-9a-f]*"/"build":"0123"/'"""
    multihop("sweep", study, "--out", out, "--shard", "1/4", env=wrap_worker(tmp_path, rename))
    done = multihop("sweep", study, "--out", out)
    assert "0 stored" in done.stderr
    assert "results of build 0123 are kept apart" in done.stderr
    assert reported(out) == undisturbed
    assert "build 0123" in (out / "report.html").read_text()
    multihop("report", out, "--build", "0123")
    assert len(rows(out / "results.csv")) == 3


def test_a_bad_last_cell_stops_the_sweep_before_anything_is_written(tmp_path):
    study = write_study(tmp_path, vary={"topology.hops": [1, 2, 300]})
    done = multihop("sweep", study, "--out", tmp_path / "out", status=2)
    assert "with topology.hops = 300" in done.stderr
    assert not (tmp_path / "out").exists()
    assert "study.json is missing" in multihop("report", tmp_path, status=2).stderr


def test_an_estimate_copes_with_times_beyond_its_short_trials(tmp_path):
    settings = {"duration": "100s", "interval": "50s", "flows.0.rate": "12kbps"}
    done = multihop(
        "sweep", write_study(tmp_path, set=settings), "--out", tmp_path / "out", "--estimate"
    )
    assert "CPU" in done.stdout + done.stderr
