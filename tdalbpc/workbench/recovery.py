"""A copy of the unsaved work, which outlasts the process however that ends.

The copies lie in the user's own state folder, so a shared or versioned folder of specs stays clean. A running
workbench holds a lock on its copy. The system releases that when the process ends, which frees the copy.
"""

import json
import os
import secrets
from contextlib import suppress
from datetime import datetime
from decimal import Decimal
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock
from platformdirs import user_state_path

from tdalbpc.errors import InputError
from tdalbpc.files import atomic_write
from tdalbpc.plan import Plan
from tdalbpc.planfile import dumps, plan_from_dict, plan_to_dict
from tdalbpc.workbench.draft import Draft
from tdalbpc.workbench.saved import Saved


class Copy(NamedTuple):
    name: str  # of the spec's file, which need not exist
    text: str
    plan: Plan | None
    imported: Plan | None
    digests: list[str]  # of the spec and the plan on disk, as the user last saw them
    written: datetime


class Recovery:
    """This workbench's copy, and the `offers` that earlier ones left for the same folder, newest first."""

    def __init__(self, folder: Path) -> None:
        self._home = user_state_path("tdalbpc", appauthor=False) / "recovery" / digest(os.fsencode(folder))
        self._path = self._home / f"{secrets.token_hex(8)}.json"
        self._lock = _lock_of(self._path)
        self._kept: tuple[Saved, Draft] | None = None
        self.fault = ""  # why there is no copy of the present work
        copies = [(path.stem, copy) for path in self._home.glob("*.json") if (copy := _left_behind(path))]
        self.offers = dict(sorted(copies, key=lambda pair: pair[1].written, reverse=True))

    @property
    def has_copy(self) -> bool:
        return self._kept is not None and not self.fault

    def keep(self, saved: Saved, draft: Draft) -> None:
        if self._kept == (saved, draft):
            return
        plans = {"plan": draft.plan or draft.arranged, "imported": draft.imported}
        fields = {
            "name": os.fsencode(saved.spec.path.name).hex(),  # which need not be UTF-8
            "text": draft.text,
            "digests": [digest(file.known) for file in saved.both],
            **{key: plan and plan_to_dict(plan) for key, plan in plans.items()},
        }
        self._kept, self.fault = (saved, draft), ""
        try:
            if not self._lock.is_locked:
                self._home.mkdir(mode=0o700, parents=True, exist_ok=True)
                self._lock.acquire(blocking=False)
            with atomic_write(self._path) as stream:
                stream.write(dumps(fields))
        except (OSError, InputError) as error:
            self.fault = f"No recovery copy can be kept, so save often: {error}"

    def clear(self) -> None:
        """There is nothing to lose."""
        if self._kept:
            self._lock.release()
            _remove(self._path)
        self._kept, self.fault = None, ""

    def offer(self, key: str) -> Copy:
        if key not in self.offers:
            raise InputError("that copy is no longer on offer")
        return self.offers[key]

    def discard(self, key: str) -> None:
        self.offer(key)
        del self.offers[key]
        _remove(self._home / f"{key}.json")


def digest(content: bytes | None) -> str:
    return "" if content is None else sha256(content).hexdigest()[:32]


def _lock_of(path: Path) -> FileLock:
    return FileLock(path.with_suffix(".lock"), thread_local=False)


def _remove(path: Path) -> None:
    for file in (path, path.with_suffix(".lock")):
        with suppress(OSError):
            file.unlink()


def _left_behind(path: Path) -> Copy | None:
    """None if its workbench still runs, or if it cannot be read. Such a file is left as it is."""
    try:
        with _lock_of(path).acquire(blocking=False):
            fields = json.loads(path.read_bytes(), parse_float=Decimal)
            written = datetime.fromtimestamp(path.stat().st_mtime)
        plan, imported = (fields[key] and plan_from_dict(fields[key]) for key in ("plan", "imported"))
        name = os.fsdecode(bytes.fromhex(fields["name"]))
        return Copy(name, str(fields["text"]), plan, imported, list(fields["digests"]), written)
    except (OSError, ValueError, LookupError, TypeError, InputError):  # filelock's Timeout is an OSError
        return None
