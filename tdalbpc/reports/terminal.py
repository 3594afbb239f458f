"""The plan as plain text, with load bars. It uses no escape codes, so it reads the same in a log."""

import shutil
import sys
import textwrap
from collections.abc import Iterator
from decimal import Decimal

from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.reports import words
from tdalbpc.reports.steps import Step, cycle_of, pieces_by_task, steps_by_station

BAR_WIDTH = 20
# Work, penalty and idle time. The blocks are in the old Windows code pages too.
BLOCKS, ASCII_BLOCKS = "█▒·", "#+."


def print_plan(line: Line, plan: Plan) -> None:
    """Print to standard output, in characters that it can show."""
    encoding = sys.stdout.encoding or "utf-8"
    blocks = BLOCKS if BLOCKS.encode(encoding, "replace").decode(encoding) == BLOCKS else ASCII_BLOCKS
    width = max(60, shutil.get_terminal_size((100, 24)).columns - 1) if sys.stdout.isatty() else 100
    text = "\n".join(map(words.printable, _lines(line, plan, width, blocks)))
    print(text.encode(encoding, "backslashreplace").decode(encoding))


def _lines(line: Line, plan: Plan, width: int, blocks: str) -> Iterator[str]:
    headline = words.headline(plan)
    title = f"{plan.line}: {headline}" if plan.line else headline[0].upper() + headline[1:]
    if not plan.plan:
        yield from (title, *words.verdict(plan).split("\n"), *_conflict(plan))
        return
    # The answer comes last, where it stays on screen below a long line's stations.
    yield from _stations(line, plan, width, blocks)
    yield from _divided(plan)
    yield from ("", title)
    for sentence in (words.verdict(plan), *words.further_results(plan)):
        yield from textwrap.wrap(words.printable(sentence), width)
    if figures := [f"{name.lower()} {value}" for name, value, _ in words.figures(plan)]:
        yield from _wrapped([figures[0].capitalize(), *figures[1:]], width)
    if plan.found_by:
        yield f"Found by {plan.found_by}, and verified."


def _stations(line: Line, plan: Plan, width: int, blocks: str) -> Iterator[str]:
    loads = [words.number(station.load) for station in plan.plan]
    load_width, cycle = max(len("Load"), *map(len, loads)), cycle_of(plan)
    key = f"{blocks[0]} work {blocks[1]} penalty" if plan.penalty else ""
    yield f"Station  {'Load':>{load_width}}  {key:{BAR_WIDTH}}  Tasks"
    for station, load, steps in zip(plan.plan, loads, steps_by_station(line, plan), strict=True):
        margin = f"{station.number:>7}  {load:>{load_width}}  {_bar(steps, cycle, blocks)}  "
        names = [words.printable(step.id) + (f" [{step.piece}]" if step.piece else "") for step in steps]
        for row in _wrapped(names or ["(empty)"], width - len(margin)):
            yield margin + row
            margin = " " * len(margin)


def _bar(steps: list[Step], cycle: Decimal, blocks: str) -> str:
    """Rounded so that any penalty shows, and only a full station fills the bar."""
    load, penalty = steps[-1].end if steps else 0, sum(step.penalty for step in steps)
    filled = max(int(BAR_WIDTH * load / cycle), load > 0)
    marked = min(filled, max(round(BAR_WIDTH * penalty / cycle), penalty > 0))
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


def _divided(plan: Plan) -> Iterator[str]:
    divided = {task: pieces for task, pieces in pieces_by_task(plan).items() if len(pieces) > 1}
    if divided:
        total = sum((entry.penalty for pieces in divided.values() for _, entry in pieces), Decimal(0))
        yield from ("", f"Divided tasks (total penalty {words.amount(total, plan.unit)}):")
    for task, pieces in divided.items():
        yield f"  {task}: {words.placed(pieces)}"


def _conflict(plan: Plan) -> Iterator[str]:
    if plan.conflict:
        yield from ("", "These statements cannot all hold:")
    for statement in plan.conflict:
        where = f"{statement.file}:{statement.line}: " if statement.file else ""
        yield f"  {where}{statement.text.expandtabs(1)}"
