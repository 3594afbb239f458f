"""What changed between two plans, as data and as Markdown for a pull request."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from tdalbpc.arguments import checked
from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.plan import Plan, Station, names_operators
from tdalbpc.reports import words
from tdalbpc.reports.changes import (
    KINDS,
    OperatorChange,
    Renumbering,
    TaskChange,
    Was,
    is_reordered,
    kinds_of,
    matched,
    new_numbers,
    operator_changes,
    renumberings,
    task_changes,
    with_gaps_matched,
)
from tdalbpc.reports.restate import with_own_numbers
from tdalbpc.reports.station_names import StationNames
from tdalbpc.reports.steps import Pieces

_TITLES = dict(
    zip(KINDS, ("Moved", "Added", "Removed", "Retimed", "On the other leg", "Renamed"), strict=True)
)


class _Names(NamedTuple):
    old: StationNames
    new: StationNames


@dataclass(frozen=True)
class PlanDiff:
    """What `diff` returns. In Jupyter it shows as its Markdown."""

    old: Plan = field(repr=False)
    new: Plan = field(repr=False)
    moved: tuple[TaskChange, ...]  # in both plans, and not at just the stations that continue its old ones
    added: tuple[TaskChange, ...]
    removed: tuple[TaskChange, ...]
    retimed: tuple[TaskChange, ...]  # at the same stations, with other times or penalties
    changed_leg: tuple[TaskChange, ...]  # at the same stations, on the other leg of a U
    renamed: tuple[TaskChange, ...]  # at the same stations, with other names for its pieces
    renumbered: tuple[Renumbering, ...]
    _tasks: tuple[TaskChange, ...] = field(repr=False)
    was: Was = ()  # for each new station, the number of the old one that it continues, or None
    operators: tuple[OperatorChange, ...] = ()  # those who come, go or change station

    @property
    def moves(self) -> int:
        return len(self.moved) + len(self.moved_operators)

    @property
    def moved_operators(self) -> list[OperatorChange]:
        return _in_both(self.operators)

    @property
    def opened(self) -> list[Station]:
        """Those of the new plan that continue no old one."""
        return [new for old, new in station_pairs(self) if new and not old]

    @property
    def closed(self) -> list[Station]:
        """Those of the old plan that no new one continues."""
        return [old for old, new in station_pairs(self) if old and not new]

    @property
    def reordered(self) -> list[int]:
        """The new numbers of the stations in which the tasks that stay are done in another order."""
        return [new.number for old, new in station_pairs(self) if old and new and is_reordered(old, new)]

    @property
    def restaffed(self) -> dict[int, tuple[int, int]]:
        """The old and the new number of workers, by the new number of each station where they differ."""
        pairs = ((old, new) for old, new in station_pairs(self) if old and new)
        heads = {new.number: (old.workers or 1, new.workers or 1) for old, new in pairs}
        return {number: (was, now) for number, (was, now) in heads.items() if was != now}

    def summary(self) -> str:
        return f"{_changing(self, len(self.moved), len(self.moved_operators))}."

    def to_dict(self) -> dict[str, Any]:
        """What `diff --json` prints. Times are Decimals."""
        figures = ["status", "stations", "cycle", "unit", "penalty"]
        if self.old.workers or self.new.workers:
            figures.append("workers")
        names, staffed = _names(self), names_operators(self.old) or names_operators(self.new)
        return {
            "moves": self.moves,
            **{key: {"old": getattr(self.old, key), "new": getattr(self.new, key)} for key in figures},
            **{kind: [_change_dict(change, names) for change in getattr(self, kind)] for kind in KINDS},
            "reordered": self.reordered,
            "renumbered": list(map(asdict, self.renumbered)),
            "restaffed": [
                {"station": at, "old": was, "new": now} for at, (was, now) in self.restaffed.items()
            ],
            "was": list(self.was),
            "opened": [{"station": station.number, "id": station.id} for station in self.opened],
            "closed": [{"station": station.number, "id": station.id} for station in self.closed],
            **({"operators": list(map(asdict, self.operators))} if staffed else {}),
        }

    def to_markdown(self) -> str:
        """Stations that only got new numbers are told as such, and their tasks are not listed."""
        names, numbers = _names(self), new_numbers(self.new, self.was)
        sections = {"": list(_figure_changes(self.old, self.new))}
        sections["Opened"] = [names.new.called(station.number) for station in self.opened]
        sections["Closed"] = [_closed(self, station, names) for station in self.closed]
        sections["Named"] = [
            f"station {old} is {names.new.called(new)}"
            for old, new in numbers.items()
            if new in names.new.ids and not names.old.by_id
        ]
        unnamed = {old: new for old, new in numbers.items() if new not in names.new.ids}
        sections["Renumbered"] = list(map(_renumbering, renumberings(unnamed)))
        sections |= {title: [] for title in _TITLES.values()}
        for change in self._tasks:
            for kind in kinds_of(change, numbers)[:1]:  # its line tells the task's pieces in full
                sections[_TITLES[kind]].append(f"{_subject(change)}: {_told(change, kind, names)}")
        called = names.new.called
        sections["Reordered"] = [f"the tasks that stay at {called(number)}" for number in self.reordered]
        sections["Workers"] = [f"{called(at)}: {was} -> {now}" for at, (was, now) in self.restaffed.items()]
        sections["Operators"] = [_operator_told(change, names) for change in self.operators]
        sections["Loads"] = list(_load_changes(self, names))
        if not any(sections.values()):
            return "The plans are the same.\n"
        text = [self.summary()]
        if summary_by_number(self):
            text[0] += f" The new plan's own count, {self.new.moves}, goes by station number."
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
    old, new = with_own_numbers(old), with_own_numbers(new)
    return diff_along(old, new, matched(old, new), line)


def diff_along(old: Plan, new: Plan, was: Was, line: Line | None) -> PlanDiff:
    """For stations that are already matched."""
    was = with_gaps_matched(old, new, was)
    numbers = new_numbers(new, was)
    tasks = tuple(task_changes(old, new, {task.id: task.description for task in line.tasks} if line else {}))
    by_kind = {kind: tuple(each for each in tasks if kind in kinds_of(each, numbers)) for kind in KINDS}
    renumbered, operators = tuple(renumberings(numbers)), tuple(operator_changes(old, new, numbers))
    return PlanDiff(old, new, **by_kind, renumbered=renumbered, _tasks=tasks, was=was, operators=operators)


def summary_by_number(changes: PlanDiff) -> str:
    """If the new plan states other moves, and those are by station number as `solve --from` counts them."""
    same = {station.number: station.number for station in changes.old.plan}
    moved = {change.id for change in changes._tasks if "moved" in kinds_of(change, same)}
    people = {change.id for change in _in_both(operator_changes(changes.old, changes.new, same))}
    if _names(changes).new.by_id or not changes.moves != changes.new.moves == len(moved) + len(people):
        return ""
    carried = len(moved - {change.id for change in changes.moved})
    carried += len(people - {change.id for change in changes.moved_operators})
    only = f", {carried} of them only by a station's new number" if carried else ""
    return f"{_changing(changes, len(moved), len(people))}{only}."


def station_pairs(changes: PlanDiff) -> list[tuple[Station | None, Station | None]]:
    """Each new station with the old one that it continues, if any, and then the old ones that are closed."""
    olds: dict[int | None, Station] = {station.number: station for station in changes.old.plan}
    continued = set(changes.was)
    return [
        *((olds.get(was), new) for new, was in zip(changes.new.plan, changes.was, strict=False)),
        *((old, None) for old in changes.old.plan if old.number not in continued),
    ]


def _in_both(changes: Iterable[OperatorChange]) -> list[OperatorChange]:
    return [change for change in changes if None not in (change.old, change.new)]


def _changing(changes: PlanDiff, tasks: int, operators: int) -> str:
    kept = words.counted(len(changes._tasks) - len(changes.added) - len(changes.removed), "task")
    subjects = [f"{tasks} of {kept}"] * bool(tasks) + [words.counted(operators, "operator")] * bool(operators)
    if not subjects:
        return f"No task {'or operator ' * names_operators(changes.new)}changes stations"
    return f"{' and '.join(subjects)} {'changes' if tasks + operators == 1 else 'change'} stations"


def _operator_told(change: OperatorChange, names: _Names) -> str:
    old, new = (
        at is not None and own.called(at) for own, at in zip(names, (change.old, change.new), strict=True)
    )
    told = f"from {old} to {new}" if old and new else f"joins {new}" if new else f"leaves {old}"
    return f"{_code(change.id)}: " + (f"stays at {new}, whose work has moved" if old == new else told)


def _names(changes: PlanDiff) -> _Names:
    return _Names(*(StationNames(plan, escape=_prose) for plan in (changes.old, changes.new)))


def _closed(changes: PlanDiff, old: Station, names: _Names) -> str:
    if old.id is not None:
        return names.old.called(old.number)
    is_reused = old.number <= len(changes.new.plan)
    return f"{'old ' * is_reused}station {old.number}"


def _change_dict(change: TaskChange, names: _Names) -> dict[str, Any]:
    def dicts(pieces: Pieces, ids: dict[int, str]) -> list[dict[str, Any]]:
        return [
            {"station": station, "time": entry.time, "penalty": entry.penalty}
            | {key: value for key, value in optional.items() if value}
            for station, entry in pieces
            for optional in [{"leg": entry.leg, "name": entry.name, "station_id": ids.get(station)}]
        ]

    described = {"description": change.description} if change.description else {}
    pieces = {"old": dicts(change.old, names.old.ids), "new": dicts(change.new, names.new.ids)}
    return {"id": change.id, **described, **pieces}


def _renumbering(run: Renumbering) -> str:
    if run.first == run.last:
        return f"station {run.first} became {run.first + run.shift}"
    return f"stations {run.first} to {run.last} became {run.first + run.shift} to {run.last + run.shift}"


def _subject(change: TaskChange) -> str:
    return _code(change.id) + (f" ({_prose(change.description)})" if change.description else "")


def _told(change: TaskChange, kind: str, names: _Names) -> str:
    sides = ((names.old, change.old), (names.new, change.new))
    old, new = (own.placed(pieces, lambda name: f'"{_prose(name)}"') for own, pieces in sides)
    if not (old and new):
        return new or f"was {old}"
    entries = [entry for _, entry in change.new]
    if kind == "moved" and [entry for _, entry in change.old] == entries and not any(e.name for e in entries):
        start, end = (own.listed(at for at, _ in pieces) for own, pieces in sides)
        return f"from {start} to {end}" if start != end else f"stays at {end}, whose other work has moved"
    was, now = len(change.old), len(change.new)
    how = "divided: " if was == 1 < now else "whole: " if now == 1 < was else ""
    return f"was {old}; now {how}{new}"


def _figure_changes(old: Plan, new: Plan) -> Iterator[str]:
    with_workers = any(station.workers or station.operators for plan in (old, new) for station in plan.plan)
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


def _load_changes(changes: PlanDiff, names: _Names) -> Iterator[str]:
    decimals = max(map(words.decimals_shown, (changes.old, changes.new)))

    def load(station: Station, plan: Plan) -> str:
        return words.amount(station.load, _unit(plan), decimals)

    def staffed(station: Station, plan: Plan) -> str:
        return load(station, plan) + (f", {station.workers} workers" if (station.workers or 1) > 1 else "")

    for old, new in station_pairs(changes):
        if old and new and (was := load(old, changes.old)) != (now := load(new, changes.new)):
            renumbered = f" (was {old.number})" if old.number != new.number and new.id is None else ""
            yield f"{names.new.called(new.number)}{renumbered}: {was} -> {now}"
        elif new and not old:
            yield f"{names.new.called(new.number)}: new -> {staffed(new, changes.new)}"
        elif old and not new:
            yield f"{_closed(changes, old, names)}: {staffed(old, changes.old)} -> closed"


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
