"""Many lines and options, with a results file that survives a kill."""

import hashlib
import json
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from tdalbpc.divide import divide
from tdalbpc.errors import InputError
from tdalbpc.importers import load
from tdalbpc.planfile import dumps, plan_to_dict
from tdalbpc.solving.solve import solve

SUFFIXES = (".tda", ".alb", ".in2")  # what a folder is searched for


@dataclass(frozen=True)
class Run:
    """One solve. It carries the file's bytes, so that a worker needs no shared file system."""

    file: str
    content: bytes | str  # text is the reason why the file could not be read
    options: dict[str, Any]

    @property
    def key(self) -> str:
        content = self.content if isinstance(self.content, bytes) else self.content.encode()
        return hashlib.sha256(dumps(self.options).encode() + content).hexdigest()[:24]


def runs(paths: list[Path], choices: list[dict[str, Any]]) -> list[Run]:
    found: dict[tuple[str, str], Run] = {}
    for path in paths:
        files = (
            sorted(p for p in path.rglob("*") if p.suffix.lower() in SUFFIXES) if path.is_dir() else [path]
        )
        if not files:
            raise InputError(f"{path} holds no .tda, .alb or .IN2 file")
        for file in files:
            try:
                content: bytes | str = file.read_bytes()
            except OSError as error:
                content = f"cannot read {file}: {error.strerror}"
            for run in (Run(str(file), content, options) for options in choices):
                found[run.file, run.key] = run
    return list(found.values())


def execute(run: Run) -> str:
    """The run's row, as a line of JSON."""
    began, options = time.monotonic(), run.options
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / Path(run.file).name
        try:
            if isinstance(run.content, str):
                raise InputError(run.content)
            path.write_bytes(run.content)
            line = load(path, cycle=options["cycle"], split=options["split"])
            line = divide(line, options["delta"]) if options["delta"] else line
            row = plan_to_dict(
                solve(line, backend=options["backend"], time_limit=options["time_limit"], threads=1)
            )
            for conflict in row.get("conflict", ()):
                conflict["file"] = run.file
        except Exception as error:  # whatever one file does, the others go on
            row = {"status": "error", "error": str(error).replace(str(path), run.file)}
    seconds = round(time.monotonic() - began, 3)
    return dumps({"file": run.file, "key": run.key, "options": options, "seconds": seconds, **row}) + "\n"


def resume(path: Path) -> dict[tuple[str, str], str]:
    """The status of each finished run, by file and key. A half-written last row is cut off."""
    if not path.exists():
        return {}
    data = path.read_bytes()
    *whole, rest = data.split(b"\n")
    try:
        done = {
            (row["file"], row["key"]): row["status"] for row in map(json.loads, filter(bytes.strip, whole))
        }
        if not b'{"file": '.startswith(rest[:9]):
            raise ValueError
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path} holds something other than batch results: choose another name") from None
    with path.open("r+b") as stream:
        stream.truncate(len(data) - len(rest))
    return done
