"""The kernel, compiled by Numba. Its cache falls back on the user's own folder if ours is read-only."""

import hashlib
import inspect
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from tdalbpc.problem import Problem
from tdalbpc.problem.graph import Precedences
from tdalbpc.problem.job import Job
from tdalbpc.problem.objectives import STATIONS
from tdalbpc.problem.primitives import Capacity, Item, Label
from tdalbpc.search.beam import PLAIN, Kernel, search
from tdalbpc.search.instance import Instance
from tdalbpc.search.kernel import arrays, candidates, children, knapsack, loads, pruning, slots, table, usage
from tdalbpc.search.kernel.arrays import Array
from tdalbpc.search.scoring import Size, pass_settings
from tdalbpc.search.tuning import Tuning

COMPILING = "Compiling the search. This happens once, and takes 10 to 20 s."
MEANWHILE = "Compiling the search in the background, once. For the next 10 to 20 s it is much slower."
NO_CACHE = (
    "Compiling the search, which takes 10 to 20 s. There is no folder in which to keep the result, so "
    "every run does this: set NUMBA_CACHE_DIR to one that can be written."
)
CACHE_LOCK_SECONDS = 120

ready: Kernel | None = None
_helper: subprocess.Popen[bytes] | None = None  # fills the cache
_compiler: threading.Thread | None = None  # does the helper's work where there can be no cache
_lock = threading.Lock()


class _NotCachedError(BaseException):
    """Passes through Numba, which catches Exception."""


def load(job: Job, patient: bool) -> Kernel | None:
    """The compiled kernel, or the plain one while another process compiles. None if the job ends first."""
    if is_compiling() and not patient:
        return PLAIN
    outcome: list[Kernel | Exception] = []

    def work() -> None:
        try:
            with _lock:
                outcome.append(ready or _fetch(job, patient))
        except Exception as error:
            outcome.append(error)

    thread = threading.Thread(target=work, daemon=True)  # compiling cannot be interrupted
    thread.start()
    while thread.is_alive() and job.seconds_left:
        thread.join(0.05)
    if outcome and isinstance(error := outcome[0], Exception):
        raise error
    return next((kernel for kernel in outcome if isinstance(kernel, Kernel)), None)


def load_now(notify: Callable[[str], None]) -> Kernel:
    """The compiled kernel, however long that takes."""
    global ready
    with _lock:
        ready = ready or _compile(notify, wait=True)
    return ready


def is_compiling() -> bool:
    return (_helper is not None and _helper.poll() is None) or (
        _compiler is not None and _compiler.is_alive()
    )


def _fetch(job: Job, patient: bool) -> Kernel:
    global ready, _helper, _compiler
    if not patient and not _compiler and not _dispatchers()[1]:
        job.settings.notify(NO_CACHE)
        _compiler = threading.Thread(target=load_now, args=(lambda message: None,), daemon=True)
        _compiler.start()
        return PLAIN
    try:
        ready = _compile(job.settings.notify, wait=patient or _helper is not None)
    except _NotCachedError:
        # The helper outlives this run if it must, or short runs would never leave a cache.
        job.settings.notify(MEANWHILE)
        null, root = subprocess.DEVNULL, Path(__file__).parents[2]
        _helper = subprocess.Popen(
            [sys.executable, "-m", __name__], cwd=root, stdin=null, stdout=null, stderr=null
        )
        return PLAIN
    return ready


def _compile(notify: Callable[[str], None], wait: bool) -> Kernel:
    from numba.core import event

    kernel, cached = _dispatchers()
    messages = [COMPILING if cached else NO_CACHE]

    def announce(_: object) -> None:
        if cached and not wait:
            raise _NotCachedError
        if messages:
            notify(messages.pop())

    listener = event.RecordingListener()
    listener.on_start = announce
    with event.install_listener("numba:compile", listener):
        time = Capacity(Label("load"), 1, {0: 1}, timed=True)
        instance, one = (
            Instance(Problem((Item("a", 1),), Precedences(1), (time,), STATIONS), 1, 1),
            np.ones(1, np.int64),
        )
        search(kernel, instance, pass_settings(instance, Size(1), Tuning.blends[0], 0), 1, 1, lambda: True)
        kernel.best_load(one, one, np.zeros((2, 2), np.int32), np.zeros(1, np.bool_), 1)
    return kernel


def _copy(row: Array, source: Array) -> None:
    for cell in range(len(row)):
        row[cell] = source[cell]


def _improve(row: Array, source: Array, gain: int) -> None:
    for cell in range(len(row)):
        row[cell] = max(row[cell], min(np.int32(source[cell] + np.int32(gain)), np.int32(knapsack.MOST)))


@cache
def _dispatchers() -> tuple[Kernel, bool]:
    """The kernel, to be compiled or loaded at its first call, and whether it has a place for a cache."""
    from numba import njit
    from numba.extending import overload

    def register(function: Callable[..., Any], body: Callable[..., Any]) -> None:
        options = {"_nrt": False, "forceinline": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        overload(function, jit_options=options, strict=False)(lambda *_: body)

    loops: dict[Any, Any] = {knapsack.copy: _copy, knapsack.improve: _improve}
    modules = (knapsack, usage, candidates, table, pruning, slots, children, loads)
    for module in modules:
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                register(function, loops.get(function, function))
    # Numba's cache watches this file and these closures, but not the files that they call.
    sources = "".join(map(inspect.getsource, (arrays, *modules)))
    digest = int(hashlib.sha256(sources.encode()).hexdigest()[:12], 16)

    def expand(graph: Any, limits: Any, run: Any, level: Any, work: Any, beam: Any, begin: int) -> int:
        return loads.expand(graph, limits, run, level, work, beam, begin) + 0 * digest

    def best_load(sizes: Array, values: Array, cells: Array, load: Array, free: int) -> int:
        knapsack.best_load(sizes, values, cells, load, free)
        return digest

    try:
        return Kernel(*map(njit(cache=True, nogil=True), (expand, best_load))), True
    except RuntimeError:
        return Kernel(*map(njit(nogil=True), (expand, best_load))), False


def _help() -> None:
    """Fill the cache. Of several helpers, one compiles and the others wait for it."""
    from filelock import FileLock
    from platformdirs import user_cache_path

    lock = FileLock(user_cache_path("tdalbpc") / "compile.lock")
    with suppress(OSError):
        lock.acquire(timeout=CACHE_LOCK_SECONDS)
    load_now(print)


if __name__ == "__main__":
    from tdalbpc.search import compiled  # the cache knows the closures by this name, not as __main__

    compiled._help()
