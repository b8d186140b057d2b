# SPDX-License-Identifier: GPL-2.0-or-later
"""Multi-hop wireless protocols in ns-3.

`run`, `sweep`, `report` and `load` call the `multihop` command, which comes with this package.
`ns3` loads the module into ns-3's own bindings.
"""

from ._bindings import ns3
from ._command import Error, InputError, Note, Progress, RunError, prefix
from ._simulate import load, report, run, sweep

__all__ = [
    "Error",
    "InputError",
    "Note",
    "Progress",
    "RunError",
    "load",
    "ns3",
    "prefix",
    "report",
    "run",
    "sweep",
]

# A traceback then names them as a script does.
for _class in (Error, InputError, Note, RunError):
    _class.__module__ = __name__
