"""The results file of a batch, which survives a kill."""

import hashlib
import json
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from tdalbpc.errors import InputError
from tdalbpc.files import atomic_write
from tdalbpc.studies.runs import Run

ROW_START = b'{"file": '


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Keep a second batch from doing the same runs into the same file."""
    name = hashlib.sha256(bytes(path.resolve())).hexdigest()[:24]
    # The lock file may outlive the batch, so every user must be able to open it.
    lock = FileLock(Path(tempfile.gettempdir()) / f"tdalbpc-batch-{name}.lock", mode=0o666)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        raise InputError(f"another batch is writing to {path}") from None
    try:
        yield
    finally:
        lock.release()


def resume(path: Path, runs: list[Run]) -> dict[int, dict[str, Any]]:
    """The row of each run that has one, by index. Takes out rows that are cut off or to be retried."""
    data = path.read_bytes() if path.is_file() else b""
    rows = _rows(path, data)
    by_key = defaultdict(list)
    for number, (_, row) in enumerate(rows):
        by_key[row["key"]].append(number)
    claimed: dict[int, int] = {}  # the run, by row
    # A row is a run's own if it names that file, however spelt; failing that, if its file has moved away.
    for moved in (False, True):
        for index in sorted(set(range(len(runs))) - set(claimed.values())):
            for number in by_key[runs[index].key]:
                old = Path(rows[number][1]["file"])
                fits = not old.exists() if moved else old.resolve() == Path(runs[index].file).resolve()
                if fits and number not in claimed:
                    claimed[number] = index
                    break
    retried = {number for number in claimed if rows[number][1].get("retry")}
    kept = b"".join(text + b"\n" for number, (text, _) in enumerate(rows) if number not in retried)
    if kept != data:
        with atomic_write(path, binary=True) as stream:
            stream.write(kept)
    return {index: rows[number][1] for number, index in claimed.items() if number not in retried}


def _rows(path: Path, data: bytes) -> list[tuple[bytes, dict[str, Any]]]:
    rows, texts = [], data.split(b"\n")
    for number, text in enumerate(texts, 1):
        try:
            row = json.loads(text, parse_float=Decimal)
            sound = all(isinstance(row[key], str) for key in ("file", "key", "status"))
        except (ValueError, KeyError, TypeError):
            sound = False
        if sound:
            rows.append((text, row))
        elif text.strip() and not (number == len(texts) and ROW_START.startswith(text[: len(ROW_START)])):
            raise InputError(
                f"{path}:{number} is not a row of batch results: mend it, or choose another name"
            )
    return rows
