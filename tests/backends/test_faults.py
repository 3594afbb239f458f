"""Stand-in programs that hang, crash and lie, and parents that are killed."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import tdalbpc
from tdalbpc.backends import get_backend
from tdalbpc.errors import BackendCrashError, BackendError, TdalbpcWarning
from tests.backends.helpers import DIVIDED, make_job, run
from tests.support import ROOT

PRELUDE = """
import os, re, signal, subprocess, sys, time
def answer(status, chosen=(), value=1):
    names = dict.fromkeys(re.findall(r" BOUND (\\w+)", open("model.mps").read()))
    values = {name: 1 if name.startswith("spec_") else value * (name in chosen) for name in names}
    rows = [f"{number} {name} {values[name]} 0" for number, name in enumerate(names)]
    return "\\n".join([f"{status} - objective value 1", *rows, ""])
def write(text):
    open("answer.txt", "w").write(text)
"""
# It ignores polite signals and starts a helper in another process group, as MiniZinc does.
HANG = """
signal.signal(signal.SIGINT, signal.SIG_IGN)
signal.signal(signal.SIGTERM, signal.SIG_IGN)
helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(300)"], process_group=0)
open(os.environ["PIDS"], "w").write(f"{os.getppid()} {os.getpid()} {helper.pid}\\n")
print("hanging", flush=True)
time.sleep(300)
"""
ONE_STATION = ["x_t1_p0_s1", "x_t2_p0_s1", "x_t3_p0_s1"]
SCRIPT = """
import tdalbpc
from tests.backends.helpers import DIVIDED
plan = tdalbpc.solve(DIVIDED, backend="cbc", time_limit=200, threads=1)
print(plan.stations, plan.found_by)
"""


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    (folder := tmp_path / "temporary files").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    monkeypatch.setenv("TMPDIR", str(folder))
    yield folder
    wait_for(lambda: not list(folder.iterdir()))


@pytest.fixture
def stand_in(tmp_path, monkeypatch, scratch):
    """Puts a Python script on PATH as `cbc`."""

    def install(body):
        (folder := tmp_path / "my programs").mkdir()
        (folder / "cbc.py").write_text(PRELUDE + body)
        (folder / "cbc").write_text(f'#!/bin/sh\nexec "{sys.executable}" "{folder}/cbc.py"\n')
        (folder / "cbc").chmod(0o755)
        monkeypatch.setenv("PATH", f"{folder}{os.pathsep}{os.environ['PATH']}")
        monkeypatch.setenv("PIDS", str(tmp_path / "pids"))
        return tmp_path / "pids"

    return install


def wait_for(condition):
    give_up = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < give_up
        time.sleep(0.02)


def all_ended(pids):
    def ended(pid):
        try:
            return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(ended(int(pid)) for pid in pids.read_text().split())


def test_a_solver_that_ignores_its_limit_is_killed(stand_in):
    pids = stand_in(HANG)
    ledger = run("cbc", DIVIDED, seconds=2)
    assert ledger.balance is None and not ledger.settled
    assert not pids.exists() or all_ended(pids)


def test_a_stop_ends_every_process(stand_in):
    pids = stand_in(HANG)
    job = make_job(DIVIDED, log=lambda line: job.stop.set())
    get_backend("cbc").run(job)
    assert all_ended(pids)


def test_an_exception_in_the_parent_ends_every_process(stand_in):
    def interrupt(line):
        raise KeyboardInterrupt

    pids = stand_in(HANG)
    with pytest.raises(KeyboardInterrupt):
        run("cbc", DIVIDED, log=interrupt)
    assert all_ended(pids)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_nothing_outlives_a_plain_script(stand_in, tmp_path, how):
    pids = stand_in(HANG)
    (script := tmp_path / "plain script.py").write_text(
        "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + SCRIPT
    )
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    with subprocess.Popen(
        [sys.executable, script], env=environment, stdout=subprocess.PIPE, text=True
    ) as parent:
        wait_for(lambda: pids.exists() and pids.read_text())
        parent.send_signal(how)
        output = parent.communicate()[0]
    wait_for(lambda: all_ended(pids))
    assert output.endswith("presolve\n") == (how == signal.SIGINT)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("print('bad luck', flush=True); os.abort()", "signal 6.*bad luck"),
        ("os.kill(os.getpid(), signal.SIGKILL)", "lack of memory"),
        ("os.kill(os.getppid(), signal.SIGKILL); time.sleep(300)", "lack of memory"),
        ("sys.exit(3)", "exit code 3"),
        ("", "no solution file"),
        ("write('Optim')", "cannot be read"),
        ("text = answer('Optimal'); write(text[: len(text) // 2])", "only part"),
    ],
)
def test_a_breakdown_is_named(stand_in, body, message):
    stand_in(body)
    with pytest.raises(BackendCrashError, match=message):
        run("cbc", DIVIDED)


def test_a_crash_keeps_the_plan_so_far(stand_in):
    stand_in("os.abort()")
    with pytest.warns(TdalbpcWarning, match="cbc was ended"):
        plan = tdalbpc.solve(DIVIDED, backend="cbc", threads=1)
    assert plan.found_by == "presolve" and not tdalbpc.verify(DIVIDED, plan)


def test_the_memory_limit_holds(stand_in):
    stand_in("hoard = b'x' * 200_000_000; time.sleep(300)")
    with pytest.raises(BackendCrashError, match="memory limit of 150 MB"):
        run("cbc", DIVIDED, memory_limit=150 * 2**20)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        (f"write(answer('Optimal', {ONE_STATION}))", "invalid plan"),
        (f"write(answer('Optimal', {ONE_STATION}, 0.5))", "fractional"),
        ("write(answer('Infeasible'))", "infeasible, which contradicts a verified plan"),
        (
            "print('Lower bound: 9.000'); write(answer('Stopped on time (no integer solution)'))",
            "lower bound of 9, which contradicts a verified plan",
        ),
    ],
)
def test_a_lie_is_an_error(stand_in, body, message):
    stand_in(body)
    with pytest.raises(BackendError, match=message):
        run("cbc", DIVIDED, presolved="contradicts" in message)


@pytest.mark.parametrize("status", ["Stopped on time", "Optimal (within gap tolerance)"])
def test_a_stopped_run_proves_nothing(stand_in, status):
    stand_in(f"write(answer({status!r}, ['x_t1_p0_s1', 'x_t2_p0_s2', 'x_t3_p0_s3']))")
    ledger = run("cbc", DIVIDED)
    assert (ledger.value, ledger.found_by, ledger.bound) == (3, "cbc", 0)


def test_threads_solve_side_by_side(scratch):
    with ThreadPoolExecutor() as pool:
        ledgers = list(pool.map(lambda name: run(name, DIVIDED), ["highs", "z3", "highs"]))
    assert [(ledger.value, ledger.settled) for ledger in ledgers] == [(2, True)] * 3
