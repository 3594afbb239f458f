"""Solves many files under many options, and keeps each result as soon as it is known."""

import json
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from tdalbpc.arguments import checked
from tdalbpc.backends import get_backend
from tdalbpc.errors import InputError
from tdalbpc.files import StrPath, atomic_write, check_output
from tdalbpc.plan import Plan, Status
from tdalbpc.planfile import dumps, plan_from_dict
from tdalbpc.problem.job import level_of
from tdalbpc.studies.manifest import ManifestRow, read_manifest
from tdalbpc.studies.pool import Pool, open_pool
from tdalbpc.studies.results import locked, resume
from tdalbpc.studies.rows import Row, as_csv, plain
from tdalbpc.studies.run_options import DEFAULTS, check_options, combinations
from tdalbpc.studies.runs import Run, distinct, execute, runs_of

_FIGURES = ("objective", "stations", "workers", "cycle", "lower_bound", "penalty")


@dataclass(frozen=True)
class BatchRun:
    """One file under one choice of options. With the status `error`, it has no plan."""

    file: str
    options: Mapping[str, Any]
    status: Status | Literal["error"]
    seconds: float
    error: str | None = None
    warnings: tuple[str, ...] = ()
    _saved: Mapping[str, Any] = field(default_factory=dict, repr=False)

    @cached_property
    def plan(self) -> Plan | None:
        return None if self.status == "error" else plan_from_dict(self._saved)


@dataclass(frozen=True)
class BatchResult:
    """`runs` are in the order of the files and options. `remaining` is above 0 only after Ctrl-C."""

    runs: tuple[BatchRun, ...]
    done_before: int
    remaining: int

    def rows(self) -> list[Row]:
        """A flat row for each run, as `pandas.DataFrame` takes them."""
        names = dict.fromkeys(name for run in self.runs for name in run.options)
        return [_summary_row(run, names) for run in self.runs]


@checked
def batch(
    paths: StrPath | Iterable[StrPath],
    output: StrPath,
    *,
    manifest: StrPath | None = None,
    summary: StrPath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    notify: Callable[[str], None] | None = None,
    progress: Callable[[int, int], None] | None = None,
    **options: Any,
) -> BatchResult:
    """Solve files, and the lines in folders, adding a JSON line to `output` for each run that it lacks.

    Each of the `options` has one value or a list, and every combination is run: `cycle`, `stations`,
    `demand`, `workers`, `parallel`, `split` and `table` as in `load`, `delta` as in `divide`, `absent`
    as ids with commas between them, and
    `backend`, `time_limit`, `seed`, `formulation`, `optimise` and `presolve` as in `solve`. A `manifest`
    names further files, with options of their own. `summary` is a CSV file to write. `jobs`, `scheduler` and
    `progress` are as in `sweep`.
    """
    output, manifest = Path(output), None if manifest is None else Path(manifest)
    runs = _runs(paths, manifest, options, notify or (lambda message: None))
    for name in {run.options["backend"] for run in runs} - {"auto"} if not scheduler else ():
        get_backend(name)  # a missing solver is one error, not a row for every file
    _check_outputs(output, None if summary is None else Path(summary), manifest, runs)
    with locked(output):
        done = resume(output, runs)
        done_before = len(done)
        with suppress(KeyboardInterrupt), open_pool(jobs, scheduler, notify) as pool:
            _run_missing(runs, done, pool, output, progress or (lambda done, total: None))
    finished = tuple(_finished(runs[index], row) for index, row in sorted(done.items()))
    result = BatchResult(finished, done_before, len(runs) - len(done))
    if summary is not None:
        with atomic_write(summary) as stream:
            stream.write(as_csv(result.rows()))
    return result


def _runs(
    paths: StrPath | Iterable[StrPath],
    manifest: Path | None,
    options: Mapping[str, Any],
    notify: Callable[[str], None],
) -> list[Run]:
    choices = combinations(options)
    for choice in choices:
        check_options(choice)
    named = paths if isinstance(paths, Iterable) and not isinstance(paths, str) else [paths]
    entries = [ManifestRow(Path(path), choices) for path in named]
    entries += read_manifest(manifest, options) if manifest else []
    if not entries:
        raise InputError("a batch needs files, folders or a manifest")
    runs = distinct(run for entry in entries for run in runs_of(*entry, notify))
    has_table_options = any("table" in choice for entry in entries for choice in entry.choices)
    if has_table_options and not any("table" in run.options for run in runs):
        raise InputError("there are options for task tables, but none of the files that they go with is one")
    return runs


def _check_outputs(output: Path, summary: Path | None, manifest: Path | None, runs: list[Run]) -> None:
    inputs = {run.file for run in runs} | {file.path for run in runs for file in run.beside}
    for path in filter(None, (output, summary)):
        check_output(path, [*inputs, *filter(None, [manifest])])
    if summary and summary.resolve() == output.resolve():
        raise InputError(f"the results and their summary cannot both be written to {output}")


def _run_missing(
    runs: list[Run], done: dict[int, Row], pool: Pool, output: Path, progress: Callable[[int, int], None]
) -> None:
    """Adds each row to the file, and to `done`, as soon as its run ends."""
    missing = [index for index in range(len(runs)) if index not in done]
    progress(0, len(missing))
    with output.open("a", encoding="utf-8", newline="") as stream:
        for count, (at, result) in enumerate(pool(execute, [runs[index] for index in missing]), 1):
            lost = isinstance(result, Exception)
            row = runs[missing[at]].error_row(0, str(result), bad_input=False) if lost else result
            stream.write(row)
            stream.flush()
            done[missing[at]] = json.loads(row, parse_float=Decimal)
            progress(count, len(missing))


def _finished(run: Run, row: Row) -> BatchRun:
    error = str(row.get("error", "")) if row["status"] == "error" else None
    # A row keeps the name that its file had then, and so do its messages.
    seconds, warnings = float(row.get("seconds", 0)), tuple(row.get("warnings", ()))
    return BatchRun(row["file"], run.options, row["status"], seconds, error, warnings, row)


def _summary_row(run: BatchRun, option_names: Iterable[str]) -> Row:
    options = {name: run.options.get(name, DEFAULTS[name]) for name in option_names}
    if "optimise" in options:
        options["optimise"] = level_of(options["optimise"], run.options.get("presolve", True))
    if "table" in options:
        options["table"] = dumps(options["table"]) if options["table"] else None
    return {
        "file": run.file,
        **{f"option_{name}": value for name, value in options.items()},
        "status": run.status,
        **{name: plain(run._saved.get(name)) for name in _FIGURES},
        "efficiency": plain((run._saved.get("metrics") or {}).get("efficiency")),
        "seconds": run.seconds,
        "error": run.error,
    }
