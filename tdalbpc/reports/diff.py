"""What changed between two plans, as data and as Markdown for a pull request."""

import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

from tdalbpc.arguments import checked
from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.plan import Plan, Station
from tdalbpc.reports import words
from tdalbpc.reports.changes import (
    KINDS,
    Renumbering,
    TaskChange,
    is_reordered,
    kinds_of,
    new_numbers,
    renumberings,
    task_changes,
)
from tdalbpc.reports.steps import Pieces

_TITLES = dict(
    zip(KINDS, ("Moved", "Added", "Removed", "Retimed", "On the other leg", "Renamed"), strict=True)
)


@dataclass(frozen=True)
class PlanDiff:
    """What `diff` returns. In Jupyter it shows as its Markdown."""

    old: Plan = field(repr=False)
    new: Plan = field(repr=False)
    moved: tuple[TaskChange, ...]  # in both plans, at another set of stations
    added: tuple[TaskChange, ...]
    removed: tuple[TaskChange, ...]
    retimed: tuple[TaskChange, ...]  # at the same stations, with other times or penalties
    changed_leg: tuple[TaskChange, ...]  # at the same stations, on the other leg of a U
    renamed: tuple[TaskChange, ...]  # at the same stations, with other names for its pieces
    renumbered: tuple[Renumbering, ...]
    _tasks: tuple[TaskChange, ...] = field(repr=False)

    @property
    def moves(self) -> int:
        return len(self.moved)

    @property
    def reordered(self) -> list[int]:
        """The new numbers of the stations in which the tasks that stay are done in another order."""
        return [new.number for old, new in _station_pairs(self) if old and new and is_reordered(old, new)]

    @property
    def restaffed(self) -> dict[int, tuple[int, int]]:
        """The old and the new number of workers, by the new number of each station where they differ."""
        pairs = ((old, new) for old, new in _station_pairs(self) if old and new)
        heads = {new.number: (old.workers or 1, new.workers or 1) for old, new in pairs}
        return {number: (was, now) for number, (was, now) in heads.items() if was != now}

    def summary(self) -> str:
        if not self.moves:
            return "No task changes stations."
        kept = words.counted(len(self._tasks) - len(self.added) - len(self.removed), "task")
        sentence = f"{self.moves} of {kept} {'changes' if self.moves == 1 else 'change'} stations"
        numbers = new_numbers(self.old, self.renumbered)
        carried = sum("moved" not in kinds_of(change, numbers) for change in self.moved)
        return sentence + (f", {carried} of them only by a station's new number." if carried else ".")

    def to_dict(self) -> dict[str, Any]:
        """What `diff --json` prints. Times are Decimals."""
        figures = ["status", "stations", "cycle", "unit", "penalty"]
        if self.old.workers or self.new.workers:
            figures.append("workers")
        return {
            "moves": self.moves,
            **{key: {"old": getattr(self.old, key), "new": getattr(self.new, key)} for key in figures},
            **{kind: list(map(_change_dict, getattr(self, kind))) for kind in KINDS},
            "reordered": self.reordered,
            "renumbered": list(map(asdict, self.renumbered)),
            "restaffed": [
                {"station": at, "old": was, "new": now} for at, (was, now) in self.restaffed.items()
            ],
        }

    def to_markdown(self) -> str:
        """Stations that only got new numbers are told as such, and their tasks are not listed."""
        sections = {"": list(_figure_changes(self.old, self.new))}
        sections["Renumbered"] = list(map(_renumbering, self.renumbered))
        sections |= {title: [] for title in _TITLES.values()}
        numbers = new_numbers(self.old, self.renumbered)
        for change in self._tasks:
            for kind in kinds_of(change, numbers)[:1]:  # its line tells the task's pieces in full
                sections[_TITLES[kind]].append(f"{_subject(change)}: {_told(change, kind)}")
        sections["Reordered"] = [f"the tasks that stay at station {number}" for number in self.reordered]
        sections["Workers"] = [f"station {at}: {was} -> {now}" for at, (was, now) in self.restaffed.items()]
        sections["Loads"] = list(_load_changes(self))
        if not any(sections.values()):
            return "The plans are the same.\n"
        text = [self.summary()]
        for title, items in sections.items():
            if items:
                text += ["", f"**{title}**", ""] if title else [""]
                text += [f"- {words.printable(item)}" for item in items]
        return "\n".join(text) + "\n"

    def _repr_markdown_(self) -> str:
        return self.to_markdown()


@checked
def diff(old: Plan, new: Plan, line: Line | None = None) -> PlanDiff:
    """What changed from one plan to another. A plan holds no descriptions, so `line` can supply them."""
    for name, plan in (("old", old), ("new", new)):
        if not plan.plan:
            raise InputError(f"the {name} plan has no stations to compare: its status is {plan.status}")
    tasks = tuple(task_changes(old, new, {task.id: task.description for task in line.tasks} if line else {}))
    by_kind = {kind: tuple(change for change in tasks if kind in kinds_of(change)) for kind in KINDS}
    return PlanDiff(old, new, **by_kind, renumbered=tuple(renumberings(old, new)), _tasks=tasks)


