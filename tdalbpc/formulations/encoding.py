"""Turns a balance into the values of a model's variables, for a warm start."""

from collections import defaultdict

from tdalbpc.formulations.assignment import form_name
from tdalbpc.formulations.builder import holds
from tdalbpc.formulations.model import Model, Row
from tdalbpc.formulations.names import UNUSED, fingerprint, pieces, placed, read_balance, station_of
from tdalbpc.line import Piece
from tdalbpc.problem import Balance, Placement, Problem, loads, station_count


def encode(model: Model, problem: Problem, balance: Balance) -> dict[str, int] | None:
    """A value for every variable, or None if the model excludes this balance."""
    lowers = {variable.name: variable.lower for variable in model.variables}
    known = _line_values(problem, balance)
    excess = known[problem.objective] - lowers[problem.objective]
    known |= {f"bit{place}": excess >> place & 1 for place in range(excess.bit_length())}
    by_task: dict[int, list[Placement]] = defaultdict(list)
    for placement in sorted(balance):
        by_task[placement.task].append(placement)
    unused = lowers.get(UNUSED, 0)
    for task, placements in by_task.items():
        known |= _task_values(problem, task, placements, lowers, unused)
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
        fingerprint(problem.line): 1,
        problem.objective: problem.value(balance),
        f"dummy_s{count}": 1,
        **{f"open_s{k}": 1 for k in range(1, count + 1)},
        **{f"load_s{k}": load for k, load in enumerate(loads(balance), 1)},
    }


def _task_values(
    problem: Problem, task: int, placements: list[Placement], variables: dict[str, int], unused: int
) -> dict[str, int]:
    catalogue, label = pieces(problem.line.tasks[task]), f"t{task + 1}"
    values = {station_of(task, number): unused for number in range(len(catalogue))}
    form: list[int] = []
    for _, station, time, penalty in placements:
        kind = catalogue.index(Piece(time, penalty), len(placements) > 1)
        number = kind + sum(catalogue[earlier] == catalogue[kind] for earlier in form)
        form.append(number)
        # The tight formulation has binaries only for the first of equal pieces.
        values[placed(task, number if placed(task, number, station) in variables else kind, station)] = 1
        values[station_of(task, number)] = station
    stations = [placement.station for placement in placements]
    return values | {
        form_name(task, form): 1,
        f"moved_{label}": int(problem.home.get(task) != frozenset(stations)),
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
