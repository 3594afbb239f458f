"""What changed between two plans, as data and as Markdown for a pull request."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from tdalbpc.plan import Entry, Plan, Station
from tdalbpc.reports import words
from tdalbpc.reports.steps import pieces_by_task

Pieces = list[tuple[int, Entry]]


@dataclass(frozen=True)
class Change:
    """One task's pieces in each plan: none in a plan that lacks it."""

    id: str
    old: Pieces
    new: Pieces


@dataclass(frozen=True)
class Changes:
    moved: list[Change]  # in both plans, with another set of stations
    added: list[Change]
    removed: list[Change]
    retimed: list[Change]  # in the same stations, with other times or penalties


def compare(old: Plan, new: Plan) -> Changes:
    before, after = pieces_by_task(old), pieces_by_task(new)
    changes = Changes([], [], [], [])
    for task in {**after, **before}:
        change = Change(task, before.get(task, []), after.get(task, []))
        if not change.old:
            changes.added.append(change)
        elif not change.new:
            changes.removed.append(change)
        elif _stations(change.old) != _stations(change.new):
            changes.moved.append(change)
        elif change.old != change.new:
            changes.retimed.append(change)
    return changes


def diff_to_dict(old: Plan, new: Plan) -> dict[str, Any]:
    changes = compare(old, new)
    return {
        "moves": len(changes.moved),
        **{
            key: {"old": getattr(old, key), "new": getattr(new, key)}
            for key in ("status", "stations", "cycle", "unit", "penalty")
        },
        **{
            kind.name: [
                {"id": change.id, "old": _piece_dicts(change.old), "new": _piece_dicts(change.new)}
                for change in getattr(changes, kind.name)
            ]
            for kind in fields(changes)
        },
        "reordered": _reordered(old, new),
    }


def diff_to_markdown(old: Plan, new: Plan) -> str:
    old, new = map(_with_inert_unit, (old, new))
    changes = compare(old, new)
    kept = len(pieces_by_task(old)) - len(changes.removed)
    moved = len(changes.moved)
    lead = f"{moved} of {words.counted(kept, 'task')} {'changes' if moved == 1 else 'change'} stations."
    sections = {
        "": list(_figure_changes(old, new)),
        "Moved": [f"{_code(change.id)}: {_move(change)}" for change in changes.moved],
        "Added": [f"{_code(change.id)}: {words.placed(change.new)}" for change in changes.added],
        "Removed": [f"{_code(change.id)}: was {words.placed(change.old)}" for change in changes.removed],
        "Retimed": [f"{_code(change.id)}: {_in_full(change)}" for change in changes.retimed],
        "Reordered": [f"the tasks that stay at station {number}" for number in _reordered(old, new)],
        "Loads": list(_load_changes(old, new)),
    }
    if not any(sections.values()):
        return "The plans are the same.\n"
    text = [lead if moved else "No task changes stations."]
    for title, items in sections.items():
        if items:
            text += ["", f"**{title}**", ""] if title else [""]
            text += [f"- {words.printable(item)}" for item in items]
    return "\n".join(text) + "\n"


def _stations(pieces: Pieces) -> list[int]:
    return sorted({station for station, _ in pieces})


def _piece_dicts(pieces: Pieces) -> list[dict[str, int | Decimal]]:
    return [{"station": station, "time": entry.time, "penalty": entry.penalty} for station, entry in pieces]


def _move(change: Change) -> str:
    if [entry for _, entry in change.old] != [entry for _, entry in change.new]:
        return _in_full(change)
    return f"from {words.at_stations(_stations(change.old))} to {words.at_stations(_stations(change.new))}"


def _in_full(change: Change) -> str:
    was, now = len(change.old), len(change.new)
    how = "divided: " if was == 1 < now else "whole: " if now == 1 < was else ""
    return f"was {words.placed(change.old)}; now {how}{words.placed(change.new)}"


def _reordered(old: Plan, new: Plan) -> list[int]:
    """The stations in which the tasks that stay are done in another order."""

    def staying(station: Station, other: Station) -> list[str]:
        ids = {entry.id for entry in other.tasks}
        return [entry.id for entry in station.tasks if entry.id in ids]

    return [b.number for a, b in zip(old.plan, new.plan, strict=False) if staying(a, b) != staying(b, a)]


def _figure_changes(old: Plan, new: Plan) -> Iterator[str]:
    before, after = _figures(old), _figures(new)
    for name in before:
        if before[name] != after[name]:
            yield f"{name}: {before[name] or 'none'} -> {after[name] or 'none'}"


def _figures(plan: Plan) -> dict[str, str]:
    return {
        "Stations": str(len(plan.plan)),
        "Cycle time": "" if plan.cycle is None else words.amount(plan.cycle, plan.unit),
        "Total penalty": "" if plan.penalty is None else words.amount(plan.penalty, plan.unit),
        "Efficiency": f"{plan.metrics.efficiency:.1%}" if plan.metrics else "",
        "Status": "proved optimal" if plan.status == "optimal" else "not proved optimal",
    }


def _load_changes(old: Plan, new: Plan) -> Iterator[str]:
    for before, after in zip_longest(old.plan, new.plan):
        was = words.amount(before.load, old.unit) if before else "new"
        now = words.amount(after.load, new.unit) if after else "closed"
        if was != now:
            yield f"station {(before or after).number}: {was} -> {now}"


def _with_inert_unit(plan: Plan) -> Plan:
    """A plan file may hold any text as its unit. Only a plain word is safe outside a code span."""
    return plan if re.fullmatch("[A-Za-z]*", plan.unit) else replace(plan, unit=_code(plan.unit))


def _code(text: str) -> str:
    """A code span, in which an id is neither markup nor a mention."""
    fence = "`" * (max(map(len, re.findall("`+", text)), default=0) + 1)
    space = " " if len(fence) > 1 else ""
    return f"{fence}{space}{text}{space}{fence}"
