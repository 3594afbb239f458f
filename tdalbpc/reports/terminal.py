"""A plan or a rebalancing as plain text. It uses no escape codes, so it reads the same in a log."""

import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator
from decimal import Decimal

from tdalbpc.explaining.division import division_may_help
from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.rebalanced import Rebalancing
from tdalbpc.reports import conflict, models, operators, words
from tdalbpc.reports.rebalancing import RebalancingView
from tdalbpc.reports.steps import Step, divided_tasks
from tdalbpc.reports.view import PlanView, StationView

BAR_WIDTH, NARROWEST_LIST = 20, 24
FAULTS_LISTED = 4  # of today's plan, above the choices
MEAN_NOISE_DECIMALS = 20  # a sum of means, such as thirds, can fall this little short of a full station
# Work, penalty and idle time. The blocks are in the old Windows code pages too.
BLOCKS, ASCII_BLOCKS = "█▒·", "#+."


def print_plan(line: Line, plan: Plan, *, offer_suggest: bool = True) -> None:
    """Print to standard output, in characters that it can show."""
    encoding = sys.stdout.encoding or "utf-8"
    blocks = BLOCKS if BLOCKS.encode(encoding, "replace").decode(encoding) == BLOCKS else ASCII_BLOCKS
    _print([*_lines(line, plan, _width(), blocks), *(_suggestion(line, plan) if offer_suggest else ())])


def print_rebalancing(line: Line, rebalancing: Rebalancing) -> None:
    """Today's faults, the choices, and the changes that lead to the chosen plan."""
    _print(_rebalancing(RebalancingView(line, rebalancing), _width()))


def _width() -> int:
    return max(60, shutil.get_terminal_size((100, 24)).columns - 1) if sys.stdout.isatty() else 100


def _print(rows: Iterable[str]) -> None:
    text, encoding = "\n".join(map(words.printable, rows)), sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))


def _title(plan: Plan) -> str:
    headline = words.headline(plan)
    return f"{plan.line}: {headline}" if plan.line else headline[0].upper() + headline[1:]


def _rebalancing(view: RebalancingView, width: int) -> Iterator[str]:
    def wrapped(text: str, indent: str = "") -> list[str]:
        return textwrap.wrap(
            words.printable(text),
            width,
            initial_indent=indent,
            subsequent_indent=2 * indent,
            break_on_hyphens=False,
        )

    yield from wrapped(view.today_in_words)
    faults = view.today.violations
    listed = list(faults)
    if len(faults) > FAULTS_LISTED + 1:  # one for each place, as an overload may be told for every model
        firsts = {(fault.stations, fault.tasks): fault for fault in reversed(faults)}
        listed = [fault for fault in faults if firsts[fault.stations, fault.tasks] is fault][:FAULTS_LISTED]
    for fault in listed:
        yield from wrapped(fault, "  ")
    if len(listed) < len(faults):
        yield f"  and {len(faults) - len(listed)} more, which `-o page.html` lists and draws"
    if view.rebalancing.choices:
        yield from ("", *_choices(view), *wrapped(view.open_question), *wrapped(view.how_to_choose))
    yield ""
    if not view.changes:
        yield from _lines(view.line, view.rebalancing.plan, width, BLOCKS)
        return
    yield from wrapped(view.chosen_in_words)
    for change in view.changes.steps():
        yield from wrapped(change, "  ")
    for note in view.changes.notes():
        yield from wrapped(note)


def _choices(view: RebalancingView) -> Iterator[str]:
    rows = [(*view.rows[0].figures, "Status", "")]
    rows += [(*row.figures.values(), row.proof, row.mark and f"<- {row.mark}") for row in view.rows]
    *widths, proof_width, _ = (max(map(len, column)) for column in zip(*rows, strict=True))
    for *figures, proof, mark in rows:
        yield "  ".join([*map(str.rjust, figures, widths), proof.ljust(proof_width), mark]).rstrip()


def _lines(line: Line, plan: Plan, width: int, blocks: str) -> Iterator[str]:
    title = _title(plan)
    if not plan.plan:
        yield from (title, *words.verdict(plan).split("\n"), *_conflict(plan, width))
        return
    # The answer comes last, where it stays on screen below a long line's stations.
    view = PlanView(line, plan)
    yield from _stations(view, width, blocks)
    for reason, ids in operators.off_the_line(line, view).items():
        yield from _titled(f"{reason}: ", _wrapped(list(map(words.printable, ids)), width - len(reason) - 2))
    yield from _divided(view, width)
    yield from ("", title)
    for sentence in (words.verdict(plan), *words.further_results(plan)):
        yield from textwrap.wrap(words.printable(sentence), width)
    if figures := [f"{name.lower()} {value}" for name, value, _ in words.figures(plan)]:
        yield from _wrapped([figures[0].capitalize(), *figures[1:]], width)
    if plan.found_by:
        yield f"Found by {plan.found_by}, and verified."


