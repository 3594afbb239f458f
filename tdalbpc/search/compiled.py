"""The kernel, compiled by Numba. Its cache falls back on the user's own folder if ours is read-only."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from tdalbpc.job import Job
from tdalbpc.line import Line, Task
from tdalbpc.problem import Problem
from tdalbpc.search import kernel
from tdalbpc.search.beam import Side

KERNELS: dict[str, Callable[..., Any]] = {}
_LOCK = threading.Lock()


def load(job: Job) -> bool:
    """Fill KERNELS, unless the job ends first. Compiling cannot be interrupted, so it has its own thread."""
    failures: list[Exception] = []

    def work() -> None:
        try:
            with _LOCK:
                if not KERNELS:
                    _compile(job.settings.notify)
        except Exception as error:
            failures.append(error)

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    while thread.is_alive() and job.seconds_left:
        thread.join(0.05)
    if failures:
        raise failures[0]
    return bool(KERNELS)


def _compile(notify: Callable[[str], None]) -> None:
    from numba import njit
    from numba.core import event
    from numba.extending import register_jitable

    def jit(function: Callable[..., Any]) -> Any:
        try:
            return njit(cache=True, nogil=True)(function)
        except RuntimeError:  # nowhere to keep a cache
            return njit(nogil=True)(function)

    register_jitable(kernel.is_new)
    register_jitable(kernel.take_slot)
    expand, best_load = jit(kernel.expand), jit(kernel.best_load)
    messages = ["Compiling the search. This happens once, and takes a few seconds."]

    def announce(_: object) -> None:
        if messages:
            notify(messages.pop())

    listener = event.RecordingListener()
    listener.on_start = announce
    with event.install_listener("numba:compile", listener):
        Side(Problem(Line((Task("a", 1),), cycle=1)), 1, False, None).search(expand, 1, 1, 0, 1, lambda: True)
        best_load(np.ones(1, np.int64), np.ones(1, np.int64), 1)
    KERNELS.update(expand=expand, best_load=best_load)
