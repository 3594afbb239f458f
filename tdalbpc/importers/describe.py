"""The figures by which to check an import against its source."""

from decimal import Decimal

from tdalbpc.line import Line


def describe(line: Line) -> str:
    counts = {"task": len(line.tasks), "precedence": len(line.precedences)}
    parts = [f"{count} {noun}{'s' * (count != 1)}" for noun, count in counts.items()]
    parts += [f"{sum(bool(task.splits) for task in line.tasks)} divisible"] * line.divisible
    unit = f" {line.unit}".rstrip()
    owners = [f" for {model.name}" for model in line.models] or [""]
    totals = (f"{total:f}{unit}{owner}" for total, owner in zip(total_times(line), owners, strict=True))
    parts.append(f"total time {' and '.join(totals)}")
    if line.cycle:
        parts.append(f"cycle {line.cycle_time:f}{unit}")
    return ", ".join(parts)


def total_times(line: Line) -> list[Decimal]:
    """The time of all tasks for each product model, or the one total of a line without models."""
    return [
        line.in_unit(sum(task.model_times[model] if task.model_times else task.time for task in line.tasks))
        for model in range(len(line.models) or 1)
    ]
