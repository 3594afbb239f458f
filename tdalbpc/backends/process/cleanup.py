"""Leaves nothing of a run behind: no process and no temporary file."""

import os
import shutil
import sys
import time
from contextlib import suppress
from typing import NamedTuple

import psutil

REAPING_SECONDS = 0.3


class Family(NamedTuple):
    """A worker and whatever it started."""

    leader: int  # the worker's process id
    since: float  # no member was started before this, on the clock of time.time

    def memory_in_use(self) -> int:
        total = 0
        for process in self.members():
            with suppress(psutil.Error):
                total += process.memory_info().rss
        return total

    def kill(self) -> None:
        give_up = time.monotonic() + REAPING_SECONDS
        # Again and again, since a member may start another process just before it dies.
        while members := self.members():
            for process in members:
                with suppress(psutil.Error):
                    process.kill()
            if time.monotonic() > give_up:
                break
            time.sleep(0.002)

    def members(self) -> list[psutil.Process]:
        """The living processes.

        They are found by session, since MiniZinc moves its solver to another process group and an orphan
        loses its parent. The system does not reuse the leader's id while its session has a member.
        """
        if sys.platform == "win32":
            return self._descendants()
        members = []
        for pid in filter(None, psutil.pids()):
            with suppress(OSError, psutil.Error):
                if os.getsid(pid) == self.leader and psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
                    members.append(psutil.Process(pid))
        return members

    def _descendants(self) -> list[psutil.Process]:
        """Windows has no such sessions, but there an orphan keeps the id of its parent.

        An older process is left out: its parent was an earlier holder of the same id.
        """
        parents = {}
        for process in psutil.process_iter():
            with suppress(psutil.Error):
                if process.create_time() >= self.since:
                    parents[process] = process.ppid()
        ids = {self.leader}
        while children := {process.pid for process, parent in parents.items() if parent in ids} - ids:
            ids |= children
        return [process for process in parents if process.pid in ids]


def clean_up(folder: str, family: Family | None) -> None:
    if family:
        family.kill()
    shutil.rmtree(folder, ignore_errors=True)
