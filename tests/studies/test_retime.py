import pytest

from tdalbpc import InputError, loads, solve
from tdalbpc.studies.divide import divide
from tdalbpc.studies.suggest import suggest
from tdalbpc.studies.sweep import sweep
from tdalbpc.syntax.retime import retime

TASKS = "unit s\ntask a 4.5\ntask b 30 after a\n"


@pytest.mark.parametrize(
    "head", ["cycle 40.25", "stations 3", "cycle 20\nstations 4\nworkers 6\nparallel 2\nparallel 4 for b"]
)
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"cycle": 35},
        {"cycle": "0.501min", "stations": 2},
        {"stations": 5},
        {"workers": 7},
        {"workers": 7, "parallel": 3},
        {"demand": "700 per 8h at 85%"},
    ],
)
def test_it_gives_the_line_that_the_options_of_loads_give(head, options):
    assert retime(loads(f"{TASKS}{head}"), **options) == loads(f"{TASKS}{head}", **options)


@pytest.mark.parametrize(
    "options",
    [{"cycle": 0}, {"cycle": "soon"}, {"stations": 0}, {"workers": 2.5}, {"parallel": 101}, {"demand": 480}],
)
def test_it_has_the_checks(options):
    with pytest.raises(InputError):
        retime(loads(f"{TASKS}cycle 40"), **options)


def test_a_conflict_does_not_quote_a_statement_that_was_replaced():
    plan = solve(retime(loads(f"{TASKS}cycle 40\nstations 5"), cycle=30, stations=1))
    assert {"cycle 30", "stations 1"} <= {statement.text for statement in plan.conflict}


@pytest.mark.parametrize("study", [retime, suggest, sweep, lambda line: divide(line, 1.2)])
def test_a_file_name_is_not_taken_for_a_line(study):
    with pytest.raises(InputError, match="needs a Line"):
        study("line.tda")
