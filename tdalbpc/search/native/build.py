"""Compiles the kernel with Numba. Run as a program, with the path of the file to write."""

import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from filelock import FileLock
from llvmlite import binding as llvm

from tdalbpc.search.native import cache
from tdalbpc.search.native.functions import linkable_functions
from tdalbpc.search.native.layout import ENTRY_POINTS
from tdalbpc.search.native.link import IN_NUMBAS_CACHE, host_machine

LOCK_SECONDS = 120
RUNTIME_PREFIXES = ("Py", "_Py", "numba_", "NRT_")


def object_code() -> bytes:
    module, *others = map(_llvm_module, ENTRY_POINTS, linkable_functions())
    for other in others:
        module.link_in(other)
    module.link_in(_stubs(module))
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name not in ENTRY_POINTS:
            value.linkage = "internal"  # nothing else in the process may mistake a stub for the real thing
            if value.is_function:
                value.add_function_attribute("alwaysinline")
    machine, tuning = host_machine(), llvm.create_pipeline_tuning_options(speed_level=3)
    builder = llvm.create_pass_builder(machine, tuning)
    builder.getModulePassManager().run(module, builder)
    code: bytes = machine.emit_object(module)
    return code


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


def _try_out(code: bytes, path: Path) -> None:
    """In a new process, so that this one outlives code that crashes."""
    command = [sys.executable, "-P", "-m", "tdalbpc.search.native.link", str(path)]
    # What goes into Numba's cache must be optimised by Numba.
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_OPT"}
    trial = subprocess.run(command, input=code, stderr=subprocess.PIPE, env=environment)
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
