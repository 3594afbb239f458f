"""What every report says about a plan, in plain words."""

import re
from collections.abc import Iterable
from decimal import Decimal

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
_SECONDARY = {"moves": "Fewest moves", "penalty": "Least penalty", "smooth": "Lowest peak load"}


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
    if plan.cycle is None:
        return stations
    cycle = amount(plan.cycle, plan.unit)
    if plan.objective == "cycle":
        return f"a cycle time of {cycle} on {stations}"
    return f"{stations} at a cycle time of {cycle}"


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
    if bound is None or value is None:
        return "Valid, but not proved optimal: no lower bound is known."
    if plan.status == "optimal":
        better = "a shorter cycle" if plan.objective == "cycle" else "fewer stations"
        return f"Proved optimal: no plan can do with {better}{_evidence(plan)}."
    gap = amount(value - bound, plan.unit) if plan.objective == "cycle" else _objective(plan, value - bound)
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
    by_cycle = plan.objective == "cycle"
    ours, theirs = (p.cycle if by_cycle else Decimal(len(p.plan)) for p in (plan, undivided))
    if ours is None or not theirs:
        return "No undivided plan was found in the time given, so what dividing saves is not known."
    if theirs <= ours:
        return f"Dividing saves nothing in this plan: an undivided one does with {_objective(plan, theirs)}."
    gain = amount(theirs - ours, plan.unit) if by_cycle else _objective(plan, theirs - ours)
    if undivided.status == "optimal":
        return f"Dividing saves {gain}: undivided, the line needs {_objective(plan, theirs)}."
    return (
        f"Dividing saves up to {gain}: the best undivided plan found has {_objective(plan, theirs)}, "
        "which is not proved optimal."
    )


def _objective(plan: Plan, value: Decimal) -> str:
    if plan.objective == "cycle":
        return f"a cycle time of {amount(value, plan.unit)}"
    return counted(int(value), "station")


def _evidence(plan: Plan) -> str:
    if plan.proof in _PROOFS:
        return f", as shown by {_PROOFS[plan.proof]}"
    if plan.proof == "solver" and plan.proved_by:
        return f", as shown by the solver {plan.proved_by}"
    return f", as shown by {plan.proved_by}" if plan.proved_by else ""


def _secondary(goal: Secondary, unit: str) -> str:
    unit = "" if goal.objective == "moves" else unit
    if goal.status == "optimal":
        proof = f"proved by {goal.proved_by}" if goal.proved_by else "proved"
    else:
        proof = f"not proved; the lower bound is {amount(goal.lower_bound, unit)}"
    return f"{_SECONDARY[goal.objective]}: {amount(goal.value, unit)} ({proof})."
