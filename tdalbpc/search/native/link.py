"""Links the kernel's object code into this process."""

import ctypes
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from llvmlite import binding as llvm

from tdalbpc.search.beam import Expand, Kernel
from tdalbpc.search.native.layout import examples, layout_of

ENTRY_POINTS = ("tdalbpc_expand", "tdalbpc_best_load", "tdalbpc_best_loads")
# ctypes lets go of the interpreter's lock for the call, so threads run side by side.
_EntryPoint = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_char_p, ctypes.c_char_p, ctypes.c_char_p)
_engines: list[Any] = []  # they own the machine code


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


def link(code: bytes) -> Kernel:
    machine = host_machine()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _engines.append(engine)
    expand, best_load, best_loads = (_entry_point(engine, name) for name in ENTRY_POINTS)
    of_pass, of_level, of_best_load, of_best_loads = map(layout_of, examples())

    def bind(*arguments: object) -> Expand:
        return partial(call_expand, arguments, of_pass.pack(arguments))

    def call_expand(_kept_alive: object, words: bytes, *arguments: object) -> int:
        return expand(words + of_level.pack(arguments))

    return Kernel(
        bind,
        lambda *arguments: best_load(of_best_load.pack(arguments)),
        lambda *arguments: best_loads(of_best_loads.pack(arguments)),
    )


def _entry_point(engine: Any, name: str) -> Callable[[bytes], int]:
    function = _EntryPoint(engine.get_function_address(name))
    return lambda words: function(words, words, words)
