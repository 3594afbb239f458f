"""Runs the example notebook in a real kernel."""

import nbformat
from nbclient import NotebookClient

from tests.support import ROOT


def test_the_notebook_runs_and_shows_charts_and_tables():
    notebook = nbformat.read(ROOT / "docs" / "example.ipynb", as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in cells), "clear the outputs before committing"
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": ROOT / "docs"}}).execute()
    plan, report, rows, diff, too_slow, sweep, best, suggestion, batch = (cell.outputs[-1] for cell in cells)
    assert all("<svg" in chart.data["text/html"] for chart in (plan, report, too_slow, sweep))
    assert all("<table" in table.data["text/html"] for table in (rows, best, batch))
    assert "Press in the pinion" in report.data["text/html"]
    assert "Stations: 4 -> 6" in diff.data["text/markdown"]
    assert "over the cycle time of 55" in too_slow.data["text/html"]
    assert suggestion.text.startswith("5 stations become 4 with:\nsplit ")
