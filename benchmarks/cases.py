"""The public benchmark sets, read from the data folder."""

import csv
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import tdalbpc
from tdalbpc.studies.divide import divide

SETS = (
    "table2",
    "scholl",
    "scholl-divided",
    "otto",
    "otto-divided",
    "otto100",
    "shortest-cycle",
    "shortest-cycle-divided",
    "u-lines",
    "plant",
    "operators",
)
DELTA = "1.2"  # of the divided sets


class Case(NamedTuple):
    path: Path
    cycle: str | None = None
    delta: str | None = None
    reference: int | None = None  # the best known value of the objective
    stations: int | None = None
    layout: str | None = None

    @property
    def name(self) -> str:
        """Unique within its set."""
        settings = {"cycle": self.cycle, "stations": self.stations, "delta": self.delta}
        return " ".join([self.path.stem, *(f"{key}={value}" for key, value in settings.items() if value)])

    def line(self) -> tdalbpc.Line:
        if self.path.parent.name == "operators":
            return operator_line(self.path)
        line = tdalbpc.load(self.path, cycle=self.cycle, stations=self.stations)
        line = replace(line, layout=self.layout) if self.layout else line
        return divide(line, self.delta) if self.delta else line


def operator_line(path: Path) -> tdalbpc.Line:
    """The file has the task count, a row of each worker's times for each task (`Inf`: cannot), and arcs."""
    [count], *rows = (row.split() for row in path.read_text().splitlines() if row.strip())
    times, arcs, builder = rows[: int(count)], rows[int(count) :], tdalbpc.LineBuilder(path.stem)
    for worker in range(len(times[0])):
        builder.operator(f"w{worker + 1}", None)
    for task, row in enumerate(times, 1):
        own = {f"w{worker}": int(time) for worker, time in enumerate(row, 1) if time != "Inf"}
        builder.task(str(task), min(own.values()), after=[a for a, b in arcs if b == str(task)])
        for worker, time in own.items():
            builder.time(str(task), time, by=worker)
    return builder.build()


def graph(folder: Path, name: str) -> Path:
    return folder / "scholl" / f"{name}.IN2"


def cases(folder: Path, name: str) -> list[Case]:
    if name == "otto100":  # it has no reference values
        return [Case(path) for path in sorted((folder / name).glob("*.alb"))]
    with (folder / f"{name.removesuffix('-divided')}.tsv").open(newline="") as table:
        return [_case(folder, name, row) for row in csv.DictReader(table, delimiter="\t")]


def _case(folder: Path, name: str, row: dict[str, str]) -> Case:
    undivided = name.removesuffix("-divided")
    reference = row.get("optimum") or row.get("best") or row.get("cpsat_best")
    if name != undivided:  # the shortest cycles are known only for undivided lines
        reference = row.get("divided_best", reference)
    return Case(
        folder / undivided / row["file"] if "file" in row else graph(folder, row["graph"]),
        row.get("cycle"),
        row.get("delta") if name == undivided else DELTA,
        int(reference) if reference else None,
        int(row["stations"]) if "stations" in row else None,
        "u" if name == "u-lines" else None,
    )
