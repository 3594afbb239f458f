"""Finds the fewest rules to drop from an infeasible line or equipment to add, and what it then needs."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import combinations, islice
from typing import NamedTuple

from tdalbpc.explaining.conflict import TRY_SHARE, seek_any_plan
from tdalbpc.explaining.equipment import equipment_remedy, fixed_values, unfixed
from tdalbpc.explaining.relaxing import Statement, constraints, only
from tdalbpc.line import Limit, Line, OriginKey
from tdalbpc.lowering import lower
from tdalbpc.lowering.lift import lift, site_of
from tdalbpc.plan import Plan, counted
from tdalbpc.problem import Balance
from tdalbpc.problem.job import Found, Ledger
from tdalbpc.problem.sites import with_fewest_new
from tdalbpc.runner import Runner
from tdalbpc.syntax.statements import NewLimit, Word
from tdalbpc.syntax.write import place_statement, write

# In the order in which a plant would rather give them up.
RULES = (
    "place",
    "together",
    "apart",
    "split",
    "limit",
    "peak",
    "new stations",
    "stations",
    "workers",
    "absent",
)
MOST_SETS = 200  # tried one by one, smallest first, before rules are put back one at a time instead
MOST_REMEDIES = 3  # shown, of those that are equally small
SOLVE_SECONDS = 2.0  # for the best plan without the rules
EQUIPMENT_SHARE = 0.5  # of the time, before the rules are tried


class _Remedy(NamedTuple):
    dropped: tuple[Statement, ...]
    balance: Balance


def remedies(line: Line, runner: Runner, deadline: float) -> list[str]:
    """Lines of text, or none if neither the plant's rules nor its equipment is to blame, or time runs out."""
    if not fixed_values(line):
        return _Remedies(line, runner, deadline).describe()
    equipment = equipment_remedy(line, runner, runner.now() + EQUIPMENT_SHARE * (deadline - runner.now()))
    rules = _Remedies(line, runner, deadline).describe()
    if equipment and rules:
        return [*equipment, f"Or {rules[0][0].lower()}{rules[0][1:]}", *rules[1:]]
    return equipment or rules or _rules_and_equipment(line, runner, deadline)


def _rules_and_equipment(line: Line, runner: Runner, deadline: float) -> list[str]:
    """The rules that stand in the way wherever the equipment is, and the equipment that is then missing."""
    halfway = runner.now() + EQUIPMENT_SHARE * (deadline - runner.now())
    if not (found := _Remedies(unfixed(line), runner, halfway).smallest()):
        return []
    dropped = found[0].dropped
    if not (equipment := equipment_remedy(_without(line, dropped), runner, deadline)):
        return []
    rules = "this rule" if len(dropped) == 1 else f"these {len(dropped)} rules"
    texts = (f"  {conflict.text}" for conflict, _ in dropped)
    return [
        f"Two changes are needed. First, drop {rules}:",
        *texts,
        f"Then, {equipment[0][0].lower()}{equipment[0][1:]}",
        *equipment[1:],
    ]


def _without(line: Line, dropped: tuple[Statement, ...]) -> Line:
    stated = {key for _, keys in constraints(line) for key in keys}
    relaxed = only(line, stated.difference(*(keys for _, keys in dropped)))
    has_head_count = relaxed.stations or relaxed.workers or relaxed.has_operators
    return replace(relaxed, cycle=line.cycle) if has_head_count else relaxed


