"""Starting and ending `tdalbpc serve`."""

import re
import socket
import tomllib

import psutil
import pytest

from tests.support import ROOT, run_cli
from tests.web.lines import hard_spec, write_line
from tests.web.workbench import PATIENCE, until


def test_it_comes_with_a_plain_install():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert {"starlette", "uvicorn"} <= {need.partition(">=")[0] for need in project["dependencies"]}
    assert "web" in project["optional-dependencies"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["absent.tda"], "no such file"),
        (["--plan", "plan.json"], "--plan needs the spec too"),
        (["pump.tda", "--plan", "pump.tda"], "it is an input"),
        (["pump.tda", "--plan", "notes.json"], "notes.json"),
    ],
)
def test_bad_arguments(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(write_line(tmp_path).parent)
    (tmp_path / "notes.json").write_text("[1]", "utf-8")
    result = run_cli("serve", "--no-browser", *arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


def test_a_port_that_is_taken():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        result = run_cli("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert result.exit_code == 2
    assert "choose another with --port" in result.stderr


def test_it_opens_the_address_that_it_prints(tmp_path, monkeypatch, serve):
    (script := tmp_path / "browser").write_text('#!/bin/sh\necho "$1" > opened\n', "utf-8")
    script.chmod(0o700)
    monkeypatch.setenv("BROWSER", str(script))
    server, opened = serve(open_browser=True), tmp_path / "opened"
    assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]+/", server.url)
    assert until(lambda: opened.exists() and opened.read_text("utf-8")) == server.url + "\n"


def test_ctrl_c_in_a_solve_leaves_no_process(tmp_path, monkeypatch, serve):
    """With an empty cache, the solve has a second process, which compiles the search."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    server = serve(write_line(tmp_path, hard_spec(), None))
    server.do("solve", seconds=10 * PATIENCE)
    until(lambda: "Compiling" in server.state()["job"]["remark"])
    children = psutil.Process(server.process.pid).children(recursive=True)
    server.end()
    assert children and server.process.returncode == 0
    assert [child for child in children if child.is_running()] == []
