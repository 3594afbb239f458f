"""A compiler for assembly-line balancing with task division.

The names in `__all__` are the public API; the modules behind them are not. Each is imported on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tdalbpc.errors import (
        BackendError,
        InfeasibleError,
        InputError,
        InvalidPlanError,
        SpecError,
        TdalbpcError,
        TdalbpcWarning,
    )
    from tdalbpc.importers import load
    from tdalbpc.importers.table import TableOptions
    from tdalbpc.line import Line
    from tdalbpc.plan import Plan
    from tdalbpc.planfile import plan_to_json, read_plan
    from tdalbpc.solving.compile import compile
    from tdalbpc.solving.decode import decode
    from tdalbpc.solving.solve import Progress, solve
    from tdalbpc.syntax.builder import LineBuilder
    from tdalbpc.syntax.parse import loads
    from tdalbpc.syntax.write import dumps
    from tdalbpc.verifier import verify

__version__ = "0.1.0"
__all__ = [
    "BackendError",
    "InfeasibleError",
    "InputError",
    "InvalidPlanError",
    "Line",
    "LineBuilder",
    "Plan",
    "Progress",
    "SpecError",
    "TableOptions",
    "TdalbpcError",
    "TdalbpcWarning",
    "compile",
    "decode",
    "dumps",
    "load",
    "loads",
    "plan_to_json",
    "read_plan",
    "solve",
    "verify",
]

_HOMES = {
    "Line": "line",
    "LineBuilder": "syntax.builder",
    "Plan": "plan",
    "Progress": "solving.solve",
    "TableOptions": "importers.table",
    "compile": "solving.compile",
    "decode": "solving.decode",
    "dumps": "syntax.write",
    "load": "importers",
    "loads": "syntax.parse",
    "plan_to_json": "planfile",
    "read_plan": "planfile",
    "solve": "solving.solve",
    "verify": "verifier",
}

if not TYPE_CHECKING:  # so that type checkers still catch a misspelt name

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'tdalbpc' has no attribute {name!r}")
        return getattr(import_module(f"tdalbpc.{_HOMES.get(name, 'errors')}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
