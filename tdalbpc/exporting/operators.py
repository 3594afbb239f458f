"""Who works where, and each operator's own time for every block of the chart.

A station's load is its slowest operator's. It follows when a task or an operator is moved.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from tdalbpc.errors import InputError
from tdalbpc.exporting.sheets import COMPUTED, TEXT, TYPED, Book, Column, Formula, Value
from tdalbpc.importers.table import exported
from tdalbpc.importers.table.exported import OPERATORS, spelled
from tdalbpc.importers.table.sheet import letter
from tdalbpc.line import Line, Operator
from tdalbpc.plan import Plan
from tdalbpc.reports.restate import retimed
from tdalbpc.reports.steps import Step, steps_by_station

OWN = "Own times"  # the sheet
_MOST_OWN_TIMES = 500_000
_FIRST_OPERATOR = 2  # the column of OWN at which the operators begin
_UNABLE = "cannot"
_MOST_NAMES = 12  # in one cell, whose formula grows with each


class Block(NamedTuple):
    """A task, or its `piece` counted from 1. The times are standard ones and, with models, means."""

    step: Step
    row: int  # of the task, counted from 1
    piece: int
    station: str
    time: Decimal
    penalty: Decimal

    @property
    def size(self) -> Decimal:
        return self.time + self.penalty


class _Post(NamedTuple):
    """An operator, counted from 0, at a station or at none."""

    operator: int
    station: str
    load: Decimal
    unable: int


class Crews:
    """The rows of OWN are the `blocks`, as on the sheet that `cells` gives the addresses of by column."""

    def __init__(
        self,
        line: Line,
        plan: Plan,
        blocks: Sequence[Block],
        labels: Mapping[int, str],
        cells: Callable[[str], str],
    ) -> None:
        self._line, self._blocks, self._cells = line, blocks, cells
        stations: dict[str, list[str]] = {}
        for station in plan.plan:
            for id in station.operators:
                stations.setdefault(id, []).append(labels[station.number])
        self._people = [*line.operators, *(each for each in line.absent if each.id in stations)]
        if len(self._people) * len(blocks) > _MOST_OWN_TIMES:
            raise InputError(
                f"the workbook would pass the limit of {_MOST_OWN_TIMES:,} own times, one for each task and "
                "operator: export the line without the plan"
            )
        plan = retimed(line, plan)
        self._own = [self._own_times(plan, person) for person in self._people]
        self._posts = [
            self._post(number, label)
            for number, person in enumerate(self._people)
            for label in stations.get(person.id, [""])
        ]

    def load(self, label: str, row: int, standard: str, value: Decimal) -> Formula:
        """Of the station in this row of its sheet. With nobody there, it is the `standard` cell's `value`."""
        here = self._here(row)
        text = f"=IF(SUMPRODUCT(--{here})=0,{standard},SUMPRODUCT(MAX({here}*{self._range('D')})))"
        return Formula(text, max((post.load for post in self._at(label)), default=value))

    def workers(self, label: str, row: int) -> Formula:
        return Formula(f"=MAX(1,SUMPRODUCT(--{self._here(row)}))", max(1, len(self._at(label))))

    def unable(self, label: str, row: int) -> Formula:
        count = sum(post.unable for post in self._at(label))
        return Formula(f"=SUMPRODUCT(--{self._here(row)},{self._range('E')})", count)

    def slowest(self, label: str, row: int) -> Formula:
        """The number of that operator's column of own times, or 0."""
        is_slowest = f"{self._here(row)}*(ABS({self._range('D')}-C{row})<0.000001)"
        post = self._slowest(label)
        return Formula(f"=SUMPRODUCT(MAX({is_slowest}*{self._range('F')}))", post.operator + 1 if post else 0)

    def names(self, label: str, row: int) -> Formula:
        """There is room for one more than the largest crew. TEXTJOIN would need a recent Excel."""
        count = f"SUMPRODUCT(--{self._here(row)})"
        rows = f"{self._here(row)}*ROW({self._range('C')})"
        most = min(max(len(self._at(post.station)) for post in self._posts) + 1, _MOST_NAMES)
        parts = (
            f'IF({count}<{k},"","{", " * (k > 1)}"&'
            f"INDEX({OPERATORS}!$A:$A,SUMPRODUCT(LARGE({rows},{count}+1-{k}))))"
            for k in range(1, most + 1)
        )
        ids = [spelled(self._people[post.operator].id) for post in self._at(label)]
        text = f'={"&".join(parts)}&IF({count}>{most}," …","")'
        return Formula(text, ", ".join(ids[:most]) + " …" * bool(ids[most:]))

    def size(self, block: int, label: str, slowest: str, standard: str) -> Formula:
        """Of a block, if it is at this station. `slowest` and `standard` are cells."""
        last = letter(_FIRST_OPERATOR + len(self._people) - 1)
        own = f"INDEX('{OWN}'!${letter(_FIRST_OPERATOR)}{block + 2}:${last}{block + 2},MAX({slowest},1))"
        post = self._slowest(label)
        value = self._own[post.operator][block] if post else None
        text = f"IF(AND({slowest}>0,ISNUMBER({own})),{own},{standard})"
        return Formula(text, self._blocks[block].size if value is None else value)

    def add_operators(self, book: Book, standard_load: Callable[[str], str], shown: dict[str, str]) -> None:
        """`standard_load` gives the formula for the station that a cell names."""
        loads, unable, size = [], [], f"{self._cells('E')}+{self._cells('F')}"
        for row, post in enumerate(self._posts, 2):
            column = letter(_FIRST_OPERATOR + post.operator)
            own = f"'{OWN}'!${column}$2:${column}${len(self._blocks) + 1}"
            here = f'--EXACT({self._cells("D")},C{row}&"")'
            extra = f"SUMPRODUCT({here},{own})-SUMPRODUCT({here},--ISNUMBER({own}),{size})"
            loads.append(Formula(f'=IF(C{row}="",0,{standard_load(f"C{row}")}+{extra})', post.load))
            unable.append(Formula(f'=IF(C{row}="",0,SUMPRODUCT({here},--ISTEXT({own})))', post.unable))
        people = [self._people[post.operator] for post in self._posts]
        names = [
            " ".join(
                filter(
                    None,
                    [
                        each.description and spelled(each.description),
                        "(absent)" * (each in self._line.absent),
                    ],
                )
            )
            or None
            for each in people
        ]
        note = "Retype a station, and its load follows. Leave it blank for someone who is not on the line."
        columns = [
            Column(exported.OPERATOR, [spelled(each.id) for each in people], TEXT),
            Column("Name", names, TEXT),
            Column(exported.STATION, [post.station or None for post in self._posts], TEXT | TYPED, note),
            Column("Own load", loads, shown, "The work of their station, at their own times."),
            Column("Cannot do", unable, {}, "How many of those tasks they cannot do."),
            Column("Column", [post.operator + 1 for post in self._posts], COMPUTED, f"Theirs, in '{OWN}'."),
        ]
        book.add_sheet(OPERATORS, columns)

    def add_own_times(self, book: Book, sizes: Sequence[str]) -> None:
        """`sizes` are the blocks' standard times. A pace follows them, and a measured time does not."""
        scales = [
            Formula(f"=({size})/{block.size:f}" if block.size else "=1", 1)
            for size, block in zip(sizes, self._blocks, strict=True)
        ]
        columns = [
            Column("Block", [exported.spelled_id(block.step.id) for block in self._blocks], COMPUTED),
            Column("Scale", scales, COMPUTED, "The standard time now, against that at the export."),
        ]
        for person, times in zip(self._people, self._own, strict=True):
            measured = {self._line.tasks[task].id for task, _ in person.times}
            cells: list[Value] = [
                _UNABLE
                if time is None
                else Formula(f"={time:f}" + f"*$B{row}" * (block.step.id not in measured), time)
                for row, (block, time) in enumerate(zip(self._blocks, times, strict=True), 2)
            ]
            columns.append(Column(spelled(person.id), cells, COMPUTED))
        book.add_sheet(OWN, columns)

    def _own_times(self, plan: Plan, person: Operator) -> list[Decimal | None]:
        line, everywhere = self._line, tuple(replace(each, operators=(person.id,)) for each in plan.plan)
        steps = (
            step
            for each in steps_by_station(line, replace(plan, plan=everywhere))
            for step in each[person.id]
        )
        return [
            None
            if person.time_for(k := line.index[step.id], line.tasks[k], 0) is None
            else step.mean_time + step.mean_penalty
            for step in steps
        ]

    def _post(self, operator: int, label: str) -> _Post:
        pairs = [
            (b, own) for b, own in zip(self._blocks, self._own[operator], strict=True) if b.station == label
        ]
        load = sum((block.size if own is None else own for block, own in pairs), Decimal(0))
        return _Post(operator, label, load, sum(own is None for _, own in pairs))

    def _at(self, label: str) -> list[_Post]:
        return [post for post in self._posts if post.station == label != ""]

    def _slowest(self, label: str) -> _Post | None:
        return max(self._at(label), key=lambda post: (post.load, post.operator), default=None)

    def _range(self, column: str) -> str:
        return f"{OPERATORS}!${column}$2:${column}${len(self._posts) + 1}"

    def _here(self, row: int) -> str:
        return f'EXACT({self._range("C")}&"",$A{row}&"")'
