"""The search beside other libraries, without a cache, and on a task with a billion sets of pieces."""

import os
import subprocess
import sys
from importlib.util import find_spec

import pytest

from tdalbpc import dumps, loads, solve
from tdalbpc.line import Line, Task
from tdalbpc.search import compiled, master
from tdalbpc.search.bounds import NO_PRICES, RESTRICTED
from tests.support import ROOT

# No two of the long tasks share a station, which the total work does not show and only prices prove at once.
TASKS = tuple(Task(f"t{n}", 600 + n if n < 40 else n) for n in range(120))
NEEDS_PRICES = Line(TASKS, tuple((n, n + 40) for n in range(80)), cycle=1000)


def python(script, *arguments, **environment):
    command = [sys.executable, "-c", script, *map(str, arguments)]
    done = subprocess.run(command, cwd=ROOT, env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


@pytest.mark.parametrize("first", ["import ortools.sat.python.cp_model", "sys.modules['highspy'] = None"])
def test_prices_need_no_highs_in_the_callers_process(first):
    if "ortools" in first and not find_spec("ortools"):
        pytest.skip("OR-Tools is not installed")
    compiled.load_now(print)
    script = (
        f"import sys; {first}\n"
        "import tdalbpc; plan = tdalbpc.solve(tdalbpc.loads(sys.argv[1]))\n"
        "print(plan.stations, plan.proof, sys.modules.get('highspy'))"
    )
    assert python(script, dumps(NEEDS_PRICES)) == "40 packing bound None"


def test_the_search_goes_on_if_highs_cannot_be_run(monkeypatch):
    compiled.load_now(print)
    master._end_idle()
    monkeypatch.setattr(sys, "executable", "no such program")
    remarks = []
    assert solve(NEEDS_PRICES, time_limit=1, notify=remarks.append).stations == 40
    assert remarks == [NO_PRICES]


def test_with_no_place_for_a_cache_a_short_run_searches_and_says_why_it_is_slow(tmp_path):
    (tmp_path / "file").touch()
    script = (
        "import threading, tdalbpc\n"
        "from tdalbpc.search import compiled\n"
        "from tests.generate import long_line\n"
        "remarks = []\n"
        "plan = tdalbpc.solve(long_line(1, 60), time_limit=25, presolve=False, notify=remarks.append,\n"
        "    stop=(stop := threading.Event()), progress=lambda progress: progress.best and stop.set())\n"
        "print(remarks == [compiled.NO_CACHE], plan.found_by, compiled.ready)"
    )
    assert python(script, NUMBA_CACHE_DIR=str(tmp_path / "file")) == "True search None"


def test_a_task_with_thirty_unequal_pieces_gets_a_plan_and_no_false_proof():
    pieces = ", ".join(map(str, range(1, 31)))
    line = loads(f"cycle 100\ntask a 465\nsplit a into {pieces} penalty 1\ntask b 77\ntask c 78\ntask d 79")
    remarks = []
    plan = solve(line, time_limit=20, notify=remarks.append)
    assert (plan.stations, plan.status) == (30, "feasible")
    assert RESTRICTED in remarks
