"""Changing a copy of the Rust, as the tutorial does, with vendored crates and no network."""

import os
import re
import shlex
import shutil
import statistics

from support import BIN, BUILD, ROOT, call, rows

PARTS = ["rust-core", "study", "ns3-module/bridge", "tests/constants", "fuzz", "scenarios"]
PARTS += ["tests/released/api"]


def copy_with_vendored_crates(copy):
    """Returns an environment in which Cargo has nothing else, and a stray cxxbridge would fail."""
    for part in PARTS:
        shutil.copytree(ROOT / part, copy / part, ignore=shutil.ignore_patterns("target", "corpus"))
    for name in ("Cargo.toml", "Cargo.lock", "Makefile"):
        shutil.copy(ROOT / name, copy)
    call("make", "vendor", cwd=copy)
    (copy / "bin").mkdir()
    (copy / "bin/cxxbridge").symlink_to(shutil.which("false"))
    kept = {key: value for key, value in os.environ.items() if not key.startswith("CARGO_")}
    own = {"CARGO_HOME": str(copy / "home"), "CARGO_NET_OFFLINE": "true", "CARGO_INCREMENTAL": "0"}
    return {**kept, **own, "CARGO_PROFILE_DEV_DEBUG": "0", "PATH": f"{copy}/bin:{kept['PATH']}"}


def follow_the_tutorial(copy):
    text = (ROOT / "docs/tutorial.md").read_text()
    for kind, name, code in re.findall(r"^```(\w+) (\S+)\n(.*?)^```", text, re.M | re.S):
        if kind == "diff":
            known, added = (line[1:] for line in code.splitlines(keepends=True))
            before = (copy / name).read_text()
            assert before.count(known) == 1
            code = before.replace(known, known + added)
        (copy / name).write_text(code)


def relink(copy):
    """Links the build's own C++ objects with the copy's Rust, as make would."""
    command = call("ninja", "-C", BUILD, "-t", "commands", "-s", "lib/libmultihop.so")
    words = shlex.split(command.split("&&")[1])
    words[words.index("-o") + 1] = copy / "libmultihop.so"
    archive = copy / "target/debug/libmultihop_bridge.a"
    words = [archive if str(word).endswith(archive.name) else word for word in words]
    call(*(word for word in words if "--dependency-file" not in str(word)), cwd=BUILD)
    return {**os.environ, "LD_LIBRARY_PATH": str(copy), "MULTIHOP_SIM": str(BIN / "multihop-sim")}


def test_the_tutorial_works_offline_and_the_glue_follows_the_bridge(tmp_path):
    env = copy_with_vendored_crates(tmp_path)
    follow_the_tutorial(tmp_path)

    def cargo(*args):
        return call("cargo", *args, "--locked", cwd=tmp_path, env=env)

    assert "1 passed" in cargo("test", "-p", "multihop-core", "--lib", "paced")
    build = ["build", "-p", "multihop-bridge", "-p", "multihop-study"]
    assert "warning" not in cargo(*build)

    relinked = relink(tmp_path)

    def multihop(*args):
        return call(tmp_path / "target/debug/multihop", *args, cwd=tmp_path, env=relinked)

    multihop("sweep", "paced.toml", "--out", "results")
    multihop("report", "results")
    table = rows(tmp_path / "results/results.csv")

    def gain(hops):
        cells = (
            [r for r in table if (r["topology.hops"], r["mac.kind"]) == (hops, kind)]
            for kind in ("paced", "dcf")
        )
        paced, dcf = (statistics.mean(float(r["throughput_bps"]) for r in cell) for cell in cells)
        return paced / dcf

    assert gain("1") < 0.4 and gain("7") > 1.2
    assert "paced" in (tmp_path / "results/report.html").read_text()
    mesh = ["--set", "routing.dsr.metric=quiet", "--set", "warmup=0s", "--set", "duration=1s"]
    assert re.search(r"throughput +[1-9]", multihop("run", "scenarios/mesh.toml", *mesh))

    glue = tmp_path / "target/cxxbridge/multihop-bridge/src/lib.rs.h"
    assert "Compiling" not in cargo(*build)
    bridge = tmp_path / "ns3-module/bridge/src/lib.rs"
    bridge.write_text(bridge.read_text().replace('"IsQueueFull"', '"HasNoRoom"'))
    cargo(*build)
    assert "HasNoRoom" in glue.read_text()
