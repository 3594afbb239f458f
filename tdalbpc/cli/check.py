"""`tdalbpc check`"""

from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Annotated, Any

import typer

from tdalbpc.cli.common import JsonOpt, remark
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.errors import Diagnostic, InfeasibleError, InputError
from tdalbpc.line import Line
from tdalbpc.syntax.names import station_id


@reads_line()
def command(
    reading: Reading,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Specs, benchmark files or tables.")],
    json: JsonOpt = False,
) -> None:
    """Check lines without solving them. Reports every error, or the line's size."""
    from tdalbpc.explaining.overlong import overlong_faults, overlong_reason
    from tdalbpc.explaining.unable import unable_faults
    from tdalbpc.planfile import dumps
    from tdalbpc.syntax.render import diagnostics_of, render_all

    worst = 0
    for file in files:
        row: dict[str, Any] = {"file": str(file)}
        reason = ""
        try:
            line = reading.load(file, notify=None)
        except InputError as error:
            faults, worst = diagnostics_of(error), error.exit_code
        else:
            row |= _facts(line)
            unable = unable_faults(line, str(file))
            overlong = {} if unable else overlong_faults(line, str(file))
            faults = [*unable.values(), *overlong.values()]
            reason = overlong_reason(line, list(overlong)) if overlong else ""
            worst = max(worst, InfeasibleError.exit_code if faults else 0)
        if faults:
            remark(render_all(faults))
            row["errors"] = [_as_json(fault) for fault in faults]
        if reason:
            row["reason"] = reason
            _, *ways_out = reason.splitlines()  # the diagnostics have named the tasks
            if ways_out:
                remark("\n".join(["\nAny one of these would help.", *ways_out]))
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
        "work": _work(line),
        "cycle": line.cycle_time,
        "stations": line.stations,
        "unit": line.unit,
        "divisible": sum(bool(task.splits) for task in line.tasks),
        "rules": len(line.together) + len(line.apart) + len(line.places),
        "models": [model.name for model in line.models],
        "limits": len(line.limits),
        "workers": line.workers,
        "layout": line.layout,
        "declared_stations": [station.id for station in line.declared],
        "new_stations": line.new_stations,
        "operators": [operator.id for operator in line.operators],
        "absent": [operator.id for operator in line.absent],
    }


def _work(line: Line) -> Decimal:
    """With models, the mean by volume."""
    if not line.models:
        return line.in_unit(line.work)
    from tdalbpc.lowering import lower

    problem = lower(replace(line, operators=(), absent=()))  # at the standard pace
    return line.in_unit(problem.in_ticks(problem.work))


def _summary(line: Line) -> str:
    facts, unit = _facts(line), f" {line.unit}".rstrip()
    divisible = f" ({facts['divisible']} divisible)" if facts["divisible"] else ""
    parts = [_count(facts["tasks"], "task") + divisible, _count(facts["precedences"], "precedence")]
    counts = {"model": len(line.models), "rule": facts["rules"], "limit": facts["limits"]}
    parts += [_count(count, noun) for noun, count in counts.items() if count]
    parts.append(f"{'mean ' * bool(line.models)}work {facts['work']:f}{unit}")
    if line.cycle:
        parts.append(f"cycle {facts['cycle']:f}{unit}")
    if line.declared:
        parts.append(_declared(line))
    if line.has_operators:
        absent = f" present and {len(line.absent)} absent" if line.absent else ""
        parts.append(_count(len(line.operators), "operator") + absent)
    if line.stations:
        parts.append(f"at most {_count(line.stations, 'station')}")
    if line.workers:
        parts.append(f"at most {_count(line.workers, 'worker')}")
    if line.parallels:
        parts.append(f"up to {_count(max(p.workers for p in line.parallels), 'worker')} at a station")
    return ", ".join(parts + ["U-shaped"] * (line.layout == "u"))


def _declared(line: Line) -> str:
    first, *others = (station_id(station.id) for station in line.declared)
    ids = f"{first} to {others[-1]}" if others[2:] else ", ".join([first, *others])
    most = line.new_stations
    new = (
        "any number of new ones"
        if most is None
        else f"at most {_count(most, 'new one')}"
        if most
        else "no new ones"
    )
    return f"{_count(len(line.declared), 'declared station')} ({ids}) and {new}"


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _as_json(fault: Diagnostic) -> dict[str, Any]:
    place = {"line": fault.spans[0].line, "column": fault.spans[0].column} if fault.spans else {}
    return {"code": fault.code, "message": fault.message, **place, "hint": fault.hint}
