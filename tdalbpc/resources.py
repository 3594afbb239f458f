"""Finds `grammar/` and `templates/`: inside the package in a wheel, beside it in a checkout."""

from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

if TYPE_CHECKING:
    from jinja2 import Environment


def resource_folder(name: Literal["grammar", "templates"]) -> Path:
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name


def template_environment(folder: str = "", **options: Any) -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    loader = FileSystemLoader(resource_folder("templates") / folder)
    return Environment(loader=loader, undefined=StrictUndefined, trim_blocks=True, **options)
