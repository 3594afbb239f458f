"""The public benchmark sets, read from the data folder."""

import csv
from pathlib import Path
from typing import NamedTuple

import tdalbpc
from tdalbpc.studies.divide import divide

SETS = ("table2", "scholl", "scholl-divided", "otto", "otto-divided")
DELTA = "1.2"  # of the reference values for the divided sets


class Case(NamedTuple):
    path: Path
    cycle: str | None
    delta: str | None
    reference: int = 0

    def line(self) -> tdalbpc.Line:
        line = tdalbpc.load(self.path, cycle=self.cycle)
        return divide(line, self.delta) if self.delta else line


def graph(folder: Path, name: str) -> Path:
    return folder / "scholl" / f"{name}.IN2"


def cases(folder: Path, name: str) -> list[Case]:
    with (folder / f"{name.split('-')[0]}.tsv").open(newline="") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    found = []
    for row in rows:
        path = folder / "otto" / row["file"] if "file" in row else graph(folder, row["graph"])
        if name.endswith("-divided"):
            found.append(Case(path, row.get("cycle"), DELTA, int(row["divided_best"])))
        else:
            found.append(
                Case(path, row.get("cycle"), row.get("delta"), int(row.get("optimum") or row["best"]))
            )
    return found
