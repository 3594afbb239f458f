"""A sweep as rows, and those as text, JSON, CSV and a chart."""

import csv
import io
from decimal import Decimal
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from tdalbpc.line import Line
from tdalbpc.planfile import dumps
from tdalbpc.problem.job import Ledger
from tdalbpc.resources import resource_folder
from tdalbpc.solving.question import value_in_unit
from tdalbpc.studies.sweep import Sweep

Row = dict[str, Any]
# With these, the text table fits a terminal of 80 columns.
SHORT_HEADINGS = {
    "lower_bound": "bound",
    "undivided_stations": "undivided",
    "undivided_cycle": "undivided",
    "undivided_status": "status",
}


def rows(sweep: Sweep) -> list[Row]:
    """`best` marks a point that is at least as efficient as both of its neighbours."""
    given, sought = ("cycle", "stations") if sweep.lines[0].cycle else ("stations", "cycle")
    efficiency = list(map(_efficiency, sweep.divided))
    return [
        {
            given: line.in_unit(line.cycle) if line.cycle else line.stations,
            sought: _in_unit(line, divided, divided.value),
            "status": _status(divided),
            "lower_bound": None if divided.infeasible else _in_unit(line, divided, divided.bound),
            "efficiency": round(efficiency[at], 4) if divided.balance else None,
            f"undivided_{sought}": _in_unit(line, undivided, undivided.value),
            "undivided_status": _status(undivided),
            "best": 0 < efficiency[at] == max(efficiency[max(at - 1, 0) : at + 2]),
        }
        for at, (line, divided, undivided) in enumerate(
            zip(sweep.lines, sweep.divided, sweep.undivided, strict=True)
        )
    ]


def _in_unit(line: Line, ledger: Ledger, value: int | None) -> Decimal | None:
    return None if value is None else value_in_unit(line, ledger.problem.objective, value)


def _status(ledger: Ledger) -> str:
    if ledger.balance:
        return "optimal" if ledger.settled else "feasible"
    return "infeasible" if ledger.infeasible else "unknown"


def _efficiency(ledger: Ledger) -> float:
    """A station that is given but not needed counts as idle."""
    if not ledger.value:
        return 0.0
    held = ledger.problem.held(ledger.value)
    assert held.cycle and held.most_workers
    return ledger.problem.work / held.time.room(held.cycle, held.most_workers)


def cells(table: list[Row]) -> list[list[str]]:
    """The rows as people read them, under a heading."""

    def shown(value: Any) -> str:
        if isinstance(value, bool):
            return "*" * value
        return "-" if value is None else f"{value:.1%}" if isinstance(value, float) else str(value)

    return [[key.replace("_", " ") for key in table[0]], *(list(map(shown, row.values())) for row in table)]


def as_text(name: str, table: list[Row]) -> str:
    shown = cells(table)
    shown[0] = [SHORT_HEADINGS.get(key, key) for key in table[0]]
    widths = [max(map(len, column)) for column in zip(*shown, strict=True)]
    return "".join("  ".join(map(str.rjust, row, widths)).rstrip() + "\n" for row in shown)


def as_json(name: str, table: list[Row]) -> str:
    return dumps(table, indent=2) + "\n"


def as_csv(name: str, table: list[Row]) -> str:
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


FORMATS = {".json": as_json, ".csv": as_csv, ".html": as_html}
