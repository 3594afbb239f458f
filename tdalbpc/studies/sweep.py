"""The trade-off between the cycle time and the stations or workers, with and without division."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from decimal import Decimal

from tdalbpc.arguments import checked
from tdalbpc.errors import InputError
from tdalbpc.line import Line
from tdalbpc.lowering.lift import lift
from tdalbpc.lowering.results import value_in_unit
from tdalbpc.plan import Status
from tdalbpc.problem.job import Ledger
from tdalbpc.solving.solve import check_time_limit
from tdalbpc.studies.pool import open_pool
from tdalbpc.studies.sweep_ledgers import Sweep
from tdalbpc.studies.sweep_result import SweepPoint, SweepResult
from tdalbpc.syntax.retime import checked_size, retime, to_ticks
from tdalbpc.syntax.times import Time, time_word

MAX_POINTS = 2000

Span = tuple[Time, Time] | range


@checked
def sweep(
    line: Line,
    *,
    cycle: Span | None = None,
    stations: Span | None = None,
    workers: Span | None = None,
    step: Time | None = None,
    backend: str = "auto",
    time_limit: float = 10.0,
    jobs: int | None = None,
    scheduler: str | None = None,
    notify: Callable[[str], None] | None = None,
    progress: Callable[[int, int], None] | None = None,
) -> SweepResult:
    """Solve the line at each point of one span, such as `cycle=(45, 80), step=5` or `stations=range(3, 7)`.

    `time_limit` is for each solve. The solves run in this process, or in `jobs` processes, or on the Dask
    cluster at `scheduler`. `progress` is told how many points are done, and of how many.
    Ctrl-C returns what is known so far.
    """
    check_time_limit(time_limit)
    spans = {"cycle": cycle, "stations": stations, "workers": workers}
    if len(chosen := [name for name, span in spans.items() if span is not None]) != 1:
        raise InputError("a sweep needs exactly one of cycle, stations and workers")
    [given] = chosen
    make_lines = {"cycle": cycle_lines, "stations": station_lines, "workers": worker_lines}[given]
    by_scale: dict[int, list[Line]] = {}  # paces round by the cycle's decimals, so each scale is another line
    for point in make_lines(line, *_ends_and_step(spans[given], step)):
        by_scale.setdefault(point.decimals, []).append(point)
    studies = list(map(Sweep, by_scale.values()))
    done, total = 0, sum(len(study.lines) * len(study.series) for study in studies)
    report = progress or (lambda done, total: None)
    with suppress(KeyboardInterrupt), open_pool(jobs, scheduler, notify) as pool:
        report(done, total)
        for study in studies:
            for points in study.run(pool, "search" if backend == "auto" else backend, time_limit):
                report(done := done + points, total)
    sought = studies[0].divided[0].problem.objective.name
    return SweepResult(line.name, line.unit, given, sought, _points(studies, given), complete=done == total)


def _ends_and_step(span: object, step: Time | None) -> tuple[str, str, str | None]:
    if isinstance(span, range) and span and step is None:
        return str(span[0]), str(span[-1]), str(span.step)
    if not (isinstance(span, tuple) and len(span) == 2):
        raise InputError(f"cannot sweep over {span!r}: give (first, last), or a range and no step")
    return time_word(span[0]).text, time_word(span[1]).text, None if step is None else time_word(step).text


def cycle_lines(line: Line, first: str, last: str, step: str | None) -> list[Line]:
    """Without `step`, points are a unit apart, or as fine as the ends of the range."""
    for text in (first, last, step or first):  # all points share one time scale, so that bounds carry over
        line, _ = to_ticks(line, text)
    low, high = to_ticks(line, first)[1], to_ticks(line, last)[1]
    steps = (10**digits for digits in range(line.decimals, -1, -1))
    stride = to_ticks(line, step)[1] if step else next(s for s in steps if low % s == high % s == 0)
    cycles = _values(low, high, stride)
    checked_size(replace(line, cycle=high))
    if not line.paced:
        return [replace(line, cycle=cycle, takt=None) for cycle in cycles]
    times = [line.in_unit(cycle) for cycle in cycles]
    examples = {time.as_tuple().exponent: time for time in times}
    scales = {exponent: retime(line, cycle=time) for exponent, time in examples.items()}
    scaled = ((time, scales[time.as_tuple().exponent]) for time in times)
    return [replace(own, cycle=int(time.scaleb(own.decimals))) for time, own in scaled]


def station_lines(line: Line, first: str, last: str, step: str | None) -> list[Line]:
    line = retime(line, stations=1)
    return [replace(line, stations=count) for count in _counts(first, last, step)]


def worker_lines(line: Line, first: str, last: str, step: str | None) -> list[Line]:
    if not line.parallels:
        return station_lines(line, first, last, step)
    line = retime(line, workers=1)
    return [replace(line, workers=count) for count in _counts(first, last, step)]


def _counts(first: str, last: str, step: str | None) -> range:
    texts = (first, last, step or "1")
    if not all(text.isdecimal() and len(text) < 6 for text in texts):
        raise InputError("stations, workers and their step must be whole numbers below 100000")
    return _values(*map(int, texts))


def _values(first: int, last: int, step: int) -> range:
    if not 0 < first <= last or step <= 0:
        raise InputError("a range must run upwards from above zero, in steps above zero")
    if len(values := range(first, last + 1, step)) > MAX_POINTS:
        raise InputError(f"a sweep has at most {MAX_POINTS} points, not {len(values)}: use a larger --step")
    return values


def _points(studies: list[Sweep], given: str) -> tuple[SweepPoint, ...]:
    def at_point(line: Line) -> Decimal:
        return line.cycle_time or Decimal(getattr(line, given) or line.stations or 0)

    rows = [row for study in studies for row in zip(study.lines, study.divided, study.undivided, strict=True)]
    rows.sort(key=lambda row: at_point(row[0]))
    efficiency = [_efficiency(line, ledger, given) for line, ledger, _ in rows]
    return tuple(
        SweepPoint(
            given=at_point(line),
            value=_in_unit(line, divided, divided.value),
            status=_status(divided),
            lower_bound=None if divided.infeasible else _in_unit(line, divided, divided.bound),
            efficiency=round(efficiency[at], 4) if divided.balance else None,
            undivided_value=_in_unit(line, undivided, undivided.value),
            undivided_status=_status(undivided),
            best=0 < efficiency[at] == max(efficiency[max(at - 1, 0) : at + 2]),
        )
        for at, (line, divided, undivided) in enumerate(rows)
    )


def _in_unit(line: Line, ledger: Ledger, value: int | None) -> Decimal | None:
    return None if value is None else value_in_unit(line, ledger.problem, value)


def _status(ledger: Ledger) -> Status:
    if ledger.balance:
        return "optimal" if ledger.settled else "feasible"
    return "infeasible" if ledger.infeasible else "unknown"


def _efficiency(line: Line, ledger: Ledger, given: str) -> float:
    """A station or a worker that is given but not needed counts as idle."""
    if not (ledger.value and ledger.balance):
        return 0.0
    held = ledger.problem.held(ledger.value)
    assert held.cycle
    workers = ledger.balance.workers
    if given == "workers" and line.workers:
        workers = line.workers
    elif given != "cycle" and held.stations:
        workers += held.stations - len(ledger.balance.stations)
    if line.has_operators:  # the work is then that at each station's own times
        metrics = lift(line, ledger.problem, ledger.balance).metrics
        assert metrics
        return metrics.efficiency * ledger.balance.workers / workers
    return ledger.problem.work / held.time.room(held.cycle, workers)
