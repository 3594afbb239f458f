"""The runs of a batch: every file under every choice of options."""

import hashlib
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from tdalbpc import search
from tdalbpc.errors import InputError
from tdalbpc.importers import TABLE_SUFFIXES, load
from tdalbpc.line import Line, Task
from tdalbpc.planfile import dumps, plan_to_dict
from tdalbpc.solving.solve import check_time_limit, solve
from tdalbpc.studies.divide import divide
from tdalbpc.syntax.retime import with_cycle

SUFFIXES = (".tda", ".alb", ".in2")  # what a folder is searched for


@dataclass(frozen=True)
class Run:
    """One solve. It carries the file's bytes, so that a worker needs no shared file system."""

    file: str
    content: bytes | str  # text is the reason why the file could not be read
    options: dict[str, Any]

    @cached_property
    def key(self) -> str:
        content = self.content if isinstance(self.content, bytes) else self.content.encode()
        return hashlib.sha256(dumps(self.options).encode() + content).hexdigest()[:24]

    def row(self, seconds: float, fields: dict[str, Any]) -> str:
        head = {"file": self.file, "key": self.key, "options": self.options, "seconds": round(seconds, 3)}
        return dumps(head | fields) + "\n"

    def error_row(self, seconds: float, message: str, bad_input: bool) -> str:
        return self.row(seconds, {"status": "error", "error": message, "retry": not bad_input})


def check_options(options: dict[str, Any]) -> None:
    """A mistyped option is one error, and not a row for every file."""
    sample = Line((Task("a", 1),), cycle=1, unit="s")
    if options["cycle"]:
        with_cycle(sample, options["cycle"])
    if options["delta"]:
        divide(sample, options["delta"])
    check_time_limit(options["time_limit"])


def runs(paths: list[Path], choices: list[dict[str, Any]], notify: Callable[[str], None]) -> list[Run]:
    found: dict[tuple[Path, str], Run] = {}
    for file in (file for path in paths for file in _files(path, notify)):
        try:
            content: bytes | str = file.read_bytes()
        except OSError as error:
            content = f"cannot read {file}: {error.strerror}"
        for run in (Run(str(file), content, options) for options in choices):
            found.setdefault((file.absolute() if isinstance(content, str) else file.resolve(), run.key), run)
    return list(found.values())


def _files(path: Path, notify: Callable[[str], None]) -> list[Path]:
    if not path.is_dir():
        return [path]
    files = sorted(file for file in path.rglob("*") if not file.is_dir())
    # A table in a folder may be about anything, so only those that are named are read.
    if tables := [file for file in files if file.suffix.lower() in TABLE_SUFFIXES]:
        notify(
            f"note: tables in a folder are left out ({len(tables)}, such as {tables[0]}): name those you want"
        )
    if not (lines := [file for file in files if file.suffix.lower() in SUFFIXES]):
        raise InputError(f"{path} holds no .tda, .alb or .IN2 file")
    return lines


def execute(run: Run) -> str:
    """The run's row, as a line of JSON."""
    began, options = time.monotonic(), run.options
    # Windows cannot delete a file that a reader still holds open, which must not cost the row.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        path = Path(folder) / Path(run.file).name
        try:
            if isinstance(run.content, str):
                raise InputError(run.content)
            path.write_bytes(run.content)
            line = load(path, cycle=options["cycle"], split=options["split"])
            line = divide(line, options["delta"]) if options["delta"] else line
            if options["backend"] in ("auto", "search"):
                search.prepare(len(line.tasks))
            began = time.monotonic()
            plan = solve(line, backend=options["backend"], time_limit=options["time_limit"], threads=1)
        except Exception as error:  # whatever one file does, the others go on
            message = str(error).replace(str(path), run.file) or type(error).__name__
            return run.error_row(time.monotonic() - began, message, isinstance(error, InputError))
    fields = plan_to_dict(plan)
    for conflict in fields.get("conflict", ()):
        conflict["file"] = run.file
    return run.row(time.monotonic() - began, fields)