def _suggestion(line: Line, plan: Plan) -> Iterator[str]:
    """Few lines say how their tasks could be divided, so few users would think of asking."""
    is_open = line.cycle and plan.plan and not line.divisible and plan.max_moves is None
    if is_open and division_may_help(line, plan):
        saved = "worker" if line.parallels or line.has_operators else "station"
        yield f"The idle time could hold a {saved}: `tdalbpc suggest` may save one by dividing tasks."


def _stations(view: PlanView, width: int, blocks: str) -> Iterator[str]:
    columns = {"Station": [words.printable(view.names.short(s.number)) for s in view.stations]}
    if view.has_operators and not view.has_workers:
        columns["Operator"] = [words.printable(", ".join(station.operators)) for station in view.stations]
    columns["Mean" if view.models else "Load"] = [view.number(s.load) for s in view.stations]
    if view.has_workers:
        columns["Workers"] = [str(station.workers) for station in view.stations]
        columns["Each"] = [view.number(station.per_worker) for station in view.stations]
    aligned = (
        [cell.rjust(max(map(len, [title, *cells]))) for cell in (title, *cells)]
        for title, cells in columns.items()
    )
    header, *figures = map("  ".join, zip(*aligned, strict=True))
    key = f"{blocks[0]} work {blocks[1]} penalty" if view.plan.penalty else ""
    yield f"{header}  {key:{BAR_WIDTH}}  Tasks"
    described = any(step.title for step in view.steps)
    for station, text in zip(view.stations, figures, strict=True):
        margin = f"{text}  {_bar(station, view.cycle, blocks)}  "
        for row in _contents(view, station, max(width - len(margin), NARROWEST_LIST), described):
            yield margin + row
            margin = " " * len(margin)


def _contents(view: PlanView, station: StationView, width: int, described: bool) -> Iterator[str]:
    """A station's steps, a row each if they have descriptions, and then its models and limits."""
    if description := view.names.description(station.number):
        yield from textwrap.wrap(words.printable(f"[{description}]"), width)
    if station.people and view.has_workers:
        loads = [words.printable(f"{own.operators[0]} ({view.number(own.load)})") for own in station.people]
        yield from _titled("by: ", _wrapped(loads, width - len("by: ")))
    if not station.steps:
        yield "(empty)"
        return
    legs = {f"{leg}:".ljust(5): steps for leg, steps in station.legs.items()} if view.is_u else None
    for title, steps in (legs or {"": station.steps}).items():
        names, room = list(map(_step_name, steps)), width - len(title)
        if described:
            rows = [row for name in names for row in textwrap.wrap(name, room, subsequent_indent="  ")]
        else:
            rows = list(_wrapped(names, room)) if names else []
        yield from _titled(title, rows)
    limits = [f"{use.limit.attribute} {use}" for use in station.limits]
    for title, items in (("models: ", view.models and models.loads(view, station)), ("limits: ", limits)):
        if items:
            yield from _titled(title, _wrapped(items, width - len(title)))


def _step_name(step: Step) -> str:
    return words.printable(step.id + (f" [{step.piece}]" if step.piece else "") + f"  {step.title}".rstrip())


def _titled(title: str, rows: Iterable[str]) -> Iterator[str]:
    return ((" " * len(title) if index else title) + row for index, row in enumerate(rows))


def _bar(station: StationView, cycle: Decimal, blocks: str) -> str:
    """Rounded so that any penalty shows, and only a full station fills the bar."""
    load, room = station.load, cycle * station.workers
    penalty = sum(step.mean_penalty for step in station.steps)
    filled = max(int(round(BAR_WIDTH * load / room, MEAN_NOISE_DECIMALS)), load > 0)
    marked = min(filled, max(round(BAR_WIDTH * penalty / room), penalty > 0))
    return blocks[0] * (filled - marked) + blocks[1] * marked + blocks[2] * (BAR_WIDTH - filled)


def _wrapped(items: list[str], width: int) -> Iterator[str]:
    """A list with commas, broken only between its items."""
    row = items[0]
    for item in items[1:]:
        if len(row) + len(item) + 3 > width:
            yield row + ","
            row = item
        else:
            row += ", " + item
    yield row


def _divided(view: PlanView, width: int) -> Iterator[str]:
    divided = divided_tasks(view.plan)
    if divided:
        total = sum((entry.penalty for pieces in divided.values() for _, entry in pieces), Decimal(0))
        yield from ("", f"Divided tasks (total penalty {words.amount(total, view.plan.unit)}):")
    for task, pieces in divided.items():
        title = f"  {task}: "
        places = [view.names.placed([piece]) for piece in pieces]
        yield from _titled(title, _wrapped(places, width - len(title)))


def _conflict(plan: Plan, width: int) -> Iterator[str]:
    if plan.conflict:
        yield from ("", "These statements cannot all hold:")
    listed, summary = conflict.shown(plan)
    for statement in listed:
        where = f"{conflict.place(statement)}: " if statement.file else ""
        yield f"  {where}{statement.text.expandtabs(1)}"
    yield from textwrap.wrap(summary, width, initial_indent="  ", subsequent_indent="  ")