class _Remedies:
    def __init__(self, line: Line, runner: Runner, deadline: float) -> None:
        self.line, self.runner, self.deadline = line, runner, deadline
        statements = constraints(line)
        self.rules = [each for rule in RULES for each in statements if each[1][0][0] == rule]
        self.least = 1  # no smaller set of rules helps

    def describe(self) -> list[str]:
        if not (found := self.smallest()):
            return []
        count = len(found[0].dropped)
        head = "Drop or loosen this rule" if count == 1 else f"Drop or loosen these {count} rules"
        if all(_brings_back(remedy) for remedy in found):
            head = "Bring back this operator" if count == 1 else f"Bring back these {count} operators"
        lines = [f"{head}{'' if count == self.least else ' (fewer might do)'}:"]
        for number, remedy in enumerate(found):
            lines += ["Or this one:" if count == 1 else "Or these:"] * bool(number)
            lines += [f"  {conflict.text}" for conflict, _ in remedy.dropped]
            lines.append(self._outcome(remedy, len(found) - number))
        return lines

    def _seconds_left(self) -> float:
        return 0 if self.runner.stop.is_set() else max(0, self.deadline - self.runner.now())

    def _try(self, dropped: tuple[Statement, ...]) -> Ledger:
        return seek_any_plan(
            self.runner, lower(_without(self.line, dropped)), self._seconds_left() * TRY_SHARE
        )

    def smallest(self) -> list[_Remedy]:
        if not self.rules or not (balance := self._try(tuple(self.rules)).balance):
            return []
        found: list[_Remedy] = []
        sets = (
            dropped for size in range(1, len(self.rules) + 1) for dropped in combinations(self.rules, size)
        )
        all_refuted = True
        for dropped in islice(sets, MOST_SETS):
            if (
                not self._seconds_left()
                or len(found) == MOST_REMEDIES
                or (found and len(dropped) > len(found[0].dropped))
            ):
                break
            self.least = len(dropped) if all_refuted else self.least
            ledger = self._try(dropped)
            all_refuted &= ledger.infeasible
            found += [_Remedy(dropped, ledger.balance)] if ledger.balance else []
        return found or [self._put_back(_Remedy(tuple(self.rules), balance))]

    def _put_back(self, best: _Remedy) -> _Remedy:
        for rule in reversed(best.dropped):
            rest = tuple(other for other in best.dropped if other is not rule)
            if self._seconds_left() and (balance := self._try(rest).balance):
                best = _Remedy(rest, balance)
        return best

    def _outcome(self, remedy: _Remedy, shares: int) -> str:
        line = _without(self.line, remedy.dropped)
        problem, seconds = lower(line), min(SOLVE_SECONDS, self._seconds_left() / shares)
        ledger = self.runner.minimise(
            problem, self.runner.now() + seconds, Found(remedy.balance, "search")
        ).ledger
        plan = lift(line, problem, with_fewest_new(problem, ledger.balance or remedy.balance))
        size = counted(plan.workers or len(plan.plan), "worker" if plan.workers else "station")
        size = size if line.cycle else f"a cycle time of {plan.cycle} with {size}"
        dropped, hedge = "it" if len(remedy.dropped) == 1 else "them", "" if ledger.settled else "at most "
        change = "With them" if _brings_back(remedy) else f"Without {dropped}"
        text = f"{change}, the line needs {hedge}{size}."
        loosened = [_loosened(self.line, keys[0], plan) for _, keys in remedy.dropped]
        if all(loosened):
            text += f" The same plan also fits {' and '.join(f'`{each}`' for each in loosened)}."
        return text


def _brings_back(remedy: _Remedy) -> bool:
    return all(keys[0][0] == "absent" for _, keys in remedy.dropped)


def _loosened(line: Line, key: OriginKey, plan: Plan) -> str | None:
    """The rule, made just loose enough for a plan, if it has a number to loosen."""
    match key:
        case (("stations" | "workers") as keyword,):
            return f"{keyword} {getattr(plan, str(keyword))}"
        case ("new stations",):
            return f"new stations {sum(station.id is None for station in plan.plan)}"
        case "place", int(number):
            task, first, last = line.places[number]
            own = [s for s in plan.plan if any(entry.id == line.tasks[task].id for entry in s.tasks)]
            used = [site_of(line, s.id).declared if line.declared else s.number for s in own]
            if all(used):  # no range takes in a new station
                return write(place_statement(line, task, min(first, *used), max(last, *used)))
        case "limit", int(number):
            limit = line.limits[number]
            return write(
                NewLimit(Word(limit.attribute), Word(f"{max(_uses(line, limit, plan)):f}"), limit.kinds)
            )
    return None


def _uses(line: Line, limit: Limit, plan: Plan) -> Iterator[Decimal]:
    for station in plan.plan:
        tasks = (line.tasks[line.index[entry.id]] for entry in station.tasks)
        values = [value for task in tasks for name, value in task.attributes if name == limit.attribute]
        yield Decimal(len(set(values)) if limit.kinds else sum(map(Decimal, values)))
