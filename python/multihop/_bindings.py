# SPDX-License-Identifier: GPL-2.0-or-later
"""The module within ns-3's own Python bindings."""

from __future__ import annotations

import functools
import importlib
from pathlib import Path
from typing import Any

from ._command import RunError, prefix

INSTALL = "Install them with: pip install 'multihop[ns3]'"


@functools.cache
def ns3() -> Any:
    """ns-3's `ns`, with multihop's helpers and MACs in it.

    The helpers are such as `ns.MultihopHelper`, and the MACs are in `ns.multihop`.
    """
    from importlib import metadata  # It would slow the start of the command.

    try:
        found = metadata.version("ns3")
    except metadata.PackageNotFoundError:
        raise RunError(f"ns-3's Python bindings are missing. {INSTALL}") from None
    # Any other ns-3 would be loaded beside ours, and the two would crash.
    wanted = [it.split(";")[0] for it in metadata.requires("multihop") or [] if it[:5] == "ns3=="]
    if not wanted:
        raise RunError("this multihop was built against an ns-3 that is not one of PyPI's")
    if wanted != [f"ns3=={found}"]:
        raise RunError(f"multihop needs the bindings {wanted[0]}, but found {found}. {INSTALL}")

    place = Path(str(metadata.distribution("ns3").locate_file(""))).resolve()
    if "test" in str(place):
        raise RunError(
            f'ns-3\'s bindings skip every library whose path has "test" in it, and they are in '
            f"{place}. Make the environment in another folder"
        )

    ns = importlib.import_module("ns").ns
    ns.cppyy.add_include_path(str(prefix() / "include"))
    ns.cppyy.load_library(str(prefix() / "lib" / "libmultihop.so"))
    ns.cppyy.include("ns3/multihop-module.h")
    return ns
