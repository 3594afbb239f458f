"""What every report says about a plan, in plain words."""

import re
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import NamedTuple

from tdalbpc.limits import MAX_DECIMALS
from tdalbpc.line import Limit
from tdalbpc.plan import Entry, Plan, Secondary, names_operators, objective_value
from tdalbpc.plan import counted as counted

# Control characters, the marks that reorder text, and what XML or UTF-8 cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_PROOFS = {
    "total work": "the total work",
    "packing bound": "a packing bound on the task times",
    "precedences": "the chains of precedences",
    "plant rules": "the plant rules",
    "exhausted search": "an exhausted search",
}

_MEASURED_DECIMALS = 3  # a time with more was computed
_CYCLE_DIGITS = 4  # such times are shown as finely as this many digits show the cycle time


class _Wording(NamedTuple):
    """How the reports speak of one objective."""

    noun: str  # what it counts; empty if it is a time
    better: str
    headline: str


_OBJECTIVES = {
    "stations": _Wording("station", "fewer stations", "{staff} at a cycle time of {cycle}"),
    "workers": _Wording("worker", "fewer workers", "{staff} at a cycle time of {cycle}"),
    "cycle": _Wording("", "a shorter cycle", "a cycle time of {cycle} {on} {staff}"),
}
# Each further objective's title, and whether its value is a time.
_SECONDARY = {
    "moves": ("Fewest moves", False),
    "penalty": ("Least penalty", True),
    "smooth": ("Lowest peak load", True),
}


class Choice(NamedTuple):
    """Something that a line makes use of, and the words for doing without it."""

    subject: str
    without: str
    adjective: str
    article: str


DIVIDING = Choice("Dividing", "Without dividing", "undivided", "an")
U_LAYOUT = Choice("The U", "Without the U", "straight", "a")


def printable(text: str) -> str:
    """The user's text on one line, with whatever could steer a terminal or break a file spelt out."""
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def number(value: Decimal, decimals: int | None = None) -> str:
    text = f"{value:f}" if decimals is None else f"{value:.{decimals}f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def amount(value: Decimal, unit: str, decimals: int | None = None) -> str:
    return f"{number(value, decimals)} {unit}".rstrip()


def decimals_shown(plan: Plan, of_line: int = 0, drawn_against: Decimal | None = None) -> int:
    """One more than any time has, so that rounding touches only means, shares and a takt.

    But times that were computed from a study have more decimals than anyone can use, and are rounded too.
    `drawn_against` stands in for the cycle time of a plan that states none.
    """
    times = {time for station in plan.plan for e in station.tasks for time in (e.time, e.penalty)}
    times |= {load for station in plan.plan for _, load in station.models}
    times |= {station.load for station in plan.plan if station.operators and not station.models}
    cycle, *others = (len(number(time).partition(".")[2]) for time in (plan.cycle or Decimal(0), *times))
    cycle = 1 if cycle == MAX_DECIMALS else cycle
    exact = 1 + max([cycle, of_line, *others])
    if not (scale := plan.cycle or drawn_against) or max(others, default=0) <= _MEASURED_DECIMALS:
        return exact
    shortest = min(filter(None, times))
    return min(exact, max(cycle, _CYCLE_DIGITS - 1 - scale.adjusted(), 1 - shortest.adjusted()))


def value_text(value: Decimal | str) -> str:
    """Of an attribute."""
    return value if isinstance(value, str) else number(value)


def allowance(limit: Limit) -> str:
    return counted(int(limit.amount), "kind") if limit.kinds else number(limit.amount)


def piece_time(time: Decimal, penalty: Decimal, unit: str = "", decimals: int | None = None) -> str:
    return amount(time, unit, decimals) + (f" (+{number(penalty, decimals)})" if penalty else "")


def piece(entry: Entry, quote: Callable[[str], str] = '"{}"'.format) -> str:
    """Its name if it has one, its time and its penalty."""
    name = f"{quote(entry.name)} " if entry.name else ""
    return name + piece_time(entry.time, entry.penalty)


def on_leg(entry: Entry) -> str:
    return f" on the way {entry.leg}" if entry.leg else ""


