"""Hints for the usual slips in a command that takes a line and a second file."""

from collections.abc import Iterator
from pathlib import Path

from tdalbpc.cli.reading import Reading
from tdalbpc.errors import InputError
from tdalbpc.limits import MAX_DECIMALS
from tdalbpc.line import Line
from tdalbpc.plan import Plan, names_operators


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


def head_count(plan: Plan) -> int:
    return sum(station.workers or 1 for station in plan.plan)


def option_hint(line: Line, plan: Plan) -> str | None:
    """What to add, if an invalid plan answers another question than the line asks."""
    if line.declared and plan.plan and all(station.id is None for station in plan.plan):
        return (
            "hint: no station of the plan has an id, so all of them count as new. "
            "`tdalbpc rebalance LINE PLAN.json` fits a plan to the declared stations"
        )
    found = [*_other_pace(line, plan), *_other_shape(line, plan)] if plan.plan else []
    if not found:
        return None
    made_for, additions = zip(*found, strict=True)
    options = " ".join(addition for addition in additions if addition.startswith("--"))
    added = " and ".join(filter(None, [*(a for a in additions if not a.startswith("--")), options]))
    return f"hint: the plan was made for {' and '.join(made_for)}. To check it as it was made, add {added}"


def rebalance_hint(line: Line, plan: Plan, file: Path, plan_file: Path) -> str | None:
    """For an invalid plan, unless it is of another line altogether."""
    if not any(entry.id in line.index for station in plan.plan for entry in station.tasks):
        return None
    command = f"tdalbpc rebalance {file} {plan_file}"
    return f"hint: to mend it in the fewest moves, run `{command}` with the same options"


def _other_pace(line: Line, plan: Plan) -> Iterator[tuple[str, str]]:
    if plan.objective != "cycle":
        if plan.cycle not in (None, line.cycle_time, line.cycle and line.in_unit(line.cycle)):
            is_rounded = len(f"{plan.cycle:f}".partition(".")[2]) == MAX_DECIMALS  # as only a takt is
            yield (
                f"a cycle time of {plan.cycle:f}",
                "its --demand" if is_rounded else f"--cycle {plan.cycle:f}",
            )
        return
    stations, workers = len(plan.plan), head_count(plan)
    options = [f"--stations {stations}"] * (stations > (line.stations or stations))
    if plan.workers is None and line.cycle:
        options = [f"--stations {stations}"]
    elif line.cycle or workers > (line.workers or workers):
        options.append(f"--workers {workers}")
    if options:
        yield "the shortest cycle", " ".join(options)


def _other_shape(line: Line, plan: Plan) -> Iterator[tuple[str, str]]:
    crew = max(station.workers or 1 for station in plan.plan)
    if crew > max((parallel.workers for parallel in line.parallels), default=1):
        yield f"up to {crew} workers at a station", f"--parallel {crew}"
    if line.layout != "u" and any(entry.leg == "out" for station in plan.plan for entry in station.tasks):
        yield "a U-shaped line", "the statement `layout u`"
    if not line.declared and any(station.id is not None for station in plan.plan):
        yield "declared stations", "them (`station` in a spec, --name-stations for a table)"
    if not line.has_operators and names_operators(plan):
        yield "named operators", "them (`operator` in a spec, --skills for a table)"
    if not line.models and (models := plan.plan[0].models):
        names = ", ".join(repr(model.name) for model in models)
        yield f"the product models {names}", "each with its volume (`model` in a spec, --model for a table)"
