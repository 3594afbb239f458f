"""Runs independent jobs, a core each, on this machine or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any

from tdalbpc.errors import BackendCrashError, BackendError, InputError, TdalbpcError

# Given a function and its arguments, yields (index, result) for each, once, as it finishes.
# The result of a job that keeps killing its worker is a BackendCrashError.
Pool = Callable[[Callable[[Any], Any], Sequence[Any]], Iterator[tuple[int, Any]]]
KILLED = "the worker process died on this job, perhaps for lack of memory"
CONNECT_SECONDS = 10
WAKE_SECONDS = 0.2  # on Windows, Ctrl-C is noticed only when a wait ends


@contextmanager
def open_pool(
    jobs: int | None = None, scheduler: str | None = None, notify: Callable[[str], None] | None = None
) -> Iterator[Pool]:
    """With neither `jobs` nor a `scheduler`, jobs run in this process, which needs no `__main__` guard."""
    if jobs is not None and not (isinstance(jobs, int) and jobs >= 1):
        raise InputError(f"the number of jobs must be a whole number from 1, not {jobs!r}")
    if scheduler:
        with _cluster(scheduler, notify) as pool:
            yield pool
    elif jobs is None:
        yield lambda function, items: enumerate(map(function, items))
    else:
        processes = _Processes(jobs)
        try:
            yield processes.run
        finally:
            processes.close()


def _follow_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and ends with it however that ends."""

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=follow, daemon=True).start()


class _Processes:
    """An executor for each worker, so that a death tells which job it was, and costs no other."""

    def __init__(self, workers: int) -> None:
        self.others = set(multiprocessing.active_children())
        self.executors = [self._executor() for _ in range(workers)]

    def _executor(self) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _follow_parent)

    def _renew(self, worker: int) -> None:
        self.executors[worker].shutdown()
        self.executors[worker] = self._executor()

    def run(self, function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        waiting, idle, retried = deque(range(len(items))), list(range(len(self.executors))), set()
        running: dict[Future[Any], tuple[int, int]] = {}
        while waiting or running:
            while waiting and idle:
                try:
                    future = self.executors[idle[-1]].submit(function, items[waiting[0]])
                    running[future] = (waiting.popleft(), idle.pop())
                except BrokenProcessPool:
                    self._renew(idle[-1])
            for future in wait(running, WAKE_SECONDS, return_when=FIRST_COMPLETED).done:
                index, worker = running.pop(future)
                idle.append(worker)
                if not isinstance(future.exception(), BrokenProcessPool):
                    yield index, future.result()
                    continue
                self._renew(worker)
                if index in retried:
                    yield index, BackendCrashError(KILLED)
                else:
                    retried.add(index)
                    waiting.appendleft(index)

    def close(self) -> None:
        for child in set(multiprocessing.active_children()) - self.others:
            child.terminate()
        for executor in self.executors:
            executor.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str, notify: Callable[[str], None] | None) -> Iterator[Pool]:
    try:
        import distributed
    except ImportError:
        raise BackendError('--scheduler needs Dask: pip install "dask[distributed]"') from None
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BackendError(f"cannot reach the Dask scheduler at {address}: {error}") from None

    def run(function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        try:
            futures = [client.submit(function, item, pure=False) for item in items]
            index = {future.key: number for number, future in enumerate(futures)}
            for future in distributed.as_completed(futures, loop=client.loop):
                try:
                    result = future.result()
                except distributed.KilledWorker:
                    result = BackendCrashError(KILLED)
                yield index[future.key], result
                future.release()
        except TdalbpcError:
            raise
        except Exception as error:  # a lost scheduler, or a worker without tdalbpc, shows in many types
            raise BackendError(f"the cluster at {address} failed: {error or type(error).__name__}") from None

    with client:
        if notify and not client.nthreads():
            notify(f"Waiting for a worker to join {address}.")
        yield run
