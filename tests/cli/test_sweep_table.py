import pytest

from tests.support import ROOT, run_cli


@pytest.mark.parametrize("points", [("--cycle", "5..65", "--step", "30"), ("--stations", "2..3")])
def test_the_sweep_table_fits_80_columns(points):
    result = run_cli("sweep", ROOT / "specs/rear-axle.tda", *points, "--jobs", 1)
    heading, *rows = result.stdout.splitlines()
    assert heading.split()[2:] == ["status", "bound", "efficiency", "undivided", "status", "best"]
    assert rows and max(map(len, [heading, *rows])) < 80
