"""Changes the cycle time, the head count or the time scale of a checked line."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from tdalbpc.arguments import checked
from tdalbpc.limits import MAX_DECIMALS, MAX_PARALLEL
from tdalbpc.line import Line, Operator, Parallel, Piece, Split
from tdalbpc.syntax.models import check_paced_size, check_weighted_size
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
    millionths, decimals = cycle_and_decimals(paced, settings, times, bool(paced.models or paced.parallels))
    paced = _fit(replace(paced, cycle=None), decimals, times)
    ticks = (millionths or 0) // tick_size(decimals)
    paced = replace(paced, cycle=ticks or None, takt=settings.takt, stations=stations, workers=workers)
    old, new = _pace(line), _pace(paced)
    changed = {(slot,) for slot in old if old[slot] != new[slot]}
    origins = {key: origin for key, origin in paced.origins.items() if key not in changed}
    return checked_size(replace(paced, origins=origins))


def cycle_and_decimals(
    line: Line, settings: Settings, times: TimeReader, shared: bool
) -> tuple[int | None, int]:
    """The cycle time of the settings in millionths, and the decimals that the line counts in with it.

    The line's own cycle time plays no part. `shared` is as in `Settings.cycle`.
    """
    scale = tick_size(line.decimals)
    decimals = _decimals_for((time * scale for time in times_of(line)), line.paced)
    cycle = settings.cycle(times, decimals, shared or line.paced)
    # A takt is no time that the spec writes, so paces add no decimal to it.
    return cycle, max(decimals, _decimals_for([cycle or 0], line.paced and not settings.takt))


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
    millionths = times.read(time_word(time), what) or 0
    line = _fit(line, max(line.decimals, _decimals_for([millionths], line.paced)), times)
    return checked_size(line), millionths // tick_size(line.decimals)


def _decimals_for(millionths: Iterable[int], paced: bool) -> int:
    """Those that a line with these times counts in. Percentage paces add one, up to the limit."""
    return min(decimals_of(millionths) + paced, MAX_DECIMALS)


def times_of(line: Line) -> Iterator[int]:
    """The time of every task, also for each model and by each operator, and of every piece and penalty."""
    for operator in (*line.operators, *line.absent):
        yield from (time for _, time in operator.times)
    for task in line.tasks:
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

    def scaled_operator(operator: Operator) -> Operator:
        return replace(operator, times=tuple((task, scaled(time)) for task, time in operator.times))

    operators, absent = (tuple(map(scaled_operator, each)) for each in (line.operators, line.absent))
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
    return replace(line, tasks=tasks, cycle=cycle, decimals=decimals, operators=operators, absent=absent)


def checked_size(line: Line) -> Line:
    """The line, unless its times, paces and volumes have become too large together."""
    check_paced_size(line, source := Source())
    check_weighted_size(line, source)
    source.stop_on_faults()
    return line


def _fit(line: Line, decimals: int, times: TimeReader) -> Line:
    longest = max(line.cycle or 0, *times_of(line)) * tick_size(line.decimals)
    times.note(longest, Word(show(longest)))
    times.check_size(decimals)
    times.source.stop_on_faults()
    return rescale(line, decimals)
