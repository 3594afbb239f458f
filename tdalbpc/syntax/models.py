"""Checks `model`, `time ... for` and `peak`, and that times stay in range with volumes and paces."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from math import ceil

from tdalbpc.limits import MAX_MODELS, MAX_PEAK, MAX_TICKS, MAX_WEIGHTED_TICKS
from tdalbpc.line import STANDARD_PACE, Line, ProductModel, Task, whole_volumes
from tdalbpc.syntax import fixes
from tdalbpc.syntax.lookup import Names
from tdalbpc.syntax.names import name
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import ModelTime, NewModel, Setting, Word
from tdalbpc.syntax.times import TimeReader, read_number, read_percentage, show

_WHOLE_CYCLE = Decimal(100)


def check_models(statements: Sequence[NewModel], models: Names) -> tuple[ProductModel, ...]:
    source, found = models.source, []
    source.stop_above(MAX_MODELS, "models", [model.name for model in statements], "merge similar models")
    for model in statements:
        what = f"the volume of '{model.name.text}'"
        volume = read_number(source, model.volume, what)
        if volume is not None and volume <= 0:
            hint = "give its share or its units; leave out a model that is not built"
            source.error("E307", f"{what} must be above 0, not {model.volume.text}", model.volume, hint)
        if models.declare(model.name):
            found.append(ProductModel(model.name.text, volume or Decimal(1)))
    return tuple(found)


def check_peak(setting: Setting | None, models: Names) -> Decimal | None:
    if not setting or not _has_models(models, setting.keyword):
        return _WHOLE_CYCLE
    source, word = models.source, setting.value
    peak = None if word.text.lower() == "none" else read_percentage(source, word, "the peak")
    if peak is not None and peak < _WHOLE_CYCLE:
        hint = "120% lets one model take a fifth more than the cycle time; for lighter loads, lower the cycle"
        source.error("E308", f"the peak must be at least 100%, not {peak:f}%", word, hint)
    elif peak is not None and peak > MAX_PEAK:
        message = f"the peak is above the limit of {MAX_PEAK:,}%"
        source.error("E408", message, word, "write: peak none", fixes=[fixes.restate(word, "peak none")])
    return peak


def with_model_times(
    tasks: Sequence[Task], statements: Iterable[ModelTime], ids: Names, models: Names, times: TimeReader
) -> tuple[Task, ...]:
    """The tasks with the times that `time` statements give them, in millionths."""
    source = times.source
    own: dict[int, list[int]] = {}
    for statement in statements:
        if not _has_models(models, statement.keyword):
            break
        number = ids.find(statement.task)
        time = times.read(statement.time, f"the time of '{statement.task.text}'")
        named = models.find_all(statement.models)
        if number is None or time is None:
            continue
        task = tasks[number]
        if task.splits and time not in (0, task.time):
            _report_divisible(source, statement, task)
        if number not in own:
            own[number] = [task.time] * len(models.declared)
        for model, word in named:
            if first := source.marks.get(("time", number, model)):
                message = f"the time of '{task.id}' for '{word.text}' is given twice"
                source.error("E208", message, word, "keep one of them", [(first, "first given here")])
            source.mark(("time", number, model), word)
            own[number][model] = time
    return tuple(
        replace(task, model_times=tuple(own[number])) if set(own.get(number, ())) - {task.time} else task
        for number, task in enumerate(tasks)
    )


def check_paced_size(line: Line, source: Source, slowest: Word | None = None) -> None:
    """At the slowest pace, too, no time may pass the limit."""
    if (pace := _slowest_pace(line)) == STANDARD_PACE:
        return
    times = [time for task in line.tasks for time in (task.time, *task.model_times)]
    times += [piece.penalty for task in line.tasks for split in task.splits for piece in split.pieces]
    if _at_pace(max(times), pace) > MAX_TICKS:
        message = (
            f"at a pace of {pace:f}%, the time {line.in_unit(max(times)):f} is above the limit of "
            f"{line.in_unit(MAX_TICKS):f} for times with {line.decimals} decimals"
        )
        source.error("E406", message, slowest, "use a larger unit or fewer decimals")


def _slowest_pace(line: Line) -> Decimal:
    people = (*line.operators, *line.absent)
    paces = [person.pace for person in people] + [skill.pace for person in people for skill in person.skills]
    return min([STANDARD_PACE, *filter(None, paces)])


def _at_pace(ticks: int, pace: Decimal) -> int:
    return ceil(ticks * Fraction(STANDARD_PACE) / Fraction(pace))


def check_weighted_size(line: Line, source: Source, volumes: Sequence[Word] = ()) -> None:
    """Mean loads are compared exactly, as sums of times by whole volumes, which must fit in 64 bits."""
    if not line.models:
        return
    total = sum(whole_volumes(line))
    work = sum(max((task.time, *task.model_times)) for task in line.tasks)
    work += sum(piece.penalty for task in line.tasks for split in task.splits for piece in split.pieces)
    own = max((sum(time for _, time in operator.times) for operator in line.operators), default=0)
    work = _at_pace(work, _slowest_pace(line)) + own
    workers = max((parallel.workers for parallel in line.parallels), default=1)
    ticks = max(work, (line.cycle or 0) * workers)
    if total * ticks >= MAX_WEIGHTED_TICKS:
        message = (
            f"the volumes are too fine for these times: as whole numbers they add up to {total:,}, "
            f"above the limit of {(MAX_WEIGHTED_TICKS - 1) // ticks:,} for this line"
        )
        longest = max(volumes, key=lambda word: len(word.text), default=None)
        source.error("E411", message, longest, "round the volumes, or use fewer decimals in the times")


def _has_models(models: Names, keyword: Word) -> bool:
    if models.declared or models.unreadable:
        return True
    message = f"'{keyword.text}' is about product models, but the line has none"
    models.source.error("E213", message, keyword, "declare each with its volume, such as: model base 3")
    return False


def _report_divisible(source: Source, statement: ModelTime, task: Task) -> None:
    message = (
        f"'{task.id}' can be divided, so a model takes its {show(task.time)} or 0, not {statement.time.text}"
    )
    hint = f"make the difference a task of its own, or remove 'split {name(task.id)}'"
    source.error("E318", message, statement.time, hint)
