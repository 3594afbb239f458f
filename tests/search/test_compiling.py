"""The first runs, before Numba has left a cache."""

import json
import os
import signal
import subprocess
import sys

import llvmlite
import numpy as np
import pytest

from tdalbpc import dumps, load, solve
from tdalbpc.search import compiled
from tdalbpc.search.native import cache
from tdalbpc.search.native.layout import ENTRY_POINTS, layout_of
from tdalbpc.search.native.link import IN_NUMBAS_CACHE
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


@pytest.mark.slow
def test_a_short_run_searches_in_plain_python_while_a_helper_fills_the_cache(tmp_path):
    spec = tmp_path / "line.tda"
    spec.write_text(dumps(long_line(1, 60)))
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)}
    command = [sys.executable, "-c", SCRIPT, spec]
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, check=True)
    assert json.loads(done.stdout) == [[True], "search"]
    [file] = tmp_path.glob("tdalbpc/*.bin")
    assert cache.read(file) != IN_NUMBAS_CACHE, "build.object_code fails with this Numba or llvmlite"


def test_damaged_code_is_never_run(tmp_path):
    cache.write(path := tmp_path / "kernel.bin", b"code")
    assert cache.read(path) == b"code"
    path.write_bytes(path.read_bytes()[:-1])
    assert cache.read(path) is None


def test_an_array_of_another_type_or_with_gaps_never_reaches_the_machine_code():
    layout = layout_of([np.zeros(4, np.int64)])
    for wrong in (np.zeros(4, np.int32), np.zeros(8, np.int64)[::2], np.zeros((2, 2), np.int64)):
        with pytest.raises(TypeError, match=r"expects an array|not C contiguous"):
            layout.pack([wrong])


def test_a_small_line_with_a_work_limit_needs_no_compiler(monkeypatch):
    monkeypatch.setattr(compiled, "load", lambda *arguments: pytest.fail("the kernel was asked for"))
    assert solve(load(ROOT / "specs" / "rear-axle.tda"), work_limit=3).status == "optimal"


def test_the_cache_file_changes_with_the_versions_of_the_compilers(tmp_path, monkeypatch):
    (tmp_path / "numba").mkdir()
    (tmp_path / "numba/__init__.py").write_text("raise AssertionError('Numba was imported')")
    (record := tmp_path / "numba-1.0.dist-info").mkdir()
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "numba", raising=False)
    first = cache.file_name()
    assert cache.file_name() == first
    record.rename(tmp_path / "numba-1.1.dist-info")
    second = cache.file_name()
    monkeypatch.setattr(llvmlite, "__version__", "1.0")
    assert len({first, second, cache.file_name()}) == 3


def python(folder, *arguments, **settings):
    """Run Python in a folder, whose modules come first, with an empty cache and its own process group."""
    paths = os.pathsep.join(map(str, (folder, ROOT)))
    environment = os.environ | {"NUMBA_CACHE_DIR": "cache", "PYTHONPATH": paths} | settings
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=folder,
        env=environment,
        capture_output=True,
        text=True,
        start_new_session=True,
    )
    assert done.returncode == 0, done.stderr
    return done


SOLVE = """
import tdalbpc, warnings
from tests.generate import long_line

with warnings.catch_warnings(record=True, action="always", category=tdalbpc.TdalbpcWarning) as caught:
    for _ in range(2):
        plan = tdalbpc.solve(long_line(3, 32), presolve=False, then="none", time_limit=300)
        print(plan.status)
for warning in caught:
    print(warning.category.__name__, warning.message)
"""


def test_if_the_compiler_fails_the_search_warns_once_and_goes_on_in_plain_python(tmp_path):
    (tmp_path / "numba.py").write_text("raise ImportError('Numba is broken')")
    message = compiled.FAILED.format("ImportError: Numba is broken")
    assert python(tmp_path, "-c", SOLVE).stdout.splitlines() == [
        *["optimal"] * 2,
        f"TdalbpcWarning {message}",
    ]
    (tmp_path / "line.tda").write_text(dumps(long_line(3, 32)))
    done = python(tmp_path, "-m", "tdalbpc", "solve", "line.tda", "--no-presolve", "--then", "none")
    assert done.stderr.count(message) == 1


