"""Explains a line with tasks that none of the operators present can do."""

from collections.abc import Iterable, Iterator

from tdalbpc.errors import Diagnostic, Span
from tdalbpc.line import Line, Operator
from tdalbpc.plan import counted
from tdalbpc.syntax.names import name

MOST_NAMED = 8


def able_among(operators: Iterable[Operator], line: Line, task: int) -> Iterator[str]:
    """The ids of those who can do a task, in whatever time."""
    return (each.id for each in operators if each.time_for(task, line.tasks[task], 0) is not None)


def unable_tasks(line: Line) -> list[int]:
    tasks = range(len(line.tasks)) if line.has_operators else ()
    return [task for task in tasks if next(able_among(line.operators, line, task), None) is None]


def unable_reason(line: Line, task: int) -> str:
    """Such as `nobody present can do task 'collar': only 'w12' could, who is absent`."""
    could = list(map(repr, able_among(line.absent, line, task)))
    if not could:
        return f"no operator can do task {line.tasks[task].id!r}"
    *others, last = could if len(could) <= MOST_NAMED else [*could[:MOST_NAMED], "others"]
    who = f"{', '.join(others)} and {last} could, who are" if others else f"{last} could, who is"
    return f"nobody present can do task {line.tasks[task].id!r}: only {who} absent"


def unable_summary(line: Line) -> list[str]:
    """The reasons for the first few such tasks, and a count of the rest. It is empty if there are none."""
    if line.absent and not line.operators:
        return ["every operator is absent"]
    tasks = unable_tasks(line)
    rest = [f"the same holds for {counted(len(tasks) - MOST_NAMED, 'more task')}"] * (len(tasks) > MOST_NAMED)
    return [*(unable_reason(line, task) for task in tasks[:MOST_NAMED]), *rest]


def unable_faults(line: Line, file: str) -> dict[int, Diagnostic]:
    """The error for each such task. The spec is sound, but has no plan."""
    faults = {}
    for task in unable_tasks(line):
        origin = line.origins.get(("task", task))
        spans = (Span(origin.file, origin.line, 1, len(origin.text), origin.text),) if origin else ()
        hint = "every operator is absent"
        if line.operators:
            # For one who has `none` for this very task, the example would be a second skill.
            learner = min(line.operators, key=lambda each: any(task in skill.tasks for skill in each.skills))
            skill = f"skill {name(learner.id)} 70% for {name(line.tasks[task].id)}"
            hint = f"let someone stand in at the pace that they can keep, such as: {skill}"
        message = f"the line is infeasible: {unable_reason(line, task)}"
        faults[task] = Diagnostic("E331", message, spans, hint, file)
    return faults
