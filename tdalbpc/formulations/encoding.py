"""Turns a balance into the values of a model's variables, for a warm start."""

from collections import Counter
from itertools import zip_longest

from tdalbpc.formulations import names
from tdalbpc.formulations.builder import holds
from tdalbpc.formulations.frame import Frame
from tdalbpc.formulations.model import Model, Row
from tdalbpc.problem import Balance, Placement, Problem
from tdalbpc.problem.check import way_taken
from tdalbpc.problem.fitting import Usage
from tdalbpc.problem.primitives import Way


def encode(model: Model, frame: Frame, balance: Balance) -> dict[str, int] | None:
    """A value for every variable, or None if the model excludes this balance."""
    problem, placed = frame.problem, balance.by_item(len(frame.items))
    if len(balance.stations) > frame.horizon:
        return None
    lowers = {variable.name: variable.lower for variable in model.variables}
    value = problem.value(balance)
    known = {names.spec_mark(problem): 1, problem.objective.name: value, names.UNUSED: frame.horizon + 1}
    known |= _bits("", value - lowers[problem.objective.name])
    known |= _station_values(problem, balance) | _site_values(frame, balance)
    known |= _operator_values(frame, balance)
    for item, placements in enumerate(placed):
        if not (way := way_taken(problem, placed, item)):
            return None
        known |= _item_values(frame, item, way, placements, lowers)
        known |= _doer_values(frame, balance, item, placements)
    # Whatever else there is stands at its least: a binary at 0, and a station beyond the last at its fewest.
    values = {name: known.get(name, lower) for name, lower in lowers.items()}
    _fill_bins(model, values)
    # A piece outside its window has no variable, and so would go missing.
    same = set(names.read_balance(problem, values).placements) == set(balance.placements)
    return values if same and _satisfies(model, list(values.values())) else None


def _bits(prefix: str, number: int) -> dict[str, int]:
    return {f"{prefix}bit{place}": number >> place & 1 for place in range(number.bit_length())}


def _station_values(problem: Problem, balance: Balance) -> dict[str, int]:
    count = len(balance.stations)
    values = {f"dummy_s{count}": 1, names.LAST_STATION: count}
    for k, (steps, kind) in enumerate(balance.stations, 1):
        usage = Usage(problem, steps)
        ticks = usage.ticks_at(kind)
        values |= {f"open_s{k}": 1, names.workers_of(k): kind.workers, names.ticks_of(k): ticks}
        values |= {names.crew_of(k, w): 1 for w in range(2, kind.workers + 1)}
        values |= _bits(f"{names.ticks_of(k)}_", ticks)
        for limit, kinds in zip(problem.kind_limits, usage.kinds, strict=True):
            values |= {names.kind_of(limit, each, k): 1 for each in kinds}
    return values


def _site_values(frame: Frame, balance: Balance) -> dict[str, int]:
    """With the moves, which go by site or else by station number."""
    problem, values = frame.problem, {}
    sites = [station.kind.site for station in balance.stations]
    for side, numbers in zip((names.DECLARED, names.OLD), zip(*sites, strict=True), strict=True):
        highest = 0
        for k, number in zip_longest(frame.stations, numbers, fillvalue=0):
            highest = max(highest, number)
            values[names.site_of(side, number, k)] = 1
            values |= {names.passed(side, lower, k): 1 for lower in range(1, highest + 1)}
    for k, site in enumerate(sites, 1):
        values |= {names.new_station(k): int(not site.declared), names.kept(site.old): 1}
    continued = problem.continued(balance)
    for item, placements in zip(problem.items, balance.by_item(len(problem.items)), strict=True):
        now = {continued[placement.station - 1] for placement in placements}
        values |= {f"moved_t{task + 1}": int(old != now) for task, old in item.homes}
    return values


