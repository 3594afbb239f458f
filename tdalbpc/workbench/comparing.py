"""Before and after: an earlier plan beside the present one, and the choices of a rebalancing."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import tdalbpc
from tdalbpc.errors import InputError
from tdalbpc.reports import words
from tdalbpc.reports.change_list import ChangeList
from tdalbpc.reports.comparison import figures
from tdalbpc.reports.rebalancing import RebalancingView
from tdalbpc.reports.restate import as_known_to, retimed
from tdalbpc.reports.view import PlanView, checked_view
from tdalbpc.workbench.chart import Pane, charts
from tdalbpc.workbench.workspace import Workspace

Json = dict[str, Any]


def comparison(workspace: Workspace, width: int, height: int, option: int = -1) -> Json:
    """`option` is one of the earlier plans. By default it is the first that differs from the present one."""
    line, plan, befores = workspace.draft.sound_line(), workspace.draft.sound_plan(), workspace.befores()
    titles = list(befores)
    title = titles[option] if 0 <= option < len(titles) else workspace.usual_before()
    old = befores[title]
    changes = ChangeList(line, tdalbpc.diff(old, plan, line))
    retimings = [
        f"{each.id} took {words.piece(each.old[0][1])}, and now takes {words.piece(each.new[0][1])}"
        for each in changes.diff.retimed
        if len(each.old) == len(each.new) == 1
    ]
    # As `rebalance` draws today's plan: who did what, at the line's present times.
    before = checked_view(as_known_to(old, line), retimed(line, old))
    options = [{"title": name, "about": words.headline(each)} for name, each in befores.items()]
    return _beside(before, checked_view(line, plan), changes, Pane.of(width, height), retimings) | {
        "options": options,
        "option": titles.index(title),
    }


def choices(workspace: Workspace, width: int, height: int, option: int = -1) -> Json:
    """`option` is the choice to show. By default it is the one that `rebalance` takes."""
    line, found = workspace.draft.sound_line(), workspace.rebalancing()
    if not 0 <= option < len(found.choices):
        option = len(found.choices) - 1 if found.chosen is None else found.chosen
    view = RebalancingView(line, replace(found, chosen=option, plan=found.choices[option].plan))
    if not (view.chosen and view.changes):
        raise InputError("there is no choice to show")

    def described(index: int) -> Json:
        alone = RebalancingView(line, replace(found, choices=found.choices[index : index + 1], chosen=0))
        row = next(row for row in alone.rows if "chosen" in row.mark)
        return {"title": f"{row.label}, {words.counted(row.moves, 'move')}", "about": row.proof}

    return _beside(view.today, PlanView(line, view.chosen.plan), view.changes, Pane.of(width, height)) | {
        "options": [described(index) for index in range(len(found.choices))],
        "option": option,
        "remark": view.open_question,
    }


def _beside(old: PlanView, new: PlanView, changes: ChangeList, pane: Pane, more: Sequence[str] = ()) -> Json:
    moved = frozenset(change.id for change in changes.diff.moved)
    views = [replace(view, moved=moved) for view in (old, new)]
    key, drawn = charts(views, pane, from_above=False)
    return {
        "key": key,
        "sides": [
            {"headline": view.headline, "figures": figures(view), "chart": chart}
            for view, chart in zip(views, drawn, strict=True)
        ],
        "summary": changes.diff.summary(),
        "steps": [*changes.steps(), *more],
        "notes": list(changes.notes()),
    }
