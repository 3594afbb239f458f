"""A fault of a plan, in words and with its place."""

from collections.abc import Iterable, Sequence
from typing import Self

from tdalbpc.plan import Station

_MOST_NAMED = 8


class Violation(str):
    """The message, which also knows the ids of the tasks and the numbers of the stations that it concerns."""

    tasks: tuple[str, ...]
    stations: tuple[int, ...]

    def __new__(cls, message: str, tasks: Iterable[str] = (), stations: Iterable[int] = ()) -> Self:
        violation = super().__new__(cls, message)
        violation.tasks, violation.stations = tuple(dict.fromkeys(tasks)), tuple(sorted(set(stations)))
        return violation


def called(station: Station) -> str:
    """What follows the word "station" in a message. The quotes tell the id '10' from the tenth station."""
    return str(station.number) if station.id is None else repr(station.id)


def listed(items: Sequence[str]) -> str:
    if len(items) > _MOST_NAMED:
        return f"{', '.join(items[:_MOST_NAMED])} and {len(items) - _MOST_NAMED} more"
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
