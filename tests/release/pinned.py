"""The pinned releases. Each has a folder with its `cases.toml`, its `specs/` and what it `saved/`."""

import json
import lzma
import tomllib
from pathlib import Path

import pytest

HERE = Path(__file__).parent
CASES = {
    path.parent.name: tomllib.loads(path.read_text("utf-8")) for path in sorted(HERE.glob("*/cases.toml"))
}


def each_saved(file):
    """Run a test on each entry of this file of each release, as `release`, `name` and `old`."""
    found = []
    for path in sorted(HERE.glob(f"*/saved/{file}")):
        if path.suffix == ".xz":
            entries = {case["name"]: case for case in json.loads(lzma.decompress(path.read_bytes()))}
        else:
            entries = json.loads(path.read_bytes())
        release = path.parents[1].name
        found += [pytest.param(release, name, old, id=f"{release}-{name}") for name, old in entries.items()]
    assert found, f"no release has saved {file}"
    return pytest.mark.parametrize(("release", "name", "old"), found)
