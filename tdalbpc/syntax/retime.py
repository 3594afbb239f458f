"""Changes the cycle time or the time scale of a checked line."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from tdalbpc.line import Line, Piece, Split, Task
from tdalbpc.syntax.models import check_weighted_size
from tdalbpc.syntax.settings import Settings, overrides
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import Word
from tdalbpc.syntax.times import Time, TimeReader, decimals_of, show, tick_size, time_word


def with_cycle(line: Line, cycle: Time) -> Line:
    """The line with another cycle time, on a finer scale if that needs one."""
    times = TimeReader(Source(), line.unit)
    line, ticks = _fit(line, Settings(times.source, [], overrides(cycle)).cycle(times, line.decimals), times)
    origins = {key: origin for key, origin in line.origins.items() if key != ("cycle",)}
    return _checked(replace(line, cycle=ticks, origins=origins))


def to_ticks(line: Line, time: Time, what: str = "the time") -> tuple[Line, int]:
    """The line on a scale fine enough for a time in the user's unit, and that time in its ticks."""
    times = TimeReader(Source(), line.unit)
    line, ticks = _fit(line, times.read(time_word(time), what), times)
    return _checked(line), ticks


def times_of(tasks: Iterable[Task]) -> Iterator[int]:
    """The time of every task, also for each model, and of every piece and penalty."""
    for task in tasks:
        yield task.time
        yield from set(task.model_times)
        for split in task.splits:
            for piece in split.pieces:
                yield from piece


def rescale(line: Line, decimals: int) -> Line:
    """The same line in ticks of 10 ** -decimals, which must be fine enough for all of its times."""
    if decimals == line.decimals:
        return line
    old, new = tick_size(line.decimals), tick_size(decimals)

    def scaled(ticks: int) -> int:
        return ticks * old // new

    def scaled_split(split: Split) -> Split:
        return replace(split, pieces=tuple(Piece(*map(scaled, piece)) for piece in split.pieces))

    tasks = tuple(
        replace(
            task,
            time=scaled(task.time),
            splits=tuple(map(scaled_split, task.splits)),
            model_times=tuple(map(scaled, task.model_times)),
        )
        for task in line.tasks
    )
    return replace(line, tasks=tasks, cycle=line.cycle and scaled(line.cycle), decimals=decimals)


def _checked(line: Line) -> Line:
    check_weighted_size(line, source := Source())
    source.stop_on_faults()
    return line


def _fit(line: Line, millionths: int | None, times: TimeReader) -> tuple[Line, int]:
    decimals = max(line.decimals, decimals_of([millionths or 0]))
    longest = max(line.cycle or 0, *times_of(line.tasks)) * tick_size(line.decimals)
    times.note(longest, Word(show(longest)))
    times.check_size(decimals)
    times.source.stop_on_faults()
    assert millionths is not None
    return rescale(line, decimals), millionths // tick_size(decimals)
