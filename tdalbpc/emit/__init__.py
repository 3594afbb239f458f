"""Writes a model as text, a chunk at a time. Nothing here knows what the model is about."""

from collections.abc import Iterator
from importlib import import_module

from tdalbpc.errors import InputError
from tdalbpc.formulations.model import Model, Target

# format: the module and the function that write it, loaded on demand, and the idiom that suits it
_FORMATS: dict[str, tuple[str, str, Target]] = {
    "mps": ("matrix", "mps", "mip"),
    "lp": ("matrix", "lp", "mip"),
    "mzn": ("minizinc", "mzn", "cp"),
    "smt2": ("smt", "smt2", "smt"),
    "omt": ("smt", "omt", "smt"),
}
TARGETS: dict[str, Target] = {name: target for name, (_, _, target) in _FORMATS.items()}
_CHUNK = 2**16


def emit(model: Model, format: str) -> Iterator[str]:
    """The text of a model that was formulated for `TARGETS[format]`."""
    if format not in _FORMATS:
        raise InputError(f"unknown format {format!r}: choose from {', '.join(_FORMATS)}")
    module, function, target = _FORMATS[format]
    if target != "cp" and (model.choices or model.distinct or model.minima or model.packings):
        raise ValueError(f"{format} cannot hold a model that was formulated for the target cp")
    return _in_chunks(getattr(import_module(f"{__name__}.{module}"), function)(model))


def _in_chunks(parts: Iterator[str]) -> Iterator[str]:
    chunk, length = [], 0
    for part in parts:
        chunk.append(part)
        length += len(part)
        if length >= _CHUNK:
            yield "".join(chunk)
            chunk, length = [], 0
    yield "".join(chunk)
