"""What Windows needs of the process code, as far as Linux can show it."""

import os
import subprocess
import sys
import threading
import time

import psutil
import pytest

from tdalbpc.backends.external.base import extra, system_package
from tdalbpc.backends.process.child import child_process
from tdalbpc.backends.process.cleanup import Family
from tdalbpc.backends.process.programs import how_it_ended, output_lines


@pytest.fixture
def on_windows(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")


def send_temporary_folders(channel):
    channel.send("folders", {os.environ[name] for name in ("TMPDIR", "TEMP", "TMP")})


def send_threads_until_stopped(channel):
    channel.send("waiting", (threading.active_count(), sys.stdin.read()))
    while not channel.asked_to_stop():
        time.sleep(0.01)


def print_a_foreign_name(channel):
    print("öncül \ufffd")


def test_every_name_of_the_temporary_folder_is_set():
    with child_process(send_temporary_folders) as child:
        assert child.receive(60) == ("folders", {str(child.folder)})


def test_the_worker_hears_a_stop_with_no_thread_on_its_input():
    with child_process(send_threads_until_stopped) as child:
        assert child.receive(60) == ("waiting", (1, ""))
        child.ask_to_stop()
        assert child.receive(60) == ("exit", 0)


def test_the_log_does_not_depend_on_the_code_page(monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    with child_process(print_a_foreign_name) as child:
        assert child.receive(60) == ("log", "öncül \ufffd")


def test_children_start_in_their_own_group_and_no_wait_is_endless(monkeypatch):
    started, waits = [], []

    class Popen(subprocess.Popen):
        def __init__(self, *arguments, creationflags, **options):
            started.append((creationflags, "start_new_session" in options))
            super().__init__(*arguments, **options)

        def wait(self, timeout=None):
            if threading.current_thread() is threading.main_thread():
                waits.append(timeout)
            return super().wait(timeout)

    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0x200, raising=False)
    monkeypatch.setattr(subprocess, "CREATE_NO_WINDOW", 0x8000000, raising=False)
    monkeypatch.setattr(subprocess, "Popen", Popen)
    monkeypatch.setattr(sys, "platform", "win32")
    with child_process(send_threads_until_stopped) as child:
        assert child.receive(60)[0] == "waiting"
    assert started == [(0x8000200, False)] * 2
    assert len(waits) == 2 and None not in waits
    assert not child.family.members() and not child.folder.exists()


def test_a_family_is_found_by_its_parents_but_holds_no_older_process(on_windows):
    script = "import os; os.fork(); os.write(1, b'.'); os.read(0, 1)"
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as p:
        p.stdout.read(2)
        leader = psutil.Process(p.pid)
        assert set(Family(p.pid, leader.create_time()).members()) == {leader, *leader.children()}
        assert len(leader.children()) == 1
        assert not Family(p.pid, leader.create_time() + 3600).members()


def test_a_stop_sends_no_signal(on_windows, tmp_path):
    command = [sys.executable, "-c", "import time; time.sleep(0.2); print('finished')"]
    assert list(output_lines(command, tmp_path, lambda: True)) == ["finished"]


def test_an_ending_is_described_without_signals(on_windows, monkeypatch):
    monkeypatch.delattr("signal.SIGKILL")
    assert how_it_ended(0xC0000005) == "crashed with status 0xC0000005"
    assert how_it_ended(-1) == "failed with exit code -1"


def test_the_install_commands_suit_the_system(on_windows):
    assert extra("scip") == 'pip install "tdalbpc[scip]"'
    assert system_package("glpk-utils", "glpsol") == "install the program glpsol, and add its folder to PATH"
