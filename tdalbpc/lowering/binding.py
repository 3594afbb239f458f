"""Puts into the user's words the statement that a bound rests on."""

from decimal import Decimal

from tdalbpc.line import Line
from tdalbpc.problem.primitives import Label


def binding(line: Line, label: Label) -> str | None:
    """A phrase that can follow "as shown by". None for the work of all tasks against the cycle time."""
    at = (label.number or 1) - 1
    match label.statement:
        case "peak":
            work = sum(task.model_times[at] if task.model_times else task.time for task in line.tasks)
            amount = f"{line.in_unit(work):f} {line.unit}".rstrip()
            return f"the {amount} of work for model {line.models[at].name}, under a peak of {line.peak:f}%"
        case "limit" if line.limits[at].kinds:
            attribute, amount_of_kinds, _ = line.limits[at]
            return f"the work for each kind of {attribute}, with at most {amount_of_kinds:f} at a station"
        case "limit":
            attribute, most, _ = line.limits[at]
            total = sum(Decimal(dict(task.attributes).get(attribute, 0)) for task in line.tasks)
            return f"the total {attribute} of {total:f}, with at most {most:f} at a station"
        case "apart":
            first, *others = line.apart[at]
            return f"the rule that keeps task {line.tasks[first].id} and {len(others)} more apart"
        case "place":
            return "the `place` rules"
        case "task":
            return f"the time of task {line.tasks[at].id}"
    return None
