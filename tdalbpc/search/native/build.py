"""Compiles the kernel with Numba. Run as a program, with the path of the file to write."""

import inspect
import subprocess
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
from tdalbpc.search.native.link import ENTRY_POINTS, IN_NUMBAS_CACHE, host_machine

LOCK_SECONDS = 120
RUNTIME_PREFIXES = ("Py", "_Py", "numba_", "NRT_")
# The same table of words three times, to be read as addresses, integers and floats.
SIGNATURE = types.int64(
    types.CPointer(types.voidptr), types.CPointer(types.int64), types.CPointer(types.float64)
)
# Without inlining, the kernel is some 30 times slower.
PUBLIC_OPTIONS = {"error_model": "numpy", "forceinline": True}
# Without `_nrt`, there are no reference counts. Numba does not promise to keep these two.
PRIVATE_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True}


def object_code() -> bytes:
    _register_kernel(PUBLIC_OPTIONS | PRIVATE_OPTIONS)
    module, *others = map(_llvm_module, ENTRY_POINTS, _c_functions())
    for other in others:
        module.link_in(other)
    module.link_in(_stubs(module))
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name not in ENTRY_POINTS:
            value.linkage = "internal"  # nothing else in the process may mistake a stub for the real thing
    code: bytes = host_machine().emit_object(module)
    return code


def cached_functions(file: Path) -> list[Any]:
    """The entry points, by Numba's public interface alone. It compiles them unless its cache has them.

    Numba caches only a function that has a source file, and files it under that name. An empty one will do.
    """
    if not file.exists():
        file.touch()
    _register_kernel(PUBLIC_OPTIONS)
    return list(_c_functions(file))


def _llvm_module(name: str, function: Any) -> Any:
    module = llvm.parse_assembly(function.inspect_llvm())
    module.get_function(function.native_name).name = name
    return module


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


def _register_kernel(options: dict[str, object]) -> None:
    """Let Numba call the kernel's plain functions."""

    def register(function: Callable[..., Any], body: Callable[..., Any]) -> None:
        overload(function, jit_options=options, strict=False)(lambda *_: body)

    loops: dict[Any, Any] = {knapsack.copy: _copy, knapsack.improve: _improve}
    for module in (knapsack, conflicts, usage, candidates, table, pruning, slots, children, loads):
        for _, function in inspect.getmembers(module, inspect.isfunction):
            if function.__module__ == module.__name__:
                register(function, loops.get(function, function))


def _c_functions(file: Path | None = None) -> Iterator[Any]:
    """For each entry point, a C function that unpacks the words of `layout` and calls the kernel."""
    given = examples()
    functions: tuple[Callable[..., int], ...] = (loads.expand, knapsack.best_load, conflicts.best_loads)
    arguments = ((*given.of_pass, *given.of_level), given.of_best_load, given.of_best_loads)
    for name, function, values in zip(ENTRY_POINTS, functions, arguments, strict=True):
        source = f"def {name}(addresses, integers, floats): return function({_unpacking(values, count())})"
        namespace = {**vars(arrays), "carray": carray, "function": function}
        exec(compile(source, file or "<string>", "exec"), namespace)
        yield cfunc(SIGNATURE, error_model="numpy", cache=bool(file))(namespace[name])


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


def _try_out(code: bytes, path: Path) -> None:
    """In a new process, so that this one outlives code that crashes."""
    command = [sys.executable, "-P", "-m", "tdalbpc.search.native.link", str(path)]
    trial = subprocess.run(command, input=code, stderr=subprocess.PIPE)
    if trial.returncode:
        errors = trial.stderr.decode(errors="replace").strip()
        raise RuntimeError(errors or f"the compiled search ended with code {trial.returncode}")


def main(path: Path) -> None:
    """Of several such programs, one compiles and the others wait for it."""
    with suppress(OSError):
        lock = FileLock(path.with_name("compile.lock"))
        lock.acquire(timeout=LOCK_SECONDS)
    if cache.read(path) is None:
        try:
            _try_out(code := object_code(), path)
        except Exception:  # there is no telling how a later Numba or llvmlite will refuse
            _try_out(code := IN_NUMBAS_CACHE, path)  # which also fills that cache
        cache.write(path, code)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
