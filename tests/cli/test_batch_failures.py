"""`batch` says why runs failed, and its results file can be shared."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from tdalbpc.files import atomic_write
from tdalbpc.studies.results import locked
from tests.support import ROOT, run_cli

OTHER_USER = 65534
as_root = pytest.mark.skipif(getattr(os, "geteuid", lambda: 1)(), reason="only root can act as two users")


def test_failures_are_shown_also_on_resuming_and_strict_exits_1(tmp_path):
    (tmp_path / "good.tda").write_text("cycle 5\ntask a 6\n")
    (tmp_path / "bad.tda").write_text("cycle 5\ntask a 1 after b\ntask c 1 after d\n")
    options = ("-o", tmp_path / "r.jsonl", "--cycle", 5, "--cycle", 6, "--jobs", 1)
    first, again = run_cli("batch", tmp_path, *options), run_cli("batch", tmp_path, *options, "--strict")
    assert (first.exit_code, again.exit_code) == (0, 1)
    for result in (first, again):
        [cause] = [line for line in result.stderr.splitlines() if line.startswith("failed: ")]
        assert "bad.tda:2:16: error[E201]: unknown task 'b'" in cause
        assert cause.endswith("(and 1 more line) (2 runs)")
    # An infeasible line is an answer, and rows of other runs in the file do not count.
    assert run_cli("batch", tmp_path / "good.tda", *options, "--strict").exit_code == 0


def test_many_failures_are_cut_short(tmp_path):
    missing = [tmp_path / f"{number}.tda" for number in range(13)]
    stderr = run_cli("batch", *missing, "-o", tmp_path / "r.jsonl", "--jobs", 1).stderr
    assert stderr.count("failed: cannot read") == 10 and "And 3 more" in stderr


def lock_as_another_user(results):
    script = (
        "import os, pathlib, sys; from tdalbpc.studies.results import locked\n"
        "with locked(pathlib.Path(sys.argv[1] + '.other')): pass  # loads all that locking imports\n"
        f"os.setgid({OTHER_USER}); os.setuid({OTHER_USER})\n"
        "with locked(pathlib.Path(sys.argv[1])): print('locked')"
    )
    run = subprocess.run([sys.executable, "-c", script, results], cwd=ROOT, capture_output=True, text=True)
    return run.stdout + run.stderr


@as_root
def test_a_second_user_is_kept_out_only_while_a_batch_runs(monkeypatch):
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o1777)  # as the system's folder for temporary files
        monkeypatch.setenv("TMPDIR", folder)
        monkeypatch.setattr(tempfile, "tempdir", folder)
        results = Path(folder) / "r.jsonl"
        with locked(results):
            assert "another batch is writing" in lock_as_another_user(results)
        assert lock_as_another_user(results) == "locked\n"


@as_root
def test_a_rewritten_file_stays_with_its_group(tmp_path):
    (path := tmp_path / "r.jsonl").touch()
    os.chown(path, -1, OTHER_USER)
    with atomic_write(path) as stream:
        stream.write("new")
    assert (path.read_text(), path.stat().st_gid) == ("new", OTHER_USER)
