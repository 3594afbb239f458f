"""Writes output files so that a failure leaves the old file whole."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from tdalbpc.errors import InputError

StrPath = str | os.PathLike[str]


def check_output(path: StrPath, inputs: Iterable[StrPath] = ()) -> None:
    """Refuse a path that cannot or must not be written, before any time is spent on its content."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if not target.resolve().parent.is_dir():
        raise InputError(f"cannot write {path}: the folder {target.parent} does not exist")
    if target.is_file() and any(Path(source).exists() and target.samefile(source) for source in inputs):
        raise InputError(f"cannot write {path}: it is an input of this command; choose another name")


@contextmanager
def atomic_write(path: StrPath, *, inputs: Iterable[StrPath] = (), binary: bool = False) -> Iterator[IO[Any]]:
    """A file that takes the place of `path` if the block ends well. Text is UTF-8, newlines as given."""
    check_output(path, inputs)
    options: dict[str, Any] = {"mode": "wb"} if binary else {"mode": "w", "encoding": "utf-8", "newline": ""}
    target = Path(path).resolve()  # write through a link, not over it
    draft = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.tmp")
    try:
        if Path(path).exists() and not Path(path).is_file():  # a device or a pipe cannot be replaced
            with open(path, **options) as stream:
                yield stream
            return
        try:
            with open(draft, **options) as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                _copy_access(target, draft)
            _replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def _copy_access(old: Path, new: Path) -> None:
    """Keep the group as well as the mode, so that whoever shared the old file can write the new one."""
    if hasattr(os, "chown"):
        with suppress(OSError):  # only a member of the group may give it a file
            os.chown(new, -1, old.stat().st_gid)
    shutil.copymode(old, new)


def _replace(draft: Path, target: Path) -> None:
    try:
        os.replace(draft, target)
    except PermissionError as error:  # Windows says only "Access is denied" of a file that Excel has open
        advice = f"{error.strerror}; if it is open in another program, close it"
        raise PermissionError(error.errno, advice) from None
