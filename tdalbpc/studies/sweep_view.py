"""A sweep as rows, CSV and a chart."""

import csv
import io
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from tdalbpc.line import Line
from tdalbpc.resources import resource_folder
from tdalbpc.studies.sweep import Point

Row = dict[str, Any]


def rows(lines: list[Line], points: list[Point]) -> list[Row]:
    """`best` marks a point that is at least as efficient as both of its neighbours."""
    given, sought = ("cycle", "stations") if lines[0].cycle else ("stations", "cycle")
    efficiency = [point.divided.metrics.efficiency if point.divided.metrics else 0 for point in points]
    return [
        {
            given: line.in_unit(line.cycle) if line.cycle else line.stations,
            sought: getattr(point.divided, sought),
            "status": point.divided.status,
            "lower_bound": point.divided.lower_bound,
            "efficiency": efficiency[at] if point.divided.plan else None,
            f"undivided_{sought}": getattr(point.undivided, sought),
            "undivided_status": point.undivided.status,
            "best": 0 < efficiency[at] == max(efficiency[max(at - 1, 0) : at + 2]),
        }
        for at, (line, point) in enumerate(zip(lines, points, strict=True))
    ]


def cells(table: list[Row]) -> list[list[str]]:
    """The rows as people read them, under a heading."""

    def shown(value: Any) -> str:
        if isinstance(value, bool):
            return "*" * value
        return "-" if value is None else f"{value:.1%}" if isinstance(value, float) else str(value)

    return [[key.replace("_", " ") for key in table[0]], *(list(map(shown, row.values())) for row in table)]


def as_csv(table: list[Row]) -> str:
    writer = csv.DictWriter(text := io.StringIO(), list(table[0]))
    writer.writeheader()
    writer.writerows(table)
    return text.getvalue()


def as_html(name: str, table: list[Row]) -> str:
    given, sought = list(table[0])[:2]
    series = [f"undivided_{sought}", sought]

    def axis(keys: list[str], start: int, length: int) -> dict[Any, float]:
        values = sorted({row[key] for row in table for key in keys if row[key] is not None})
        return {
            v: round(start + length * float((v - values[0]) / (values[-1] - values[0] or 1)), 1)
            for v in values
        }

    folder = FileSystemLoader(resource_folder("templates") / "sweep")
    template = Environment(loader=folder, autoescape=True, undefined=StrictUndefined).get_template(
        "sweep.html.j2"
    )
    x, y = axis([given], 80, 680), axis(series, 320, -290)
    return template.render(name=name, table=table, cells=cells(table), given=given, series=series, x=x, y=y)
