"""Prints the table, and draws the plot, of results that `sets.py` or `checkouts.py` has saved."""

import argparse
import csv
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple, TextIO

from cases import SETS

PANELS_IN_A_ROW = 3
Runs = dict[tuple[str, str], list["Result"]]  # by set and solver


class Result(NamedTuple):
    """One solver on one line. The value counts stations or workers, or is the cycle time."""

    set: str
    solver: str
    line: str
    reference: int | None
    value: int | None
    bound: int
    seconds: float

    @property
    def proved(self) -> bool:
        return self.value == self.bound


class ResultFile:
    """A new TSV file. Each row is written at once, so a run that is cut short keeps what it has."""

    def __init__(self, file: TextIO) -> None:
        self.file, self.results = file, []
        print(*Result._fields, sep="\t", file=file)

    def add(self, result: Result) -> None:
        self.results.append(result := result._replace(seconds=round(result.seconds, 4)))
        print(*("" if cell is None else cell for cell in result), sep="\t", file=self.file, flush=True)


def read(path: Path) -> Iterator[Result]:
    with path.open(newline="") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            counts = {key: int(row[key]) if row[key] else None for key in ("reference", "value", "bound")}
            yield Result(**{**row, **counts, "seconds": float(row["seconds"])})


def by_run(results: Iterable[Result]) -> Runs:
    """Of several results of one solver on one line, the last counts."""
    runs = defaultdict(dict)
    for result in sorted(results, key=lambda result: SETS.index(result.set)):
        runs[result.set, result.solver][result.line] = result
    return {key: list(lines.values()) for key, lines in runs.items()}


def with_common_lines(runs: Runs) -> Runs:
    """Where the peers had only some of a set's lines, adds the search's results on just those."""
    shown = {}
    for (name, solver), results in runs.items():
        lines, ours = {result.line for result in results}, runs.get((name, "search"), [])
        if len(lines) < len(ours):
            shown[name, f"search, on {len(lines)} lines"] = [
                result for result in ours if result.line in lines
            ]
        shown[name, solver] = results
    return shown


def print_table(runs: Runs) -> None:
    print("| Set | Solver | Proved | No plan | Above / below the reference | Total / reference | Median |")
    print("| --- " * 7 + "|")
    for (name, solver), results in with_common_lines(runs).items():
        print("|", " | ".join([name, solver, *_summary(results)]), "|")


def _summary(results: list[Result]) -> list[str]:
    """Totals are over the lines with a plan and, if the set has references, with one of those."""
    values = [result.value for result in results if result.value]
    pairs = [(result.value, result.reference) for result in results if result.value and result.reference]
    above, below = sum(value > best for value, best in pairs), sum(value < best for value, best in pairs)
    totals = " / ".join(f"{sum(column):,}" for column in zip(*pairs, strict=True))
    return [
        f"{sum(result.proved for result in results)} of {len(results)}",
        str(len(results) - len(values)),
        f"{above} / {below}" if pairs else "",
        totals or f"{sum(values):,}",
        f"{median(result.seconds for result in results):.2f} s",
    ]


def plot(runs: Runs, limit: float, path: Path) -> None:
    """A panel for each set that several solvers had, over the lines that all of them had."""
    import matplotlib.pyplot as plt

    solvers = list(dict.fromkeys(solver for _, solver in runs))
    names = [name for name in SETS if sum(name == other for other, _ in runs) > 1] or [next(iter(runs))[0]]
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "plot"})
    columns = min(len(names), PANELS_IN_A_ROW)
    rows = -(-len(names) // columns)
    figure = plt.figure(figsize=(3.6 * columns, 3.6 * rows), layout="constrained")
    curves = {}
    for at, name in enumerate(names):
        panel = figure.add_subplot(rows, columns, at + 1, ylabel="" if at % columns else "lines proved")
        own = {solver: results for (other, solver), results in runs.items() if other == name}
        lines = set.intersection(*({result.line for result in results} for results in own.values()))
        for solver, results in own.items():
            times = sorted(min(max(r.seconds, 0.01), limit) for r in results if r.proved and r.line in lines)
            counts, colour = [*range(len(times) + 1), len(times)], f"C{solvers.index(solver)}"
            [curves[solver]] = panel.step([0.01, *times, limit], counts, colour, where="post")
        panel.set(title=f"{name} ({len(lines)} lines)", ylim=(0, 1.03 * len(lines)))
        panel.set(xscale="log", xlim=(0.01, limit), xlabel="seconds")
        panel.xaxis.set_major_formatter("{x:g}")
        panel.yaxis.get_major_locator().set_params(integer=True)
        panel.grid(alpha=0.3)
    figure.legend(curves.values(), curves, loc="outside lower center", ncols=len(curves), frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--plot", type=Path, help="draw lines proved against time")
    parser.add_argument("--limit", type=float, default=10, help="where the plot's time axis ends")
    args = parser.parse_args()
    runs = by_run(result for path in args.files for result in read(path))
    print_table(runs)
    if args.plot:
        plot(runs, args.limit, args.plot)


if __name__ == "__main__":
    main()