def _station_pairs(changes: PlanDiff) -> list[tuple[Station | None, Station | None]]:
    """Each new station with the old one that it continues, if any, and then the old ones that are closed."""
    numbers = new_numbers(changes.old, changes.renumbered)
    continued = {numbers[old.number]: old for old in changes.old.plan if old.number in numbers}
    open_now = {new.number for new in changes.new.plan}
    return [
        *((continued.get(new.number), new) for new in changes.new.plan),
        *((old, None) for old in changes.old.plan if numbers.get(old.number) not in open_now),
    ]


def _change_dict(change: TaskChange) -> dict[str, Any]:
    def dicts(pieces: Pieces) -> list[dict[str, Any]]:
        return [
            {"station": station, "time": entry.time, "penalty": entry.penalty}
            | {key: value for key, value in (("leg", entry.leg), ("name", entry.name)) if value}
            for station, entry in pieces
        ]

    described = {"description": change.description} if change.description else {}
    return {"id": change.id, **described, "old": dicts(change.old), "new": dicts(change.new)}


def _renumbering(run: Renumbering) -> str:
    if run.first == run.last:
        return f"station {run.first} became {run.first + run.shift}"
    return f"stations {run.first} to {run.last} became {run.first + run.shift} to {run.last + run.shift}"


def _subject(change: TaskChange) -> str:
    return _code(change.id) + (f" ({_prose(change.description)})" if change.description else "")


def _told(change: TaskChange, kind: str) -> str:
    old, new = (words.placed(pieces, lambda name: f'"{_prose(name)}"') for pieces in (change.old, change.new))
    if not (old and new):
        return new or f"was {old}"
    entries = [entry for _, entry in change.new]
    if kind == "moved" and [entry for _, entry in change.old] == entries and not any(e.name for e in entries):
        start, end = (words.at_stations(at for at, _ in pieces) for pieces in (change.old, change.new))
        return f"from {start} to {end}" if start != end else f"stays at {end}, whose other work has moved"
    was, now = len(change.old), len(change.new)
    how = "divided: " if was == 1 < now else "whole: " if now == 1 < was else ""
    return f"was {old}; now {how}{new}"


def _figure_changes(old: Plan, new: Plan) -> Iterator[str]:
    with_workers = any(station.workers for plan in (old, new) for station in plan.plan)
    before, after = _figures(old, with_workers), _figures(new, with_workers)
    for name in before:
        if before[name] != after[name]:
            yield f"{name}: {before[name] or 'none'} -> {after[name] or 'none'}"


def _figures(plan: Plan, with_workers: bool) -> dict[str, str]:
    return {
        "Stations": str(len(plan.plan)),
        "Workers": str(sum(station.workers or 1 for station in plan.plan)) if with_workers else "",
        "Cycle time": "" if plan.cycle is None else words.amount(plan.cycle, _unit(plan)),
        "Total penalty": "" if plan.penalty is None else words.amount(plan.penalty, _unit(plan)),
        "Efficiency": f"{plan.metrics.efficiency:.1%}" if plan.metrics else "",
        "Status": words.status(plan),
    }


def _load_changes(changes: PlanDiff) -> Iterator[str]:
    decimals = max(map(words.decimals_shown, (changes.old, changes.new)))

    def load(station: Station, plan: Plan) -> str:
        return words.amount(station.load, _unit(plan), decimals)

    def staffed(station: Station, plan: Plan) -> str:
        return load(station, plan) + (f", {station.workers} workers" if (station.workers or 1) > 1 else "")

    for old, new in _station_pairs(changes):
        if old and new and (was := load(old, changes.old)) != (now := load(new, changes.new)):
            renumbered = f" (was {old.number})" if old.number != new.number else ""
            yield f"station {new.number}{renumbered}: {was} -> {now}"
        elif new and not old:
            yield f"station {new.number}: new -> {staffed(new, changes.new)}"
        elif old and not new:
            reused = old.number <= len(changes.new.plan)
            yield f"{'old ' * reused}station {old.number}: {staffed(old, changes.old)} -> closed"


def _unit(plan: Plan) -> str:
    """A plan file may hold any text as its unit."""
    return _prose(plan.unit)


def _prose(text: str) -> str:
    """Plain words stay as they are. Anything that Markdown could act on goes in a code span."""
    return text if re.fullmatch(r"([^\W_]|[ ,'°%+/()-]|\.(?![^\W\d]))*", text) else _code(text)


def _code(text: str) -> str:
    """A code span, in which an id is neither markup nor a mention."""
    fence = "`" * (max(map(len, re.findall("`+", text)), default=0) + 1)
    space = " " if len(fence) > 1 else ""
    return f"{fence}{space}{text}{space}{fence}"