def test_the_compiler_sees_none_of_the_users_settings_for_numba(tmp_path):
    (tmp_path / ".numba_config.yaml").write_text("opt: 0")
    (tmp_path / "numba.py").write_text(
        "import os, sys\n"
        "settings = {name: value for name, value in os.environ.items() if name.startswith('NUMBA_')}\n"
        "sys.exit(repr((settings, os.path.exists('.numba_config.yaml'))))"
    )
    script = "from tdalbpc.search import compiled; compiled.load_now(print)"
    seen = {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "NUMBA_OPT": "0"}, False
    assert compiled.FAILED.format(seen) in python(tmp_path, "-c", script, NUMBA_BOUNDSCHECK="1").stderr


INTERRUPTED = """
import os, signal, subprocess, sys
from tdalbpc.search import compiled

signal.signal(signal.SIGINT, lambda *_: None)
for number in sys.argv[1:]:
    compiled.load(lambda remark: None)
    assert compiled.is_compiling() and not compiled.ready
    os.killpg(0, signal.SIGINT)  # as a terminal does on Ctrl-C
    try:
        sys.exit(f"Ctrl-C ended the compiler with {compiled._build.process.wait(0.2)}")
    except subprocess.TimeoutExpired:
        compiled._build.process.send_signal(int(number))
        compiled._build.process.wait()
assert compiled.load(print) is compiled.ready is compiled.PLAIN
"""


@pytest.mark.skipif(sys.platform == "win32", reason="it sends POSIX signals")
def test_the_compiler_survives_ctrl_c_and_is_started_again_if_it_is_killed(tmp_path):
    (tmp_path / "numba.py").write_text("import time; time.sleep(60)")
    signals = [str(number) for number in (signal.SIGTERM, signal.SIGKILL, signal.SIGTERM)]
    done = python(tmp_path, "-c", INTERRUPTED, *signals)
    assert compiled.FAILED.format("the compiler was killed 3 times") in done.stderr


WITHOUT_NRT = """
from numba.core.cpu import CPUTargetOptions

for base in CPUTargetOptions.__mro__:
    if "_nrt" in vars(base):
        del base._nrt
"""


@pytest.mark.slow
def test_a_numba_without_the_private_option_still_compiles_the_search_and_only_once(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(WITHOUT_NRT)
    # Numba logs its cache only in this process, since the compiler is not given the setting.
    printed = python(tmp_path, "-c", SOLVE, NUMBA_DEBUG_CACHE="1").stdout
    assert printed.splitlines()[-2:] == ["optimal"] * 2
    assert printed.count("data loaded") == len(ENTRY_POINTS) and "data saved" not in printed
    [file] = tmp_path.glob("cache/tdalbpc/*.bin")
    assert cache.read(file) == IN_NUMBAS_CACHE


def test_object_code_that_crashes_gives_way_to_numbas_cache(tmp_path):
    """A stand-in for Numba's functions spares this test a compilation."""
    (tmp_path / "sitecustomize.py").write_text(
        "import ctypes, os, types\n"
        "from tdalbpc.search.native import build, functions\n"
        "build.llvm.ObjectFileRef.from_data = lambda code: os.kill(os.getpid(), 9)\n"
        "build.object_code = lambda: b'object code'\n"
        "address = ctypes.cast(idle := ctypes.CFUNCTYPE(ctypes.c_int64)(int), ctypes.c_void_p).value\n"
        "function = types.SimpleNamespace(address=address)\n"
        "functions.cached_functions = lambda file: [function] * len(build.ENTRY_POINTS)\n"
    )
    python(tmp_path, "-c", "from tdalbpc.search.native import build; build.main(build.Path('kernel.bin'))")
    assert cache.read(tmp_path / "kernel.bin") == IN_NUMBAS_CACHE
