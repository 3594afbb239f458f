"""The comments at the head of a compiled file, by which a person finds a task in it."""

from collections.abc import Iterator

from tdalbpc.formulations.names import fingerprint, pieces
from tdalbpc.line import Line

MEANINGS = {
    "stations": "the number of stations",
    "cycle": "the cycle time",
    "penalty": "the total penalty",
    "moves": "the number of tasks that move",
}


def heading(line: Line, formulation: str, objective: str) -> Iterator[str]:
    yield f"{_quoted(line.name) if line.name else 'An assembly line'}: tdalbpc, formulation {formulation}."
    yield f"The variable {objective} is {MEANINGS[objective]}. {fingerprint(line)} marks the spec."
    if line.decimals or line.unit:
        yield f"Times are in steps of {line.in_unit(1)} {line.unit}".rstrip() + "."


def legend(line: Line, by_station_number: bool) -> Iterator[str]:
    if by_station_number:
        yield "at_t7_p2 is the station of piece p2 of task t7; the value of unused means that it has none."
    else:
        yield "x_t7_p2_s5 is set if piece p2 of task t7 is at station 5."
    yield "p0 is the whole task. The tasks, with time+penalty for each piece:"
    for number, task in enumerate(line.tasks, 1):
        _, *parts = pieces(task)
        sizes = "".join(f" p{index}={time}+{penalty}" for index, (time, penalty) in enumerate(parts, 1))
        description = f" {_quoted(task.description)}" if task.description else ""
        yield f"t{number} = {_quoted(task.id)}{description}: p0={task.time}{sizes}"


def _quoted(text: str) -> str:
    return f'"{text}"'
