"""Building in a user's crate with `make PROTOCOLS=DIR`, as docs/tutorial.md does."""

import os
import re
import shutil
import statistics
import sys

import pytest
from support import BUILD, ROOT, call, flags, rows

EXAMPLE = ROOT / "examples/own-protocol"
NO_OUTPUTS = shutil.ignore_patterns("target", "corpus", "__pycache__")
FOLDERS = "cmake docs examples experiments fuzz ns3-module rust-core scenarios study tests tools"
FILES = "CMakeLists.txt Cargo.lock Cargo.toml LICENSE Makefile README.md"

# Runs in place of the compiler. It takes an object from the build under test, if that has it.
LAUNCHER = """#!/bin/sh
for word; do
    [ "$previous" = -o ] && [ -f "$BUILT/$word" ] && exec cp "$BUILT/$word" "$word"
    previous=$word
done
exec "$@"
"""


class Checkout:
    """A copy of the repository with vendored crates, no network, and a crate of its own."""

    def __init__(self, folder):
        self.root = folder / "multihop"
        for name in FOLDERS.split():
            shutil.copytree(ROOT / name, self.root / name, ignore=NO_OUTPUTS)
        for name in FILES.split():
            shutil.copy(ROOT / name, self.root)
        (self.root / ".deps").symlink_to(ROOT / ".deps")
        self.crate = shutil.copytree(EXAMPLE, folder / "my crate", ignore=NO_OUTPUTS)

        of_make = ("MAKEFLAGS", "BUILD", "CMAKE_FLAGS", "PROTOCOLS")
        env = {key: value for key, value in os.environ.items() if key not in of_make}
        call("make", "vendor", cwd=self.root, env=env)
        (folder / "bin").mkdir()
        # A cxxbridge on the PATH may be of another version, and must not be used.
        (folder / "bin/cxxbridge").symlink_to(shutil.which("false"))
        (folder / "bin/launcher").write_text(LAUNCHER)
        (folder / "bin/launcher").chmod(0o755)
        cache = (BUILD / "CMakeCache.txt").read_text()
        self.env = {
            **{key: value for key, value in env.items() if not key.startswith("CARGO_")},
            "PATH": f"{folder}/bin:{env['PATH']}",
            "CARGO_HOME": str(folder / "home"),
            "CARGO_NET_OFFLINE": "true",
            "CARGO_PROFILE_RELEASE_OPT_LEVEL": "0",
            "CMAKE_CXX_COMPILER_LAUNCHER": str(folder / "bin/launcher"),
            "BUILT": str(BUILD),
            "NS3_DIR": re.search(r"^NS3_DIR:\w+=(.*)", cache, re.M)[1],
            "PROBE_FILE": str(folder / "probe.txt"),
        }

    def call(self, *command, status=0):
        return call(*command, status=status, cwd=self.root, env=self.env)

    def multihop(self, *args):
        return self.call("build/bin/multihop", *args)

    def build(self, *targets, status=0):
        return self.call("cmake", "--build", "build", "--target", *targets, status=status)

    def digest(self):
        self.build("multihop-stamp")
        header = (self.root / "build/stamp/multihop-build.h").read_text()
        return re.search(r'MULTIHOP_BUILD "(\w{12})"', header)[1]


def replace(path, old, new):
    text = path.read_text()
    assert text.count(old) == 1
    path.write_text(text.replace(old, new))


def check_the_command(copy):
    assert re.search(r"on Wi-Fi: .*, paced\n", copy.multihop("list"))
    copy.multihop("sweep", copy.crate / "paced.toml", "--out", "results")
    copy.multihop("report", "results")
    table = rows(copy.root / "results/results.csv")

    def gain(hops):
        cells = (
            [r for r in table if (r["topology.hops"], r["mac.kind"]) == (hops, kind)]
            for kind in ("paced", "dcf")
        )
        paced, dcf = (statistics.mean(float(r["throughput_bps"]) for r in cell) for cell in cells)
        return paced / dcf

    assert 0.3 < gain("1") < 0.4 and gain("7") > 1.2
    assert "paced" in (copy.root / "results/report.html").read_text()
    mesh = flags({"routing.dsr.metric": "quiet", "warmup": "0s", "duration": "1s"})
    assert re.search(r"throughput +[1-9]", copy.multihop("run", "scenarios/mesh.toml", *mesh))


def check_the_script(copy):
    def carried(rounds):
        given = ["--hops=1", f"--rounds={rounds}", "--duration=1s"]
        return float(copy.call("build/bin/paced-chain", *given).split()[2])

    assert 0.3 < carried(2) / carried(0) < 0.4
    listed = copy.call("build/bin/paced-chain", "--PrintAttributes=ns3::multihop::DsrRouting")
    assert ", quiet." in listed


