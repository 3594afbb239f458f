"""Writes statements, and whole lines, as .tda text."""

import re
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import zip_longest

from tdalbpc.arguments import checked
from tdalbpc.errors import InputError
from tdalbpc.line import STANDARD_PACE, Attribute, DeclaredStation, Line, Operator, Split, Task
from tdalbpc.syntax.names import name, quote, station_id
from tdalbpc.syntax.statements import (
    Absence,
    Chain,
    Demand,
    Division,
    Group,
    ModelTime,
    NewAttribute,
    NewLimit,
    NewModel,
    NewOperator,
    NewParallel,
    NewSkill,
    NewStation,
    NewTask,
    OperatorTime,
    Pin,
    Setting,
    Statement,
    Word,
)
from tdalbpc.syntax.times import is_number, time_word

_DEMAND = re.compile(r"(\S+?)\s*(?:per|/)\s*(\S.*?)(?:\s+at\s+(\S.*%))?", re.IGNORECASE)


@checked
def dumps(line: Line) -> str:
    """A spec that reads back as this line, with each precedence on the task that it leads to."""
    parts = (_settings, _models, _stations, _tasks, _model_times, _splits, _rules, _operators)
    sections = ("".join(f"{write(statement)}\n" for statement in part(line)) for part in parts)
    return "\n".join(section for section in sections if section)


def write_split(line: Line, task: int, split: Split) -> str:
    """One `split` statement, in the line's unit."""
    return write(_division(line, task, split))


def write_parallel(line: Line, workers: int, tasks: Iterable[int]) -> str:
    return write(NewParallel(Word(str(workers)), _ids(line, tasks)))


def write_station(station: DeclaredStation) -> str:
    return write(_station(station))


def write_attribute(attribute: Attribute) -> str:
    """A name and its value, as they stand after `with`."""
    return _write_attribute(_attribute(attribute))


def write_value(value: Decimal | str) -> str:
    return write_attribute(Attribute("_", value)).removeprefix("_ ")


def place_statement(line: Line, task: int, first: int, last: int) -> Pin:
    """`first` and `last` count as those of a `Place` do."""
    ends = (line.declared[end - 1].id if line.declared else str(end) for end in (first, last))
    return Pin(Word(line.tasks[task].id), *map(Word, ends))


def demand_statement(demand: str) -> Demand:
    """The statement for text such as "480 per 7.5h", as an option gives it and a line keeps it."""
    match = _DEMAND.fullmatch(demand.strip())
    if not match or " at " in match[2].lower():
        examples = '"480 per 7.5h" or "480 per 7.5h at 85%"'
        raise InputError(f"cannot read the demand '{demand}': write it like {examples}")
    return Demand(Word("demand"), Word(match[1]), time_word(match[2]), Word(match[3]) if match[3] else None)


def cycle_statement(line: Line) -> Setting | Demand | None:
    if line.takt:
        return demand_statement(line.takt.demand)
    return Setting(Word("cycle"), _time(line, line.cycle)) if line.cycle else None


def write(statement: Statement) -> str:
    """The one tidy spelling of a statement."""
    match statement:
        case Setting(Word("line"), title):
            return f"line {quote(title.text)}"
        case Setting(Word("unit" | "layout" as keyword), value):
            return f"{keyword} {name(value.text.lower())}"
        case Setting(Word(keyword), value):
            return f"{keyword} {_times([value])}"
        case Demand(_, units, period, percentage):
            text = f"demand {units.text} per {_times([period])}"
            return text + (f" at {_times([percentage])}" if percentage else "")
        case NewTask():
            return _write_task(statement)
        case Division():
            return _write_division(statement)
        case Chain(groups):
            return " -> ".join(map(_names, groups))
        case Group(Word(keyword), tasks):
            return f"{keyword} {_names(tasks)}"
        case Pin(task, first, last):
            text = f"place {name(task.text)} at {station_id(first.text)}"
            return text + (f"..{station_id(last.text)}" if last != first else "")
        case NewStation(id, description, attributes):
            text = f"station {station_id(id.text)}" + (f" {quote(description)}" if description else "")
            return text + _with(attributes)
        case NewModel(model, volume):
            return f"model {name(model.text)} {volume.text}"
        case ModelTime(_, task, time, models):
            return f"time {name(task.text)} {_times([time])} for {_names(models)}"
        case NewLimit(attribute, amount, kinds):
            text = f"limit {name(attribute.text)} {amount.text}"
            return text + ((" kind" if amount.text == "1" else " kinds") if kinds else "")
        case NewParallel(workers, tasks):
            return f"parallel {workers.text}" + (f" for {_names(tasks)}" if tasks else "")
        case NewOperator(id, pace, description):
            text = f"operator {name(id.text)}" + (f" {_pace(pace)}" if pace else "")
            return text + (f" {quote(description)}" if description else "")
        case NewSkill(operator, pace, tasks, attribute):
            work = f"on {_write_attribute(attribute)}" if attribute else f"for {_names(tasks)}"
            return f"skill {name(operator.text)} {_pace(pace)} {work}"
        case OperatorTime(task, time, operators):
            return f"time {name(task.text)} {_times([time])} by {_names(operators)}"
        case Absence(operators):
            return f"absent {_names(operators)}"
    raise ValueError("a statement with a syntax error cannot be written")


def _write_task(task: NewTask) -> str:
    text = f"task {name(task.id.text)} {_times([task.time])}"
    text += f" {quote(task.description)}" if task.description else ""
    text += f" after {_names(task.after)}" if task.after else ""
    return text + _with(task.attributes)