def joined(items: Iterable[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def headline(plan: Plan) -> str:
    if not plan.plan:
        return "infeasible" if plan.status == "infeasible" else "no plan found"
    stations = counted(len(plan.plan), "station")
    staff = f"{counted(plan.workers, 'worker')} in {stations}" if plan.workers else stations
    if plan.cycle is None:
        return staff
    cycle = amount(plan.cycle, plan.unit)
    return _OBJECTIVES[plan.objective].headline.format(
        staff=staff, cycle=cycle, on="with" if plan.workers else "on"
    )


def verdict(plan: Plan) -> str:
    """Whether the answer is proved and by what, or how far the bound is, or why there is no plan."""
    bound = plan.lower_bound
    if not plan.plan:
        reason = plan.reason or (
            "no plan meets the spec" if plan.status == "infeasible" else "the time ran out"
        )
        # A reason of several lines ends in a statement to paste, which takes no full stop.
        sentence = f"Reason: {reason}" + ("" if "\n" in reason or reason.endswith(".") else ".")
        if plan.status == "unknown" and bound:
            sentence += f" Any plan{_cap(plan)} needs at least {_objective(plan, bound)}{_evidence(plan)}."
        return sentence
    if bound is None:
        return "Valid, but not proved optimal: no lower bound is known."
    value = objective_value(plan)
    if plan.status == "optimal":
        better = _OBJECTIVES[plan.objective].better
        return f"{status(plan).capitalize()}: no plan{_cap(plan)} can do with {better}{_evidence(plan)}."
    gap = _difference(plan, value - bound)
    return (
        f"Valid, but not proved optimal: any plan{_cap(plan)} needs at least {_objective(plan, bound)}"
        f"{_evidence(plan)}. The gap is {gap} ({(value - bound) / (value or 1):.1%})."
    )


def status(plan: Plan) -> str:
    """In a few words."""
    limit = "" if plan.max_moves is None else f" within {counted(plan.max_moves, 'move')}"
    return f"proved optimal{limit}" if plan.status == "optimal" else "not proved optimal"


def _cap(plan: Plan) -> str:
    if plan.max_moves is None:
        return ""
    if names_operators(plan):
        return f" with at most {counted(plan.max_moves, 'move')}"
    return f" that moves at most {counted(plan.max_moves, 'task')}"


def further_results(plan: Plan) -> list[str]:
    """A sentence for each second objective, one for the moves, and the plan's remark."""
    sentences = [_secondary(goal, plan.unit) for goal in plan.then]
    if plan.moves is not None and all(goal.objective != "moves" for goal in plan.then):
        moved = counted(plan.moves, "task")
        if names_operators(plan):
            moved += " or operator" if plan.moves == 1 else " or operators"
        sentences.append(f"Moves: {moved} changed stations.")
    return sentences + ([plan.remark] if plan.remark else [])


def figures(plan: Plan) -> list[tuple[str, str, str]]:
    """The metrics: a name, a value and its meaning."""
    if not (metrics := plan.metrics):
        return []
    heads, decimals = "workers" if plan.workers else "stations", decimals_shown(plan)
    work = "work at own pace" if names_operators(plan) else "work"
    return [
        ("Efficiency", f"{metrics.efficiency:.1%}", f"{work} ÷ ({heads} × cycle)"),
        ("Utilisation", f"{metrics.utilisation:.1%}", "the same, with penalties"),
        ("Idle", amount(metrics.idle, plan.unit, decimals), f"of all {heads}, each cycle"),
        ("Line time", amount(metrics.line_time, plan.unit, decimals), "for one unit, end to end"),
        ("Smoothness", number(Decimal(f"{metrics.smoothness:.3f}")), "0 when all loads are equal"),
    ]


def saving(plan: Plan, other: Plan, choice: Choice = DIVIDING) -> str:
    """What the choice gained over the other plan, made without it. It claims no more than is proved."""
    subject, without, kind, article = choice
    if other.status == "infeasible":
        return f"{without}, this line has no plan at all."
    if not other.plan:
        return f"{without}, no plan was found in the time given, so the saving is not known."
    ours, theirs = objective_value(plan), objective_value(other)
    needs = _objective(plan, theirs)
    if theirs <= ours:
        return f"{subject} saves nothing in this plan: {article} {kind} one does with {needs}."
    gain = _difference(plan, theirs - ours)
    if other.status == "optimal":
        return f"{subject} saves {gain}: {kind}, the line needs {needs}."
    return (
        f"{subject} saves up to {gain}: the best {kind} plan found has {needs}, which is not proved optimal."
    )


def _objective(plan: Plan, value: Decimal) -> str:
    """Such as `4 stations` or `a cycle time of 50 s`."""
    return ("" if _OBJECTIVES[plan.objective].noun else "a cycle time of ") + _difference(plan, value)


def _difference(plan: Plan, value: Decimal) -> str:
    noun = _OBJECTIVES[plan.objective].noun
    return counted(int(value), noun) if noun else amount(value, plan.unit)


def _evidence(plan: Plan) -> str:
    if plan.binding:
        return f", as shown by {'a packing bound on ' * (plan.proof == 'packing bound')}{plan.binding}"
    if plan.proof in _PROOFS:
        return f", as shown by {_PROOFS[plan.proof]}"
    if plan.proof == "solver" and plan.proved_by:
        return f", as shown by the solver {plan.proved_by}"
    return f", as shown by {plan.proved_by}" if plan.proved_by else ""


def _secondary(goal: Secondary, unit: str) -> str:
    title, is_time = _SECONDARY[goal.objective]
    unit = unit if is_time else ""
    if goal.status == "optimal":
        proof = f"proved by {goal.proved_by}" if goal.proved_by else "proved"
    else:
        proof = f"not proved; the lower bound is {amount(goal.lower_bound, unit)}"
    return f"{title}: {amount(goal.value, unit)} ({proof})."
