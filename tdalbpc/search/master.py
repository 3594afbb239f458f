"""The linear programme behind `prices`, solved in a child process.

HiGHS cannot share a process with some releases of OR-Tools, and the caller's program may load either.
Starting a process costs more than most solves, so idle ones are kept until this one ends.
"""

import atexit
import os
import pickle
import subprocess
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

Column = tuple[int, dict[int, int]]  # its cost, and its entries by row
Process = subprocess.Popen[bytes]

_idle: dict[int, list[Process]] = defaultdict(list)  # by parent, as a forked copy must not share the pipes


class MasterError(Exception):
    """The child process could not be started, or died."""


class Master:
    """Minimise the cost of non-negative columns, with each row at least its value in `rows`."""

    def __init__(self, process: Process, rows: list[int]) -> None:
        self._process, self._new_rows = process, rows
        self._new_columns: list[Column] = []

    def add_column(self, cost: int, entries: dict[int, int]) -> None:
        self._new_columns.append((cost, entries))

    def duals(self) -> list[float]:
        assert self._process.stdout
        _send(self._process, (self._new_rows, self._new_columns))
        self._new_rows, self._new_columns = [], []
        duals: list[float] = pickle.load(self._process.stdout)
        return duals


@contextmanager
def open_master(rows: list[int]) -> Iterator[Master]:
    process = None
    try:
        yield Master(process := _take(), rows)
    except BaseException as error:
        if process:
            _end(process)  # it may be midway through an answer
        if isinstance(error, OSError | EOFError | pickle.PickleError):
            raise MasterError(str(error)) from error
        raise
    _idle[os.getpid()].append(process)


def _take() -> Process:
    with suppress(IndexError):
        while (process := _idle[os.getpid()].pop()).poll() is not None:
            _end(process)
        return process
    program = Path(__file__).with_name("master_process.py")
    pipe, environment = subprocess.PIPE, os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # it starts sooner so
    process = subprocess.Popen(
        [sys.executable, "-P", program], stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, env=environment
    )
    _send(process, sys.path)
    return process


def _send(process: Process, message: object) -> None:
    assert process.stdin
    pickle.dump(message, process.stdin)
    process.stdin.flush()


def _end(process: Process) -> None:
    process.kill()
    with suppress(OSError), process:  # closes the pipes, and waits
        pass


@atexit.register
def _end_idle() -> None:
    for process in _idle.pop(os.getpid(), []):
        _end(process)
