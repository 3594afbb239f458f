"""Runs independent jobs, a core each, on this machine or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from typing import Any

from tdalbpc.errors import BackendError
from tdalbpc.job import machine_cores

# Given a function and its arguments, yields (index, result) for each, once, as it finishes.
Pool = Callable[[Callable[[Any], Any], Sequence[Any]], Iterator[tuple[int, Any]]]


@contextmanager
def open_pool(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Pool]:
    workers = jobs or machine_cores()
    if scheduler or workers > 1:
        with _cluster(scheduler) if scheduler else _processes(workers) as pool:
            yield pool
    else:
        yield lambda function, items: enumerate(map(function, items))


def _follow_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and ends with it however that ends."""

    def wait() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


@contextmanager
def _processes(workers: int) -> Iterator[Pool]:
    before = set(multiprocessing.active_children())
    executor = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"), _follow_parent)

    def run(function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        futures = {executor.submit(function, item): index for index, item in enumerate(items)}
        for future in as_completed(futures):
            yield futures[future], future.result()

    try:
        yield run
    except BrokenProcessPool:
        raise BackendError("a worker process died, perhaps for lack of memory: try fewer --jobs") from None
    except BaseException:
        for child in set(multiprocessing.active_children()) - before:
            child.terminate()
        raise
    finally:
        executor.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[Pool]:
    try:
        import distributed
    except ImportError:
        raise BackendError('--scheduler needs Dask: pip install "dask[distributed]"') from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise BackendError(f"cannot reach the Dask scheduler at {address}: {error}") from None

    def run(function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[tuple[int, Any]]:
        futures = [client.submit(function, item, pure=False) for item in items]
        index = {future.key: number for number, future in enumerate(futures)}
        try:
            for future in distributed.as_completed(futures, loop=client.loop):
                yield index[future.key], future.result()
                future.release()
        except distributed.KilledWorker as error:
            raise BackendError(f"a job kept killing its worker: {error}") from None

    with client:
        yield run
