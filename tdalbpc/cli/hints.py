"""Hints for the usual slips in a command that takes a line and a second file."""

from pathlib import Path

from tdalbpc.cli.reading import Reading
from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.plan import Plan


def line_before(second: Path | None, file: Path, reading: Reading, command: str) -> Line:
    """Load `file`. If that fails, and the names show that the two files are swapped, say that instead."""
    try:
        return reading.load(file)
    except InputError:
        if second and _look_swapped(file, second):
            raise InputError(
                f"the two files seem to be swapped, as the line comes first: "
                f"tdalbpc {command} {second} {file}"
            ) from None
        raise


def _look_swapped(file: Path, second: Path) -> bool:
    from tdalbpc.importers import TABLE_SUFFIXES

    of_lines = (".tda", ".alb", ".in2", *TABLE_SUFFIXES)
    first_suffix, second_suffix = file.suffix.lower(), second.suffix.lower()
    if first_suffix == ".json":
        return second_suffix != ".json"
    return first_suffix not in of_lines and second_suffix in of_lines


def option_hint(line: Line, plan: Plan) -> str | None:
    """The option to repeat, if an invalid plan answers another question than the line asks."""
    count = len(plan.plan)
    if not count:
        return None
    if plan.objective == "cycle":
        if line.cycle is None and count <= (line.stations or 0):
            return None
        made_for, option = "the shortest cycle", f"--stations {count}"
    elif plan.cycle is None or (line.cycle and line.in_unit(line.cycle) == plan.cycle):
        return None
    else:
        made_for, option = f"a cycle time of {plan.cycle:f}", f"--cycle {plan.cycle:f}"
    return f"hint: the plan was made for {made_for}. To check it as it was made, add {option}"
