"""The comments at the head of a compiled file, by which a person finds a task in it."""

from collections.abc import Iterator

from tdalbpc.formulations.names import item_label, pieces, spec_mark
from tdalbpc.problem import Problem


def heading(problem: Problem, formulation: str) -> Iterator[str]:
    source, objective = problem.source, problem.objective
    title = _quoted(source.name) if source.name else "An assembly line"
    yield f"{title}: tdalbpc, formulation {formulation}."
    yield f"The variable {objective} is {objective.meaning}. {spec_mark(problem)} marks the spec."
    if source.tick:
        yield f"Times are in steps of {source.tick}."


def legend(problem: Problem, by_station_number: bool) -> Iterator[str]:
    if by_station_number:
        yield "at_t7_p2 is the station of piece p2 of task t7; the value of unused means that it has none."
    else:
        yield "x_t7_p2_s5 is set if piece p2 of task t7 is at station 5."
    yield "p0 is the whole task. The tasks, with time+penalty for each piece:"
    for item in problem.items:
        _, *parts = pieces(item)
        sizes = "".join(f" p{index}={time}+{penalty}" for index, (time, penalty) in enumerate(parts, 1))
        description = f" {_quoted(item.description)}" if item.description else ""
        fused = ", together at one station" if len(item.tasks) > 1 else ""
        yield f"{item_label(item)} = {_quoted(item.id)}{description}{fused}: p0={item.time}{sizes}"


def _quoted(text: str) -> str:
    return f'"{text}"'
