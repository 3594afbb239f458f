"""Price rows: each piece has a whole price, and no station is worth more than so much for each worker."""

from collections.abc import Iterator

from tdalbpc.formulations.builder import Builder, Sum, minus, ones, times
from tdalbpc.formulations.cp_stations import Stations
from tdalbpc.formulations.frame import Frame
from tdalbpc.formulations.model import Packing
from tdalbpc.formulations.tight import Tight
from tdalbpc.problem.presolved import PriceList


def add_rows(model: Tight) -> None:
    """They add no variable, so a model has the same columns without them."""
    builder, staffed = model.builder, model.crews.staffed
    for name, prices in named(model.frame):
        priced = ((item, slot, prices.by_item[item][slot.piece]) for item, slot in model.all_slots())
        for station, worth in sorted(model.by_station(priced).items()):
            if any(price for price, _ in worth):
                builder.row(f"{name}_s{station}", worth + ones(staffed[station], -prices.per_worker), "<=", 0)
        # Implied, but over the selectors it shows at once which ways are affordable.
        dearer, total = _above_cheapest(model, prices)
        heads = ones(binary for binaries in staffed.values() for binary in binaries)
        builder.row(f"{name}_total", dearer + times(-prices.per_worker, heads), "<=", -total)


def _above_cheapest(model: Tight, prices: PriceList) -> tuple[Sum, int]:
    """What the chosen ways cost beyond the cheapest ones, and what those cost."""
    dearer, total = [], 0
    for item, options in enumerate(model.frame.items):
        costs = [sum(prices.by_item[item][piece] for piece in way.pieces) for way in options.ways]
        total += (least := min(costs))
        if choice := model.choices.get(item):
            dearer += [(cost - least, chosen) for cost, chosen in zip(costs, choice.selectors, strict=True)]
    return dearer, total


def add_packings(builder: Builder, stations: Stations) -> None:
    """For constraint solvers: the pieces are packed once more, with their prices as their sizes."""
    frame = stations.frame
    bins = tuple(station for item in stations.items for station in item.at.values())
    for name, prices in named(frame):
        most = prices.per_worker * frame.largest_crew
        worth = {k: builder.variable(f"{name}_s{k}", 0, most) for k in frame.stations}
        sizes = tuple(prices.by_item[n][s.piece] for n, item in enumerate(frame.items) for s in item.slots)
        spare = builder.variable(f"{name}_unused", 0, sum(sizes) - prices.total)
        builder.packings.append(Packing(name, bins, sizes, (*worth.values(), spare)))
        for k, workers in stations.workers.items():
            builder.row(f"{name}_crew_s{k}", [(1, worth[k]), (-prices.per_worker, workers)], "<=", 0)
        if frame.problem.objective.is_head_count:
            allowed = [(prices.per_worker, stations.objective)]
            builder.row(f"{name}_total", ones(worth.values()) + minus(allowed), "<=", 0)


def named(frame: Frame) -> Iterator[tuple[str, PriceList]]:
    return ((f"price{number}", prices) for number, prices in enumerate(frame.prices, 1))
