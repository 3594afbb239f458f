"""Finds `grammar/` and `templates/`: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path
from typing import Literal


def resource_folder(name: Literal["grammar", "templates"]) -> Path:
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name
