# SPDX-License-Identifier: GPL-2.0-or-later

"""Builds multihop's Rust together with the protocols of a user's crate, for `PROTOCOLS=DIR`.

Cargo cannot give a package one more dependency from outside. So this writes a small workspace into
the build folder, which depends on the user's crate and on ours. CMake and waf both call it.

  prepare   checks the crate, writes the workspace and resolves its dependencies
  bridge    does that, and then makes FOLDER/libmultihop_bridge.a and FOLDER/digest
  command   makes FOLDER/multihop, after `bridge`
"""

import argparse
import filecmp
import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
CORE = "multihop-core"

WORKSPACE = """\
# Written by tools/own_protocols.py.

[workspace]
resolver = "3"
members = ["bridge", "command"]

[workspace.dependencies]
multihop-bridge = {{ path = {bridge}, features = ["own-protocols"] }}
multihop-core = {{ path = {core} }}
multihop-study = {{ path = {study} }}
your-crate = {{ package = {name}, path = {crate} }}

[patch.crates-io]
multihop-core = {{ path = {core} }}

{profiles}"""

# The two are packages of their own, as in a plain build. Cargo then gives the crates that they
# depend on the same features as there, and can use those that it has built already.
PACKAGE = """\
[package]
name = "multihop-own-{part}"
edition = "2024"

[dependencies]
{base}.workspace = true
multihop-core.workspace = true
your-crate.workspace = true

[[bin]]
name = "{program}"
path = "main.rs"
"""

LIBRARY_TARGET = """
[lib]
name = "{name}"
path = "lib.rs"
crate-type = ["staticlib"]
"""

# ns3-module/bridge/src/own.rs reads this.
LIBRARY = """\
use multihop_bridge as _;

#[unsafe(no_mangle)]
static MULTIHOP_OWN_PROTOCOLS: &[multihop_core::protocol::Entry] = your_crate::PROTOCOLS;
"""

CHECK = """\
fn main() {
    if let Err(refusal) = multihop_core::protocol::check(your_crate::PROTOCOLS) {
        print!("{refusal}");
    }
}
"""

COMMAND = """\
fn main() -> std::process::ExitCode {
    multihop_core::protocol::add(your_crate::PROTOCOLS).expect("the build has checked them");
    multihop_study::cli::main()
}
"""


class Refusal(Exception):
    """Why the crate cannot be built in."""


def write_if_changed(path: Path, text: str) -> bool:
    """Leaves an equal file alone, so that nothing is built again. Says whether it wrote."""
    if path.exists() and path.read_text("utf-8") == text:
        return False
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, "utf-8")
    return True


def copy_if_changed(source: Path, copy: Path) -> None:
    if not (copy.exists() and filecmp.cmp(source, copy, shallow=False)):
        shutil.copy(source, copy)


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def toml_string(value: object) -> str:
    return json.dumps(str(value), ensure_ascii=False)


def locked_crates(lock: str) -> dict[tuple[str, ...], str]:
    """A Cargo.lock's entries from registries and git, by what Cargo allows only one version of."""
    entry = r'\[\[package\]\]\nname = "(.+)"\nversion = "((?:0\.)*\d+).*"\n(source.+)\n(?:.+\n)*'
    return {found.groups(): found[0] for found in re.finditer(entry, lock)}


def first_lock(theirs: Path) -> str:
    """Our Cargo.lock, and from the user's the crates that ours lacks. Cargo drops the unused."""
    lock = (ROOT / "Cargo.lock").read_text("utf-8")
    known = locked_crates(lock)
    more = locked_crates(theirs.read_text("utf-8")) if theirs.exists() else {}
    return "\n".join([lock, *(entry for key, entry in more.items() if key not in known)])


def checkout_for(package: dict[str, Any]) -> Path:
    """This checkout, by the path that `package` has for it. Cargo takes a link for a copy."""
    for dependency in package["dependencies"]:
        if dependency["name"] == CORE and dependency["kind"] != "dev" and "path" in dependency:
            core = Path(dependency["path"])
            if (core.parent.resolve(), core.name) != (ROOT, "rust-core"):
                raise other_core(core)
            return core.parent
    return ROOT


