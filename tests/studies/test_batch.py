import json
import os
import signal
import subprocess
import sys
import time

import pytest

from tdalbpc import dumps
from tdalbpc.errors import BackendCrashError
from tdalbpc.studies.pool import open_pool
from tdalbpc.studies.results import locked
from tests.cases import Case
from tests.generate import random_line
from tests.oracle import optimum
from tests.support import ROOT, run_cli


def write_lines(folder, count):
    for seed in range(count):
        (folder / f"{seed}.tda").write_text(dumps(random_line(seed)))
    return sorted((str(folder / f"{seed}.tda"), optimum(Case(random_line(seed)))) for seed in range(count))


def counts(path):
    return sorted(
        (row["file"], row.get("stations")) for row in map(json.loads, path.read_text().splitlines())
    )


def test_batch_resumes_after_a_kill_and_a_bad_file_stops_nothing(tmp_path):
    expected, results = write_lines(tmp_path, 5), tmp_path / "results.jsonl"
    (tmp_path / "bad.tda").write_text("task")
    assert "1 error" in run_cli("batch", tmp_path, "-o", results, "--jobs", 2).stdout
    rows = results.read_text().splitlines(keepends=True)
    results.write_text("".join(rows[:3]) + rows[3][:40])
    assert "(3 done before)" in run_cli("batch", tmp_path, "-o", results, "--jobs", 1).stdout
    assert counts(results) == [*expected, (str(tmp_path / "bad.tda"), None)]
    assert run_cli("batch", tmp_path, "-o", tmp_path / "0.tda").exit_code == 2


def test_a_row_is_known_by_content_and_options_wherever_its_file_is(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "old").mkdir()
    write_lines(tmp_path / "old", 2)

    def summary(*args):
        return run_cli("batch", *args, "-o", "results.jsonl", "--jobs", 1).stdout

    assert "2 runs in results.jsonl (0 done" in summary("old", tmp_path / "old" / "0.tda")
    assert "(2 done" in summary(tmp_path / "old")
    (tmp_path / "old").rename("new")
    assert "(2 done" in summary("new")
    (tmp_path / "new" / "copy.tda").write_bytes((tmp_path / "new" / "0.tda").read_bytes())
    (tmp_path / "new" / "1.tda").write_text("cycle 5\ntask a 1\n")
    assert "3 runs in results.jsonl (1 done" in summary("new")
    assert "(0 done" in summary("new", "--cycle", 40)
    assert len(counts(tmp_path / "results.jsonl")) == 7


def test_a_row_that_the_machine_failed_is_done_again(tmp_path):
    expected, results = write_lines(tmp_path, 2), tmp_path / "results.jsonl"
    run_cli("batch", tmp_path, "-o", results, "--jobs", 1)
    first, second = results.read_text().splitlines()
    failed = json.dumps(json.loads(first) | {"status": "error", "stations": None, "retry": True})
    results.write_text(f"{failed}\n{second}")  # a whole last row may lack its newline
    assert "(1 done" in run_cli("batch", tmp_path, "-o", results, "--jobs", 1).stdout
    assert counts(results) == expected


@pytest.mark.parametrize("option", [("--cycle", "soon"), ("--delta", "0"), ("--time-limit", "nan")])
def test_a_bad_option_is_one_error(tmp_path, option):
    write_lines(tmp_path, 2)
    assert run_cli("batch", tmp_path, "-o", tmp_path / "results.jsonl", *option).exit_code == 2
    assert not (tmp_path / "results.jsonl").exists()


def test_results_are_never_written_twice_at_once_or_over_another_file(tmp_path):
    write_lines(tmp_path, 1)
    results = tmp_path / "results.jsonl"
    with locked(results):
        assert "another batch" in run_cli("batch", tmp_path, "-o", results).stderr
    results.write_text("my notes")
    assert "results.jsonl:1 is not a row" in run_cli("batch", tmp_path, "-o", results).stderr
    assert results.read_text() == "my notes"


def test_a_job_that_kills_its_worker_costs_no_other():
    with open_pool(2) as pool:
        results = dict(
            pool(signal.raise_signal, [signal.SIGINT, signal.SIGKILL, signal.SIGINT, signal.SIGINT])
        )
    assert isinstance(results.pop(1), BackendCrashError)
    assert results == {0: None, 2: None, 3: None}


@pytest.mark.slow
def test_a_cluster_loses_no_row_with_a_worker(tmp_path):
    distributed = pytest.importorskip("distributed")
    expected, results, card = (
        write_lines(tmp_path, 16),
        tmp_path / "results.jsonl",
        tmp_path / "scheduler.json",
    )
    started = []

    def start(*args):
        environment = {**os.environ, "PYTHONPATH": str(ROOT)}
        started.append(subprocess.Popen([sys.executable, "-m", *map(str, args)], env=environment))
        return started[-1]

    def wait_for(ready):
        deadline = time.monotonic() + 90
        while not ready():
            assert time.monotonic() < deadline
            time.sleep(0.02)

    local = (
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        card,
    )
    try:
        start("dask", "scheduler", "--port", 0, *local)
        wait_for(lambda: card.exists() and card.read_text().strip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        workers = [start("dask", "worker", "--no-nanny", "--nthreads", 1, *local) for _ in range(2)]
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=90)
        batch = start(
            "tdalbpc", "batch", tmp_path, "-o", results, "--backend", "highs", "--scheduler", address
        )
        wait_for(lambda: results.exists() and results.stat().st_size)
        workers[0].kill()
        assert batch.wait(120) == 0
    finally:
        for process in started:
            process.kill()
            process.wait()
    assert counts(results) == expected
