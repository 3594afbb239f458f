"""What Windows needs, as far as another system can show it."""

import _thread
import io
import re
import signal
import sys
import threading

import pytest

from tdalbpc.cli.common import ProgressLine
from tdalbpc.studies.pool import open_pool
from tests.support import ROOT


class Console(io.StringIO):
    """A terminal that knows the carriage return, and no escape codes."""

    def isatty(self):
        return True

    def rows(self):
        shown = []
        for row in self.getvalue().split("\n"):
            screen = ""
            for text in row.split("\r"):
                screen = text + screen[len(text) :]
            shown.append(screen.rstrip())
        return shown


def test_progress_is_erased_without_escape_codes(monkeypatch):
    monkeypatch.setattr(sys, "stderr", console := Console())
    watch = ProgressLine()
    watch._rewrite("stations: best none yet, bound 10")
    watch._rewrite("stations: best 12, bound 10")
    assert console.rows() == ["stations: best 12, bound 10"]
    watch.notify("A remark")
    assert console.rows() == ["A remark", ""]


def test_ctrl_c_is_noticed_while_a_pool_waits(tmp_path, request):
    """Like Ctrl-C on Windows, `interrupt_main` does not end a wait that has begun."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    finished = tmp_path / "finished"
    job = f"import time; time.sleep(30); open({str(finished)!r}, 'w')"
    with pytest.raises(KeyboardInterrupt), open_pool(1) as pool:
        threading.Timer(0.5, _thread.interrupt_main).start()
        list(pool(exec, [job]))
    assert not finished.exists()


def test_the_readme_has_the_same_two_commands_for_windows():
    readme = (ROOT / "README.md").read_text("utf-8")
    linux, windows = (re.findall(f"^{python} (-m venv .*)", readme, re.M) for python in ("python3", "py"))
    assert len(linux) == 2
    assert windows == [command.replace("/bin/", "/Scripts/").replace("/", "\\") for command in linux]
