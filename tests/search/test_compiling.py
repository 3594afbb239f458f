"""The first runs, before Numba has left a cache."""

import json
import os
import subprocess
import sys

from tdalbpc import dumps
from tests.generate import long_line
from tests.support import ROOT

SCRIPT = """
import json, sys, tdalbpc
from tdalbpc.search import compiled

def run():
    remarks = []
    plan = tdalbpc.solve(tdalbpc.load(sys.argv[1]), time_limit=25, threads=1, notify=remarks.append)
    return [remark == compiled.MEANWHILE for remark in remarks], plan.found_by

first = run()
if compiled._helper:
    compiled._helper.wait()
compiled.load_now(lambda remark: sys.exit("the helper left no cache"))
print(json.dumps(first))
"""


def test_a_short_run_searches_in_plain_python_while_a_helper_fills_the_cache(tmp_path):
    spec = tmp_path / "line.tda"
    spec.write_text(dumps(long_line(1, 60)))
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)}
    command = [sys.executable, "-c", SCRIPT, spec]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, check=True)
    assert json.loads(done.stdout) == [[True], "search"]