def other_core(place: object) -> Refusal:
    return Refusal(
        f"it uses the {CORE} of {place}, but this build has that of {ROOT / 'rust-core'}. "
        f'Depend on that path, or write {CORE} = "0.1"'
    )


class Workspace:
    """The Cargo workspace that joins a user's crate to multihop."""

    def __init__(self, crate: Path, folder: Path, cargo: str, target: Path) -> None:
        self.crate, self.folder, self.cargo, self.target = crate, folder, cargo, target
        self.manifest = folder / "Cargo.toml"
        # Build folders may share a target directory, so each gives its outputs names of its own.
        tag = sha256(os.fsencode(folder))[:12]
        self.library, self.check, self.command = (
            f"multihop_{output}_{tag}" for output in ("bridge", "check", "command")
        )

    def run_cargo(self, *arguments: str, manifest: Path) -> "subprocess.CompletedProcess[str]":
        # From the checkout, Cargo finds the settings that `make vendor` has written.
        return subprocess.run(
            [self.cargo, *arguments, "--manifest-path", manifest],
            cwd=ROOT,
            env={**os.environ, "CARGO_TARGET_DIR": str(self.target)},
            stdout=subprocess.PIPE,
            encoding="utf-8",
        )

    def metadata(self, manifest: Path, *options: str) -> Any:
        done = self.run_cargo("metadata", "--format-version=1", *options, manifest=manifest)
        if done.returncode != 0:
            raise Refusal("Cargo cannot use it, for the reason above")
        return json.loads(done.stdout)

    def read_crate(self) -> tuple[dict[str, Any], Path]:
        """The user's package as Cargo describes it, and the place of its Cargo.lock."""
        manifest = self.crate / "Cargo.toml"
        if not self.crate.is_dir():
            raise Refusal("there is no such folder")
        if not manifest.is_file():
            raise Refusal("it has no Cargo.toml. Give a crate such as examples/own-protocol")
        found = self.metadata(manifest, "--no-deps")
        for package in found["packages"]:
            kinds = {kind for target in package["targets"] for kind in target["kind"]}
            if manifest.samefile(package["manifest_path"]) and kinds & {"lib", "rlib"}:
                return package, Path(found["workspace_root"], "Cargo.lock")
        raise Refusal("it is not a library crate. Give a crate such as examples/own-protocol")

    def write(self) -> None:
        package, their_lock = self.read_crate()
        checkout = checkout_for(package)
        ours = (ROOT / "Cargo.toml").read_text("utf-8")
        files = {
            "Cargo.toml": WORKSPACE.format(
                bridge=toml_string(checkout / "ns3-module/bridge"),
                core=toml_string(checkout / "rust-core"),
                study=toml_string(checkout / "study"),
                name=toml_string(package["name"]),
                crate=toml_string(self.crate),
                profiles="\n".join(
                    re.findall(r"^\[profile\.release.*\n(?:[^[\n].*\n)*", ours, re.M)
                ),
            ),
            "bridge/Cargo.toml": (
                PACKAGE.format(part="bridge", base="multihop-bridge", program=self.check)
                + LIBRARY_TARGET.format(name=self.library)
            ),
            "bridge/lib.rs": LIBRARY,
            "bridge/main.rs": CHECK,
            "command/Cargo.toml": (
                PACKAGE.format(part="command", base="multihop-study", program=self.command)
            ),
            "command/main.rs": COMMAND,
        }
        for name, text in files.items():
            write_if_changed(self.folder / name, text)
        # Cargo rewrites Cargo.lock, so a second file tells whether its origins have changed.
        if write_if_changed(self.folder / "first.lock", first_lock(their_lock)):
            shutil.copy(self.folder / "first.lock", self.folder / "Cargo.lock")

    def prepare(self) -> Any:
        """Returns Cargo's description of every crate in the build."""
        self.write()
        about = subprocess.check_output([self.cargo, "-vV"], cwd=ROOT, encoding="utf-8")
        (host,) = re.findall(r"^host: (.+)", about, re.M)
        resolved = self.metadata(self.manifest, "--filter-platform", host)
        for package in resolved["packages"]:
            place = Path(package["manifest_path"]).parent
            if package["name"] == CORE and place.resolve() != ROOT / "rust-core":
                raise other_core(package["source"] or place)
        return resolved

    def build(self, part: str) -> None:
        options = ["--locked", "--release", "--message-format=json-render-diagnostics"]
        package = f"multihop-own-{part}"
        done = self.run_cargo("build", *options, "--package", package, manifest=self.manifest)
        if done.returncode == 0:
            return
        messages = (json.loads(line) for line in done.stdout.splitlines() if line.startswith("{"))
        built = {
            Path(message["manifest_path"]).parent.resolve()
            for message in messages
            if message["reason"] == "compiler-artifact"
            and "custom-build" not in message["target"]["kind"]
        }
        # Only the few lines above are left to fail.
        if built >= {self.crate, ROOT / "ns3-module/bridge"}:
            raise Refusal("it must have `pub const PROTOCOLS: &[multihop_core::protocol::Entry]`")
        raise Refusal("the build failed, for the reason above")

    def build_bridge(self) -> None:
        resolved = self.prepare()
        self.build("bridge")
        outputs = self.target / "release"
        clash = subprocess.check_output([outputs / self.check], encoding="utf-8")
        if clash:
            raise Refusal(clash)
        archive = outputs / f"lib{self.library}.a"
        copy_if_changed(archive, self.folder / "libmultihop_bridge.a")
        write_if_changed(self.folder / "digest", self.digest(resolved, archive.with_suffix(".d")))

    def build_command(self) -> None:
        self.build("command")
        copy_if_changed(self.target / "release" / self.command, self.folder / "multihop")

    def digest(self, resolved: Any, depfile: Path) -> str:
        """A digest of each crate's version and features, and of the user's files, with no path."""
        features = {node["id"]: sorted(node["features"]) for node in resolved["resolve"]["nodes"]}
        facts, crates = [], []
        for package in resolved["packages"]:
            fields = [package[key] for key in ("name", "version", "source", "edition")]
            facts.append(json.dumps([*fields, features[package["id"]]]))
            crates.append(Path(package["manifest_path"]).parent.resolve())

        def name_of(file: Path) -> str:
            # What a build script writes is in a folder whose name differs from build to build.
            homes = [] if self.target in file.parents else [p for p in file.parents if p in crates]
            return str(file.relative_to(homes[0])) if homes else file.name

        # cmake/Stamp.cmake counts our own files.
        ours = {ROOT / "rust-core", ROOT / "ns3-module/bridge", self.folder}
        theirs = (file for file in files_in(depfile) if ours.isdisjoint(file.parents))
        facts += [f"{name_of(file)} {sha256(file.read_bytes())}" for file in theirs]
        return sha256("\n".join(sorted(facts)).encode())


