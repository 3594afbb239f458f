"""Compiles the kernel with Numba. Run as a program, with the path of the file to write."""

import inspect
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
from filelock import FileLock
from llvmlite import binding as llvm
from numba import carray, cfunc, types
from numba.extending import overload

from tdalbpc.search.kernel import (
    arrays,
    candidates,
    children,
    conflicts,
    knapsack,
    loads,
    pruning,
    slots,
    table,
    usage,
)
from tdalbpc.search.kernel.arrays import Array
from tdalbpc.search.native import cache
from tdalbpc.search.native.layout import examples
from tdalbpc.search.native.link import ENTRY_POINTS, host_machine, link

LOCK_SECONDS = 120
RUNTIME_PREFIXES = ("Py", "_Py", "numba_", "NRT_")
# The same table of words three times, to be read as addresses, integers and floats.
SIGNATURE = types.int64(
    types.CPointer(types.voidptr), types.CPointer(types.int64), types.CPointer(types.float64)
)


def object_code() -> bytes:
    _register_kernel()
    given = examples()
    functions: tuple[Callable[..., int], ...] = (loads.expand, knapsack.best_load, conflicts.best_loads)
    arguments = ((*given.of_pass, *given.of_level), given.of_best_load, given.of_best_loads)
    module, *others = map(_entry_point, ENTRY_POINTS, functions, arguments)
    for other in others:
        module.link_in(other)
    module.link_in(_stubs(module))
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name not in ENTRY_POINTS:
            value.linkage = "internal"  # nothing else in the process may mistake a stub for the real thing
    code: bytes = host_machine().emit_object(module)
    return code


def _stubs(module: Any) -> Any:
    """Definitions for what a C function of Numba's calls to report an exception. The kernel raises none."""
    lines = ["declare void @llvm.trap()"]
    for value in (*module.functions, *module.global_variables):
        if value.is_declaration and value.name.startswith(RUNTIME_PREFIXES):
            trap = f"define void @{value.name}() {{ call void @llvm.trap() unreachable }}"
            lines.append(trap if value.is_function else f"@{value.name} = global i8 0")
    return llvm.parse_assembly("\n".join(lines))


def _copy(row: Array, source: Array) -> None:
    for cell in range(len(row)):
        row[cell] = source[cell]


def _improve(row: Array, source: Array, gain: int) -> None:
    for cell in range(len(row)):
        row[cell] = max(row[cell], min(np.int32(source[cell] + np.int32(gain)), np.int32(knapsack.MOST)))


def _register_kernel() -> None:
    """Let Numba call the kernel's plain functions, inlined and with no reference counts."""

    def register(function: Callable[..., Any], body: Callable[..., Any]) -> None:
        options = {"_nrt": False, "forceinline": True, "error_model": "numpy", "no_cfunc_wrapper": True}
        overload(function, jit_options=options, strict=False)(lambda *_: body)

    loops: dict[Any, Any] = {knapsack.copy: _copy, knapsack.improve: _improve}
    for module in (knapsack, conflicts, usage, candidates, table, pruning, slots, children, loads):
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                register(function, loops.get(function, function))


def _entry_point(name: str, function: Callable[..., int], arguments: Sequence[object]) -> Any:
    """An LLVM module with a C function that unpacks the words of `layout`, and calls `function`."""
    source = f"def {name}(addresses, integers, floats): return function({_unpacking(arguments, count())})"
    namespace = {**vars(arrays), "carray": carray, "function": function}
    exec(source, namespace)
    compiled = cfunc(SIGNATURE, error_model="numpy")(namespace[name])
    module = llvm.parse_assembly(compiled.inspect_llvm())
    module.get_function(compiled.native_name).name = name
    return module


def _unpacking(values: Sequence[Any], word: Iterator[int]) -> str:
    """The source of expressions that rebuild such values from the next words."""

    def expression(value: Any) -> str:
        if isinstance(value, tuple):
            return f"{type(value).__name__}({_unpacking(value, word)})"
        at = next(word)
        if isinstance(value, np.ndarray):
            shape = "".join(f"integers[{next(word)}], " for _ in value.shape)
            return f"carray(addresses[{at}], ({shape}), np.{'bool_' if value.dtype == bool else value.dtype})"
        return (
            f"floats[{at}]"
            if isinstance(value, float)
            else f"integers[{at}]" + " != 0" * isinstance(value, bool)
        )

    return ", ".join(map(expression, values))


def main(path: Path) -> None:
    """Of several such programs, one compiles and the others wait for it."""
    with suppress(OSError):
        lock = FileLock(path.with_name("compile.lock"))
        lock.acquire(timeout=LOCK_SECONDS)
    if cache.read(path) is None:
        code = object_code()
        given, kernel = examples(), link(code)
        kernel.bind(*given.of_pass)(*given.of_level)  # if the code cannot run here, only this process dies
        kernel.best_load(*given.of_best_load)
        kernel.best_loads(*given.of_best_loads)
        cache.write(path, code)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
