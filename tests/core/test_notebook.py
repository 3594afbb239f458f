"""Checks the example notebook as it is saved, and runs it again in a real kernel.

To save it afresh, run all its cells in Jupyter with the recording of timings off, which is the default.
"""

import re
from xml.etree import ElementTree

import nbformat
from nbclient import NotebookClient

from tests.support import ROOT

NOTEBOOK = ROOT / "docs" / "example.ipynb"


def check_outputs(notebook):
    outputs = (cell.outputs[-1] for cell in notebook.cells if cell.cell_type == "code")
    plan, report, rows, diff, too_slow, sweep, best, suggestion, batch = outputs
    assert plan.text == "4 stations, optimal\n"
    for chart, text in (
        (report, "Press in the pinion"),
        (too_slow, "over the cycle time of 55"),
        (sweep, "stations against cycle time"),
    ):
        assert "text/html" not in chart.data, "a git host would prefer the HTML, and strip its styles"
        image = ElementTree.fromstring(chart.data["image/svg+xml"])
        assert image.tag == "{http://www.w3.org/2000/svg}svg"
        assert text in "".join(image.itertext())
    assert all("<table" in table.data["text/html"] for table in (rows, best, batch))
    assert "Stations: 4 -> 6" in diff.data["text/markdown"]
    assert suggestion.text.startswith("5 stations become 4 with:\nsplit ")


def test_the_saved_notebook_shows_charts_and_tables():
    check_outputs(nbformat.read(NOTEBOOK, as_version=4))


def test_the_saved_notebook_is_small_and_says_nothing_of_the_machine_that_ran_it():
    text = NOTEBOOK.read_text("utf-8")
    assert len(text) < 100_000
    assert re.findall(r'/(?:home|Users|tmp)/|\b[A-Z]:\\\\|\d{4}-\d\d-\d\dT|"stderr"', text) == []


def test_the_notebook_runs_and_shows_charts_and_tables():
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": ROOT / "docs"}}).execute()
    check_outputs(notebook)
