"""Configuring, installing and packaging, and a program built against the result."""

import os
import shutil

import pytest
from support import BUILD, DROPPED_IN, ROOT, call, check_dropped_in, rows

PROJECT = """
cmake_minimum_required(VERSION 3.20)
project(outside CXX)
find_package(multihop 0.1 REQUIRED)
foreach(script multihop-smhp-chain dropped-in)
  add_library(${script} OBJECT ${script}.cc)
  target_link_libraries(${script} multihop::multihop)
  foreach(linker bfd lld)
    add_executable(${script}-${linker})
    target_link_libraries(${script}-${linker} ${script})
    target_link_options(${script}-${linker} PRIVATE -fuse-ld=${linker})
  endforeach()
endforeach()
target_compile_options(multihop-smhp-chain PRIVATE -include ns3/multihop-module.h)
"""


def check_command(prefix, work):
    """Nothing that it uses may be in the checkout."""
    program, shared = prefix / "bin/multihop", prefix / "share"
    scenario = shared / "multihop/scenarios/chain.toml"
    assert "kb/s" in call(program, "run", scenario, "--set", "duration=1s", cwd=work)
    call(
        program, "reproduce", "htc", "--size", "quick", "--out", "out", "--shard", "1/999", cwd=work
    )
    call(program, "report", "out", cwd=work)
    assert len(rows(work / "out/claims.csv")) == len(rows(ROOT / "experiments/htc/claims.csv"))
    assert str(ROOT) not in call("ldd", prefix / "bin/multihop-sim").replace(str(prefix), "")
    assert not any(ROOT in path.resolve().parents for path in prefix.rglob("*"))
    script = shared / "bash-completion/completions/multihop"
    complete = (
        'source "$1"; COMP_WORDS=(multihop rep); COMP_CWORD=1; _multihop multihop rep multihop'
    )
    offered = call("bash", "-c", complete + '; echo "${COMPREPLY[@]}"', "-", script)
    assert offered.split() == ["report", "reproduce"]


def test_an_installation_can_be_moved_and_serves_an_outside_project(tmp_path, need):
    need("ld.lld")
    call("cmake", "--install", BUILD, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved")
    check_command(prefix, tmp_path)
    shutil.copy(prefix / "share/multihop/examples/multihop-smhp-chain.cc", tmp_path)
    shutil.copy(DROPPED_IN, tmp_path)
    (tmp_path / "CMakeLists.txt").write_text(PROJECT)
    call("cmake", "-B", "own", "-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}", cwd=tmp_path)
    call("cmake", "--build", "own", cwd=tmp_path)
    for linker in ("bfd", "lld"):
        assert "5 hops: 18" in call(tmp_path / f"own/multihop-smhp-chain-{linker}", "--duration=1s")
        check_dropped_in(tmp_path / f"own/dropped-in-{linker}")


def test_the_archive_runs_where_it_is_unpacked(tmp_path):
    call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path / "made")
    (archive,) = tmp_path.glob("made/multihop-*.tar.gz")
    call("tar", "-xf", archive, cwd=tmp_path)
    check_command(tmp_path / archive.name.removesuffix(".tar.gz"), tmp_path)


def test_a_missing_cargo_is_named_when_configuring(tmp_path):
    given = ["-DCMAKE_FIND_ROOT_PATH=/nowhere", "-DCMAKE_FIND_ROOT_PATH_MODE_PROGRAM=ONLY"]
    tools = [
        f"-DCMAKE_CXX_COMPILER={shutil.which('c++')}",
        f"-DCMAKE_MAKE_PROGRAM={shutil.which('ninja')}",
    ]
    output = call("cmake", "-S", ROOT, "-B", tmp_path, "-G", "Ninja", *given, *tools, status=1)
    assert "needs Rust" in output and output.count("CMake Error") == 1


def test_each_missing_prerequisite_is_named():
    env = {**os.environ, "PATH": "/usr/bin:/bin", "CXX": "no-c++", "PYTHON": "no-python"}
    output = call(ROOT / "tools/check-tools.sh", status=1, env=env)
    assert "needs a C++ compiler, but no-c++" in output
    assert "needs Python 3.9 or later, but no-python" in output


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ([], "holds no built ns-3"),
        (["include/ns3/wifi-mac.h", "lib/libns3.30-core.so"], "needs a release of ns-3 from 3.37"),
        (["include/ns3/wifi-mac.h", "lib/libns3.44-core.so"], "needs ns-3's network module"),
    ],
)
def test_an_ns3_that_cannot_serve_is_refused_when_configuring(files, words, tmp_path):
    for name in files:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    command = ["cmake", "-S", ROOT, "-B", tmp_path / "out", "-G", "Ninja", f"-DNS3_DIR={tmp_path}"]
    output = call(*command, status=1)
    assert words in " ".join(output.split())
    assert output.count("CMake Error") == 1
