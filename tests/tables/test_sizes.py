"""Limits, far cells and error cells, in each kind of file."""

import re

import pytest

from tdalbpc.errors import SpecError, TdalbpcWarning
from tdalbpc.importers import load
from tdalbpc.importers.table.limits import MAX_COLUMNS, MAX_ROWS
from tdalbpc.limits import MAX_TASKS
from tests.tables.support import HEADER, LINE, ROWS, fault, rewritten, tasks, text, workbook, xlsb

pytestmark = pytest.mark.filterwarnings("error::tdalbpc.errors.TdalbpcWarning")
SHEET = "xl/worksheets/sheet1.xml"
CELLS = {(r, c): value for r, row in enumerate([HEADER, *ROWS]) for c, value in enumerate(row) if value}
LONG = "<row><c><v>1</v></c></row>" * MAX_ROWS


def with_rows(path, rows, part=SHEET):
    return rewritten(path, part, lambda xml: xml.replace("</sheetData>", f"{rows}</sheetData>"))


def with_ods_rows(folder, rows):
    path = workbook(folder, [HEADER, *ROWS], suffix=".ods")
    return rewritten(path, "content.xml", lambda xml: xml.replace("</table:table>", f"{rows}</table:table>"))


def ods_row(cells, repeats=1):
    return f'<table:table-row table:number-rows-repeated="{repeats}">{cells}</table:table-row>'


ODS_NUMBER = '<table:table-cell office:value-type="float" office:value="1"/>'
ODS_BLANKS = '<table:table-cell table:number-columns-repeated="1023"/>'


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_too_many_rows_of_text(tmp_path, end):
    assert "limit of 60,000 rows" in fault(text(tmp_path, f"A,1{end}" * (MAX_ROWS + 1)))


def test_too_many_rows_in_a_workbook(tmp_path):
    assert "limit of 60,000 rows" in fault(with_rows(workbook(tmp_path, [HEADER, *ROWS]), LONG))
    assert "limit of 60,000 rows" in fault(with_ods_rows(tmp_path, ods_row(ODS_NUMBER, 10**9)))


def test_too_many_tasks_or_columns(tmp_path):
    assert "E402" in fault(text(tmp_path, "Task,Time\n" + "A,1\n" * (MAX_TASKS + 1)))
    assert "limit of 2,000 columns" in fault(text(tmp_path, "A" + ",5" * MAX_COLUMNS))


@pytest.mark.parametrize(
    ("name", "head", "row"), [("t.alb", "<task times>\n", "1 1\n"), ("t.IN2", "9\n", "1\n")]
)
@pytest.mark.parametrize("count", [MAX_TASKS + 1, 2_000_000])
def test_too_many_tasks_in_a_benchmark_file(tmp_path, name, head, row, count):
    with pytest.raises(SpecError, match=r"E402.*50,000 tasks"):
        load(text(tmp_path, head + row * count, name), cycle=9)


def test_blank_rows_do_not_count(tmp_path):
    assert tasks(text(tmp_path, "Task,Time,After\nA,1,\n" + ",,\n" * 2_000_000)) == {"A": (1, "")}
    styled = '<row r="1048576"><c r="XFD1048576" s="0"/></row>'
    assert tasks(with_rows(workbook(tmp_path, [HEADER, *ROWS]), styled)) == LINE
    assert tasks(with_ods_rows(tmp_path, ods_row(ODS_BLANKS, 1_000_000))) == LINE


def test_a_long_sheet_beside_the_tasks_is_passed_over(tmp_path):
    path = with_rows(workbook(tmp_path, {"Log": [["x"]], "Tasks": [HEADER, *ROWS]}), LONG)
    with pytest.warns(TdalbpcWarning, match="sheet 'Log': not read"):
        assert tasks(path) == LINE
    assert tasks(path, sheet="Tasks") == LINE


def test_a_far_cell_is_named(tmp_path):
    far = '<row r="900000"><c r="ZZ900000"><v>1</v></c></row>'
    assert "ZZ900000" in fault(with_rows(workbook(tmp_path, [HEADER, *ROWS]), far))
    assert "AMJ900006" in fault(
        with_ods_rows(tmp_path, ods_row(ODS_BLANKS, 900_000) + ods_row(ODS_BLANKS + ODS_NUMBER))
    )
    assert "XFD1048576" in fault(xlsb(tmp_path, CELLS | {(2**20 - 1, 2**14 - 1): "x"}))


def test_xlsb_and_its_errors(tmp_path):
    assert tasks(xlsb(tmp_path, CELLS | {(1, 3): "#REF!"})) == LINE
    assert "row 3, column C: error[E605]" in fault(xlsb(tmp_path, CELLS | {(2, 2): "#REF!"}))


@pytest.mark.parametrize(
    "cell",
    [
        "<c t = 'e' r = 'C3'>\n<v>#REF!</v>\n</c>",
        '<c t="e"><f>Z9</f><v>&#35;REF!</v></c>',
        '<c r="C3" t="e" vm="1"><v><![CDATA[#CALC!]]></v></c>',
        '<c r="C3" t="e"/>',
        '<c s="0" r="C3"><f t="shared" si="0"/></c>',
        '<y:c xmlns:y="http://schemas.openxmlformats.org/spreadsheetml/2006/main" t="e"><y:v/></y:c>',
    ],
)
def test_an_error_cell_in_any_spelling(tmp_path, cell):
    def spoil(column):
        path = workbook(tmp_path, [[*HEADER, "Note"], ROWS[0], [*ROWS[1], "x"], *ROWS[2:]])
        new = cell.replace("C3", f"{column}3")
        return rewritten(path, SHEET, lambda xml: re.sub(f'<c r="{column}3".*?</c>', new, xml))

    assert "row 3, column C: error[E605]: this formula has no value" in fault(spoil("C"))
    assert tasks(spoil("D")) == LINE


def test_a_last_row_of_errors_is_not_lost(tmp_path):
    path = workbook(tmp_path, [["Task", "Time", "After"], ["A", 1], ["B", 2, "A"], ["#REF!", "#REF!"]])
    assert "row 4" in fault(path)
