"""A plan in the workbook: the station of each task, and the loads and the chart that formulas derive from it.

The formulas find a task by its id, so the rows of the tasks may be sorted, added to or deleted.
"""

import re
from collections.abc import Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from tdalbpc.exporting.operators import Block, Crews
from tdalbpc.exporting.sheets import COMPUTED, TEXT, TYPED, Book, Column, Formula, Value
from tdalbpc.importers.table import exported
from tdalbpc.importers.table.exported import spelled, spelled_id
from tdalbpc.importers.table.sheet import letter
from tdalbpc.limits import MAX_DECIMALS
from tdalbpc.line import Line
from tdalbpc.reports import words
from tdalbpc.reports.colouring import FILLS, OTHER, RED
from tdalbpc.reports.steps import Step, steps_by_station
from tdalbpc.reports.view import PlanView

STATIONS, BLOCKS = "Stations", "Chart data"  # the sheets
_MOST_BLOCKS = 250  # Excel draws at most 255 series, so a larger plan gets one plain bar for each station
_SPARE_ROWS = 500  # below the tasks, which the formulas also cover
_LONGEST_LABEL = 16  # characters on a block
_PADDING = 200  # spaces between the items of a list, so that MID can cut one out
_TIME_COLUMN = 2  # of the tasks; those of the models follow
_FIRST_STATION = 6  # the column of BLOCKS at which the stations begin
_OTHER = 6  # the column of STATIONS for work that has no block
_WHO, _UNABLE, _STANDARD, _SLOWEST, _LABEL = "Operators", "Cannot do", "Standard load", "Slowest", "Label"
_ROUNDED = {"num_format": "0.00"}
_CENTRED = {"align": "center"}


class _Station(NamedTuple):
    label: str
    workers: int = 1
    about: str = ""


