"""Rebalances the cases of rebalance.tsv, and compares the moves for each head count with the table's."""

import argparse
import csv
import time
from itertools import groupby
from pathlib import Path

import tdalbpc
from tdalbpc.search import compiled


def ours(line: tdalbpc.Line, today: tdalbpc.Plan, counts: list[int], limit: float) -> dict[int, tuple]:
    """By head count: the moves and their bound. A count whose choice is left out has a smaller one's."""
    choices = tdalbpc.rebalance(line, today, time_limit=limit, threads=1).choices
    found = {}
    for count in counts:
        best = [choice for choice in choices if choice.heads <= count][-1:]
        found[count] = (best[0].moves, best[0].moves_bound) if best else (None, 0)
    return found


def cpsat(line: tdalbpc.Line, today: tdalbpc.Plan, counts: list[int], limit: float) -> dict[int, tuple]:
    """It shares the limit as we do: from the most stations down, each with a share of what is left."""
    from cpsat_rebalance import fewest_moves

    found, end = {}, time.monotonic() + limit
    for done, count in enumerate(sorted(counts, reverse=True)):
        found[count] = fewest_moves(line, today, count, max(end - time.monotonic(), 0) / (len(counts) - done))
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--limit", type=float, default=10, help="seconds for a whole case")
    parser.add_argument("--peer", action="store_true", help="run a plain CP-SAT model too")
    parser.add_argument("--only", nargs="*", default=[""], help="parts of the cases' names")
    args = parser.parse_args()
    compiled.load_now(print)
    with (args.folder / "rebalance.tsv").open(newline="") as table:
        rows = [
            row for row in csv.DictReader(table, delimiter="\t") if any(s in row["case"] for s in args.only)
        ]
    results: dict[str, list[tuple]] = {solver.__name__: [] for solver in (ours, cpsat)[: 1 + args.peer]}
    for case, group in groupby(rows, lambda row: row["case"]):
        known = {int(row["stations"]): int(row["moves"]) for row in group}
        path = args.folder / "rebalance" / case
        line, today = tdalbpc.load(path.with_suffix(".tda")), tdalbpc.read_plan(path.with_suffix(".json"))
        for solver in (ours, cpsat)[: 1 + args.peer]:
            began = time.monotonic()
            found = solver(line, today, list(known), args.limit)
            results[solver.__name__] += [(known[count], *found[count]) for count in known]
            cells = (f"{count}: {found[count][1]}..{found[count][0]} ({known[count]})" for count in known)
            print(
                f"{case} {solver.__name__} {time.monotonic() - began:.1f} s  {'  '.join(cells)}", flush=True
            )
    print("\n| Solver | Proved | No plan | Above / below the reference | Moves / reference |")
    print("| --- | --- | --- | --- | --- |")
    for name, cells in results.items():
        solved = [(known, moves, bound) for known, moves, bound in cells if moves is not None]
        proved = sum(moves == bound for _, moves, bound in solved)
        above, below = (sum(sign * (moves - known) > 0 for known, moves, _ in solved) for sign in (1, -1))
        reference, total = (sum(each[column] for each in solved) for column in (0, 1))
        row = (name, f"{proved} of {len(cells)}", len(cells) - len(solved), f"{above} / {below}")
        print("|", *(f"{cell} |" for cell in row), f"{total} / {reference} |")


if __name__ == "__main__":
    main()
