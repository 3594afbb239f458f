"""A compiler for assembly-line balancing with task division.

The names in `__all__` are the public API; the modules behind them are not. Each is imported on first use.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from tdalbpc.compiling.compile import compile
    from tdalbpc.compiling.decode import decode
    from tdalbpc.errors import (
        BackendError,
        InfeasibleError,
        InputError,
        InvalidPlanError,
        SpecError,
        TdalbpcError,
        TdalbpcWarning,
    )
    from tdalbpc.exporting import export
    from tdalbpc.importers import load
    from tdalbpc.importers.table import TableOptions
    from tdalbpc.importers.update import SpecChange, SpecUpdate, update_spec
    from tdalbpc.line import Line
    from tdalbpc.plan import Plan
    from tdalbpc.planfile import plan_to_json, read_plan
    from tdalbpc.rebalanced import RebalanceChoice, Rebalancing
    from tdalbpc.reports.diff import PlanDiff, diff
    from tdalbpc.reports.report import Report, report
    from tdalbpc.solving.certify import certify
    from tdalbpc.solving.rebalance import rebalance
    from tdalbpc.solving.solve import Progress, solve
    from tdalbpc.studies.batch import BatchResult, BatchRun, batch
    from tdalbpc.studies.divide import divide
    from tdalbpc.studies.suggest import Suggestion, suggest
    from tdalbpc.studies.sweep import sweep
    from tdalbpc.studies.sweep_result import SweepPoint, SweepResult
    from tdalbpc.studies.train import Training, TrainingChoice, suggest_training
    from tdalbpc.syntax.builder import LineBuilder
    from tdalbpc.syntax.parse import loads
    from tdalbpc.syntax.retime import retime
    from tdalbpc.syntax.write import dumps
    from tdalbpc.verifier import verify
    from tdalbpc.verifier.proofs import ConfirmedBound, verify_proof

__version__ = "0.1.0"
__all__ = [
    "BackendError",
    "BatchResult",
    "BatchRun",
    "ConfirmedBound",
    "InfeasibleError",
    "InputError",
    "InvalidPlanError",
    "Line",
    "LineBuilder",
    "Plan",
    "PlanDiff",
    "Progress",
    "RebalanceChoice",
    "Rebalancing",
    "Report",
    "SpecChange",
    "SpecError",
    "SpecUpdate",
    "Suggestion",
    "SweepPoint",
    "SweepResult",
    "TableOptions",
    "TdalbpcError",
    "TdalbpcWarning",
    "Training",
    "TrainingChoice",
    "batch",
    "certify",
    "compile",
    "decode",
    "diff",
    "divide",
    "dumps",
    "export",
    "load",
    "loads",
    "plan_to_json",
    "read_plan",
    "rebalance",
    "report",
    "retime",
    "solve",
    "suggest",
    "suggest_training",
    "sweep",
    "update_spec",
    "verify",
    "verify_proof",
]

_HOMES = {
    "BatchResult": "studies.batch",
    "BatchRun": "studies.batch",
    "ConfirmedBound": "verifier.proofs",
    "Line": "line",
    "LineBuilder": "syntax.builder",
    "Plan": "plan",
    "PlanDiff": "reports.diff",
    "Progress": "solving.solve",
    "RebalanceChoice": "rebalanced",
    "Rebalancing": "rebalanced",
    "Report": "reports.report",
    "SpecChange": "importers.update",
    "SpecUpdate": "importers.update",
    "Suggestion": "studies.suggest",
    "SweepPoint": "studies.sweep_result",
    "SweepResult": "studies.sweep_result",
    "TableOptions": "importers.table",
    "Training": "studies.train",
    "TrainingChoice": "studies.train",
    "batch": "studies.batch",
    "certify": "solving.certify",
    "compile": "compiling.compile",
    "decode": "compiling.decode",
    "diff": "reports.diff",
    "divide": "studies.divide",
    "dumps": "syntax.write",
    "export": "exporting",
    "load": "importers",
    "loads": "syntax.parse",
    "plan_to_json": "planfile",
    "read_plan": "planfile",
    "rebalance": "solving.rebalance",
    "report": "reports.report",
    "retime": "syntax.retime",
    "solve": "solving.solve",
    "suggest": "studies.suggest",
    "suggest_training": "studies.train",
    "sweep": "studies.sweep",
    "update_spec": "importers.update",
    "verify": "verifier",
    "verify_proof": "verifier.proofs",
}

if not TYPE_CHECKING:  # so that type checkers still catch a misspelt name

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'tdalbpc' has no attribute {name!r}")
        return getattr(import_module(f"tdalbpc.{_HOMES.get(name, 'errors')}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
