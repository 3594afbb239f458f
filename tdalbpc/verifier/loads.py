"""Works out the stations' loads, exactly and in the user's unit, and checks them against the cycle time."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor, lcm
from typing import NamedTuple

from tdalbpc.line import Line
from tdalbpc.plan import Plan, Station
from tdalbpc.verifier.operators import OwnTimes
from tdalbpc.verifier.violation import Violation, called

# A plan states a mean load to this many decimals. No time has more.
DECIMALS = 6


class Load(NamedTuple):
    """Of one station, with all its workers together. With operators, each figure is the highest of theirs."""

    workers: int
    mean: Fraction  # over the models, by volume
    work: Fraction  # the same without penalties
    models: tuple[Fraction, ...]
    own: tuple[tuple[str, "Load"], ...] = ()  # of each operator


def station_loads(line: Line, plan: Plan, people: dict[str, OwnTimes]) -> list[Load]:
    volumes = [Fraction(model.volume) for model in line.models]
    scale = lcm(*(volume.denominator for volume in volumes))
    weights = [int(volume * scale) for volume in volumes]

    def load(station: Station) -> Load:
        own = {id: _load(line, station, weights, people.get(id)) for id in station.operators}
        if not own:
            return _load(line, station, weights, None)
        workers, means, works, models, _ = zip(*own.values(), strict=True)
        return Load(
            workers[0], max(means), max(works), tuple(map(max, zip(*models, strict=True))), tuple(own.items())
        )

    return list(map(load, plan.plan))


def _load(line: Line, station: Station, weights: list[int], person: OwnTimes | None) -> Load:
    per_unit = 10**line.decimals
    # What all models do alike is added up once, in the unit. The rest is added for each model, in ticks.
    common_work = common_penalty = Fraction(0)
    work, penalties = [0] * len(weights), [0] * len(weights)
    for entry in station.tasks:
        number = line.index.get(entry.id)
        time, penalty = Fraction(entry.time), Fraction(entry.penalty)
        if person and number is not None:
            time, penalty = person.time(number, time), person.paced(number, penalty)
        if number is None or not (task := line.tasks[number]).model_times:
            common_work += time
            common_penalty += penalty
            continue
        piece, extra = int(time * per_unit), int(penalty * per_unit)
        for model, own in enumerate(task.model_times):
            # A model that does a divisible task does the pieces that the plan lists, with their penalties.
            if own:
                paced = int(person.paced(number, Fraction(own, per_unit)) * per_unit) if person else own
                work[model] += piece if task.splits else paced
                penalties[model] += extra
    common = common_work + common_penalty
    mean_work, mean_penalty = (_mean(ticks, weights) / per_unit for ticks in (work, penalties))
    models = tuple(
        common + Fraction(time + penalty, per_unit) for time, penalty in zip(work, penalties, strict=True)
    )
    return Load(station.workers or 1, common + mean_work + mean_penalty, common_work + mean_work, models)


def _mean(ticks: list[int], weights: list[int]) -> Fraction:
    return Fraction(
        sum(time * weight for time, weight in zip(ticks, weights, strict=True)), sum(weights) or 1
    )


def line_cycle(line: Line) -> Fraction | None:
    if line.takt and (line.models or line.parallels or line.paced):
        return line.takt.time
    return None if line.cycle is None else Fraction(line.cycle, 10**line.decimals)


def stated_cycle(line: Line, plan: Plan) -> Fraction | None:
    """The plan's cycle time, or the takt if that is what its six decimals stand for."""
    cycle = line_cycle(line)
    if plan.cycle is None or (cycle and Fraction(plan.cycle) == round(cycle, DECIMALS)):
        return None if plan.cycle is None else cycle
    return Fraction(plan.cycle)


def is_at_rounded_takt(line: Line, plan: Plan) -> bool:
    """Release bd46d1b rounded every takt down to a tick, and its plans stay valid."""
    rounded = Fraction(line.cycle or 0, 10**line.decimals)
    return stated_cycle(line, plan) == rounded != line_cycle(line) and line.takt is not None


def capacity_faults(line: Line, plan: Plan, loads: list[Load]) -> Iterator[Violation]:
    cycle, stated = line_cycle(line), stated_cycle(line, plan)
    faults = [] if cycle is None else list(_overloads(line, plan, loads, cycle, "the cycle time"))
    yield from faults
    # A plan that states a cycle time of its own must also hold at that.
    is_own = cycle is None or plan.objective == "cycle" or (is_at_rounded_takt(line, plan) and not faults)
    if stated is not None and is_own:
        yield from _overloads(line, plan, loads, stated, "the plan's cycle time")


def _overloads(line: Line, plan: Plan, loads: list[Load], cycle: Fraction, what: str) -> Iterator[Violation]:
    each = (
        (station, id, own)
        for station, whole in zip(plan.plan, loads, strict=True)
        for id, own in whole.own or [("", whole)]
    )
    for station, id, load in each:
        where, at = f"operator {id!r} at " * bool(id) + f"station {called(station)}", [station.number]
        room = load.workers * cycle
        allowed = f"{what} of {shown(cycle)}"
        if load.workers > 1:
            allowed = f"{load.workers} workers × {allowed}"
        if load.mean > room:
            # Rounded up, so that the least excess still shows.
            mean = shown(Fraction(ceil(load.mean * 10**DECIMALS), 10**DECIMALS))
            kind = "mean load" if line.models else "load"
            yield Violation(f"{where} has a {kind} of {mean}, over {allowed}", stations=at)
        if line.peak is None:
            continue
        peak = room * Fraction(line.peak) / 100
        for model, own in zip(line.models, load.models, strict=True):
            if own > peak:
                most = shown(Fraction(floor(peak * 10**DECIMALS), 10**DECIMALS))
                yield Violation(
                    f"{where} has a load of {shown(own)} for model {model.name!r}, "
                    f"over the peak of {most} ({line.peak:f}% of {allowed})",
                    stations=at,
                )


def shown(value: Fraction | Decimal | int) -> str:
    """Rounded half-even to six decimals, with no trailing zeros."""
    digits = f"{Decimal(f'{round(Fraction(value) * 10**DECIMALS)}e-{DECIMALS}'):f}"
    return digits.rstrip("0").rstrip(".")
