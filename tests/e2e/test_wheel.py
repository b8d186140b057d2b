"""The wheel, in a new environment that has no Rust, no compiler and no checkout."""

import json
import os
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

import pytest
from support import BUILD, GRID, ROOT, call, multihop, run, write_study
from wheel_backend import bundled_ns3, pack

# One environment serves them all.
pytestmark = pytest.mark.xdist_group("wheel")


class Environment:
    def __init__(self, folder):
        self.wheel = pack(BUILD, folder)
        # In plain sight below the current folder, where ns-3's bindings look for libraries.
        self.work, self.bin = folder, folder / "venv/bin"
        call(sys.executable, "-m", "venv", "--without-pip", folder / "venv")
        self.install(self.wheel, PATH=str(self.bin))

    def install(self, what, **changes):
        pip = [sys.executable, "-m", "pip", "--python", self.bin / "python", "install"]
        env = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
        call(*pip, "--quiet", "--no-compile", what, env=env | changes)

    def call(self, program, *args, status=0, path=None):
        """What it prints, or if it is meant to fail what it tells."""
        env = {"PATH": path or str(self.bin), "HOME": str(self.work)}
        command = [self.bin / program, *map(str, args)]
        done = subprocess.run(command, capture_output=True, text=True, env=env, cwd=self.work)
        assert done.returncode == status, done.stderr
        return done.stderr if status else done.stdout

    def answer(self, script):
        """What a script leaves in its variable `answer`."""
        whole = f"import json, multihop\n{textwrap.dedent(script)}\nprint(json.dumps(answer))"
        return json.loads(self.call("python", "-c", whole).splitlines()[-1])


@pytest.fixture(scope="module")
def installed():
    # The path of pytest's own folder has "test" in it, where ns-3's bindings do not load.
    with tempfile.TemporaryDirectory(prefix="wheel", dir="/tmp") as folder:
        yield Environment(Path(folder))


def test_the_command_gives_a_first_result(installed):
    installed.call("multihop", "new", "samples")
    result = installed.call(
        "multihop", "run", "scenarios/chain.toml", "--json", "--set=duration=1s"
    )
    assert json.loads(result) == run({"duration": "1s"})
    assert "not a key" in installed.call(
        "python", "-m", "multihop", "run", "scenarios/chain.toml", "--set=x=1", status=2
    )
    prefix = Path(installed.answer("answer = str(multihop.prefix())"))
    for file in ("include/ns3/multihop-module.h", "share/multihop/experiments/smhp/claims.csv"):
        assert (prefix / file).is_file()
    assert (prefix.parent / "py.typed").is_file()
    assert str(ROOT) not in call("ldd", prefix / "bin/multihop-sim")


def test_run_takes_a_file_or_a_dict_and_tells_its_progress(installed):
    same, repeated, steps = installed.answer("""
        import numpy
        chain, steps = multihop.prefix() / "share/multihop/scenarios/chain.toml", []
        changes = {"duration": "1s", "topology.hops": numpy.int64(2), "mac.rts": True}
        result = multihop.run(chain, changes, progress=lambda *step: steps.append(step))
        answer = [result, multihop.run(result["scenario"]), steps]
    """)
    assert same == repeated == run({"duration": "1s", "topology.hops": 2})
    assert steps == sorted(steps) and steps[0] < steps[-1] == [100, 100]


def test_bad_input_is_raised_with_the_commands_message_and_a_note_is_a_warning(installed):
    chain = ROOT / "scenarios/chain.toml"
    errors, notes = installed.answer(f"""
        import warnings
        errors = []
        for changes in ({{"topology.hop": 3}}, {{"duration": "1s\\nrun = 2"}}, {{"run": None}}):
            try:
                multihop.run({str(chain)!r}, set=changes)
            except multihop.InputError as error:
                errors.append(str(error))
        with warnings.catch_warnings(record=True) as notes:
            multihop.run({str(chain)!r}, set={{"duration": "0.1s", "topology.rows": 2}})
        answer = [errors, [(it.category.__name__, it.filename, str(it.message)) for it in notes]]
    """)
    assert (
        f"error: {errors[0]}\n" == multihop("run", chain, "--set=topology.hop=3", status=2).stderr
    )
    assert "duration must be a time" in errors[1] and "run must be text, a number" in errors[2]
    ((kind, caller, note),) = notes
    assert (kind, caller) == ("Note", "<string>") and "topology.rows has no effect" in note


def test_a_sweep_loads_as_the_rows_of_its_report(installed, undisturbed, tmp_path):
    study, out = write_study(tmp_path, vary=GRID), tmp_path / "-out"
    throughputs, steps, cells = installed.answer(f"""
        steps = []
        out = multihop.sweep({str(study)!r}, {str(out)!r}, progress=lambda *it: steps.append(it))
        runs, summary = multihop.load(out), multihop.load(out, "summary")
        answer = [list(runs["throughput_bps"]), steps, len(summary)]
    """)
    assert throughputs == [float(line.split(",")[3]) for line in undisturbed.splitlines()[1:]]
    assert (steps, cells) == ([[done, 12] for done in range(1, 13)], 4)
    assert not (out / "results.csv").exists()
    assert Path(installed.answer(f"answer = str(multihop.report({str(out)!r}))")).is_file()


def test_a_failed_run_is_raised_with_its_cause(installed, tmp_path):
    study = write_study(tmp_path, runs=1, set={"duration": "100000s"}, limits={"time": "1s"})
    script = f"import multihop; multihop.sweep({str(study)!r}, {str(tmp_path)!r})"
    told = installed.call("python", "-c", script, status=1)
    assert "RunError: runs that failed: 1" in told and "the simulation was stopped" in told


def test_the_example_in_pandas(installed):
    *_, five_hops = installed.call("python", ROOT / "examples/smhp-gain.py").splitlines()
    hops, dcf, smhp, _ = map(float, five_hops.split())
    # SMHP delivers a packet in every three rounds of 2.17 ms, less the RTS that it saves.
    assert hops == 5 and smhp == pytest.approx(1875, rel=0.01) and dcf < smhp


def test_a_script_in_ns3s_bindings_gives_what_the_same_in_cpp_does(installed):
    if not bundled_ns3(BUILD):
        pytest.skip("the bindings are those of PyPI's ns-3, and this build has another")
    example = ROOT / "examples/multihop-smhp-chain.py"
    assert "pip install 'multihop[ns3]'" in installed.call("python", example, status=1)
    # cppyy compiles a part of itself, and asks the compiler for the system's headers.
    installed.install(f"{installed.wheel}[ns3]", CFLAGS="-O0 -g0", CXXFLAGS="-O0 -g0")
    in_cpp = subprocess.check_output(
        [BUILD / "bin/multihop-smhp-chain", "--duration=1s"], text=True
    )
    assert in_cpp in installed.call("python", example, "--seconds=1", path=os.environ["PATH"])