def files_in(depfile: Path) -> set[Path]:
    """The local files that an output was made from, including any that a source includes."""
    _, *words = re.split(r"(?<!\\)\s+", depfile.read_text("utf-8").strip())
    paths = [Path(word.replace("\\ ", " ")) for word in words]
    # A build script may name a whole folder.
    within = [file for path in paths if path.is_dir() for file in path.rglob("*")]
    return {path.parent.resolve() / path.name for path in paths + within if path.is_file()}


def main() -> None:
    steps = {
        "prepare": Workspace.prepare,
        "bridge": Workspace.build_bridge,
        "command": Workspace.build_command,
    }
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("step", choices=steps)
    parser.add_argument("--crate", type=Path, required=True, help="the user's crate")
    parser.add_argument("--folder", type=Path, required=True, help="where the workspace goes")
    parser.add_argument("--cargo", default="cargo")
    parser.add_argument("--target-dir", type=Path, default=ROOT / "target")
    given = parser.parse_args()
    crate, folder, target = (
        path.expanduser().resolve() for path in (given.crate, given.folder, given.target_dir)
    )
    try:
        steps[given.step](Workspace(crate, folder, given.cargo, target))
    except Refusal as refusal:
        sys.exit(f"error: PROTOCOLS={crate}: {refusal}.")


if __name__ == "__main__":
    main()
