"""Where the kernel's object code is kept between runs."""

import os
from collections.abc import Iterator
from contextlib import suppress
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

import llvmlite

from tdalbpc.files import atomic_write
from tdalbpc.search.native.layout import examples, layout_of
from tdalbpc.search.native.link import host

PACKAGE = Path(__file__).parent
CHECKSUM_BYTES = sha256().digest_size


def file_name() -> str:
    """It changes with the kernel's source, the types of its arguments, the compilers and the processor."""
    sources = [
        path.read_bytes()
        for folder in (PACKAGE.parent / "kernel", PACKAGE)
        for path in sorted(folder.glob("*.py"))
    ]
    types = [(layout.dtypes, layout.packer.format) for layout in map(layout_of, examples())]
    setting = repr((types, _versions(), host())).encode()
    return f"kernel-{sha256(b''.join(sources) + setting).hexdigest()[:20]}.bin"


def _versions() -> tuple[str, list[str]]:
    """Those of llvmlite and Numba.

    Numba's is in the name of its metadata folder. Importing Numba, or even `importlib.metadata`, would slow
    the start of every run.
    """
    numba = find_spec("numba")
    records = Path(numba.origin).parents[1].glob("numba-*-info") if numba and numba.origin else ()
    return llvmlite.__version__, sorted(record.name for record in records)


def folders() -> Iterator[Path]:
    """The folder that the user names for Numba, or else the installation's own and then the user's."""
    if named := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(named).absolute() / "tdalbpc"
        return
    yield PACKAGE / "__pycache__"
    from platformdirs import user_cache_path

    yield user_cache_path("tdalbpc")


def writable_folder() -> Path | None:
    from tempfile import TemporaryFile

    for folder in folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            with TemporaryFile(dir=folder):
                return folder
    return None


def read(path: Path) -> bytes | None:
    """None if the file is missing or damaged: running damaged code would crash."""
    try:
        content = path.read_bytes()
    except OSError:
        return None
    checksum, code = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
    return code if sha256(code).digest() == checksum else None


def write(path: Path, code: bytes) -> None:
    with atomic_write(path, binary=True) as file:
        file.write(sha256(code).digest() + code)