def check_settings_of_each_type(copy):
    """Adds an 802.15.4 MAC to the crate, and runs it from an installation and from a script."""
    shutil.copy(ROOT / "tests/e2e/probe.rs", copy.crate / "src")
    replace(copy.crate / "src/lib.rs", "mod quiet;", "mod probe;\nmod quiet;")
    replace(copy.crate / "src/lib.rs", "Entry::Wifi", "Entry::Wpan(&probe::PROTOCOL), Entry::Wifi")
    # The build folder remembers the crate.
    copy.call("make", "install", "PREFIX=installed")
    seen = copy.root.parent / "probe.txt"

    own = {"pause": "7ms", "budget": "25kbps", "floor": "-70.5dBm", "mood": "bold"}
    given = {"warmup": "0s", "duration": "0.3s", "mac": {"kind": "probe", "probe": own}}
    result = copy.call("installed/bin/multihop", "run", "scenarios/paper-rings.toml", *flags(given))
    assert seen.read_text() == "7000000 25000 -70.5 bold", result

    own = {"Pause": "3us", "Budget": "0.5Mbps", "Floor": "-60", "Mood": "bold"}
    given = [f"--ns3::multihop::ProbeMac::{name}={value}" for name, value in own.items()]
    copy.build("multihop-htc-rings")
    copy.call("build/bin/multihop-htc-rings", "--mac=ProbeMac", "--duration=0.3s", *given)
    assert seen.read_text() == "3000 500000 -60 bold"


def move_the_crate(copy):
    """It then names multihop-core by a path, which leads through a link."""
    copy.crate = copy.crate.rename(copy.root / "moved")
    (copy.root.parent / "link").symlink_to(copy.root)
    replace(copy.crate / "Cargo.toml", '= "0.1"\n', '= { path = "../../link/rust-core" }\n')
    copy.call("make", "configure", f"PROTOCOLS={copy.crate}")


def check_refusals(copy):
    replace(copy.crate / "src/paced.rs", '"paced"', '"smhp"')
    refusal = 'the protocol "smhp" cannot be added: that name is taken'
    assert refusal in copy.call("make", status=2)
    (copy.crate / "src/lib.rs").write_text("")
    assert "it must have `pub const PROTOCOLS" in copy.build("multihop-cargo-bridge", status=1)


def test_a_crate_is_built_in_with_no_network(tmp_path):
    """One test, since each step needs the build of the one before."""
    copy = Checkout(tmp_path)
    assert "warning" not in copy.call("make", "PROTOCOLS=../my crate")
    assert "Compiling" not in copy.build("all", "paced-chain")
    check_the_command(copy)
    check_the_script(copy)

    first = copy.digest()
    check_settings_of_each_type(copy)
    edited = copy.digest()
    move_the_crate(copy)
    assert copy.digest() == edited != first

    # The C++ glue follows a change to the bridge.
    replace(copy.root / "ns3-module/bridge/src/lib.rs", '"IsQueueFull"', '"HasNoRoom"')
    copy.build("multihop-cargo-bridge")
    assert "HasNoRoom" in (copy.root / "build/cxxbridge/multihop-bridge/src/lib.rs.h").read_text()

    check_refusals(copy)
    copy.call("make", "configure", "PROTOCOLS=")
    assert "own_protocols.py" not in (copy.root / "build/build.ninja").read_text()


PACKAGE = '[package]\nname = "mine"\nedition = "2024"\n[workspace]\n'
WITH_OTHER_CORE = {
    "Cargo.toml": PACKAGE + '[dependencies]\nmultihop-core = { path = "../rust-core" }\n',
    "src/lib.rs": "",
    "../rust-core/Cargo.toml": PACKAGE.replace("mine", "multihop-core"),
    "../rust-core/src/lib.rs": "",
}


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({}, "there is no such folder"),
        ({"src/lib.rs": ""}, "it has no Cargo.toml"),
        ({"Cargo.toml": PACKAGE, "src/main.rs": ""}, "it is not a library crate"),
        (WITH_OTHER_CORE, "it uses the multihop-core of"),
    ],
)
def test_a_folder_that_cannot_serve_is_refused(files, words, tmp_path):
    crate = tmp_path / "mine"
    for name, text in files.items():
        (crate / name).parent.mkdir(parents=True, exist_ok=True)
        (crate / name).write_text(text)
    given = ["prepare", "--crate", crate, "--folder", tmp_path / "out"]
    output = call(sys.executable, ROOT / "tools/own_protocols.py", *given, status=1)
    assert output.startswith(f"error: PROTOCOLS={crate}: {words}")


def test_the_tutorial_quotes_the_example():
    text = (ROOT / "docs/tutorial.md").read_text()
    blocks = re.findall(r"^```(?:rust|toml|cpp)\b ?(.*?)\n(.*?)^```", text, re.M | re.S)
    assert len(blocks) > 5
    for name, code in blocks:
        lines = "".join(line.lstrip(" ") for line in (EXAMPLE / name).read_text().splitlines(True))
        assert "".join(line.lstrip(" ") for line in code.splitlines(True)) in lines, name
