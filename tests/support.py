"""What tests of every area share."""

from pathlib import Path

import pytest
from typer.testing import CliRunner

ROOT = Path(__file__).resolve().parent.parent


def run_cli(*args):
    """Run a command in this process. An exception that would reach the user fails the test."""
    from tdalbpc.cli import app

    return CliRunner().invoke(app, [str(arg) for arg in args], catch_exceptions=False)


def benchmark_folder():
    """The public benchmark lines, which are not ours to ship: the test skips without them."""
    folder = ROOT.parent / "shared" / "benchmarks"
    if not folder.is_dir():
        pytest.skip("the benchmark lines are not beside this checkout")
    return folder
