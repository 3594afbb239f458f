"""Names the few skills that would save a worker, shorten the cycle, or give a line a plan at all."""

import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal, InvalidOperation

from tdalbpc import search
from tdalbpc.arguments import checked
from tdalbpc.errors import InputError
from tdalbpc.explaining.lessons import Lesson, tasks_of, with_lessons
from tdalbpc.explaining.training import Trained, TrainingSearch
from tdalbpc.limits import MAX_DECIMALS, MAX_PACE, MIN_PACE
from tdalbpc.line import Line
from tdalbpc.lowering import lower
from tdalbpc.lowering.goals import first_valid
from tdalbpc.plan import Plan, objective_value
from tdalbpc.problem.job import Settings, machine_cores
from tdalbpc.runner import Runner
from tdalbpc.solving.solve import Progress, check_time_limit, solve
from tdalbpc.syntax.retime import rescale, retime
from tdalbpc.syntax.write import dumps

# Shares of the time that is left: for the line as it is, and for the search. The rest is for the final plans.
BEFORE_SHARE, SEARCH_SHARE = 0.2, 0.85


@dataclass(frozen=True)
class TrainingChoice:
    """`after` is a verified plan of `line`, which has the `statements` in place of those that it `replaces`.

    `skills` are those of the statements that are to be learnt. Any others keep the rest of a replaced one.
    """

    skills: tuple[str, ...]
    statements: tuple[str, ...]
    replaces: tuple[str, ...]
    after: Plan = field(repr=False)
    line: Line = field(repr=False)
    gain: Decimal | None  # in workers or cycle time; None if the line had no plan


@dataclass(frozen=True)
class Training:
    """The `choices` are alternatives, best first. Each is one skill, unless no single one was found to help.

    `ruled_out` is what is proved to gain nothing: "any training" or "any single skill". If `complete`, no
    single skill gains more than the last choice does, unless it is a choice itself.
    """

    before: Plan
    pace: Decimal
    choices: tuple[TrainingChoice, ...] = ()
    ruled_out: str | None = None
    complete: bool = False
    everyone_trained: Decimal | None = None  # the best value found if all learn everything, if that gains


@checked
def suggest_training(
    line: Line,
    pace: str | Decimal | float = 100,
    *,
    backend: str = "auto",
    time_limit: float = 60.0,
    threads: int | None = None,
    notify: Callable[[str], None] | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Training:
    """Look for a machine or a task that an operator who is present should learn, up to `pace` percent.

    `time_limit` is for the whole search. The other options are those of `solve`. `backend` solves the line
    as it is and with each choice, while the many short solves between are the built-in search's.
    """
    check_time_limit(time_limit)
    percent = _percent(pace)
    if not line.has_operators:
        raise InputError("there is nobody to train: the line has no `operator` statements")
    deadline, stop = time.monotonic() + time_limit, stop or threading.Event()

    def left() -> float:
        return max(deadline - time.monotonic(), 0)

    def solve_in(share: float, own: Line, hint: Plan | None) -> Plan:
        return solve(
            own,
            backend=backend,
            time_limit=left() * share,
            threads=threads,
            then="none",
            notify=notify,
            progress=progress,
            stop=stop,
            hint=hint,
            explain=False,
        )

    search.prepare(len(line.tasks), notify or (lambda message: None), lambda: 0 if stop.is_set() else left())
    before = solve_in(BEFORE_SHARE, line, None)
    if not line.operators:
        return Training(before, percent, ruled_out="any training", complete=True)
    # The first percentage in a spec adds a decimal, and what finer rounding gains is not due to training.
    decimals = retime(with_lessons(line, [Lesson(0, 0)], percent)).decimals
    finer = rescale(line, max(decimals, line.decimals))
    level = before if finer is line else solve_in(BEFORE_SHARE / 2, finer, before)
    runner = Runner("search", Settings(threads=threads or machine_cores()), stop)
    trials = TrainingSearch(finer, percent, level, runner, time.monotonic() + SEARCH_SHARE * left())
    found, choices = trials.run(), []
    if before.status in ("feasible", "unknown"):  # so that no skill gets the credit for a longer search
        again = solve_in(1 / (len(found) + 1), line, trials.before)
        before = min(again, before, key=objective_value)
    for number, trained in enumerate(found):
        lessons = _smallest(finer, trained, percent)
        own = _without_origins(retime(with_lessons(line, lessons, percent)))
        after = solve_in(1 / (len(found) - number), own, trained.plan)
        if objective_value(after) < min(objective_value(before), objective_value(trials.before)):
            gain = objective_value(before) - objective_value(after) if before.plan else None
            choices.append(TrainingChoice(*_statements(line, lessons, percent), after, own, gain))
    choices = sorted({each.skills: each for each in choices}.values(), key=lambda c: objective_value(c.after))
    no_single = trials.is_complete and all(each.additions[1:] for each in found)
    ruled_out = "any training" if trials.is_hopeless else "any single skill" if no_single else None
    everyone = [objective_value(each.after) for each in choices]
    everyone += [objective_value(trials.everyone.plan)] if trials.everyone else []
    best = min((value for value in everyone if value < objective_value(before)), default=None)
    return Training(before, percent, tuple(choices), ruled_out, trials.is_complete, best)


def _percent(pace: str | Decimal | float) -> Decimal:
    try:
        value = Decimal(str(pace).strip().removesuffix("%"))
        if MIN_PACE <= value <= MAX_PACE and value == round(value, MAX_DECIMALS):
            return Decimal(f"{value.normalize():f}")
    except InvalidOperation:
        pass
    raise InputError(f"the pace must be from {MIN_PACE}% to {MAX_PACE:,}%, such as 80%, not '{pace}'")


def _without_origins(line: Line) -> Line:
    """Its skills are no longer numbered as the spec's are."""
    return replace(line, origins={key: each for key, each in line.origins.items() if key[0] != "skill"})


def _smallest(line: Line, found: Trained, pace: Decimal) -> list[Lesson]:
    """One task is less to learn than its machine, so it takes that one's place if the plan still holds."""
    lessons = list(found.additions)
    held = line if line.cycle else replace(line, cycle=found.value)
    for at, (operator, work) in enumerate(found.additions):
        [station] = [each for each in found.plan.plan if line.operators[operator].id in each.operators]
        tasks = {line.index[entry.id] for entry in station.tasks}.intersection(tasks_of(line, work))
        if len(tasks) == 1 and work not in tasks:
            fewer = [*lessons[:at], Lesson(operator, tasks.pop()), *lessons[at + 1 :]]
            own = with_lessons(held, fewer, pace)
            lessons = fewer if first_valid(own, lower(own), found.plan) else lessons
    return lessons


def _statements(
    line: Line, lessons: Sequence[Lesson], pace: Decimal
) -> tuple[tuple[str, ...], tuple[str, ...], tuple[str, ...]]:
    """The skills to learn, all the new statements, and the old ones that these replace."""
    untrained = replace(line, operators=tuple(replace(each, skills=()) for each in line.operators))
    old, new, bare = (
        dict.fromkeys(dumps(each).split("\n"))
        for each in (line, with_lessons(line, lessons, pace), with_lessons(untrained, lessons, pace))
    )
    added = tuple(text for text in new if text not in old)
    return tuple(text for text in added if text in bare), added, tuple(t for t in old if t not in new)