class PlanSheets:
    def __init__(self, line: Line, view: PlanView) -> None:
        self._line, self._view = line, view
        self._steps: list[list[Step]] = [[] for _ in line.tasks]
        standard = (each[""] for each in steps_by_station(line, view.plan, at_own_times=False))
        steps = [step for station in standard for step in station if step.id in line.index]
        for step in steps:
            self._steps[line.index[step.id]].append(step)
        self._means = [self._mean(number) for number in range(len(line.tasks))]
        self._blocks = list(map(self._block, steps))
        self._is_drawn = len(self._blocks) <= _MOST_BLOCKS
        labels = {station.number: self._label(station.number) for station in view.stations}
        is_staffed = bool(line.operators) and view.has_operators
        self._crews = Crews(line, view.plan, self._blocks, labels, self._of_blocks) if is_staffed else None
        self._listed = [block for block in self._blocks if self._is_drawn or block.piece or is_staffed]
        self._stations = self._all_stations()
        self._shown = _ROUNDED if line.models or view.has_workers or line.takt else {}

    def task_columns(self) -> list[Column]:
        """Those that a plan adds. A divided task lists the stations of its pieces."""
        labels = (", ".join(self._label(step.station) for step in steps) for steps in self._steps)
        note = f"Retype a station, and the sheet '{STATIONS}' follows. A divided task has one for each piece."
        columns = [Column(exported.STATION, list(map(self._cell, labels)), TEXT | TYPED | _CENTRED, note)]
        if any(steps[1:] for steps in self._steps):
            times = ("+".join(words.number(step.entry.time) for step in steps) for steps in self._steps)
            pieces = [text if "+" in text else None for text in times]
            columns.append(Column(exported.PIECES, pieces, TEXT, "The time at each of the task's stations."))
        if self._view.is_u:
            legs = [", ".join(step.entry.leg or "in" for step in steps) or None for steps in self._steps]
            columns.append(Column(exported.LEG, legs, TEXT))
        if self._line.models:
            means = [Formula(self._mean_formula(row), mean) for row, mean in enumerate(self._means, 2)]
            note = "Weighted by the models' volumes at the time of the export. Copy it down to a new task."
            columns.append(Column(exported.MEAN, means, COMPUTED | _ROUNDED, note))
        return columns

    def add_to(self, book: Book, task_columns: Sequence[Column], cycle: str | None) -> None:
        """`cycle` is the address of the cycle time, if the line states one."""
        headers, last = [column.header for column in task_columns], len(self._line.tasks) + _SPARE_ROWS
        times = headers.index(exported.MEAN) if self._line.models else _TIME_COLUMN
        # From the header on, so that a row put in at the top is within them.
        ids, stations, work = (
            f"{exported.TASKS}!${letter(column)}$1:${letter(column)}${last}"
            for column in (0, headers.index(exported.STATION), times)
        )
        columns = self._station_columns(stations, work, cycle)
        at = {column.header: letter(index) for index, column in enumerate(columns)}
        sheet = book.add_sheet(STATIONS, columns)
        end, red = len(self._stations) + 1, book.format({"bg_color": RED.ground})
        lost = sum(
            (mean for mean, steps in zip(self._means, self._steps, strict=True) if not steps), Decimal(0)
        )
        placed = at.get(_STANDARD, "C")
        formula = (
            f"=ROUND(SUM({work})+SUM({self._of_blocks('F')})-SUM({placed}2:{placed}{end}),{MAX_DECIMALS})"
        )
        book.write(sheet, end + 1, 0, "Not placed", book.format({"italic": True}))
        book.write(sheet, end + 1, 2, Formula(formula, lost), book.format(self._shown, _CENTRED))
        wrong = [(f"A2:F{end}", "=$F2<0"), (f"A{end + 2}:C{end + 2}", f"=$C${end + 2}<>0")]
        if self._crews:
            who, unable = at[_WHO], at[_UNABLE]
            wrong.append((f"{who}2:{unable}{end}", f'=OR(${unable}2>0,AND(${who}2="",$C2>0))'))
        for cells, is_wrong in wrong:
            sheet.conditional_format(cells, {"type": "formula", "criteria": is_wrong, "format": red})
        chart = self._chart(book, list(at).index(_LABEL) if self._crews else 0)
        if self._crews:  # beside so many columns, it would be out of sight
            sheet.insert_chart(end + 3, 0, chart)
            self._crews.add_operators(book, lambda cell: self._load(stations, work, cell), self._shown)
        else:
            sheet.insert_chart(0, 8, chart, {"x_offset": 12, "y_offset": 24})
        book.add_sheet(BLOCKS, self._block_columns(ids, stations, work, at.get(_SLOWEST, "")))
        if self._crews:
            rows = range(2, len(self._listed) + 2)
            self._crews.add_own_times(book, [f"'{BLOCKS}'!E{row}+'{BLOCKS}'!F{row}" for row in rows])

    def _label(self, station: int) -> str:
        return _spelled_station(self._view.names.short(station))

    def _cell(self, label: str) -> Value:
        return int(label) if label.isdigit() and not self._view.names.by_id else label or None

    def _mean(self, number: int) -> Decimal:
        line, task = self._line, self._line.tasks[number]
        if not task.model_times:
            return line.in_unit(task.time)
        weighted = sum(m.volume * line.in_unit(t) for m, t in zip(line.models, task.model_times, strict=True))
        return Decimal(weighted) / sum(model.volume for model in line.models)

    def _mean_formula(self, row: int) -> str:
        volumes = [model.volume for model in self._line.models]
        own = f"{letter(_TIME_COLUMN + 1)}{row}:{letter(_TIME_COLUMN + len(volumes))}{row}"
        weights, usual = f"{{{','.join(map(words.number, volumes))}}}", f"{letter(_TIME_COLUMN)}{row}"
        return f'=(SUMPRODUCT({own},{weights})+{usual}*SUMPRODUCT(--({own}=""),{weights}))/{sum(volumes):f}'

    def _block(self, step: Step) -> Block:
        number = self._line.index[step.id]
        steps, label = self._steps[number], self._label(step.station)
        if steps[1:]:
            return Block(step, number + 2, steps.index(step) + 1, label, step.mean_time, step.mean_penalty)
        return Block(step, number + 2, 0, label, self._means[number], Decimal(0))

    def _all_stations(self) -> list[_Station]:
        """Those of the plan, and then those that work can be moved to: unused ones, and one more."""
        view, line = self._view, self._line
        found = [
            _Station(self._label(each.number), each.workers, view.names.description(each.number))
            for each in view.stations
        ]
        used = set(view.names.ids.values())
        found += [
            _Station(_spelled_station(s.id), 1, s.description) for s in line.declared if s.id not in used
        ]
        spare = max(station.number for station in view.stations) + 1
        return found + [_Station(self._label(spare))] * (line.new_stations != 0)

    def _of_blocks(self, column: str) -> str:
        return f"'{BLOCKS}'!${column}$2:${column}${max(len(self._listed), 1) + 1}"

    def _load(self, stations: str, work: str, cell: str) -> str:
        """In standard times, of the station that a cell names."""
        piece, at, time, penalty = map(self._of_blocks, "BDEF")
        of_pieces = f'SUMPRODUCT(--({piece}>0),--EXACT({at},{cell}&""),{time}+{penalty})'
        return f'SUMPRODUCT(--EXACT({stations}&"",{cell}&""),{work})+{of_pieces}'

    def _station_columns(self, stations: str, work: str, cycle: str | None) -> list[Column]:
        loads = dict.fromkeys((station.label for station in self._stations), Decimal(0))
        for block in self._blocks:
            loads[block.station] += block.size
        room, rows, crews = round(self._view.cycle, MAX_DECIMALS), [], self._crews
        # The columns for operators follow `Other`, which only a chart of blocks has.
        who_at, standard_at = (letter(_OTHER + self._is_drawn + k) for k in (0, 2))
        for row, (label, workers, about) in enumerate(self._stations, 2):
            standard = Formula(f"={self._load(stations, work, f'A{row}')}", loads[label])
            own = crews.load(label, row, f"{standard_at}{row}", loads[label]) if crews else standard
            heads = crews.workers(label, row) if crews else None
            load, workers = Decimal(own.value), int(heads.value) if heads else workers
            drawn, who = self._of_blocks(letter(_FIRST_STATION + row - 2)), crews and crews.names(label, row)
            cells: tuple[Value, ...] = (
                self._cell(label),
                heads or workers,
                own,
                Formula(f"=C{row}/B{row}", load / workers),
                Formula(f"={cycle}", room) if cycle else room,
                Formula(
                    f"=ROUND(B{row}*E{row}-C{row},{MAX_DECIMALS - 1})",
                    round(workers * room - load, MAX_DECIMALS - 1),
                ),
                Formula(f"=ROUND(D{row}-SUM({drawn}),{MAX_DECIMALS})", 0) if self._is_drawn else None,
                words.printable(about) or None,
            )
            if crews and who:
                named = Formula(f'=A{row}&": "&{who_at}{row}', f"{label}: {who.value}")
                cells += (who, crews.unable(label, row), standard, crews.slowest(label, row), named)
            rows.append(cells)
        values, unit = list(zip(*rows, strict=True)), f" ({self._line.unit})" * bool(self._line.unit)
        times = "At the slowest operator's own times" if crews else "In standard times"
        columns = [
            Column("Station", values[0]),
            Column("Workers", values[1], _CENTRED if crews else TYPED | _CENTRED),
            Column(f"Load{unit}", values[2], self._shown, f"{times}, and as the mean of any models."),
            Column("Per worker", values[3], self._shown),
            Column("Cycle", values[4], self._shown),
            Column("Idle", values[5], self._shown),
            Column(
                "Other",
                values[6],
                COMPUTED | self._shown,
                "Tasks that have no block of their own in the chart.",
            ),
        ]
        if crews:
            columns += [
                Column(_WHO, values[8], {}, f"Move them on the sheet '{exported.OPERATORS}'."),
                Column(
                    _UNABLE,
                    values[9],
                    {},
                    "Tasks that an operator here cannot do. They count at standard times.",
                ),
                Column(_STANDARD, values[10], COMPUTED | self._shown),
                Column(_SLOWEST, values[11], COMPUTED, "The column of that operator's own times."),
                Column(_LABEL, values[12], COMPUTED),
            ]
        columns.append(Column("About", values[7]))
        return [column for column in columns if any(value is not None for value in column.values)]

    def _block_columns(self, ids: str, stations: str, work: str, slowest: str) -> list[Column]:
        """Each block's place, and for each station a column with the block's height there."""
        rows: list[list[Value]] = []
        for row, (step, task_row, piece, station, time, penalty) in enumerate(self._listed, 2):
            cell = f"INDEX({stations},C{row})"
            item = (
                f'TRIM(MID(SUBSTITUTE({cell},",",REPT(" ",{_PADDING})),(B{row}-1)*{_PADDING}+1,{_PADDING}))'
            )
            at = f'IF(ISERROR(FIND(",",{cell})),"",{item})' if piece else f'{cell}&""'
            rows.append(
                [
                    spelled_id(step.id),
                    piece,
                    Formula(f'=SUMPRODUCT(MAX(EXACT({ids}&"",A{row})*ROW({ids})))', task_row),
                    Formula(f'=IF(C{row}=0,"",{at})', station),
                    Formula(f"={time:f}" if piece else f"=IF(C{row}=0,0,N(INDEX({work},C{row})))", time),
                    Formula(f'=IF(D{row}="",0,{penalty:f})', penalty),
                ]
            )
            for own, (label, workers, _) in enumerate(self._stations if self._is_drawn else (), 2):
                size = Formula(f"($E{row}+$F{row})", time + penalty)
                if self._crews:
                    size = self._crews.size(row - 2, label, f"{STATIONS}!${slowest}${own}", size.text)
                    workers = int(self._crews.workers(label, own).value)
                height = f"=EXACT($D{row},{STATIONS}!$A${own})*{size.text}/{STATIONS}!$B${own}"
                rows[-1].append(Formula(height, Decimal(size.value) / workers if label == station else 0))
        headers = ["Block", "Piece", "Row", "At", "Work", "Penalty"]
        headers += [f"At {station.label}" for station in self._stations] * self._is_drawn
        return [Column(header, [row[k] for row in rows], COMPUTED) for k, header in enumerate(headers)]

    def _chart(self, book: Book, labels_at: int) -> Any:
        count, view = len(self._stations), self._view
        chart = book.workbook.add_chart({"type": "column", "subtype": "stacked"})
        categories = [STATIONS, 1, labels_at, count, labels_at]

        def add(name: list[object], values: list[object], colour: str, **more: object) -> None:
            style = {"fill": {"color": colour}, "border": {"color": "#595959", "width": 0.5}, "gap": 35}
            chart.add_series({"name": name, "categories": categories, "values": values, **style, **more})

        for row, block in enumerate(self._blocks if self._is_drawn else (), 1):
            # The label is the value in a format that shows the task's id, and nothing for 0.
            text = re.sub(r'["\\;]', "", words.printable(f"{block.step.id} {block.step.piece}".strip()))
            text = text if len(text) <= _LONGEST_LABEL else f"{text[: _LONGEST_LABEL - 1]}…"
            labels = {"value": True, "num_format": f'"{text}";;;', "font": {"size": 8}}
            cells = [BLOCKS, row, _FIRST_STATION, row, _FIRST_STATION + count - 1]
            add([BLOCKS, row, 0], cells, FILLS[(row - 1) % (len(FILLS) - 1)].ground, data_labels=labels)
        rest, colour = (_OTHER, OTHER.ground) if self._is_drawn else (3, FILLS[0].ground)
        add([STATIONS, 0, rest], [STATIONS, 1, rest, count, rest], colour)
        takt = book.workbook.add_chart({"type": "line"})
        line = {"color": "#c00000", "width": 1.75, "dash_type": "dash"}
        takt.add_series(
            {"name": "Cycle", "categories": categories, "values": [STATIONS, 1, 4, count, 4], "line": line}
        )
        chart.combine(takt)
        unit = f" ({view.unit})" * bool(view.unit)
        chart.set_title({"name": "Work at each station, against the cycle time", "name_font": {"size": 13}})
        chart.set_x_axis({"name": "Station"})
        grid = {"visible": True, "line": {"color": "#e0e0e0"}}
        chart.set_y_axis(
            {
                "name": f"{'Own' if self._crews else 'Standard'} time per worker{unit}",
                "min": 0,
                "major_gridlines": grid,
                "num_format": "General",
            }
        )
        chart.set_legend({"none": True})
        chart.set_size({"width": min(max(640, 140 + 85 * count), 2000), "height": 520})
        return chart


def _spelled_station(id: str) -> str:
    """The formulas cut a list of stations at its commas, so an id must show none."""
    return spelled(id, "," in id).replace(",", r"\u002c")
