"""What every report says about a plan, in plain words."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from tdalbpc.plan import Entry, Plan, Secondary
from tdalbpc.reports.value import objective_value

# Control characters, the marks that reorder text, and what XML or UTF-8 cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_PROOFS = {
    "total work": "the total work",
    "packing bound": "a packing bound on the task times",
    "precedences": "the chains of precedences",
    "plant rules": "the plant rules",
    "exhausted search": "an exhausted search",
}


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


def printable(text: str) -> str:
    """The user's text on one line, with whatever could steer a terminal or break a file spelt out."""
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def number(value: Decimal) -> str:
    text = f"{value:f}"
    return text.rstrip("0").rstrip(".") if "." in text else text


def amount(value: Decimal, unit: str) -> str:
    return f"{number(value)} {unit}".rstrip()


def piece_time(time: Decimal, penalty: Decimal) -> str:
    return number(time) + (f" (+{number(penalty)})" if penalty else "")


def placed(pieces: Iterable[tuple[int, Entry]]) -> str:
    return ", ".join(f"{piece_time(entry.time, entry.penalty)} at station {at}" for at, entry in pieces)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def at_stations(numbers: Iterable[int]) -> str:
    *others, last = map(str, numbers)
    return f"stations {', '.join(others)} and {last}" if others else f"station {last}"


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
            sentence += f" Any plan needs at least {_objective(plan, bound)}{_evidence(plan)}."
        return sentence
    value = objective_value(plan)
    if bound is None:
        return "Valid, but not proved optimal: no lower bound is known."
    if plan.status == "optimal":
        return f"Proved optimal: no plan can do with {_OBJECTIVES[plan.objective].better}{_evidence(plan)}."
    gap = _difference(plan, value - bound)
    return (
        f"Valid, but not proved optimal: any plan needs at least {_objective(plan, bound)}"
        f"{_evidence(plan)}. The gap is {gap} ({(value - bound) / (value or 1):.1%})."
    )


def further_results(plan: Plan) -> list[str]:
    """A sentence for each second objective, and one for the moves."""
    sentences = [_secondary(goal, plan.unit) for goal in plan.then]
    if plan.moves is not None and all(goal.objective != "moves" for goal in plan.then):
        sentences.append(f"Moves: {counted(plan.moves, 'task')} changed stations.")
    return sentences


def figures(plan: Plan) -> list[tuple[str, str, str]]:
    """The metrics: a name, a value and its meaning."""
    if not (metrics := plan.metrics):
        return []
    return [
        ("Efficiency", f"{metrics.efficiency:.1%}", "work ÷ (stations × cycle)"),
        ("Utilisation", f"{metrics.utilisation:.1%}", "the same, with penalties"),
        ("Idle", amount(metrics.idle, plan.unit), "in all stations, each cycle"),
        ("Line time", amount(metrics.line_time, plan.unit), "for one unit, end to end"),
        ("Smoothness", number(Decimal(f"{metrics.smoothness:.3f}")), "0 when all loads are equal"),
    ]


def saving(plan: Plan, undivided: Plan) -> str:
    """What dividing gained over the plan of the undivided line, claiming no more than is proved."""
    if undivided.status == "infeasible":
        return "Without dividing, this line has no plan at all."
    ours, theirs = objective_value(plan), objective_value(undivided)
    if not undivided.plan:
        return "No undivided plan was found in the time given, so what dividing saves is not known."
    if theirs <= ours:
        return f"Dividing saves nothing in this plan: an undivided one does with {_objective(plan, theirs)}."
    gain = _difference(plan, theirs - ours)
    if undivided.status == "optimal":
        return f"Dividing saves {gain}: undivided, the line needs {_objective(plan, theirs)}."
    return (
        f"Dividing saves up to {gain}: the best undivided plan found has {_objective(plan, theirs)}, "
        "which is not proved optimal."
    )


def _objective(plan: Plan, value: Decimal) -> str:
    """Such as `4 stations` or `a cycle time of 50 s`."""
    return ("" if _OBJECTIVES[plan.objective].noun else "a cycle time of ") + _difference(plan, value)


def _difference(plan: Plan, value: Decimal) -> str:
    noun = _OBJECTIVES[plan.objective].noun
    return counted(int(value), noun) if noun else amount(value, plan.unit)


def _evidence(plan: Plan) -> str:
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
