"""The three programs, as the commands that a wheel installs."""

import signal
import sys

from . import _native


def _run(name: str) -> int:
    # Python's own handler would wait for the program to end.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.run_program(name, sys.argv)


def arbitrage() -> int:
    return _run("arbitrage")


def bellford() -> int:
    return _run("bellford")


def tokenize() -> int:
    return _run("tokenize")
