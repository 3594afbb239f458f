"""Finds the fewest plant rules or limits to drop from an infeasible line, and what it then needs."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import combinations, islice
from typing import NamedTuple

from tdalbpc.explaining.conflict import TRY_SHARE, seek_any_plan
from tdalbpc.explaining.relaxing import Statement, constraints, only
from tdalbpc.line import Limit, Line, OriginKey
from tdalbpc.lowering import lower
from tdalbpc.lowering.lift import lift
from tdalbpc.plan import Plan
from tdalbpc.problem import Balance
from tdalbpc.problem.job import Found, Ledger
from tdalbpc.runner import Runner
from tdalbpc.syntax.statements import NewLimit, Pin, Word
from tdalbpc.syntax.write import write

# In the order in which a plant would rather give them up.
RULES = ("place", "together", "apart", "split", "limit", "peak", "stations", "workers")
MOST_SETS = 200  # tried one by one, smallest first, before rules are put back one at a time instead
MOST_REMEDIES = 3  # shown, of those that are equally small
SOLVE_SECONDS = 2.0  # for the best plan without the rules


class _Remedy(NamedTuple):
    dropped: tuple[Statement, ...]
    balance: Balance


def remedies(line: Line, runner: Runner, deadline: float) -> list[str]:
    """Lines of text, or none if the plant's rules are not to blame or time runs out."""
    return _Remedies(line, runner, deadline).describe()


class _Remedies:
    def __init__(self, line: Line, runner: Runner, deadline: float) -> None:
        self.line, self.runner, self.deadline = line, runner, deadline
        statements = constraints(line)
        self.keys = {key for _, keys in statements for key in keys}
        self.rules = [each for rule in RULES for each in statements if each[1][0][0] == rule]
        self.least = 1  # no smaller set of rules helps

    def describe(self) -> list[str]:
        if not (found := self._smallest() if self.rules else []):
            return []
        count = len(found[0].dropped)
        head = "Drop or loosen this rule" if count == 1 else f"Drop or loosen these {count} rules"
        lines = [f"{head}{'' if count == self.least else ' (fewer might do)'}:"]
        for number, remedy in enumerate(found):
            lines += ["Or this one:" if count == 1 else "Or these:"] * bool(number)
            lines += [f"  {conflict.text}" for conflict, _ in remedy.dropped]
            lines.append(self._outcome(remedy, len(found) - number))
        return lines

    def _seconds_left(self) -> float:
        return 0 if self.runner.stop.is_set() else max(0, self.deadline - self.runner.now())

    def _without(self, dropped: tuple[Statement, ...]) -> Line:
        relaxed = only(self.line, self.keys.difference(*(keys for _, keys in dropped)))
        return replace(relaxed, cycle=self.line.cycle) if relaxed.stations or relaxed.workers else relaxed

    def _try(self, dropped: tuple[Statement, ...]) -> Ledger:
        return seek_any_plan(self.runner, lower(self._without(dropped)), self._seconds_left() * TRY_SHARE)

    def _smallest(self) -> list[_Remedy]:
        if not (balance := self._try(tuple(self.rules)).balance):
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
        line = self._without(remedy.dropped)
        problem, seconds = lower(line), min(SOLVE_SECONDS, self._seconds_left() / shares)
        ledger = self.runner.minimise(
            problem, self.runner.now() + seconds, Found(remedy.balance, "search")
        ).ledger
        plan = lift(line, problem, ledger.balance or remedy.balance)
        count = plan.workers or plan.stations
        size = f"{count} {'worker' if plan.workers else 'station'}{'s' * (count != 1)}"
        size = size if line.cycle else f"a cycle time of {plan.cycle} with {size}"
        dropped, hedge = "it" if len(remedy.dropped) == 1 else "them", "" if ledger.settled else "at most "
        text = f"Without {dropped}, the line needs {hedge}{size}."
        loosened = [_loosened(self.line, keys[0], plan) for _, keys in remedy.dropped]
        if all(loosened):
            text += f" The same plan also fits {' and '.join(f'`{each}`' for each in loosened)}."
        return text


def _loosened(line: Line, key: OriginKey, plan: Plan) -> str | None:
    """The rule, made just loose enough for a plan, if it has a number to loosen."""
    match key:
        case (("stations" | "workers") as keyword,):
            return f"{keyword} {getattr(plan, str(keyword))}"
        case "place", int(number):
            task, first, last = line.places[number]
            used = [s.number for s in plan.plan if any(entry.id == line.tasks[task].id for entry in s.tasks)]
            return write(
                Pin(Word(line.tasks[task].id), Word(str(min(first, *used))), Word(str(max(last, *used))))
            )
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
