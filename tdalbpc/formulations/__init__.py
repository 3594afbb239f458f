"""States a problem as a model, in the paper's formulation or the tight one. No file format is known here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from tdalbpc.errors import InputError
from tdalbpc.formulations import encoding, notes, paper, tight_cp, tight_mip, tight_smt
from tdalbpc.formulations.builder import Builder, UnsatisfiableError
from tdalbpc.formulations.frame import Frame
from tdalbpc.formulations.model import Model, Target
from tdalbpc.formulations.names import FINDINGS, UNUSED, read_balance, spec_mark
from tdalbpc.formulations.windows import paper_frame, tight_frame
from tdalbpc.problem import Balance, Presolved, Problem
from tdalbpc.problem.objectives import NEW_STATIONS, SPREAD

# In terms: occurrences of a variable in a constraint. pysmt keeps an object for each, and so allows fewer.
MAX_MODEL_TERMS: dict[Target, int] = {"mip": 20_000_000, "cp": 20_000_000, "smt": 4_000_000}


class _Idiom(Protocol):
    def size(self, frame: Frame) -> int: ...

    def build(self, builder: Builder, frame: Frame, objective: int) -> None: ...


class _Recipe(NamedTuple):
    frame: Callable[[Problem, Presolved], Frame]
    idioms: dict[Target, _Idiom]


FORMULATIONS = {
    "tight": _Recipe(tight_frame, {"mip": tight_mip, "cp": tight_cp, "smt": tight_smt}),
    "paper": _Recipe(paper_frame, {"mip": paper, "cp": paper, "smt": paper}),
}


@dataclass(frozen=True)
class Formulation:
    """A model whose optimum is that of the problem, and the way from its solutions to balances and back."""

    problem: Problem
    model: Model
    frame: Frame | None = None  # none if it was plain from the start that there is no solution

    def decode(self, values: Mapping[str, int]) -> Balance:
        return read_balance(self.problem, values)

    def encode(self, balance: Balance) -> dict[str, int] | None:
        """A value for every variable, or None if the model excludes this (valid) balance."""
        return encoding.encode(self.model, self.frame, balance) if self.frame else None


def check_formulation(name: str, problem: Problem) -> None:
    if name not in FORMULATIONS:
        raise InputError(f"unknown formulation {name!r}: use {' or '.join(FORMULATIONS)}")
    if name == "paper" and problem.source.statements:  # it has tasks, their pieces and the plant rules
        named = ", ".join(f"`{statement}`" for statement in problem.source.statements)
        raise InputError(f"the paper's formulation has no {named}: use --formulation tight")


def formulate(
    problem: Problem, presolved: Presolved, name: str = "tight", target: Target = "mip"
) -> Formulation:
    """Where no plan fits presolve's horizon, the model is well formed and has no solution."""
    check_formulation(name, problem)
    if problem.objective.counts_idle_time:
        raise InputError(f"the objective {problem.objective} is not linear, so no compiled model has it")
    if problem.objective in (SPREAD, NEW_STATIONS):
        raise InputError(f"no compiled model has the objective {problem.objective}: only the search does")
    try:
        return _build(problem, presolved, name, target)
    except UnsatisfiableError as reason:
        return Formulation(problem, _contradiction(problem, name, str(reason)))


def _build(problem: Problem, presolved: Presolved, name: str, target: Target) -> Formulation:
    recipe = FORMULATIONS[name]
    frame, idiom = recipe.frame(problem, presolved), recipe.idioms[target]
    if (terms := idiom.size(frame)) > MAX_MODEL_TERMS[target]:
        raise InputError(
            f"the model would have about {terms:,} terms, over the model size limit of "
            f"{MAX_MODEL_TERMS[target]:,}: solve this line with --backend search, which needs no model"
        )
    builder = Builder(spec_mark(problem))
    objective = builder.variable(problem.objective.name, *frame.objective_range())
    comments = [*notes.heading(problem, name)]
    if presolved.is_strengthened:
        comments += notes.findings(frame, presolved)
        if target == "mip":
            comments.append(_state_findings(builder, presolved))
    idiom.build(builder, frame, objective)
    comments += notes.legend(frame, any(variable.name == UNUSED for variable in builder.variables))
    return Formulation(problem, builder.model(objective, comments), frame)


def _state_findings(builder: Builder, presolved: Presolved) -> str:
    """In the first rows. So a solution without names tells its model, whatever a later search finds."""
    for name, field in FINDINGS.items():
        value = getattr(presolved, field) or 0
        builder.row(f"states_{name}", [(1, builder.variable(name, value, value))], ">=", 0)
    return "The fixed variables known_... only let `tdalbpc decode` read a solution that has no names."


def _contradiction(problem: Problem, name: str, reason: str) -> Model:
    """Two rows that clash. Crossed bounds would be shorter, but some readers take those for a broken file."""
    builder = Builder(spec_mark(problem))
    objective = builder.variable(problem.objective.name, 0, 2)
    builder.row("no_plan_below", [(1, objective)], "<=", 0)
    builder.row("no_plan_above", [(1, objective)], ">=", 1)
    heading = notes.heading(problem, name)
    return builder.model(objective, [*heading, f"This model has no solution: {reason}."])
