"""Each task as a small graph for the kernel: a node is what is left of it, and a step places one piece."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tdalbpc.errors import BackendError
from tdalbpc.line import Line, Piece, Way
from tdalbpc.presolve.windows import forms

Array = np.ndarray[Any, Any]
DONE = 0  # the node of every finished task; task j, untouched, is at node j + 1
NEVER = 10**9
MAX_NODES = 500_000


class Step(NamedTuple):
    task: int
    piece: Piece
    target: int
    first: int  # the stations open to it
    last: int
    moved: int  # 1 on the first step of a task that leaves its old stations


@dataclass(frozen=True)
class Steps:
    leaving: list[list[Step]]  # by node
    left: list[list[Way]]  # by node: the sets of pieces that would finish the task

    @property
    def flat(self) -> list[Step]:
        return [step for steps in self.leaving for step in steps]


def build_steps(line: Line, capacity: int, home: Mapping[int, frozenset[int]]) -> Steps:
    options = [forms(task, capacity) for task in line.tasks]
    steps = Steps([[] for _ in range(len(options) + 1)], [[()], *options])
    nodes: dict[tuple[int, Way, tuple[int, ...]], int] = {}
    ranges = [(1, NEVER)] * len(options)
    for task, first, last in line.places:
        ranges[task] = (max(first, ranges[task][0]), min(last, ranges[task][1]))

    def link(node: int, task: int, way: Way, stations: tuple[int, ...], moved: int) -> None:
        """Steps from `node` through `way`; with `stations`, at exactly those."""
        first, last = ranges[task]
        if stations:
            first, last = max(first, stations[0]), min(last, stations[0])
        for piece in dict.fromkeys(way):  # equal pieces are one choice
            at = way.index(piece)
            key = (task, way[:at] + way[at + 1 :], stations[1:])
            if key[1] and key not in nodes:
                if len(nodes) > MAX_NODES:
                    raise BackendError(
                        f"the search takes at most {MAX_NODES} sets of pieces: use --backend highs"
                    )
                nodes[key] = len(steps.left)
                steps.left.append([key[1]])
                steps.leaving.append([])
                link(nodes[key], *key, 0)
            steps.leaving[node].append(Step(task, piece, nodes.get(key, DONE), first, last, moved))

    for task, ways in enumerate(options):
        old = tuple(sorted(home.get(task, ())))
        for way in sorted(ways, key=lambda way: len(way) != len(old)):
            if len(way) == len(old):
                link(task + 1, task, way, old, 0)
            link(task + 1, task, way, (), int(bool(old)))
    return steps
