"""Builds the module within contrib/ of ns-3.35, the last release with waf."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import wutils

RELEASE = "3.35"
MODULES = ["wifi", "internet", "lr-wpan", "applications", "aodv", "dsr", "flow-monitor"]


def options(opt: Any) -> None:
    text = "multihop: a crate with protocols of your own, to build in"
    opt.add_option("--protocols", default=os.environ.get("PROTOCOLS", ""), metavar="DIR", help=text)


def protocols_tool(folder: Any, env: Any, step: str) -> list[str]:
    """The command for one step of a build with a user's crate. `folder` is this module's."""
    script = folder.find_node("tools/own_protocols.py").abspath()
    output = folder.get_bld().abspath()
    places = [f"--folder={output}/protocols", f"--target-dir={output}/cargo"]
    given = [f"--crate={env.MULTIHOP_PROTOCOLS}", f"--cargo={env.CARGO[0]}"]
    return [sys.executable, script, step, *places, *given]


def configure(conf: Any) -> None:
    home = os.environ.get("CARGO_HOME", Path.home() / ".cargo")
    places = [*os.environ["PATH"].split(os.pathsep), f"{home}/bin"]
    problem = ""
    if wutils.VERSION != RELEASE:
        problem = f"needs ns-{RELEASE} with waf, or 3.37 to 3.48, but this is {wutils.VERSION}"
    elif conf.env.ENABLE_STATIC_NS3:
        problem = "needs shared libraries"
    elif not conf.find_program("cargo", var="CARGO", path_list=places, mandatory=False):
        problem = "needs Rust, but cargo was not found. See https://rustup.rs"
    conf.report_optional_feature("multihop", "multihop", not problem, problem)
    if problem:
        conf.env.append_value("MODULES_NOT_BUILT", "multihop")
        return
    if conf.options.protocols:
        conf.env.MULTIHOP_PROTOCOLS = str(Path(conf.options.protocols).expanduser().resolve())
        if subprocess.run(protocols_tool(conf.path, conf.env, "prepare")).returncode != 0:
            conf.fatal("multihop cannot build in those protocols")
        conf.msg("multihop builds in the protocols of", conf.env.MULTIHOP_PROTOCOLS)
    why = "this release's LrWpanPhy switches itself to receiving at the end of any frame"
    conf.report_optional_feature("multihop-htc", "multihop's HTC", False, why)
    why = "on this release they need the Yans PHY"
    conf.report_optional_feature("multihop-spectrum", "multihop's channels on Spectrum", False, why)
    template = conf.path.find_node("cmake/multihop-config.h.in").read()
    header = conf.bldnode.make_node("ns3/multihop-config.h")
    header.parent.mkdir()
    text = template.replace("@NS3_MINOR@", RELEASE.split(".")[1])
    header.write(text.replace("#cmakedefine01 MULTIHOP_HAS_WPAN", "#define MULTIHOP_HAS_WPAN 0"))


def build(bld: Any) -> None:
    listed = bld.path.find_node("ns3-module/sources.txt").read().split()
    files = [f"ns3-module/{name}" for name in listed if not re.search("wpan|htc", name)]
    cargo = bld.path.get_bld().make_node("cargo")
    outputs = "protocols" if bld.env.MULTIHOP_PROTOCOLS else "cargo/release"
    archive = bld.path.get_bld().make_node(f"{outputs}/libmultihop_bridge.a")

    module = bld.create_ns3_module("multihop", MODULES)
    module.source = [name for name in files if name.endswith(".cc")]
    module.includes = [cargo.make_node("cxxbridge")]
    module.ldflags = [archive.abspath(), "-Wl,--exclude-libs,ALL", "-pthread", "-ldl"]
    public = [name for name in files if name.endswith(".h")]
    bld(features="ns3header", module="multihop", source=public)

    tests = bld.create_ns3_module_test_library("multihop")
    tests.source = bld.path.ant_glob("tests/ns3/*.cc", excl=["**/main.cc", "**/htc-*"])
    examples = bld.path.ant_glob("examples/*.cc", excl=["**/*-htc-*"])
    for source in examples if bld.env.ENABLE_EXAMPLES else []:
        bld.create_ns3_program(Path(source.name).stem, ["multihop"]).source = [source]

    def build_bridge(_: Any) -> None:
        """Cargo knows what is out of date. Its headers must exist before any C++ is scanned."""
        if "ns3-multihop" not in bld.env.NS3_ENABLED_CONTRIBUTED_MODULES:
            return
        command = [*bld.env.CARGO, "build", "--locked", "--release", "--package", "multihop-bridge"]
        if bld.env.MULTIHOP_PROTOCOLS:
            command = protocols_tool(module.path, bld.env, "bridge")
        env = {**os.environ, "CXX": " ".join(bld.env.CXX), "CARGO_TARGET_DIR": cargo.abspath()}
        if subprocess.run(command, cwd=module.path.abspath(), env=env).returncode != 0:
            bld.fatal("multihop's Rust did not build")
        by_hand = module.path.find_node("ns3-module/bridge/src/log.h").abspath()
        shutil.copy2(by_hand, f"{cargo.abspath()}/cxxbridge/multihop-bridge/src")
        module.post()
        module.link_task.dep_nodes.append(archive)

    bld.add_pre_fun(build_bridge)
