"""Writes statements, and whole lines, as .tda text."""

from collections.abc import Iterable, Iterator

from tdalbpc.arguments import require_line
from tdalbpc.line import Line, Split
from tdalbpc.syntax.names import name, quote
from tdalbpc.syntax.statements import Chain, Demand, Division, Group, NewTask, Pin, Setting, Statement, Word


def dumps(line: Line) -> str:
    """A spec that reads back as this line, with each precedence on the task that it leads to."""
    require_line(line, "dumps")
    sections = ("".join(f"{write(s)}\n" for s in part(line)) for part in (_settings, _tasks, _splits, _rules))
    return "\n".join(section for section in sections if section)


def write_split(line: Line, task: int, split: Split) -> str:
    """One `split` statement, in the line's unit."""
    return write(_division(line, task, split))


def write(statement: Statement) -> str:
    """The one tidy spelling of a statement."""
    match statement:
        case Setting(Word("line"), title):
            return f"line {quote(title.text)}"
        case Setting(Word("unit"), unit):
            return f"unit {name(unit.text.lower())}"
        case Setting(keyword, value):
            return f"{keyword.text} {_times([value])}"
        case Demand(_, units, period):
            return f"demand {units.text} per {_times([period])}"
        case NewTask(task, time, description, after):
            text = f"task {name(task.text)} {_times([time])}"
            text += f" {quote(description)}" if description else ""
            return text + (f" after {_names(after)}" if after else "")
        case Division(task, pool, pieces, penalties):
            text = f"split {name(task.text)} {'from' if pool else 'into'} {_times(pieces)}"
            return text + (f" penalty {_times(penalties)}" if penalties else "")
        case Chain(groups):
            return " -> ".join(map(_names, groups))
        case Group(keyword, tasks):
            return f"{keyword.text} {_names(tasks)}"
        case Pin(task, first, last):
            return f"place {name(task.text)} at {first.text}" + (f"..{last.text}" if last != first else "")
    raise ValueError("a statement with a syntax error cannot be written")


def _names(words: Iterable[Word]) -> str:
    return ", ".join(name(word.text) for word in words)


def _times(words: Iterable[Word]) -> str:
    return ", ".join(word.text.replace(" ", "").lower() for word in words)


def _time(line: Line, ticks: int) -> Word:
    return Word(f"{line.in_unit(ticks):f}")


def _ids(line: Line, tasks: Iterable[int]) -> list[Word]:
    return [Word(line.tasks[task].id) for task in tasks]


def _settings(line: Line) -> Iterator[Statement]:
    cycle = line.cycle and _time(line, line.cycle).text
    values = {"line": line.name, "unit": line.unit, "cycle": cycle, "stations": line.stations}
    return (Setting(Word(keyword), Word(str(value))) for keyword, value in values.items() if value)


def _tasks(line: Line) -> Iterator[Statement]:
    for task, before in zip(line.tasks, line.predecessors, strict=True):
        yield NewTask(Word(task.id), _time(line, task.time), task.description, _ids(line, before))


def _splits(line: Line) -> Iterator[Statement]:
    return (_division(line, number, split) for number, task in enumerate(line.tasks) for split in task.splits)


def _division(line: Line, task: int, split: Split) -> Division:
    penalties = [piece.penalty for piece in split.pieces]
    if len(set(penalties)) == 1:
        penalties = penalties[:1] if penalties[0] else []
    pieces = [_time(line, piece.time) for piece in split.pieces]
    return Division(Word(line.tasks[task].id), split.pool, pieces, [_time(line, p) for p in penalties])


def _rules(line: Line) -> Iterator[Statement]:
    for keyword, groups in (("together", line.together), ("apart", line.apart)):
        yield from (Group(Word(keyword), _ids(line, group)) for group in groups)
    for task, first, last in line.places:
        yield Pin(Word(line.tasks[task].id), Word(str(first)), Word(str(last)))
