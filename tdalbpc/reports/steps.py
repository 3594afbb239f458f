"""A plan's entries with what a reader needs beside them: the description, and where the other pieces are."""

from dataclasses import dataclass
from decimal import Decimal

from tdalbpc.line import Line
from tdalbpc.plan import Entry, Plan


@dataclass(frozen=True)
class Step:
    """A task or a piece, at its station."""

    id: str
    description: str
    station: int
    start: Decimal  # counted from the start of the station's cycle
    time: Decimal
    penalty: Decimal
    stations: tuple[int, ...]  # of all the task's pieces

    @property
    def end(self) -> Decimal:
        return self.start + self.time + self.penalty

    @property
    def piece(self) -> str:
        """Such as `1/2`, in the order of the stations. Empty for a whole task."""
        count = len(self.stations)
        return f"{self.stations.index(self.station) + 1}/{count}" if count > 1 else ""


def pieces_by_task(plan: Plan) -> dict[str, list[tuple[int, Entry]]]:
    """Each task's entries with their station numbers, in working order."""
    found: dict[str, list[tuple[int, Entry]]] = {}
    for station in plan.plan:
        for entry in station.tasks:
            found.setdefault(entry.id, []).append((station.number, entry))
    return found


def steps_by_station(line: Line, plan: Plan) -> list[list[Step]]:
    homes = {task: tuple(at for at, _ in pieces) for task, pieces in pieces_by_task(plan).items()}
    result = []
    for station in plan.plan:
        steps: list[Step] = []
        for entry in station.tasks:
            description = line.tasks[line.index[entry.id]].description
            start = steps[-1].end if steps else Decimal(0)
            steps.append(
                Step(entry.id, description, station.number, start, entry.time, entry.penalty, homes[entry.id])
            )
        result.append(steps)
    return result


def cycle_of(plan: Plan) -> Decimal:
    """The time against which loads are drawn. A plan written by hand may not state it."""
    return plan.cycle or max(station.load for station in plan.plan) or Decimal(1)
