"""Maps the solution file of a run made elsewhere back to a verified plan."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from tdalbpc.arguments import checked
from tdalbpc.backends.solutions import read_solution
from tdalbpc.compiling.holding import last_problem
from tdalbpc.errors import InvalidPlanError
from tdalbpc.files import StrPath
from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.lowering.goals import aims_of, in_turn
from tdalbpc.lowering.lift import lift
from tdalbpc.lowering.results import checked_plan, further_results
from tdalbpc.plan import Plan
from tdalbpc.presolve import presolve
from tdalbpc.problem import Balance, Problem
from tdalbpc.problem.check import balance_violations
from tdalbpc.problem.job import PRESOLVE, STRENGTHEN, Job, Ledger, Settings, level_of
from tdalbpc.tidying import tidy
from tdalbpc.verifier import verify


@checked
def decode(
    line: Line,
    solution: StrPath,
    *,
    then: str | Sequence[str] | None = None,
    start_from: Plan | None = None,
    max_moves: int | None = None,
    optimise: int | None = None,
    notify: Callable[[str], None] | None = None,
) -> Plan:
    """The plan in a solver's solution file. It is `optimal` only if our own bound meets it.

    Given the `then`, `start_from` and `max_moves` of `compile`, the plan reports those objectives too.
    The model may be of any level. `optimise` only sets the effort for the bound: at 2, a short search.
    """
    level, settings = level_of(optimise), Settings(notify=notify or (lambda message: None))
    aims = aims_of(line, then, start_from, max_moves)
    problems = [lower(line, aims.question)]
    if line.together:  # a model compiled by release 0d84582 has variables for every task of such a group
        problems.append(lower(line, aims.question, fused=False))

    def compiled() -> Iterator[Problem]:
        """Lazy, because only a file without names needs them, and a further goal's takes a search."""
        yield from [last_problem(line, aims)[0]] if aims.goals else problems
        if line.exact_cycle != line.cycle:  # release bd46d1b compiled it at the takt rounded down
            yield last_problem(replace(line, takt=None), aims)[0]

    problem, balance, has_objective = read_solution(Path(solution), problems, compiled())
    if faults := balance_violations(problem, balance):
        if balance.stations:
            # The verifier has the better words. The metrics are ours, so they are no fault of the solution.
            faults = verify(line, replace(lift(line, problem, balance), metrics=None)) or faults
        raise InvalidPlanError("\n  ".join([f"{solution} is not a valid plan for this line:", *faults]))

    def problems_of(reached: Balance) -> list[Problem]:
        return [problem, *in_turn(problem, aims.goals, lambda _: reached)]

    # Tidying for the first objective alone could undo what the solver did for a further one.
    if has_objective or aims.goals:
        balance = tidy(problems_of(balance)[-1], _closed_up(problem, balance))
    first, *further = (_ledger(each, balance, level, settings) for each in problems_of(balance))
    reached = further_results(line, dict(zip(aims.goals, further, strict=True)), balance)
    moves = problem.moves(balance) if start_from else None
    return checked_plan(line, first, balance, backend="decode", found_by="decode", then=reached, moves=moves)


def _ledger(problem: Problem, balance: Balance, level: int, settings: Settings) -> Ledger:
    ledger, presolved = Ledger(problem), presolve(problem, enabled=level >= PRESOLVE, known=balance)
    ledger.offer(balance, "decode")
    ledger.raise_bound(presolved.lower_bound, "presolve", presolved.proof)
    if level >= STRENGTHEN and not ledger.settled:
        from tdalbpc.search.strengthen import strengthen

        strengthen(Job(problem, presolved, ledger, math.inf, settings))
    return ledger


def _closed_up(problem: Problem, balance: Balance) -> Balance:
    """Without the empty stations past all that a window or the old plan names.

    `tidy` checks the plan for each station that it closes, which takes hours if there are many thousands.
    """
    named = [item.first - 1 for item in problem.items]
    named.append(problem.last_numbered_home)
    kept = max(named)
    return Balance(tuple(each for number, each in enumerate(balance.stations) if each.steps or number < kept))
