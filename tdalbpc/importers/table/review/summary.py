"""The account of how a table was read, and the figures by which to check any import against its source."""

from decimal import Decimal

from tdalbpc.importers.table.cells.current import CurrentStations
from tdalbpc.importers.table.cells.statements import Translation
from tdalbpc.importers.table.columns.attributes import example_limit
from tdalbpc.importers.table.columns.roles import Columns
from tdalbpc.importers.table.finding.arcs import Arcs
from tdalbpc.importers.table.layout import Column, Table
from tdalbpc.importers.table.sheet import letter, listed
from tdalbpc.importers.table.words import SHEET_NOTES
from tdalbpc.line import Line
from tdalbpc.plan import counted
from tdalbpc.syntax.statements import NewAttribute, NewStation, Word
from tdalbpc.syntax.write import write


def column_uses(columns: Columns) -> list[tuple[str, Column]]:
    """What each column was read as, apart from those of models and attributes."""
    uses = [("ids", columns.id), ("descriptions", columns.description)]
    uses += [("times", columns.time)] * (len(columns.times) > len(columns.models))
    uses += [("successors" if link.role == "successors" else "predecessors", link) for link in columns.links]
    uses += [("divisions", columns.divisions), ("penalties", columns.divisions and columns.penalties)]
    return [(what, column) for what, column in uses if column]


def summary(
    translation: Translation,
    arcs: Arcs | None,
    in_order: bool,
    line: Line,
    named: CurrentStations | None,
    is_new: bool,
    of_skills: list[tuple[str, str]],
) -> str:
    """A line that `is_new` has no rules yet, so this shows some."""
    table, columns, rows = translation.table, translation.columns, translation.rows
    uses = column_uses(columns)
    uses += [("units of time", translation.times.units)] if translation.times.units else []
    facts = [(what, explained(table, column)) for what, column in uses]
    for name, volume, column in columns.models:
        facts.append(("model", f"{explained(table, column)} as {name}, volume {volume}"))
    for attribute in columns.attributes:
        limit = example_limit(line, attribute)
        remark = f"; to use it, add a line such as: {limit}" if limit else "; it is empty"
        remark = ", for the work sheets" if limit and attribute.name in SHEET_NOTES else remark
        facts.append(("attribute", f"{attribute.column} as {attribute.name}{remark * is_new}"))
    if arcs:
        facts.append(("precedences", f"{arcs.sheet.place()}: {arcs.before} before {arcs.after}"))
    if in_order:
        facts.append(("precedences", "each task follows the one above"))
    kept = [attribute.column for attribute in columns.attributes]
    if named:
        facts += _station_facts(named, line)
        kept.append(named.column)
    facts.append(
        ("other columns", listed(table.without(*(c for _, c in uses), *columns.times, *kept).columns))
    )
    facts.append(("summary rows", listed(row + 1 for row in sorted(rows.summaries))))
    facts.append(("rows left out", listed(row + 1 for row in sorted(rows.totals + rows.skipped))))
    first, last = rows.named[0], rows.named[-1]
    span = (
        f"columns {letter(first)} to {letter(last)}"
        if table.sheet.turned
        else f"rows {first + 1} to {last + 1}"
    )
    heading = f"Read {table.sheet.place()}, {span}"
    return "\n".join([heading, *tabulated(facts + of_skills), describe(line)])


def tabulated(facts: list[tuple[str, str]]) -> list[str]:
    return [f"  {what:<15}{text}" for what, text in facts if text]


def explained(table: Table, column: Column) -> str:
    return f"{column}, which is {table.meaning(column)}" if column.formula else str(column)


def _station_facts(named: CurrentStations, line: Line) -> list[tuple[str, str]]:
    order = "in the order of their numbers" if named.in_order_of_numbers else "in order of appearance"
    ids = set(named.ids)
    equipped = (
        (named.labels[task.id], key, value)
        for task in line.tasks
        for key, value in task.attributes
        if key in ("machine", "tool") and isinstance(value, str) and named.labels.get(task.id) in ids
    )
    id, key, value = next(equipped, (named.ids[0], "machine", "press"))
    example = write(NewStation(Word(id), "", [NewAttribute(Word(key), Word(value), is_text=True)]))
    return [
        ("stations", f"{named.column}, {order}: {listed(named.ids)}"),
        ("", f"to fix equipment to one, list it, as in: {example}"),
        ("", "to allow no others, add the line: new stations 0"),
    ]


def describe(line: Line) -> str:
    parts = [counted(len(line.tasks), "task"), counted(len(line.precedences), "precedence")]
    parts += [f"{sum(bool(task.splits) for task in line.tasks)} divisible"] * line.divisible
    others = {"station": len(line.declared), "operator": len(line.operators) + len(line.absent)}
    parts += [counted(count, noun) for noun, count in others.items() if count]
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
