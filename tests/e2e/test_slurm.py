"""A sweep through a real one-node Slurm, which the test starts on loopback."""

import getpass
import json
import os
import secrets
import socket
import subprocess
import tempfile
import time
from pathlib import Path

import pytest
from support import GRID, ROOT, multihop, reported, write_study

CONFIG = """
ClusterName=multihop
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
CredType=cred/munge
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MaxArraySize=4
NodeName=one NodeHostname={host} NodeAddr=127.0.0.1 CPUs=4
PartitionName=usual Nodes=one Default=YES
PartitionName=short Nodes=one
"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what):
    deadline = time.monotonic() + 90
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.2)


def ask(*command):
    return subprocess.run(command, capture_output=True, text=True).stdout


@pytest.fixture
def slurm(need, monkeypatch):
    monkeypatch.setenv("PATH", os.environ["PATH"] + ":/usr/sbin")
    for program in ("munged", "slurmctld", "slurmd", "sbatch"):
        need(program)
    # A socket's path must be short.
    with tempfile.TemporaryDirectory(prefix="slurm") as name:
        folder = Path(name)
        (folder / "state").mkdir()
        (folder / "key").write_bytes(secrets.token_bytes(64))
        (folder / "key").chmod(0o600)
        host, ports = socket.gethostname().split(".")[0], [free_port(), free_port()]
        config = CONFIG.format(host=host, ports=ports, user=getpass.getuser(), folder=folder)
        (folder / "slurm.conf").write_text(config)
        monkeypatch.setenv("SLURM_CONF", str(folder / "slurm.conf"))

        files = [f"--{kind}-file={folder}/{kind}" for kind in ("key", "pid", "seed")]
        daemons = [
            subprocess.Popen(["munged", "-F", "-f", f"--socket={folder}/munge.socket", *files])
        ]
        try:
            wait_for((folder / "munge.socket").exists, "munged")
            daemons.append(subprocess.Popen(["slurmctld", "-D"]))
            daemons.append(subprocess.Popen(["slurmd", "-D", "-N", "one"]))
            wait_for(lambda: "idle" in ask("sinfo", "-h", "-o", "%T"), "the node")
            yield
        finally:
            for daemon in reversed(daemons):
                daemon.terminate()
                daemon.wait()


@pytest.mark.usefixtures("slurm")
def test_a_job_array_gives_the_same_rows(tmp_path, undisturbed, precise):
    name = "a'; touch injected; b\n#SBATCH --partition=none"
    study, out = write_study(tmp_path, name=name, vary=GRID), tmp_path / "it's 100%j $(out)"
    refused = multihop("sweep", study, "--out", out, "--slurm", "--", "--partition=none", status=1)
    assert "invalid partition" in refused.stderr.lower()

    trial = multihop(
        "sweep", study, "--out", out, "--slurm", "--", "--test-only", "-p", "short", status=1
    )
    assert "submitted no job" in trial.stderr
    assert (
        "backslash"
        in multihop("sweep", study, "--out", tmp_path / "a\\b", "--slurm", status=2).stderr
    )

    options = ["--", "--partition=short", "--time=5"]
    done = multihop("sweep", study, "--out", out, "--slurm", *options, cwd=tmp_path)
    assert "an array of 4 tasks" in done.stderr
    job = ask("scontrol", "show", "job", done.stdout.strip())
    assert "Partition=short" in job
    assert "TimeLimit=00:05:00" in job
    wait_for(lambda: not ask("squeue", "-h"), "the array")

    assert reported(out) == undisturbed
    logs = [path.read_text() for path in out.glob("slurm/*.log")]
    assert len(logs) == 4
    assert all(log.startswith("study: a'; touch injected; b") for log in logs)
    assert not list(tmp_path.rglob("injected"))
    assert "0 to do" in multihop("sweep", study, "--out", out, "--slurm").stderr

    out = tmp_path / "precise"
    options = ["--slurm", "--max-running", 3, "--", "--hold"]
    done = multihop("sweep", precise.study, "--out", out, *options)
    assert "ArrayTaskThrottle=3" in ask("scontrol", "show", "job", done.stdout.strip())
    ask("scontrol", "release", done.stdout.strip())
    wait_for(lambda: not ask("squeue", "-h"), "the array")
    assert reported(out) == precise.rows


def test_without_slurm_the_message_says_so(tmp_path):
    done = multihop(
        "sweep", write_study(tmp_path), "--out", tmp_path, "--slurm", status=2, env={"PATH": ""}
    )
    assert "needs sbatch" in done.stderr


def stand_in(folder, script):
    """An environment in which this script is all there is of Slurm."""
    (folder / "sbatch").write_text(f"#!/bin/sh\n{script}\n")
    (folder / "sbatch").chmod(0o755)
    return {"PATH": str(folder)}


def run_tasks(out, count):
    (script,) = out.glob("slurm/*.sh")
    tasks = [
        subprocess.Popen(["/bin/sh", script], env={"SLURM_ARRAY_TASK_ID": str(task)})
        for task in range(count)
    ]
    assert [task.wait() for task in tasks] == [0] * count


def test_tasks_do_not_inherit_the_cores_of_the_job_that_submits_them(tmp_path):
    env = stand_in(tmp_path, 'echo "7${SLURM_CPUS_PER_TASK-}"') | {"SLURM_CPUS_PER_TASK": "32"}
    done = multihop("sweep", write_study(tmp_path), "--out", tmp_path / "out", "--slurm", env=env)
    assert done.stdout == "7\n"


@pytest.mark.parametrize(
    ("env", "cores"),
    [
        ({}, "1"),
        ({"SLURM_CPUS_ON_NODE": "64"}, "64"),
        ({"SLURM_CPUS_ON_NODE": "64", "SLURM_CPUS_PER_TASK": "4"}, "4"),
    ],
)
def test_a_task_uses_its_own_cores_or_else_those_of_its_node(tmp_path, env, cores):
    out = tmp_path / "out"
    multihop(
        "sweep", write_study(tmp_path), "--out", out, "--slurm", env=stand_in(tmp_path, "echo 7")
    )
    (script,) = out.glob("slurm/*.sh")
    dry = script.read_text().replace("\nexec ", "\necho ")
    shown = subprocess.run(["/bin/sh", "-c", dry], env=env, capture_output=True, text=True)
    assert shown.stdout.split()[-1] == cores


def test_every_paper_goes_into_one_array_within_the_cap(tmp_path):
    env = stand_in(tmp_path, f'echo "$@" >>{tmp_path}/calls; echo 7')
    options = ["--size", "quick", "--out", tmp_path / "out", "--slurm", "--max-running", 50]
    done = multihop("reproduce", *options, "--tasks", 300, env=env)
    (call,) = (tmp_path / "calls").read_text().splitlines()
    assert done.stdout == "7\n" and "--array=0-299%50" in call
    (order,) = (json.loads(path.read_text()) for path in tmp_path.glob("out/slurm/*.json"))
    papers = {Path(study["folder"]).parts[0] for study in order["studies"]}
    assert papers == {path.parent.name for path in ROOT.glob("experiments/*/paper.toml")}


def test_a_long_run_gets_a_task_to_itself(tmp_path):
    study = write_study(tmp_path, runs=1, vary={"duration": ["600s", "1s", "2s", "3s", "4s"]})
    env, out = stand_in(tmp_path, "echo 7"), tmp_path / "out"
    multihop("sweep", study, "--out", out, "--slurm", "--tasks", 2, env=env)
    (order,) = (json.loads(path.read_text()) for path in out.glob("slurm/*.json"))
    cells = [sorted(job["cell"] for job in work["Runs"]) for ((_, work),) in order["tasks"]]
    assert cells == [[0], [1, 2, 3, 4]]


def test_tasks_that_share_a_combination_give_the_same_rows(tmp_path, precise):
    env, out = stand_in(tmp_path, "echo 7"), tmp_path / "out"
    done = multihop("sweep", precise.study, "--out", out, "--slurm", "--tasks", 7, env=env)
    assert "an array of 6 tasks" in done.stderr
    run_tasks(out, 6)
    assert reported(out) == precise.rows
