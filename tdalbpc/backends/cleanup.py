"""Leaves nothing of a run behind: no process and no temporary file."""

import os
import shutil
import sys
import time
from contextlib import suppress

import psutil

REAPING_SECONDS = 0.3


def family(leader: int) -> list[psutil.Process]:
    """The living processes of a worker: itself and whatever it started.

    They are found by session, since MiniZinc moves its solver to another process group and an orphan
    loses its parent. The system does not reuse the leader's id while its session has a member.
    """
    if sys.platform == "win32":
        with suppress(psutil.Error):
            return [*psutil.Process(leader).children(recursive=True), psutil.Process(leader)]
        return []
    members = []
    for pid in psutil.pids():
        with suppress(OSError, psutil.Error):
            if pid and os.getsid(pid) == leader and psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
                members.append(psutil.Process(pid))
    return members


def memory_in_use(leader: int) -> int:
    total = 0
    for process in family(leader):
        with suppress(psutil.Error):
            total += process.memory_info().rss
    return total


def clean_up(folder: str, leader: int | None) -> None:
    give_up = time.monotonic() + REAPING_SECONDS
    # Again and again, since a member may start another process just before it dies.
    while leader and (members := family(leader)):
        for process in members:
            with suppress(psutil.Error):
                process.kill()
        if time.monotonic() > give_up:
            break
        time.sleep(0.002)
    shutil.rmtree(folder, ignore_errors=True)
