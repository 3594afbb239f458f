"""Compiles a line to a solver's file format."""

from collections.abc import Iterator

from tdalbpc.arguments import require_line
from tdalbpc.emit import TARGETS, emit
from tdalbpc.errors import InfeasibleError, InputError
from tdalbpc.formulations import formulate
from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.presolve import presolve as run_presolve
from tdalbpc.solving.overlong import overlong_reason, overlong_tasks
from tdalbpc.solving.question import check_formulation


def compile_chunks(
    line: Line, to: str, *, formulation: str = "tight", max_stations: int | None = None, presolve: bool = True
) -> Iterator[str]:
    """The text of `compile`, streamed. Any error is raised before the first chunk."""
    require_line(line, "compile")
    if to not in TARGETS:
        raise InputError(f"unknown format {to!r}: use one of {', '.join(TARGETS)}")
    if max_stations is not None and max_stations < 1:
        raise InputError("the most stations allowed must be at least 1")
    check_formulation(formulation, line)
    problem = lower(line)
    presolved = run_presolve(problem, enabled=presolve, max_stations=max_stations)
    # Asking whether too few stations suffice is a fair question, and its answer is an unsatisfiable file.
    if presolved.infeasible and max_stations is None:
        reason = overlong_reason(line, tasks) if (tasks := overlong_tasks(line)) else presolved.infeasible
        raise InfeasibleError(f"the line is infeasible: {reason}")
    return emit(formulate(problem, presolved, formulation, TARGETS[to]).model, to)


def compile(
    line: Line, to: str, *, formulation: str = "tight", max_stations: int | None = None, presolve: bool = True
) -> str:
    """The line's model as `mps`, `lp`, `mzn`, `smt2` or `omt`. The same line always gives the same text."""
    return "".join(
        compile_chunks(line, to, formulation=formulation, max_stations=max_stations, presolve=presolve)
    )
