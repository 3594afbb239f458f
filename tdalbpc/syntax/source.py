"""A file being read, and the faults and the places of statements found in it so far."""

import warnings
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from functools import cache

from tdalbpc.errors import Diagnostic, Span, SpecError, TdalbpcWarning
from tdalbpc.limits import MAX_DIAGNOSTICS
from tdalbpc.line import Origin, OriginKey
from tdalbpc.syntax.statements import Word


class Source:
    def __init__(self, file: str = "", lines: Sequence[str] = ()) -> None:
        self.file = file
        self.lines = lines
        self.faults: list[Diagnostic] = []
        self.marks: dict[OriginKey, Word] = {}

    def error(
        self,
        code: str,
        message: str,
        at: Word | None = None,
        hint: str = "",
        also: Iterable[tuple[Word, str]] = (),
    ) -> None:
        """Note a fault, with any other places that explain it. Reading goes on, to find the rest."""
        marks = [(at, ""), *also] if at and at.line else []
        spans = tuple(self._span(word, label) for word, label in marks if word.line)
        place = f"an option for {self.file}" if at and self.lines else self.file
        self.faults.append(Diagnostic(code, message, spans, hint, "" if spans else place))
        if len(self.faults) >= MAX_DIAGNOSTICS:
            last = Diagnostic("E407", f"stopped at the limit of {MAX_DIAGNOSTICS} errors", place=self.file)
            raise SpecError(*self._in_order(), last)

    def warn(self, message: str, line: int = 0) -> None:
        where = f"{self.file}:{line}" if line else self.file
        warnings.warn(f"{where}: {message}", TdalbpcWarning, stacklevel=2)

    def stop_on_faults(self) -> None:
        if self.faults:
            raise SpecError(*self._in_order())

    def stop_above(self, limit: int, what: str, words: Sequence[Word], hint: str) -> None:
        """Stop at the first statement too many. `words` has a word of each."""
        if len(words) > limit:
            self.error("E410", f"the line has more than the limit of {limit:,} {what}", words[limit], hint)
            self.stop_on_faults()

    def whole_line(self, number: int) -> Word:
        """A line as one word, without its indentation."""
        line = self.lines[number - 1]
        text = line.lstrip()
        return Word(text, number, len(line) - len(text) + 1, len(text))

    def mark(self, key: OriginKey, word: Word) -> None:
        """Note where a part of the line is stated."""
        self.marks[key] = word

    def origins(self) -> dict[OriginKey, Origin]:
        origin = cache(lambda number: Origin(self.file, number, self.lines[number - 1].lstrip()))
        return {key: origin(word.line) for key, word in self.marks.items() if word.line}

    def _span(self, word: Word, label: str) -> Span:
        return Span(self.file, word.line, word.column, word.length, self.lines[word.line - 1], label)

    def _in_order(self) -> list[Diagnostic]:
        def position(fault: Diagnostic) -> tuple[int, int]:
            return (fault.spans[0].line, fault.spans[0].column) if fault.spans else (len(self.lines) + 1, 0)

        return sorted(self.faults, key=position)


def stretch(words: Sequence[Word]) -> Word:
    """The first word, lengthened to the end of the last."""
    return words[0]._replace(length=words[-1].column + words[-1].length - words[0].column)


def did_you_mean(text: str, candidates: Iterable[str]) -> str:
    """A hint with the closest candidate, or nothing. Case does not count as a difference."""
    folded = {candidate[:60].casefold(): candidate for candidate in candidates}
    close = get_close_matches(text[:60].casefold(), folded, n=1)
    return f"did you mean '{folded[close[0]]}'?" if close else ""
