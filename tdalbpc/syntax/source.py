"""A file being read, and the faults and the places of statements found in it so far."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from difflib import SequenceMatcher
from functools import cache

from tdalbpc.errors import Diagnostic, Fix, Span, SpecError, TdalbpcWarning
from tdalbpc.limits import MAX_DIAGNOSTICS
from tdalbpc.line import Origin, OriginKey
from tdalbpc.syntax.statements import Word

_LEAST_LIKENESS = 0.6  # for a suggestion, on difflib's scale from 0 to 1


class Source:
    def __init__(self, file: str = "", lines: Sequence[str] = ()) -> None:
        self.file = file
        self.lines = lines
        self.faults: list[Diagnostic] = []
        self.marks: dict[OriginKey, Word] = {}
        self.warnings: list[Diagnostic] | None = None  # given a list, `warn` fills it and issues nothing

    def error(
        self,
        code: str,
        message: str,
        at: Word | None = None,
        hint: str = "",
        also: Iterable[tuple[Word, str]] = (),
        fixes: Iterable[Fix] = (),
    ) -> None:
        """Note a fault, with any other places that explain it. Reading goes on, to find the rest."""
        marks = [(at, ""), *also] if at and at.line else []
        spans = tuple(self._span(word, label) for word, label in marks if word.line)
        place = f"an option for {self.file}" if at and self.lines else self.file
        self.faults.append(Diagnostic(code, message, spans, hint, "" if spans else place, tuple(fixes)))
        if len(self.faults) >= MAX_DIAGNOSTICS:
            last = Diagnostic("E407", f"stopped at the limit of {MAX_DIAGNOSTICS} errors", place=self.file)
            raise SpecError(*self._in_order(), last)

    def warn(self, message: str, line: int = 0) -> None:
        if self.warnings is not None:
            spans = (self._span(self.whole_line(line), ""),) if line else ()
            self.warnings.append(Diagnostic("", message, spans))
            return
        where = f"{self.file}:{line}" if line else self.file
        warnings.warn(f"{where}: {message}" if where else message, TdalbpcWarning, stacklevel=2)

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


def closest(text: str, candidates: Iterable[str]) -> str:
    """The candidate that is most like the text, or nothing. Case does not count as a difference."""
    folded = {candidate[:60].casefold(): candidate for candidate in candidates}
    matcher = SequenceMatcher(b=text[:60].casefold())

    def likeness(candidate: str, measure: Callable[[], float]) -> tuple[float, str]:
        matcher.set_seq1(candidate)
        return measure(), candidate

    # The ratio is slow, and the quick ratio bounds it from above, so few of many similar ids need it.
    best = (_LEAST_LIKENESS, "")
    for bound in sorted((likeness(candidate, matcher.quick_ratio) for candidate in folded), reverse=True):
        if bound < best:
            break
        best = max(best, likeness(bound[1], matcher.ratio))
    return folded.get(best[1], "")


def hint_at(meant: str) -> str:
    return f"did you mean '{meant}'?" if meant else ""


def did_you_mean(text: str, candidates: Iterable[str]) -> str:
    """A hint with the closest candidate, or nothing."""
    return hint_at(closest(text, candidates))
