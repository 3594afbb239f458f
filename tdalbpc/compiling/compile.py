"""Compiles a line to a solver's file format."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from tdalbpc.arguments import checked
from tdalbpc.compiling.holding import infeasible, last_problem
from tdalbpc.emit import SOLVER_BY_SUFFIX, TARGETS, WRITERS, emit
from tdalbpc.errors import InputError
from tdalbpc.files import StrPath, atomic_write
from tdalbpc.formulations import check_formulation, formulate
from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.lowering.goals import aims_of
from tdalbpc.plan import Plan
from tdalbpc.presolve import presolve as run_presolve
from tdalbpc.problem import Presolved
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.job import PRESOLVE, STRENGTHEN, Job, Ledger, Settings, level_of


class Compilation:
    """One question about a line, ready to be written in any format."""

    def __init__(
        self,
        line: Line,
        *,
        formulation: str = "tight",
        max_stations: int | None = None,
        level: int = STRENGTHEN,
        then: str | Sequence[str] | None = None,
        start_from: Plan | None = None,
        max_moves: int | None = None,
        notify: Callable[[str], None] | None = None,
    ) -> None:
        if max_stations is not None and max_stations < 1:
            raise InputError("the most stations allowed must be at least 1")
        check_formulation(formulation, lower(line))
        aims = aims_of(line, then, start_from, max_moves)
        self.formulation = formulation
        self.problem, self._known = last_problem(line, aims, max_stations, notify)
        self.presolved = run_presolve(self.problem, enabled=level >= PRESOLVE, max_stations=max_stations)
        # Asking whether too few stations suffice is a fair question, and its answer is an unsatisfiable file.
        if self.presolved.infeasible and max_stations is None:
            raise infeasible(line, self.presolved.infeasible)
        if level >= STRENGTHEN and not self.presolved.infeasible:
            self.presolved = self._strengthened(max_stations, notify or (lambda message: None))

    def _strengthened(self, max_stations: int | None, notify: Callable[[str], None]) -> Presolved:
        from tdalbpc.search.strengthen import strengthen

        stations = min(filter(None, (max_stations, self.problem.stations)), default=None)
        ledger = Ledger(problem := replace(self.problem, stations=stations))
        ledger.raise_bound(self.presolved.lower_bound, "presolve")
        for balance in filter(None, (self.presolved.balance, self._known)):
            if not balance_violations(problem, balance):
                ledger.offer(balance, "presolve")
        job = Job(
            problem, self.presolved, ledger, math.inf, Settings(formulation=self.formulation, notify=notify)
        )
        return strengthen(job, max_stations)

    def chunks(self, to: str) -> Iterator[str]:
        """The model's text, streamed. Any error is raised before the first chunk."""
        return emit(formulate(self.problem, self.presolved, self.formulation, TARGETS[to]).model, to)

    def warm_start(self, solver: str) -> Iterator[str]:
        """The best plan in hand, as values for every variable of the MPS or LP model."""
        formulation = formulate(self.problem, self.presolved, self.formulation)
        plans = filter(None, (self.presolved.balance or run_presolve(self.problem).balance, self._known))
        for balance in sorted(plans, key=self.problem.value):
            if values := formulation.encode(balance):
                return WRITERS[solver](values, self.problem.value(balance))
        raise InputError(
            "no plan was found that fits this model, so there is no warm start to write: "
            "leave out --start, or allow more stations"
        )


def check_format(to: str) -> None:
    if to not in TARGETS:
        raise InputError(f"unknown format {to!r}: use one of {', '.join(TARGETS)}")


def start_solver(start: StrPath | None, solver: str | None, formats: Sequence[str]) -> str | None:
    """The solver that a warm start is for: the one named, or else the one that its suffix stands for."""
    if start is None:
        if solver is not None:
            raise InputError("--start-for needs a file to write the warm start to (--start)")
        return None
    if not any(TARGETS[to] == "mip" for to in formats):
        raise InputError("a warm start belongs to an mps or lp model, and neither is being written")
    if solver is None and (solver := SOLVER_BY_SUFFIX.get(Path(start).suffix.lower())) is None:
        suffixes = ", ".join(f"{suffix} for {name}" for suffix, name in SOLVER_BY_SUFFIX.items())
        raise InputError(f"name the solver of the warm start with --start-for, or by its suffix: {suffixes}")
    if solver not in WRITERS:
        raise InputError(f"no warm start can be written for {solver!r}: use one of {', '.join(WRITERS)}")
    return solver


@checked
def compile(
    line: Line,
    to: str,
    *,
    formulation: str = "tight",
    max_stations: int | None = None,
    optimise: int | None = None,
    presolve: bool = True,
    then: str | Sequence[str] | None = None,
    start_from: Plan | None = None,
    max_moves: int | None = None,
    start: StrPath | None = None,
    start_for: str | None = None,
) -> str:
    """The line's model as `mps`, `lp`, `mzn`, `smt2` or `omt`. The same line always gives the same text.

    `optimise` is the level: 0 has no presolve, as with `presolve=False`, and 1 has. 2, the default, adds
    price rows, and takes the horizon and the warm start from a short run of the search.
    With `start_from` or `then`, the model minimises the last of the objectives that `solve` would take in
    turn, and holds the earlier ones. `start` is a file to write a warm start to, for the solver `start_for`.
    """
    check_format(to)
    solver = start_solver(start, start_for, [to])
    compilation = Compilation(
        line,
        formulation=formulation,
        max_stations=max_stations,
        level=level_of(optimise, presolve),
        then=then,
        start_from=start_from,
        max_moves=max_moves,
    )
    text = "".join(compilation.chunks(to))
    if start is not None and solver:
        chunks = compilation.warm_start(solver)
        with atomic_write(start) as stream:
            stream.writelines(chunks)
    return text
