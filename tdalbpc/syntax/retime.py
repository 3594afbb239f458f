"""Changes the cycle time, the head count or the time scale of a checked line."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from tdalbpc.arguments import checked
from tdalbpc.limits import MAX_PARALLEL
from tdalbpc.line import Line, Parallel, Piece, Split, Task
from tdalbpc.syntax.models import check_weighted_size
from tdalbpc.syntax.settings import Settings, overrides, whole_number
from tdalbpc.syntax.source import Source
from tdalbpc.syntax.statements import Demand, Setting, Word
from tdalbpc.syntax.times import Time, TimeReader, decimals_of, show, tick_size, time_word
from tdalbpc.syntax.write import cycle_statement


@checked
def retime(
    line: Line,
    *,
    cycle: Time | None = None,
    stations: int | None = None,
    demand: str | None = None,
    workers: int | None = None,
    parallel: int | None = None,
) -> Line:
    """The line with another cycle time, demand or count. The options and checks are those of `loads`."""
    options = overrides(cycle, stations, None if demand is None else str(demand), workers, parallel)
    times = TimeReader(source := Source(), line.unit)
    settings = Settings(source, filter(None, _pace(line).values()), options)
    paced = _with_parallel(line, settings.get("parallel"), source)
    stations, workers = settings.stations_and_workers(bool(paced.parallels))
    # The old cycle time may have needed a finer scale than the tasks do, and a takt is rounded to theirs.
    decimals = decimals_of(time * tick_size(line.decimals) for time in times_of(line.tasks))
    millionths = settings.cycle(times, decimals, bool(paced.models or paced.parallels))
    paced, ticks = _fit(rescale(replace(paced, cycle=None), decimals), millionths or 0, times)
    paced = replace(paced, cycle=ticks or None, takt=settings.takt, stations=stations, workers=workers)
    old, new = _pace(line), _pace(paced)
    changed = {(slot,) for slot in old if old[slot] != new[slot]}
    origins = {key: origin for key, origin in paced.origins.items() if key not in changed}
    return checked_size(replace(paced, origins=origins))


def _pace(line: Line) -> dict[str, Setting | Demand | None]:
    """The line's statement for each slot that an option can replace."""
    counts = {"stations": line.stations, "workers": line.workers}
    stated = {
        slot: Setting(Word(slot), Word(str(count))) if count else None for slot, count in counts.items()
    }
    return {"cycle": cycle_statement(line), **stated}


def _with_parallel(line: Line, option: Setting | None, source: Source) -> Line:
    """The option replaces the statements that are about every station, and leaves those with `for`."""
    if not option:
        return line
    most = whole_number(source, option.value, "the number of workers at a station", MAX_PARALLEL)
    kept = [number for number, parallel in enumerate(line.parallels) if parallel.tasks]
    origins = {key: origin for key, origin in line.origins.items() if key[0] != "parallel"}
    for new, old in enumerate(kept, 1):
        if origin := line.origins.get(("parallel", old)):
            origins["parallel", new] = origin
    return replace(line, parallels=(Parallel(most or 1), *(line.parallels[n] for n in kept)), origins=origins)


def to_ticks(line: Line, time: Time, what: str = "the time") -> tuple[Line, int]:
    """The line on a scale fine enough for a time in the user's unit, and that time in its ticks."""
    times = TimeReader(Source(), line.unit)
    line, ticks = _fit(line, times.read(time_word(time), what), times)
    return checked_size(line), ticks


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
    cycle = int(line.takt.time * 10**decimals) if line.takt else line.cycle and scaled(line.cycle)
    return replace(line, tasks=tasks, cycle=cycle, decimals=decimals)


def checked_size(line: Line) -> Line:
    """The line, unless its times and volumes have become too large together."""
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
