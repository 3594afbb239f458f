"""`tdalbpc import`."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from tdalbpc.cli.common import OutputOpt, remark, write_text
from tdalbpc.cli.reading import Reading, reads_line
from tdalbpc.errors import InputError
from tdalbpc.files import check_output
from tdalbpc.line import Line
from tdalbpc.plan import Plan, counted

if TYPE_CHECKING:
    from tdalbpc.problem import Placement


@reads_line("no_split", "absent")
def command(
    reading: Reading,
    source: Annotated[
        Path | None,
        typer.Argument(metavar="SOURCE", help="CSV, TSV, text columns, xlsx, xlsm, xls, ods, .alb or .IN2."),
    ] = None,
    output: OutputOpt = None,
    plan_out: Annotated[
        Path | None,
        typer.Option(metavar="PLAN.json", help="Save the 'current station' column as a plan for rebalance."),
    ] = None,
    into: Annotated[
        Path | None,
        typer.Option(
            metavar="LINE.tda", help="Update this spec's tasks, times, precedences and skills in place."
        ),
    ] = None,
) -> None:
    """Turn a task table or a benchmark file into a spec. Says how the table was read."""
    from tdalbpc.importers import TABLE_SUFFIXES, kind_of
    from tdalbpc.importers.table import read_table
    from tdalbpc.importers.table.review.summary import describe
    from tdalbpc.syntax.write import dumps

    if not (source or (into and reading.skills)):
        raise InputError("import needs a SOURCE, unless it only takes --skills --into a spec")
    inputs = reading.inputs(source)
    for path in filter(None, (output, plan_out)):
        check_output(path, inputs)
    if output and plan_out and output.resolve() == plan_out.resolve():
        raise InputError(f"the spec and the plan cannot both be written to {output}")
    if output and output.suffix.lower() in (*TABLE_SUFFIXES, ".alb", ".in2"):
        raise InputError(f"cannot write {output}: import writes a spec, so end the name in .tda")
    if into:
        _update(reading, source, into, output, plan_out)
        return
    assert source
    found = None
    if kind_of(source, reading.table()) == "table":
        found = read_table(source, reading.table(), for_plan=bool(plan_out), **reading.overrides())
        line, spec, summary = found.line, found.spec, found.summary
    else:
        line = reading.load(source)
        spec, summary = dumps(line), f"Read {source}\n{describe(line)}"
    placements, ids = found.placed if found and plan_out else ([], {})
    if plan_out and not placements:
        headers = "'current station' or 'operator'" if line.has_operators else "'current station'"
        raise InputError(f"--plan-out needs a filled column headed {headers}, and {source} has none")
    crews = found.crews if found and plan_out else {}
    write_text(spec, output, inputs)
    remark(summary)
    if plan_out:
        write_text(_plan_file(line, placements, ids, crews), plan_out, inputs)
        tasks, people = {each.item for each in placements}, {id for crew in crews.values() for id in crew}
        staff = f" and {counted(len(people), 'operator')}" * bool(people)
        remark(f"Saved the current stations of {len(tasks)} tasks{staff} in {plan_out}")
        spec_name = _typed(output) if output and str(output) != "-" else "LINE.tda"
        remark(f"To improve on them with few moves: tdalbpc rebalance {spec_name} {_typed(plan_out)}")


def _update(
    reading: Reading, source: Path | None, into: Path, output: Path | None, plan_out: Path | None
) -> None:
    """With `output`, the spec itself stays as it is."""
    from tdalbpc.importers.update import update_spec
    from tdalbpc.reports.words import printable

    for flag in ("stations", "workers", "parallel"):
        if getattr(reading, flag):
            raise InputError(f"--into keeps the spec's own statements, so write --{flag} in {into} instead")
    if plan_out:
        raise InputError("--into saves no plan: run import once more with --plan-out, and without --into")
    pace = {"cycle": reading.cycle, "demand": reading.demand}
    update = update_spec(into, source, table=reading.table(), save=not output, **pace)
    if output:
        write_text(update.text, output, reading.inputs(source))
    remark(update.summary)
    count = counted(len(update.changes), "change")
    if not update.changes:
        remark(f"{into} is up to date: nothing changed")
    else:
        remark(f"{into} would have {count}:" if output else f"Updated {into} with {count}:")
        remark("\n".join(f"  {printable(str(change))}" for change in update.changes))


def _typed(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)


def _plan_file(
    line: Line, placements: "list[Placement]", ids: Mapping[int, str], crews: Mapping[int, tuple[str, ...]]
) -> str:
    """Today's balance may overload a station or break a precedence, and is then not called feasible."""
    from tdalbpc.lowering.lift import to_plan
    from tdalbpc.planfile import plan_to_json
    from tdalbpc.verifier import verify

    plan = to_plan(line, placements, ids, found_by="import")
    if line.has_operators:
        plan = _staffed(line, plan, crews)
    if faults := verify(line, plan):
        remark(f"The current stations are not a valid plan, but will do to start from: {faults[0]}")
        plan = replace(plan, status="unknown")
    return plan_to_json(plan)


def _staffed(line: Line, plan: Plan, crews: Mapping[int, tuple[str, ...]]) -> Plan:
    """With just these operators, even absent ones or more than a station needs, and at their times."""
    from tdalbpc.reports.restate import restated

    def with_crews(plan: Plan) -> Plan:
        stations = (replace(each, operators=crews.get(each.number, ())) for each in plan.plan)
        return replace(plan, plan=tuple(stations))

    uncounted = tuple(replace(station, workers=None) for station in plan.plan)
    return with_crews(restated(line, with_crews(replace(plan, plan=uncounted))))
