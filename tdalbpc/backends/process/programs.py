"""Runs a program on PATH, and says how it ended."""

import shutil
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

PROBE_SECONDS = 5
STOP_POLL_SECONDS = 0.02
# Windows reports a crash as an exit code from here up, such as 0xC0000005 for an access violation.
WINDOWS_CRASH = 0xC0000000


class Breakdown(Exception):
    """The program crashed or left no usable answer. What it found before still stands."""


def probe(command: Sequence[str]) -> str:
    """What a quick command prints, or nothing if it fails or hangs."""
    try:
        return subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=PROBE_SECONDS, check=False
        ).stdout.decode(errors="replace")
    except (OSError, subprocess.TimeoutExpired):
        return ""


def output_lines(command: Sequence[str], folder: Path, asked_to_stop: Callable[[], bool]) -> Iterator[str]:
    """The lines that a program prints, as it prints them. A failure raises `Breakdown`."""
    process = subprocess.Popen(
        [*_line_buffering(), *command],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
    )
    # Windows cannot send Ctrl-C to one process. There the program runs on until our parent kills it.
    if sys.platform != "win32":
        threading.Thread(target=_interrupt_on_stop, args=(process, asked_to_stop), daemon=True).start()
    assert process.stdout is not None
    with process.stdout:
        yield from (line.rstrip() for line in process.stdout)
    if (code := process.wait()) and not asked_to_stop():
        raise Breakdown(how_it_ended(code))


def how_it_ended(code: int) -> str:
    if code >= WINDOWS_CRASH:
        return f"crashed with status 0x{code:X}"
    if code >= 0 or sys.platform == "win32":
        return f"failed with exit code {code}"
    cause = ", perhaps for lack of memory" if -code == signal.SIGKILL else ""
    return f"was ended by signal {-code} ({signal.strsignal(-code)}){cause}"


def _line_buffering() -> list[str]:
    """In a pipe, a C program would hold its log back until it ends."""
    stdbuf = None if sys.platform == "win32" else shutil.which("stdbuf")
    return [stdbuf, "-oL"] if stdbuf else []


def _interrupt_on_stop(process: subprocess.Popen[str], asked_to_stop: Callable[[], bool]) -> None:
    while process.returncode is None and not asked_to_stop():
        time.sleep(STOP_POLL_SECONDS)
    process.send_signal(signal.SIGINT)
