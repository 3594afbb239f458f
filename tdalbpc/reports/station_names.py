"""What the reports call a plan's stations: by id where the line declares them, and otherwise by number."""

from collections.abc import Callable, Iterable

from tdalbpc.line import Line
from tdalbpc.plan import Entry, Plan
from tdalbpc.reports import words


class StationNames:
    """Each method takes a station's number. `escape` is applied to every id."""

    def __init__(self, plan: Plan, line: Line | None = None, escape: Callable[[str], str] = str) -> None:
        self.ids = {station.number: station.id for station in plan.plan if station.id is not None}
        self.by_id = bool(self.ids or (line and line.declared))  # a station with none is then a new one
        self._descriptions = {station.id: station.description for station in line.declared} if line else {}
        self._escape = escape

    def short(self, number: int) -> str:
        """For a column or an axis of stations: `WS10`, `new 4` or `4`."""
        if number in self.ids:
            return self._escape(self.ids[number])
        return f"new {number}" if self.by_id else str(number)

    def called(self, number: int) -> str:
        """In a sentence: `WS10`, `new station 4` or `station 4`."""
        if number in self.ids:
            return called_by_id(self.ids[number], self._escape)
        return f"{'new ' * self.by_id}station {number}"

    def title(self, number: int) -> str:
        """The same, as a heading."""
        return self.called(number) if number in self.ids else self.called(number).capitalize()

    def description(self, number: int) -> str:
        return self._descriptions.get(self.ids[number], "") if number in self.ids else ""

    def described(self, number: int) -> str:
        """Such as `WS10 (Tub loading)`."""
        description = self.description(number)
        return self.called(number) + (f" ({description})" if description else "")

    def listed(self, numbers: Iterable[int]) -> str:
        """Such as `WS10 and WS20`, or `stations 1, 2 and 4`."""
        numbers = list(numbers)
        if self.by_id or len(numbers) == 1:
            return words.joined(map(self.called, numbers))
        return f"stations {words.joined(map(str, numbers))}"

    def place(self, number: int, entry: Entry) -> str:
        return self.called(number) + words.on_leg(entry)

    def placed(self, pieces: Iterable[tuple[int, Entry]], quote: Callable[[str], str] = '"{}"'.format) -> str:
        return ", ".join(f"{words.piece(entry, quote)} at {self.place(at, entry)}" for at, entry in pieces)


def called_by_id(id: str, escape: Callable[[str], str] = str) -> str:
    """An id such as `10` would not read as a station on its own."""
    return f"station {escape(id)}" if id[:1].isdigit() else escape(id)
