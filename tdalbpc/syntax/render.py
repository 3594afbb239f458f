"""Draws a diagnostic as a compiler does."""

import unicodedata
from collections.abc import Iterable

from tdalbpc.errors import Diagnostic, InputError, Span, SpecError

_WIDTH = 120


def render(diagnostic: Diagnostic) -> str:
    """The place, code and message; each source line with carets beneath; the hint. No final newline."""
    spans = diagnostic.spans
    where = f"{spans[0].file}:{spans[0].line}:{spans[0].column}" if spans else diagnostic.place
    lines = [f"{where}{': ' if where else ''}error[{diagnostic.code}]: {diagnostic.message}"]
    gutter = " " * (max((len(str(span.line)) for span in spans), default=0) + 1)
    for number, span in enumerate(spans):
        source, offset, length = _excerpt(span)
        lines.append(f"{span.line:>{len(gutter)}} | {source}".rstrip())
        lines.append(f"{gutter} | {' ' * offset}{('-' if number else '^') * length} {span.label}".rstrip())
    if diagnostic.hint:
        lines.append(f"{gutter} = hint: {diagnostic.hint}")
    return "\n".join(map(_printable, lines))


def render_all(diagnostics: Iterable[Diagnostic]) -> str:
    return "\n\n".join(map(render, diagnostics))


def diagnostics_of(error: InputError) -> list[Diagnostic]:
    return list(error.diagnostics) if isinstance(error, SpecError) else [Diagnostic("E002", str(error))]


def _excerpt(span: Span) -> tuple[str, int, int]:
    """The part of a long line around the span, and the span's offset and length on the screen."""
    start = span.column - 1
    left = max(0, min(start - _WIDTH // 2, len(span.source) - _WIDTH))
    right = left + _WIDTH
    before = ("..." if left else "") + span.source[left:start]
    marked = span.source[start : min(start + span.length, right)]
    source = before + span.source[start:right] + ("..." if right < len(span.source) else "")
    return source, _cells(before), max(1, _cells(marked))


def _cells(text: str) -> int:
    spacing = (character for character in text if unicodedata.category(character) not in ("Mn", "Me"))
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in spacing)


def _printable(text: str) -> str:
    """A file's control characters must not steer the terminal."""
    return "".join("\ufffd" if unicodedata.category(c) in ("Cc", "Cs") else c for c in text)
