"""The runs of a batch: every file under every choice of options."""

import hashlib
import tempfile
import threading
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from tdalbpc import search
from tdalbpc.errors import InputError, TdalbpcWarning
from tdalbpc.importers import TABLE_SUFFIXES, load
from tdalbpc.importers.table import TableOptions
from tdalbpc.line import Line
from tdalbpc.plan import Plan
from tdalbpc.planfile import dumps, plan_to_dict
from tdalbpc.solving.solve import solve
from tdalbpc.studies.divide import divide
from tdalbpc.studies.run_options import FILE_OPTIONS, Options, pace_of, solve_options_of

SUFFIXES = (".tda", ".alb", ".in2")  # what a folder is searched for


class SideFile(NamedTuple):
    """A file that an option of a table names, such as its precedences."""

    option: str
    path: str
    sheet: str  # "#" and its name, if the option has that after the path
    content: bytes


@dataclass(frozen=True)
class Run:
    """One solve. It carries the file's bytes, so that a worker needs no shared file system."""

    file: str
    content: bytes | str  # text is the reason why the file could not be read
    options: Options
    beside: tuple[SideFile, ...] = ()

    @cached_property
    def key(self) -> str:
        content = self.content if isinstance(self.content, bytes) else self.content.encode()
        content += b"".join(file.content for file in self.beside)
        return hashlib.sha256(dumps(self.options).encode() + content).hexdigest()[:24]

    def row(self, seconds: float, fields: dict[str, Any]) -> str:
        head = {"file": self.file, "key": self.key, "options": self.options, "seconds": round(seconds, 3)}
        return dumps(head | fields) + "\n"

    def error_row(self, seconds: float, message: str, bad_input: bool) -> str:
        return self.row(seconds, {"status": "error", "error": message, "retry": not bad_input})


def runs_of(path: Path, choices: list[Options], notify: Callable[[str], None]) -> Iterator[Run]:
    """The runs of a file, or of each line in a folder."""
    for file in _files(path, notify):
        try:
            content: bytes | str = file.read_bytes()
        except OSError as error:
            content = f"cannot read {file}: {error.strerror}"
        for options in choices:
            if file.suffix.lower() in SUFFIXES:
                options = {name: value for name, value in options.items() if name != "table"}
            yield Run(str(file), content, options, tuple(_side_files(options.get("table", {}))))


def _side_files(table: Options) -> Iterator[SideFile]:
    for option in FILE_OPTIONS:
        name = table.get(option, "")
        path = name if Path(name).is_file() else name.rpartition("#")[0]
        if Path(path).is_file():
            yield SideFile(option, path, name[len(path) :], Path(path).read_bytes())


def distinct(runs: Iterable[Run]) -> list[Run]:
    """A file that is named twice, however it is spelt, is run once."""
    found: dict[tuple[Path, str], Run] = {}
    for run in runs:
        file = Path(run.file)
        found.setdefault((file.absolute() if isinstance(run.content, str) else file.resolve(), run.key), run)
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
    began = time.monotonic()
    # Windows cannot delete a file that a reader still holds open, which must not cost the row.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        copies = _Copies(Path(folder))
        try:
            with warnings.catch_warnings(record=True) as doubts:
                warnings.simplefilter("always", TdalbpcWarning)
                line = _line(run, copies)
            is_strengthened = run.options.get("presolve", True) and "optimise" not in run.options
            if run.options["backend"] in ("auto", "search") or is_strengthened:
                search.prepare(len(line.tasks))
            began = time.monotonic()
            plan = _solve(line, run.options)
        except Exception as error:  # whatever one file does, the others go on
            message = copies.with_own_names(str(error)) or type(error).__name__
            return run.error_row(time.monotonic() - began, message, isinstance(error, InputError))
    fields = plan_to_dict(plan)
    for conflict in fields.get("conflict", ()):
        conflict["file"] = run.file
    if doubts:
        fields["warnings"] = [copies.with_own_names(str(doubt.message)) for doubt in doubts]
    return run.row(time.monotonic() - began, fields)


class _Copies:
    """The files of one run, written out for the importers."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.names: dict[str, str] = {}

    def write(self, name: str, content: bytes) -> Path:
        path = self.folder / str(len(self.names)) / Path(name).name
        path.parent.mkdir()
        path.write_bytes(content)
        self.names[str(path)] = name
        return path

    def with_own_names(self, message: str) -> str:
        for path, name in self.names.items():
            message = message.replace(path, name)
        return message


def _line(run: Run, copies: _Copies) -> Line:
    if isinstance(run.content, str):
        raise InputError(run.content)
    options, table = run.options, dict(run.options.get("table", {}))
    for file in run.beside:
        table[file.option] = f"{copies.write(file.path, file.content)}{file.sheet}"
    path = copies.write(run.file, run.content)
    line = load(path, split=options["split"], table=TableOptions(**table), **pace_of(options))
    line = line.without(options["absent"].split(",")) if "absent" in options else line
    return divide(line, options["delta"]) if options["delta"] else line


def _solve(line: Line, options: Options) -> Plan:
    stop = threading.Event()
    plan = solve(line, threads=1, then="none", stop=stop, **solve_options_of(options))
    if stop.is_set():
        raise KeyboardInterrupt  # which `solve` caught: a run that was cut short must not count as done
    return plan
