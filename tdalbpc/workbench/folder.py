"""The folder that the workbench keeps to, and the files in it that another program may change."""

from dataclasses import dataclass
from itertools import count
from pathlib import Path

from tdalbpc.editing import plan_path
from tdalbpc.errors import InputError
from tdalbpc.files import atomic_write
from tdalbpc.importers import TABLE_SUFFIXES
from tdalbpc.syntax.text import read_bytes

OPENED_SUFFIXES = (".tda", ".alb", ".in2", ".txt", *TABLE_SUFFIXES)
LONGEST_NAME = 200  # bytes: most file systems allow 255, and we add a number or a suffix


class Folder:
    def __init__(self, path: Path) -> None:
        self.path = path.resolve()

    def file(self, name: str) -> Path:
        """The page names files and never paths."""
        is_plain = name.isprintable() and not set(name) & set("/\\:") and name.strip(". ")
        if not is_plain or len(name.encode()) > LONGEST_NAME:
            raise InputError(f"'{name}' cannot be the name of a file in {self.path}")
        if not self.holds(self.path / name):
            raise InputError(f"{name} is a link to a file outside {self.path}")
        return self.path / name

    def holds(self, path: Path) -> bool:
        try:
            return path.resolve().is_relative_to(self.path)
        except (OSError, RuntimeError):  # a loop of links
            return False

    def names(self) -> list[str]:
        """Of the files that can be opened. Excel's lock files begin with `~$`."""
        paths = (path for path in self.path.glob("*") if path.suffix.lower() in OPENED_SUFFIXES)
        names = (path.name for path in paths if self.holds(path) and path.is_file())
        return sorted((name for name in names if not name.startswith((".", "~$"))), key=str.casefold)

    def unused(self, stem: str) -> Path:
        """The path for a new spec, such that neither it nor a plan of it exists."""
        stems = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
        return next(path for stem in stems if is_unused(path := self.file(f"{stem}.tda")))


def is_unused(spec: Path) -> bool:
    return not (spec.exists() or plan_path(spec).exists() or imported_path(spec).exists())


def imported_path(spec: Path) -> Path:
    """Where the stations of the spec's spreadsheet are kept, as a plan."""
    return spec.with_suffix(".imported.json")


@dataclass
class WatchedFile:
    """`known` is the content that the user has seen or chosen to replace, or None for no file.

    Contents are compared, because a time stamp can miss a quick change. The `folder` is None for a file that
    the user named on the command line, which may be anywhere.
    """

    path: Path
    folder: Folder | None
    known: bytes | None = None

    def content(self) -> bytes | None:
        if self.folder and not self.folder.holds(self.path):
            raise InputError(f"{self.path.name} is a link to a file outside {self.folder.path}")
        if self.path.exists() and not self.path.is_file():
            raise InputError(f"{self.path.name} is not a plain file")
        return read_bytes(str(self.path)) if self.path.exists() else None

    def has_changed(self) -> bool:
        return self.content() != self.known

    def write(self, content: bytes) -> None:
        with atomic_write(self.path, binary=True) as stream:
            stream.write(content)
            if self.has_changed():  # as late as it can be asked
                raise InputError(f"{self.path.name} changed on disk, so it was not saved")
        self.known = content