def _with(attributes: Sequence[NewAttribute]) -> str:
    return f" with {', '.join(map(_write_attribute, attributes))}" if attributes else ""


def _write_attribute(attribute: NewAttribute) -> str:
    key, value, is_text = attribute
    # Text that looks like a number needs its quotes to stay text.
    spell = quote if is_text and is_number(value.text) else name
    return f"{name(key.text)} {spell(value.text)}"


def _write_division(division: Division) -> str:
    pieces = (
        _times([time]) + (f" {quote(title)}" if title else "")
        for time, title in zip_longest(division.pieces, division.names)
    )
    text = f"split {name(division.task.text)} {'from' if division.pool else 'into'} {', '.join(pieces)}"
    text += f" penalty {_times(division.penalties)}" if division.penalties else ""
    text += f" within {division.within.text}" if division.within else ""
    text += f" {division.order.text}" if division.order else ""
    return text + (f" until {_names(division.until)}" if division.until else "")


def _names(words: Iterable[Word]) -> str:
    return ", ".join(name(word.text) for word in words)


def _times(words: Iterable[Word]) -> str:
    return ", ".join(word.text.replace(" ", "").lower() for word in words)


def _pace(word: Word) -> str:
    text = _times([word])
    return text if text == "none" or text.endswith("%") else f"{text}%"


def _percentage(value: Decimal | None) -> Word:
    return Word("none" if value is None else f"{value:f}%")


def _time(line: Line, ticks: int) -> Word:
    return Word(f"{line.in_unit(ticks):f}")


def _ids(line: Line, tasks: Iterable[int]) -> list[Word]:
    return [Word(line.tasks[task].id) for task in tasks]


def _settings(line: Line) -> Iterator[Statement]:
    def stated(**values: object) -> Iterator[Statement]:
        return (Setting(Word(keyword), Word(str(value))) for keyword, value in values.items() if value)

    yield from stated(line=line.name, unit=line.unit)
    yield from filter(None, [cycle_statement(line)])
    yield from stated(stations=line.stations, workers=line.workers, layout=line.layout == "u" and "u")


def _models(line: Line) -> Iterator[Statement]:
    for model in line.models:
        yield NewModel(Word(model.name), Word(f"{model.volume:f}"))
    if line.models and line.peak != 100:
        yield Setting(Word("peak"), _percentage(line.peak))


def _stations(line: Line) -> Iterator[Statement]:
    yield from map(_station, line.declared)
    if line.declared and line.new_stations is not None:
        yield Setting(Word("new stations"), Word(str(line.new_stations)))


def _station(station: DeclaredStation) -> NewStation:
    return NewStation(Word(station.id), station.description, list(map(_attribute, station.attributes)))


def _tasks(line: Line) -> Iterator[Statement]:
    for task, before in zip(line.tasks, line.predecessors, strict=True):
        attributes = list(map(_attribute, task.attributes))
        yield NewTask(Word(task.id), _time(line, task.time), task.description, _ids(line, before), attributes)


def _attribute(attribute: Attribute) -> NewAttribute:
    key, value = attribute
    return NewAttribute(
        Word(key), Word(value if isinstance(value, str) else f"{value:f}"), isinstance(value, str)
    )


def _model_times(line: Line) -> Iterator[Statement]:
    for task in line.tasks:
        for time, models in _models_by_time(line, task).items():
            yield ModelTime(Word("time"), Word(task.id), _time(line, time), models)


def _models_by_time(line: Line, task: Task) -> dict[int, list[Word]]:
    """The models that do not take the task's own time."""
    found: dict[int, list[Word]] = {}
    for model, time in enumerate(task.model_times):
        if time != task.time:
            found.setdefault(time, []).append(Word(line.models[model].name))
    return found


def _splits(line: Line) -> Iterator[Statement]:
    return (_division(line, number, split) for number, task in enumerate(line.tasks) for split in task.splits)


def _division(line: Line, task: int, split: Split) -> Division:
    penalties = [piece.penalty for piece in split.pieces]
    if len(set(penalties)) == 1:
        penalties = penalties[:1] if penalties[0] else []
    return Division(
        Word(line.tasks[task].id),
        split.pool,
        [_time(line, piece.time) for piece in split.pieces],
        [_time(line, penalty) for penalty in penalties],
        split.names,
        None if split.within is None else Word(str(split.within)),
        None if split.order == "any" else Word(split.order),
        _ids(line, split.until),
    )


def _rules(line: Line) -> Iterator[Statement]:
    for keyword, groups in (("together", line.together), ("apart", line.apart)):
        yield from (Group(Word(keyword), _ids(line, group)) for group in groups)
    yield from (place_statement(line, *place) for place in line.places)
    for attribute, amount, kinds in line.limits:
        yield NewLimit(Word(attribute), Word(f"{amount:f}"), kinds)
    for workers, tasks in line.parallels:
        yield NewParallel(Word(str(workers)), _ids(line, tasks))


def _operators(line: Line) -> Iterator[Statement]:
    for operator in (*line.operators, *line.absent):
        yield from operator_statements(line, operator)
    if line.absent:
        yield Absence([Word(operator.id) for operator in line.absent])


def operator_statements(line: Line, operator: Operator) -> Iterator[Statement]:
    id, stated = Word(operator.id), operator.pace != STANDARD_PACE or operator.standard_stated
    yield NewOperator(id, _percentage(operator.pace) if stated else None, operator.description)
    for pace, tasks, attribute in operator.skills:
        yield NewSkill(id, _percentage(pace), _ids(line, tasks), attribute and _attribute(attribute))
    for task, time in operator.times:
        yield OperatorTime(Word(line.tasks[task].id), _time(line, time), [id])
