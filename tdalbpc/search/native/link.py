"""Links the kernel's machine code into this process.

Run as a program, it tries out the code on its standard input, given the path of its cache file.
"""

import ctypes
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from llvmlite import binding as llvm

from tdalbpc.search.beam import Expand, Kernel
from tdalbpc.search.native.layout import ENTRY_POINTS, examples, layout_of

# What the cache file holds in place of object code, if that could not be made.
IN_NUMBAS_CACHE = b"in Numba's cache"
# ctypes lets go of the interpreter's lock for the call, so threads run side by side.
_EntryPoint = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p)
_owners: list[object] = []  # of the machine code, which is freed with them


def host() -> tuple[str, str, str]:
    """The system, the processor and its features, for which the code is made."""
    features = ""
    with suppress(RuntimeError):  # LLVM cannot tell on every system
        features = llvm.get_host_cpu_features().flatten()
    return llvm.get_process_triple(), llvm.get_host_cpu_name(), features


def host_machine() -> Any:
    with suppress(RuntimeError):  # llvmlite needs this before 0.45, and refuses it since
        llvm.initialize()
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    triple, cpu, features = host()
    return llvm.Target.from_triple(triple).create_target_machine(cpu, features, opt=3, jit=True)


def link(code: bytes, path: Path) -> Kernel:
    """The kernel in `code`, which is the content of the cache file at `path`."""
    addresses = _load_with_numba(path) if code == IN_NUMBAS_CACHE else _load_object(code)
    expand, best_load, best_loads, price_loads = map(_entry_point, addresses)
    of_pass, of_level, of_best_load, of_best_loads, of_price_loads = map(layout_of, examples())

    def bind(*arguments: object) -> Expand:
        return partial(call_expand, arguments, of_pass.pack(arguments))

    def call_expand(_kept_alive: object, words: bytes, *arguments: object) -> int:
        return expand(words + of_level.pack(arguments))

    return Kernel(
        bind,
        lambda *arguments: best_load(of_best_load.pack(arguments)),
        lambda *arguments: best_loads(of_best_loads.pack(arguments)),
        lambda *arguments: price_loads(of_price_loads.pack(arguments)),
    )


def _load_object(code: bytes) -> list[int]:
    machine = host_machine()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _owners.append(engine)
    return [engine.get_function_address(name) for name in ENTRY_POINTS]


def _load_with_numba(path: Path) -> list[int]:
    from tdalbpc.search.native.functions import cached_functions

    functions = cached_functions(path.with_suffix(".py"))
    _owners.append(functions)
    return [function.address for function in functions]


def _entry_point(address: int) -> Callable[[bytes], int]:
    return _EntryPoint(address)


if __name__ == "__main__":
    given, kernel = examples(), link(sys.stdin.buffer.read(), Path(sys.argv[1]))
    kernel.bind(*given.of_pass)(*given.of_level)
    kernel.best_load(*given.of_best_load)
    kernel.best_loads(*given.of_best_loads)
    kernel.price_loads(*given.of_price_loads)
