import json
import os
import subprocess
import sys
import time
from dataclasses import replace

import pytest

from tdalbpc import dumps, loads
from tdalbpc.problem import Problem
from tdalbpc.studies.pool import open_pool
from tdalbpc.studies.suggest import suggest
from tdalbpc.studies.sweep import cycle_lines, station_lines, sweep
from tests.generate import random_line
from tests.oracle import optimum
from tests.support import ROOT, run_cli


@pytest.mark.parametrize("seed", range(8))
def test_every_point_of_a_sweep_is_the_optimum(seed):
    line = random_line(seed)
    for lines, goal in (
        (cycle_lines(line, "9", "16", "1"), "stations"),
        (station_lines(line, "1", "4", "1"), "cycle"),
    ):
        with open_pool(1) as pool:
            points = sweep(lines, pool)
        for each, point in zip(lines, points, strict=True):
            assert getattr(point.divided, goal) == optimum(Problem(each, goal))
            assert getattr(point.undivided, goal) == optimum(Problem(each.undivided(), goal))


@pytest.mark.parametrize("seed", range(20))
def test_suggested_splits_give_their_saving_when_pasted(seed):
    line = random_line(seed).undivided()
    line = replace(line, tasks=line.tasks[:5], precedences=tuple(a for a in line.precedences if max(a) < 5))
    found, before = suggest(line, "0", 30), optimum(Problem(line))
    if found.splits:
        after = optimum(Problem(loads("\n".join([dumps(line), *found.splits]))))
        assert found.after.stations == after < (before or 99)
    else:
        cuts = [
            f"split {t.id} into {cut}, {t.time - cut}"
            for t in line.tasks
            for cut in range(1, t.time // 2 + 1)
        ]
        assert found.proved_none
        assert optimum(Problem(loads("\n".join([dumps(line), *cuts])))) == before


def write_lines(folder, count):
    for seed in range(count):
        (folder / f"{seed}.tda").write_text(dumps(random_line(seed)))
    return sorted((str(folder / f"{seed}.tda"), optimum(Problem(random_line(seed)))) for seed in range(count))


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
