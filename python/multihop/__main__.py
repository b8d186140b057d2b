# SPDX-License-Identifier: GPL-2.0-or-later
"""The `multihop` command, for `python -m multihop` and for the script that pip installs."""

import os
import signal
import sys
from typing import NoReturn

from ._command import program


def main() -> NoReturn:
    """Becomes the command."""
    # Python ignores this signal, and the command's workers would inherit that.
    signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
    os.execv(program(), ["multihop", *sys.argv[1:]])


if __name__ == "__main__":
    main()
