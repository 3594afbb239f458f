"""A short mark of what a spec means, by which a solution file is matched with it."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from hashlib import sha256

from tdalbpc.line import Line
from tdalbpc.lowering.floor import allowed_stations
from tdalbpc.lowering.operators import timings


def fingerprint(line: Line) -> str:
    """Comments, descriptions and the title do not count.

    Saved solution files carry the mark, so that of a spec must never change from one release to the next.
    """
    meaning: tuple[object, ...] = (
        [(task.id, task.time, sorted(list(map(tuple, way)) for way in task.ways)) for task in line.tasks],
        sorted(set(line.precedences)),
        (line.cycle, line.stations, line.decimals),
        [sorted(map(sorted, groups)) for groups in (line.together, line.apart)],
        sorted(map(tuple, line.places)),
    )
    meaning += tuple(_further_statements(line))
    return sha256(ascii(meaning).encode()).hexdigest()[:12]


def _further_statements(line: Line) -> Iterator[object]:
    """Each adds to the meaning only where the spec has it, which leaves the marks of other specs alone."""
    if line.models:
        volumes = [Fraction(model.volume) for model in line.models]
        yield "models", volumes, line.peak and Fraction(line.peak), [task.model_times for task in line.tasks]
    for attribute, amount, kinds in line.limits:
        values = [dict(task.attributes).get(attribute) for task in line.tasks]
        yield "limit", Fraction(amount), kinds, [Fraction(v) if isinstance(v, Decimal) else v for v in values]
    if line.parallels:
        yield "parallel", sorted((workers, sorted(tasks)) for workers, tasks in line.parallels), line.workers
    if line.declared:
        allowed = [None if each is None else sorted(each) for each in allowed_stations(line)]
        yield "station", [station.id for station in line.declared], allowed, line.new_stations
    if line.has_operators:
        yield "operator", [(each.id, own) for each, own in zip(line.operators, timings(line), strict=True)]
    if line.layout != "straight":
        yield "layout", line.layout
    for number, task in enumerate(line.tasks):
        if any(split.within is not None or split.order != "any" for split in task.splits):
            yield (
                "split",
                number,
                [(list(map(tuple, s.pieces)), s.within, s.order, s.until) for s in task.splits],
            )
