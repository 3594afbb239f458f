"""What the terminal and the page show of a rebalancing: today's plan, the choices, and the chosen changes."""

from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import NamedTuple

from tdalbpc.line import Line
from tdalbpc.plan import objective_value
from tdalbpc.rebalanced import RebalanceChoice, Rebalancing
from tdalbpc.reports import words
from tdalbpc.reports.change_list import ChangeList
from tdalbpc.reports.comparison import Comparison, side_by_side
from tdalbpc.reports.diff import diff_along
from tdalbpc.reports.restate import as_known_to, retimed
from tdalbpc.reports.view import PlanView, checked_view

MOST_CHOICES = 12  # in the table and the chart


class ChoiceRow(NamedTuple):
    """A choice, or today's plan."""

    figures: dict[str, str]  # by the title of their column
    label: str  # such as `17 stations`, or `58 s` where the cycle time is sought
    moves: int
    moves_bound: int
    proof: str
    mark: str


@dataclass(frozen=True)
class RebalancingView:
    line: Line
    rebalancing: Rebalancing

    @cached_property
    def today(self) -> PlanView:
        """With the line's times, and the violations that it then has."""
        before = self.rebalancing.before
        return checked_view(as_known_to(before, self.line), retimed(self.line, before))

    @property
    def chosen(self) -> RebalanceChoice | None:
        index = self.rebalancing.chosen
        return None if index is None else self.rebalancing.choices[index]

    @cached_property
    def changes(self) -> ChangeList | None:
        if not (chosen := self.chosen):
            return None
        return ChangeList(self.line, diff_along(self.rebalancing.before, chosen.plan, chosen.was, self.line))

    @property
    def moved(self) -> frozenset[str]:
        return frozenset(change.id for change in self.changes.diff.moved) if self.changes else frozenset()

    def beside(self, view: PlanView) -> Comparison | None:
        """Today's plan, and the `view` of the chosen one."""
        if not self.changes:
            return None
        return side_by_side(replace(self.today, moved=self.moved), view, self.changes.diff.summary())

    @property
    def today_in_words(self) -> str:
        """Its violations are to follow."""
        today = self.today
        start = f"Today: {today.headline}"
        if today.violations:
            return f"{start}, with {words.counted(len(today.violations), 'violation')}:"
        if today.line != self.line:
            return f"{start}. It has no station ids, and breaks no rule that can be checked without them."
        return f"{start}, which breaks no rule."

    @property
    def chosen_in_words(self) -> str:
        """The steps are to follow."""
        assert self.chosen and self.changes
        start = f"Chosen: {words.headline(self.chosen.plan)}"
        if not self.changes.steps():
            return f"{start}. Nothing needs to change."
        return f"{start}, in {words.counted(self.chosen.moves, 'move')}:"

    @property
    def verdict(self) -> str:
        assert self.chosen
        return f"{words.counted(self.chosen.moves, 'move')} from today's plan ({self._proof(self.chosen)})."

    @property
    def open_question(self) -> str:
        """If a plan may exist beyond the best of the choices, however many moves it takes."""
        best = min((choice.plan for choice in self.rebalancing.choices), key=objective_value)
        if best.lower_bound is None or best.lower_bound >= objective_value(best):
            return ""
        better = f"Fewer {self._head}s are" if self.line.cycle else "A shorter cycle is"
        bound = words.amount(best.lower_bound, "" if self.line.cycle else best.unit)
        return f"{better} not ruled out: the lower bound is {bound}."

    @property
    def how_to_choose(self) -> str:
        count, shown = len(self.rebalancing.choices), len(self._shown)
        thinned = f"These are {shown} of {count} choices, and --json has them all. " if shown < count else ""
        if count == 1 and self.chosen:
            return ""
        ways = f"--heads N for at most N {self._head}s, or " if self.line.cycle else ""
        which = "another" if self.chosen else "one"
        return f"{thinned}To choose {which}, add {ways}--max-moves N for at most N moves."

    @cached_property
    def rows(self) -> list[ChoiceRow]:
        """Today's plan has a row of its own, unless it is one of the choices."""
        today, shown = self.today, self._shown
        rows = list(map(self._choice_row, shown))
        if not any(map(self._is_today, shown)):
            proof = words.counted(len(today.violations), "violation") if today.violations else ""
            at = sum(choice.heads < today.workers for choice in shown) if self.line.cycle else 0
            rows.insert(at, self._row(today, today.highest_load, 0, 0, proof, "today"))
        return rows

    @property
    def _head(self) -> str:
        return "worker" if self.line.parallels or self.line.has_operators else "station"

    @cached_property
    def _shown(self) -> list[RebalanceChoice]:
        """Of very many, the two ends, some evenly between them, the chosen one and that of today's heads."""
        choices = self.rebalancing.choices
        if len(choices) <= MOST_CHOICES:
            return list(choices)
        steps = MOST_CHOICES - 3
        kept = {round(step * (len(choices) - 1) / steps) for step in range(steps + 1)}
        as_today = next((at for at, each in enumerate(choices) if each.heads == self.today.workers), 0)
        return [choices[at] for at in sorted(kept | {as_today, self.rebalancing.chosen or 0})]

    def _is_today(self, choice: RebalanceChoice) -> bool:
        return not (choice.moves or self.today.violations) and choice.heads == self.today.workers

    def _choice_row(self, choice: RebalanceChoice) -> ChoiceRow:
        view = PlanView(self.line, choice.plan)
        marks = ["today"] * self._is_today(choice) + ["chosen"] * (choice is self.chosen)
        time = view.highest_load if self.line.cycle else choice.cycle
        return self._row(view, time, choice.moves, choice.moves_bound, self._proof(choice), ", ".join(marks))

    def _row(self, view: PlanView, time: Decimal, moves: int, bound: int, proof: str, mark: str) -> ChoiceRow:
        heads, count = {f"{self._head.capitalize()}s": str(view.workers)}, {"Moves": str(moves)}
        if not self.line.cycle:
            figures = count | {"Cycle time": view.amount(time)} | heads
            return ChoiceRow(figures, view.amount(time), moves, bound, proof, mark)
        figures = heads | count | {"Highest load": view.amount(time)}
        return ChoiceRow(figures, words.counted(view.workers, self._head), moves, bound, proof, mark)

    def _proof(self, choice: RebalanceChoice) -> str:
        if choice.proved:
            return "proved"
        if choice.moves_bound < choice.moves:
            return f"not proved: at least {words.counted(choice.moves_bound, 'move')}"
        return "not proved"
