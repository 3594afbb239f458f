"""Turns a balance into the values of a model's variables, for a warm start."""

from tdalbpc.formulations.assignment import form_name
from tdalbpc.formulations.builder import holds
from tdalbpc.formulations.model import Model, Row
from tdalbpc.formulations.names import UNUSED, item_label, pieces, placed, read_balance, spec_mark, station_of
from tdalbpc.problem import Balance, Placement, Problem, station_count
from tdalbpc.problem.balance import by_item
from tdalbpc.problem.primitives import Item


def encode(model: Model, problem: Problem, balance: Balance) -> dict[str, int] | None:
    """A value for every variable, or None if the model excludes this balance."""
    lowers = {variable.name: variable.lower for variable in model.variables}
    known = _line_values(problem, balance)
    excess = known[problem.objective.name] - lowers[problem.objective.name]
    known |= {f"bit{place}": excess >> place & 1 for place in range(excess.bit_length())}
    unused = lowers.get(UNUSED, 0)
    for item, placements in zip(problem.items, by_item(balance, len(problem.items)), strict=True):
        known |= _item_values(item, placements, lowers, unused)
    values = {name: known.get(name, 0) for name in lowers}
    for name in values:
        if name.startswith(("begun_", "done_")):
            step, _, station = name.rpartition("_s")
            values[name] = int(known[step] <= int(station))
    if UNUSED in values:
        values[UNUSED] = unused
        _fill_spare_bin(model, values)
    # A piece outside its window has no variable, and so would go missing.
    same = read_balance(problem, values) == tuple(sorted(balance))
    return values if same and _satisfies(model, list(values.values())) else None


def _line_values(problem: Problem, balance: Balance) -> dict[str, int]:
    count = station_count(balance)
    return {
        spec_mark(problem): 1,
        problem.objective.name: problem.value(balance),
        f"dummy_s{count}": 1,
        **{f"open_s{k}": 1 for k in range(1, count + 1)},
        **{f"load_s{k}": load for k, load in enumerate(problem.loads(balance), 1)},
    }


def _item_values(
    item: Item, placements: list[Placement], variables: dict[str, int], unused: int
) -> dict[str, int]:
    catalogue, label = pieces(item), item_label(item)
    values = {station_of(item, number): unused for number in range(len(catalogue))}
    form: list[int] = []
    for placement in placements:
        kind, station = catalogue.index(placement.piece, len(placements) > 1), placement.station
        number = kind + sum(catalogue[earlier] == catalogue[kind] for earlier in form)
        form.append(number)
        # The tight formulation has binaries only for the first of equal pieces.
        values[placed(item, number if placed(item, number, station) in variables else kind, station)] = 1
        values[station_of(item, number)] = station
    stations = [placement.station for placement in placements]
    return values | {
        form_name(item, form): 1,
        **{f"moved_t{task + 1}": int(old != frozenset(stations)) for task, old in item.homes},
        **dict.fromkeys((f"first_{label}", f"begun_{label}"), stations[0]),
        **dict.fromkeys((f"last_{label}", f"done_{label}"), stations[-1]),
    }


def _fill_spare_bin(model: Model, values: dict[str, int]) -> None:
    for packing in model.packings:
        bins = [values[model.variables[variable].name] for variable in packing.bins]
        spare = sum(size for size, bin in zip(packing.sizes, bins, strict=True) if bin == values[UNUSED])
        values[model.variables[packing.loads[-1]].name] = spare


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
