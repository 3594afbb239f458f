"""The first runs, before Numba has left a cache."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from tdalbpc import dumps, load, solve
from tdalbpc.search import compiled
from tdalbpc.search.native import cache
from tdalbpc.search.native.layout import layout_of
from tests.generate import long_line
from tests.support import ROOT

SCRIPT = """
import json, subprocess, sys, tdalbpc
from tdalbpc.search import compiled

def run():
    remarks = []
    line = tdalbpc.load(sys.argv[1])
    plan = tdalbpc.solve(line, time_limit=5, threads=1, then="none", presolve=False, notify=remarks.append)
    return [remark == compiled.MEANWHILE for remark in remarks], plan.found_by

first = run()
compiled._build.process.wait()
check = "from tdalbpc.search import compiled; assert compiled.cached(), 'the compiler left no cache'"
subprocess.run([sys.executable, "-c", check], check=True)
print(json.dumps(first))
"""


def test_a_short_run_searches_in_plain_python_while_a_helper_fills_the_cache(tmp_path):
    spec = tmp_path / "line.tda"
    spec.write_text(dumps(long_line(1, 60)))
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)}
    command = [sys.executable, "-c", SCRIPT, spec]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, check=True)
    assert json.loads(done.stdout) == [[True], "search"]


def test_damaged_code_is_never_run(tmp_path):
    cache.write(path := tmp_path / "kernel.bin", b"code")
    assert cache.read(path) == b"code"
    path.write_bytes(path.read_bytes()[:-1])
    assert cache.read(path) is None


def test_an_array_of_another_type_or_with_gaps_never_reaches_the_machine_code():
    layout = layout_of([np.zeros(4, np.int64)])
    for wrong in (np.zeros(4, np.int32), np.zeros(8, np.int64)[::2], np.zeros((2, 2), np.int64)):
        with pytest.raises(TypeError, match="contiguous array"):
            layout.pack([wrong])


def test_a_small_line_with_a_work_limit_needs_no_compiler(monkeypatch):
    monkeypatch.setattr(compiled, "load", lambda *arguments: pytest.fail("the kernel was asked for"))
    assert solve(load(ROOT / "specs" / "rear-axle.tda"), work_limit=3).status == "optimal"


def test_the_search_goes_on_in_plain_python_if_the_compiler_fails(tmp_path):
    (tmp_path / "numba.py").write_text("raise ImportError('Numba is broken')")
    script = (
        "import sys, tdalbpc; from tests.generate import long_line\n"
        "print(tdalbpc.solve(long_line(3, 32), presolve=False, then='none', notify=print).status)"
    )
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, env=environment, capture_output=True, text=True
    )
    assert done.stdout.splitlines()[-2:] == [
        compiled.FAILED.format("ImportError: Numba is broken"),
        "optimal",
    ]
