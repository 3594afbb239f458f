"""`tdalbpc check`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from tdalbpc.cli.common import JsonOpt, remark
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.errors import Diagnostic, InfeasibleError, InputError, Span
from tdalbpc.line import Line


@reads_line()
def command(
    reading: Reading,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Specs, benchmark files or tables.")],
    json: JsonOpt = False,
) -> None:
    """Check lines without solving them: report every error, or the line's size."""
    from tdalbpc.planfile import dumps
    from tdalbpc.syntax.render import diagnostics_of, render_all

    worst = 0
    for file in files:
        row: dict[str, Any] = {"file": str(file)}
        try:
            line = reading.load(file, notify=None)
        except InputError as error:
            faults, worst = diagnostics_of(error), error.exit_code
        else:
            row |= _facts(line)
            faults = _overlong(line, str(file))
            worst = max(worst, InfeasibleError.exit_code if faults else 0)
        if faults:
            remark(render_all(faults))
            row["errors"] = [_as_json(fault) for fault in faults]
        if json:
            typer.echo(dumps(row))
        elif not faults:
            typer.echo(f"{file}: {_summary(line)}")
    raise typer.Exit(worst)


def _facts(line: Line) -> dict[str, Any]:
    return {
        "line": line.name,
        "tasks": len(line.tasks),
        "precedences": len(line.precedences),
        "work": line.in_unit(line.work),
        "cycle": line.cycle and line.in_unit(line.cycle),
        "stations": line.stations,
        "unit": line.unit,
        "divisible": sum(bool(task.splits) for task in line.tasks),
        "rules": len(line.together) + len(line.apart) + len(line.places),
    }


def _summary(line: Line) -> str:
    facts, unit = _facts(line), f" {line.unit}".rstrip()
    divisible = f" ({facts['divisible']} divisible)" if facts["divisible"] else ""
    parts = [_count(facts["tasks"], "task") + divisible, _count(facts["precedences"], "precedence")]
    if facts["rules"]:
        parts.append(_count(facts["rules"], "rule"))
    parts.append(f"work {facts['work']:f}{unit}")
    if line.cycle:
        parts.append(f"cycle {facts['cycle']:f}{unit}")
    if line.stations:
        parts.append(f"at most {_count(line.stations, 'station')}")
    return ", ".join(parts)


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _overlong(line: Line, file: str) -> list[Diagnostic]:
    """The tasks that fit the cycle in no way. The spec is sound, but the line has no plan."""
    faults = []
    for number, task in enumerate(line.tasks):
        if line.cycle is None or task.time <= line.cycle:
            continue
        least = min([task.time, *(max(piece.size for piece in way) for way in task.ways)])
        if least > line.cycle:
            message = (
                f"the line is infeasible: task '{task.id}' takes {line.in_unit(task.time):f} "
                f"and fits the cycle of {line.in_unit(line.cycle):f} in no way"
            )
            hint = f"split it into smaller pieces, or raise the cycle time to {line.in_unit(least):f}"
            origin = line.origins.get(("task", number))
            spans = (Span(origin.file, origin.line, 1, len(origin.text), origin.text),) if origin else ()
            faults.append(Diagnostic("E330", message, spans, hint, file))
    return faults


def _as_json(fault: Diagnostic) -> dict[str, Any]:
    place = {"line": fault.spans[0].line, "column": fault.spans[0].column} if fault.spans else {}
    return {"code": fault.code, "message": fault.message, **place, "hint": fault.hint}
