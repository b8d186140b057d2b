# SPDX-License-Identifier: GPL-2.0-or-later
"""Packs a build into a wheel: for `make wheel`, and as the backend that pip builds with.

The wheel has python/multihop/, and within that all that `make install` delivers.
"""

from __future__ import annotations

import base64
import csv
import hashlib
import io
import os
import platform
import re
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SUMMARY = "Multi-hop wireless protocols for ns-3, with scenarios, sweeps and reports"
# What a source archive leaves out.
NOT_SOURCE = re.compile(r"(^|/)(\.deps|\.git|build(-[^/]*)?|target|__pycache__)(/|$)")


def find(pattern: str, file: Path) -> str:
    """The first group of the first match, or nothing."""
    match = re.search(pattern, file.read_text(), re.MULTILINE) if file.exists() else None
    return match[1] if match else ""


VERSION = find(r'^version = "(.*)"', ROOT / "Cargo.toml")
INFO = f"multihop-{VERSION}.dist-info"


def bundled_ns3(build: Path) -> str:
    """The release of PyPI's ns-3 that a build has or will have, or nothing for any other ns-3."""
    cache = build / "CMakeCache.txt"
    given = os.environ.get("NS3_DIR") or find(r"^NS3_DIR:\w+=(.*)", cache)
    if not given:
        return find(r"^NS3_DIR \?=.*/ns-(3\.\d+)", ROOT / "Makefile")
    is_bundled = find(r"^NS3_BUNDLE:\w+=(.*)", cache) == "ON"
    return Path(given).name.removeprefix("ns-") if is_bundled else ""


def metadata(release: str) -> dict[str, bytes]:
    """The files of the wheel's .dist-info, but for its RECORD."""
    fields = [
        "Metadata-Version: 2.1",
        "Name: multihop",
        f"Version: {VERSION}",
        f"Summary: {SUMMARY}",
        "License: GPL-2.0-or-later; the libraries of ns-3 within it are GPL-2.0-only",
        "Classifier: Typing :: Typed",
        "Requires-Python: >=3.9",
        "Requires-Dist: pandas>=1.3",
    ]
    if release:
        pin = find(rf"^(ns3=={re.escape(release)}\S*)", ROOT / "tools/requirements/ns3.txt")
        fields += ["Provides-Extra: ns3", f'Requires-Dist: {pin}; extra == "ns3"']
    fields += ["Description-Content-Type: text/markdown", "", (ROOT / "README.md").read_text()]
    wheel = ["Wheel-Version: 1.0", "Generator: multihop", "Root-Is-Purelib: false"]
    return {
        "METADATA": "\n".join(fields).encode(),
        "WHEEL": "\n".join([*wheel, f"Tag: {tag(release)}", ""]).encode(),
        "entry_points.txt": b"[console_scripts]\nmultihop = multihop.__main__:main\n",
        "LICENSE": (ROOT / "LICENSE").read_bytes(),
    }


def tag(release: str) -> str:
    """With ns-3 in it, the wheel needs only a system as new as this one. Else it needs this one."""
    library, version = platform.libc_ver()
    is_portable = release and library == "glibc"
    system = f"manylinux_{version.replace('.', '_')}" if is_portable else "linux"
    return f"py3-none-{system}_{platform.machine()}"


def pack(build: Path, folder: Path) -> Path:
    """Writes the wheel of a finished build into a folder."""
    release = bundled_ns3(build)
    wheel = folder / f"multihop-{VERSION}-{tag(release)}.whl"
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder) as name:
        top = Path(name) / "files"
        no_caches = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / "python/multihop", top / "multihop", ignore=no_caches)
        cmake = find(r"^CMAKE_COMMAND:\w+=(.*)", build / "CMakeCache.txt")
        install = [cmake, "--install", str(build), "--prefix", str(top / "multihop/.prefix")]
        subprocess.run(install, check=True, stdout=subprocess.DEVNULL)
        write_info(top, release)
        write_archive(top, Path(name) / wheel.name).replace(wheel)
    return wheel


def write_info(folder: Path, release: str) -> None:
    (folder / INFO).mkdir()
    for name, content in metadata(release).items():
        (folder / INFO / name).write_bytes(content)


def write_archive(top: Path, wheel: Path) -> Path:
    record = io.StringIO()
    rows = csv.writer(record, lineterminator="\n")
    files = [path for path in top.rglob("*") if path.is_file()]
    with zipfile.ZipFile(wheel, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(files, key=lambda path: (path.parent.name == INFO, path)):
            name, content = path.relative_to(top).as_posix(), path.read_bytes()
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=")
            rows.writerow([name, f"sha256={digest.decode()}", len(content)])
            archive.write(path, name)
        rows.writerow([f"{INFO}/RECORD", "", ""])
        archive.writestr(f"{INFO}/RECORD", record.getvalue())
    return wheel


def build_folder() -> Path:
    return ROOT / os.environ.get("BUILD", "build")


# The hooks of PEP 517.


def build_wheel(
    wheel_directory: str, config_settings: object = None, metadata_directory: object = None
) -> str:
    subprocess.run(["make", "all", f"PYTHON={sys.executable}"], cwd=ROOT, check=True)
    return pack(build_folder(), Path(wheel_directory)).name


def prepare_metadata_for_build_wheel(
    metadata_directory: str, config_settings: object = None
) -> str:
    write_info(Path(metadata_directory), bundled_ns3(build_folder()))
    return INFO


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    name = f"multihop-{VERSION}"

    def source(member: tarfile.TarInfo) -> tarfile.TarInfo | None:
        return None if NOT_SOURCE.search(member.name) else member

    with tarfile.open(Path(sdist_directory) / f"{name}.tar.gz", "w:gz") as archive:
        archive.add(ROOT, name, filter=source)
        info, content = tarfile.TarInfo(f"{name}/PKG-INFO"), metadata("")["METADATA"]
        info.size = len(content)
        archive.addfile(info, io.BytesIO(content))
    return f"{name}.tar.gz"


if __name__ == "__main__":
    print(pack(Path(sys.argv[1]).resolve(), Path(sys.argv[2])))
