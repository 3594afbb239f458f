"""Formulas in a workbook that a program wrote, and that no spreadsheet has calculated."""

import pytest
import xlsxwriter
import xlwt

from tdalbpc.errors import SpecError, TdalbpcWarning
from tests.tables.support import HEADER, LINE, ROWS, fault, read, rewritten, tasks, workbook, xlsb

pytestmark = pytest.mark.filterwarnings("error::tdalbpc.errors.TdalbpcWarning")
ADVICE = "open the file in a spreadsheet and save it"


def with_zeros(folder, sheets, mode="auto"):
    """XlsxWriter stores 0 for a formula, unless it is paired with its result."""
    with xlsxwriter.Workbook(path := folder / "tasks.xlsx") as book:
        book.set_calc_mode(mode)
        for name, rows in (sheets if isinstance(sheets, dict) else {"Tasks": sheets}).items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(rows):
                for column, value in enumerate(cells):
                    arguments = (value[0], None, value[1]) if isinstance(value, tuple) else (value,)
                    sheet.write(row, column, *arguments)
    return path


def as_xls(folder, rows):
    sheet = (book := xlwt.Workbook()).add_sheet("Tasks")
    for row, cells in enumerate(rows):
        for column, value in enumerate(cells):
            sheet.write(row, column, xlwt.Formula(value[1:]) if str(value).startswith("=") else value)
    book.save(str(path := folder / "tasks.xls"))
    return path


WRITERS = pytest.mark.parametrize("write", [with_zeros, workbook, as_xls])


@WRITERS
@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("Predecessors", {}),
        ("Description", {}),
        ("Machine", {}),
        ("Outline level", {}),
        ("Strain", {"attributes": ["Strain"]}),
        ("Lux", {"models": {"Time": 1, "Lux": 1}}),
        ("Standard", {"time": "Standard"}),
    ],
)
def test_a_formula_in_a_column_that_is_read(tmp_path, write, header, options):
    rows = [["Task", "Time", header], [1, 5, 1], [2, 4, "=A2"], [3, 3, 1]]
    found = fault(write(tmp_path, rows), in_order=True, **options)
    assert "row 3, column C" in found and ADVICE in found


@WRITERS
def test_a_whole_column_of_formulas(tmp_path, write):
    found = fault(write(tmp_path, [HEADER, *([task, "=2*3", after] for task, _, after in ROWS)]))
    assert "row 2, column B" in found and "B3, B4, B5" in found and ADVICE in found


@WRITERS
def test_formulas_in_unused_cells_do_not_matter(tmp_path, write):
    rows = [[*HEADER, "Cost"], *([*row, "=B2*3"] for row in ROWS), ["Total", "=SUM(B2:B5)"]]
    assert tasks(write(tmp_path, rows)) == LINE


@pytest.mark.parametrize("write", [with_zeros, workbook])
def test_another_column_of_times_does_not_stand_in(tmp_path, write):
    rows = [[*HEADER, "Standard time"], *([*row, "=B2*1.1"] for row in ROWS)]
    assert '--time "Standard time"' in fault(write(tmp_path, rows))


def test_a_formula_among_precedences_or_current_stations(tmp_path):
    sheets = {
        "Tasks": [row[:2] for row in [HEADER, *ROWS]],
        "Arcs": [["From", "To"], "AB", "AC", ["=A2", "D"]],
    }
    assert "sheet 'Arcs', row 4, column A" in fault(with_zeros(tmp_path, sheets))
    found = read(with_zeros(tmp_path, [[*HEADER, "Station"], ["A", 5, "", 1], ["B", 4, "A", "=D2"]]))
    with pytest.raises(SpecError, match=f"row 3, column D.*{ADVICE}"):
        dict(found.current)


def test_manual_calculation_and_array_formulas(tmp_path):
    assert ADVICE in fault(with_zeros(tmp_path, [HEADER, ["A", 5], ["B", "=B2", "A"]], "manual"))
    path = with_zeros(tmp_path, [["Task", "Cost", "Time"], ["A", 1, 5], ["B", "{=B2:C2}", 0]])
    rewritten(path, "xl/worksheets/sheet1.xml", lambda xml: xml.replace('ref="B3"', 'ref="B3:C3"'))
    assert "row 3, column C" in fault(path, in_order=True)


def test_stored_results_are_read(tmp_path):
    rows = [HEADER, ["A", ("=2*3", 6)], ["B", ("=B2-6", 0), "A"]]
    with pytest.warns(TdalbpcWarning, match="row 3, column B: this formula may not have been calculated"):
        assert tasks(with_zeros(tmp_path, rows)) == {"A": (6, ""), "B": (0, "A")}
    path = with_zeros(tmp_path, [HEADER, ["A", 6], rows[2]])
    rewritten(path, "xl/workbook.xml", lambda xml: xml.replace(' fullCalcOnLoad="1"', ""))
    assert tasks(path) == {"A": (6, ""), "B": (0, "A")}


def test_an_empty_result_in_an_xls_that_libreoffice_saved(tmp_path):
    path = as_xls(tmp_path, [HEADER, ["A", 6, '=""'], ["B", 4, "A"]])
    path.write_bytes(path.read_bytes().replace(b"\x5c\0\x70\0None   ", b"\x5c\0\x70\0\4\0\0Calc"))
    assert tasks(path) == {"A": (6, ""), "B": (4, "A")}


def test_xlsb(tmp_path):
    cells = {(0, 0): "Task", (0, 1): "Time", (1, 0): "A", (1, 1): 5, (2, 0): "B", (2, 1): [0]}
    assert ADVICE in fault(xlsb(tmp_path, cells, stale=True), in_order=True)
    assert tasks(xlsb(tmp_path, cells), in_order=True)["B"] == (0, "A")
    assert tasks(xlsb(tmp_path, cells | {(2, 1): [3]}, stale=True), in_order=True)["B"] == (3, "A")


@pytest.mark.parametrize(
    "stored", ["", 'office:value-type="float"', 'office:value-type="float" office:value="0"']
)
def test_ods(tmp_path, stored):
    path = workbook(tmp_path, [HEADER, *ROWS], suffix=".ods")
    old = 'office:value-type="float" office:value="30"'
    rewritten(path, "content.xml", lambda xml: xml.replace(old, f'table:formula="of:=5*6" {stored}'))
    assert "row 4, column B" in fault(path) and ADVICE in fault(path)