def _operator_values(frame: Frame, balance: Balance) -> dict[str, int]:
    problem, crews = frame.problem, [station.kind.operators for station in balance.stations]
    if not frame.counts_workers:  # every station up to the horizon is open, and so has somebody
        crews += [(spare,) for spare in sorted(problem.operators.keys() - balance.operators)]
    firsts = {operator: group[0] for group in frame.groups for operator in group}
    values = {names.post_turn(group[0], k): k + 1 for group in frame.groups for k in frame.stations}
    for k, (crew, old) in enumerate(zip_longest(crews, problem.continued(balance)), 1):
        for first, count in Counter(firsts[operator] for operator in crew).items():
            _, profile, home = problem.operators[first]
            values |= {names.post_turn(first, k): k, names.profile_at(problem.profiles[profile][0], k): 1}
            for n in range(1, count + 1):
                values |= {names.post(first, k, n): 1, names.moved_post(first, k, n): int(home != old)}
    return values


def _doer_values(frame: Frame, balance: Balance, number: int, placements: list[Placement]) -> dict[str, int]:
    problem, item, options = frame.problem, frame.problem.items[number], frame.items[number]
    if not problem.operators:
        return {}
    catalogue, values, counts = names.pieces(item), {}, Counter[tuple[int, int]]()
    form = names.form_of(catalogue, Way(tuple(placement.piece for placement in placements)))
    for own, placement in zip(form, placements, strict=True):
        slot = own if options.ordered else catalogue.index(placement.piece, own > 0)
        operator = problem.operators[balance.stations[placement.station - 1].kind.operators[0]]
        first = problem.profiles[operator.profile][0]
        counts[slot, first] += 1
        values[names.done_by(item, slot, first, counts[slot, first])] = 1
        values[names.piece_held_at(item, slot, placement.station)] = 1
    return values


def _item_values(
    frame: Frame, number: int, way: Way, placements: list[Placement], variables: dict[str, int]
) -> dict[str, int]:
    item, label = frame.problem.items[number], frame.label(number)
    catalogue, values = names.pieces(item), {names.selector_names(item)[way]: 1}
    for slot in range(len(catalogue)):
        values[names.station_of(item, slot)] = frame.horizon + 1
        values[names.position_of(item, slot)] = 2 * frame.horizon + 1
    positions = [frame.position(placement.station, placement.leg) for placement in placements]
    form = names.form_of(catalogue, Way(tuple(placement.piece for placement in placements)))
    for slot, placement, position in zip(form, placements, positions, strict=True):
        # Equal pieces may share the binaries of the first of them.
        own, shared = (
            names.placed(item, n, placement.station, placement.leg)
            for n in (slot, catalogue.index(placement.piece, slot > 0))
        )
        values[own if own in variables else shared] = 1
        values[names.station_of(item, slot)] = placement.station
        values[names.held_at(item, placement.station)] = 1
        values[names.leg_of(item, slot)] = placement.leg
        values[names.position_of(item, slot)] = position
    first, last = positions[0], positions[-1]
    for k in frame.items[number].path:
        place = frame.place_label(k)
        values |= {f"begun_{label}_{place}": int(first <= k), f"done_{label}_{place}": int(last <= k)}
    return values | {
        f"first_{label}": first,
        f"last_{label}": last,
        f"released_{label}": first if way.deferred else last,
    }


def _fill_bins(model: Model, values: dict[str, int]) -> None:
    for packing in model.packings:
        loads = [model.variables[load].name for load in packing.loads]
        values |= dict.fromkeys(loads, 0)
        for size, bin in zip(packing.sizes, packing.bins, strict=True):
            values[loads[values[model.variables[bin].name] - 1]] += size


def _satisfies(model: Model, values: list[int]) -> bool:
    """Bounds, rows and choices. The other constraints hold for any valid balance."""

    def met(row: Row) -> bool:
        total = sum(c * values[v] for v, c in zip(row.variables, row.coefficients, strict=True))
        return holds(total, row.sense, row.bound)

    return (
        all(v.lower <= value <= v.upper for v, value in zip(model.variables, values, strict=True))
        and all(map(met, model.rows))
        and all(any(map(met, choice.rows)) for choice in model.choices)
    )
