"""The kernel's entry points, as C functions compiled by Numba."""

import inspect
from collections.abc import Callable, Iterator, Mapping
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
from numba import cfunc, types
from numba.extending import overload

from tdalbpc.search.kernel import (
    candidates,
    children,
    closed_loads,
    conflicts,
    crews,
    knapsack,
    loads,
    moves,
    operators,
    pruning,
    sites,
    slots,
    table,
    usage,
)
from tdalbpc.search.kernel.arrays import Array
from tdalbpc.search.native.layout import ENTRY_POINTS, examples
from tdalbpc.search.native.records import Record, reader

SIGNATURE = types.int64(types.CPointer(types.int64))
PUBLIC_OPTIONS = {"error_model": "numpy"}
# Without `_nrt`, there are no reference counts. Numba does not promise to keep these two.
PRIVATE_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True}


def linkable_functions() -> Iterator[Any]:
    """The entry points, in a form that runs without Numba."""
    _register_kernel(PUBLIC_OPTIONS | PRIVATE_OPTIONS)
    return _c_functions()


def cached_functions(file: Path) -> list[Any]:
    """The entry points, by Numba's public interface alone. It compiles them unless its cache has them.

    Numba caches only a function that has a source file, and files it under that name. An empty one will do.
    """
    if not file.exists():
        file.touch()
    _register_kernel(PUBLIC_OPTIONS | {"forceinline": True})
    return list(_c_functions(file))


def _copy(row: Array, source: Array) -> None:
    for cell in range(len(row)):
        row[cell] = source[cell]


def _improve(row: Array, source: Array, gain: int) -> None:
    for cell in range(len(row)):
        row[cell] = max(row[cell], min(np.int32(source[cell] + np.int32(gain)), np.int32(knapsack.MOST)))


def _register_kernel(options: Mapping[str, object]) -> None:
    """Let Numba call the kernel's plain functions."""

    def register(function: Callable[..., Any], body: Callable[..., Any]) -> None:
        overload(function, jit_options=options, strict=False)(lambda *_: body)

    loops: dict[Any, Any] = {knapsack.copy: _copy, knapsack.improve: _improve}
    for module in (
        knapsack,
        conflicts,
        closed_loads,
        operators,
        crews,
        usage,
        moves,
        sites,
        candidates,
        table,
        pruning,
        slots,
        children,
        loads,
    ):
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                register(function, loops.get(function, function))


def _c_functions(file: Path | None = None) -> Iterator[Any]:
    """For each entry point, a C function that unpacks the words of `layout` and calls the kernel."""
    given = examples()
    functions: tuple[Callable[..., int], ...] = (
        loads.expand,
        knapsack.best_load,
        conflicts.best_loads,
        closed_loads.price_loads,
    )
    arguments = (
        (*given.of_pass, *given.of_level),
        given.of_best_load,
        given.of_best_loads,
        given.of_price_loads,
    )
    for name, function, values in zip(ENTRY_POINTS, functions, arguments, strict=True):
        fields = [f"argument{number}" for number in range(len(values))]
        call = f"function({', '.join(f'given.{field}' for field in fields)})"
        source = f"def {name}(words): given = as_record(words); return {call}"
        namespace = {"as_record": reader(Record(fields, values, count())), "function": function}
        namespace["__name__"] = __name__  # Numba's cache notes the module of each function
        exec(compile(source, file or "<string>", "exec"), namespace)
        yield cfunc(SIGNATURE, error_model="numpy", cache=bool(file))(namespace[name])
