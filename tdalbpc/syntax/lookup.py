"""The names that a spec declares, of tasks, models, stations or operators, and the faults in using them."""

from collections.abc import Collection, Iterable, Sequence

from tdalbpc.syntax import fixes
from tdalbpc.syntax.names import name, station_id
from tdalbpc.syntax.source import Source, closest, hint_at
from tdalbpc.syntax.statements import Word

# A suggestion compares a name with every other: without a budget, many unknown names take quadratic time.
_SUGGESTION_BUDGET = 20_000

# For each kind of name: the code and the hint for an unknown one, what the kind calls its names, and the
# time or volume with which a quick fix declares one.
_KINDS = {
    "task": ("E201", "declare it, with its time", "id", 0),
    "model": ("E206", "declare it, with its volume", "name", 1),
    "station": ("E214", "declare it, in its place among the other stations", "id", ""),
    "operator": ("E217", "declare them with an 'operator' statement", "id", ""),
}


class Names:
    """Numbers the names in order. `unreadable` ones were declared by a statement with a syntax error."""

    def __init__(self, source: Source, kind: str, unreadable: Collection[str]) -> None:
        self.source = source
        self.kind = kind
        self.unreadable = unreadable
        self.declared: list[Word] = []
        self.index: dict[str, int] = {}
        self._unknown_code, self._unknown_hint, self._noun, self._first_value = _KINDS[kind]
        self._suggestion_budget = _SUGGESTION_BUDGET
        self._suggestions: dict[str, str] = {}

    def declare(self, word: Word) -> bool:
        """Whether the name is new."""
        if word.text in self.index:
            also = [(self.declared[self.index[word.text]], "first declared here")]
            message = f"{self.kind} '{word.text}' is declared twice"
            self.source.error("E202", message, word, "rename one of them", also)
            return False
        if not word.text.strip():
            message = f"{'an' if self.kind == 'operator' else 'a'} {self.kind}'s {self._noun} cannot be blank"
            self.source.error("E205", message, word, "give it a name or a number")
        # An operator's number changes when another is absent.
        self.source.mark((self.kind, word.text if self.kind == "operator" else len(self.declared)), word)
        self.index[word.text] = len(self.declared)
        self.declared.append(word)
        return True

    def find(self, word: Word) -> int | None:
        if word.text not in self.index and word.text not in self.unreadable:
            self._report_unknown(word)
        return self.index.get(word.text)

    def find_all(self, words: Iterable[Word]) -> list[tuple[int, Word]]:
        return [(number, word) for word in words if (number := self.find(word)) is not None]

    def find_distinct(self, words: Sequence[Word], keyword: str) -> tuple[int, ...]:
        """The list after `keyword`, in which no name may stand twice."""
        found: dict[int, None] = {}
        for position, word in enumerate(words):
            if (number := self.find(word)) is None:
                continue
            if number in found:
                fix = fixes.drop_item(f"Remove the second '{word.text}'", words[position - 1], word)
                message = f"'{keyword}' names '{word.text}' twice"
                self.source.error("E321", message, word, "name it once", fixes=[fix])
            found[number] = None
        return tuple(found)

    def _report_unknown(self, word: Word) -> None:
        meant = self._suggestion(word.text)
        spell = station_id if self.kind == "station" else name
        offers = [fixes.replace(word, spell(meant))] if meant else []
        offers.append(fixes.add(f"{self.kind} {spell(word.text)} {self._first_value}".rstrip()))
        hint = hint_at(meant) or self._unknown_hint
        self.source.error(self._unknown_code, f"unknown {self.kind} '{word.text}'", word, hint, fixes=offers)

    def _suggestion(self, text: str) -> str:
        # One number is no more like another for sharing its digits.
        if text not in self._suggestions and self._suggestion_budget > 0 and not text.isdigit():
            self._suggestion_budget -= len(self.index)
            self._suggestions[text] = closest(text, self.index)
        return self._suggestions.get(text, "")
