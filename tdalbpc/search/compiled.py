"""The kernel, compiled by Numba. Its cache falls back on the user's own folder if ours is read-only."""

import hashlib
import inspect
import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from tdalbpc.job import Job
from tdalbpc.line import Line, Task
from tdalbpc.problem import Problem
from tdalbpc.search import steps
from tdalbpc.search.beam import search
from tdalbpc.search.kernel import arrays, children, knapsack, loads, menu
from tdalbpc.search.side import Blend, Side
from tdalbpc.search.steps import Array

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


def _copy(row: Array, source: Array) -> None:
    for cell in range(len(row)):
        row[cell] = source[cell]


def _improve(row: Array, source: Array, gain: int) -> None:
    for cell in range(len(row)):
        row[cell] = max(row[cell], min(np.int32(source[cell] + np.int32(gain)), np.int32(-menu.DEAD)))


def _compile(notify: Callable[[str], None]) -> None:
    from numba import njit
    from numba.core import event
    from numba.extending import overload

    def jit(function: Callable[..., Any], **options: Any) -> Any:
        try:
            return njit(cache=True, nogil=True, **options)(function)
        except RuntimeError:  # nowhere to keep a cache
            return njit(nogil=True, **options)(function)

    def register(function: Callable[..., Any], body: Callable[..., Any]) -> None:
        options = {"_nrt": False, "forceinline": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        overload(function, jit_options=options, strict=False)(lambda *_: body)

    # Python is quickest with NumPy's whole-array operations, and Numba with loops, which it vectorises.
    loops: dict[Any, Any] = {menu.copy: _copy, menu.improve: _improve}
    for module in (menu, children, loads):
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                register(function, loops.get(function, function))
    sources = "".join(map(inspect.getsource, (steps, arrays, menu, children, loads)))
    digest = int(hashlib.sha256(sources.encode()).hexdigest()[:12], 16)

    def entry(graph: Any, run: Any, level: Any, desk: Any, beam: Any, begin: int, end: int) -> int:
        loads.expand(graph, run, level, desk, beam, begin, end)
        return digest  # Numba's cache watches this file and this closure, but not the files that it calls

    expand, best_load = jit(entry), jit(knapsack.best_load)
    messages = ["Compiling the search. This happens once, and takes a few seconds."]

    def announce(_: object) -> None:
        if messages:
            notify(messages.pop())

    listener = event.RecordingListener()
    listener.on_start = announce
    with event.install_listener("numba:compile", listener):
        side = Side(Problem(Line((Task("a", 1),), cycle=1)), 1, False, None)
        search(expand, side, side.aim(1, Blend(0, 0, 0, 0), 0), 1, 1, lambda: True)
        best_load(np.ones(1, np.int64), np.ones(1, np.int64), 1)
    KERNELS.update(expand=expand, best_load=best_load)
