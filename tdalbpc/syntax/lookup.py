"""The names that a spec declares, of tasks or of models, and the faults in using them."""

from collections.abc import Collection, Iterable

from tdalbpc.syntax.source import Source, did_you_mean
from tdalbpc.syntax.statements import Word

# A suggestion compares a name with every other: without a budget, many unknown names take quadratic time.
_SUGGESTION_BUDGET = 50_000

# For each kind of name: the code and the hint for an unknown one, and what the kind calls its names.
_KINDS = {
    "task": ("E201", "declare it, with its time", "id"),
    "model": ("E206", "declare it, with its volume", "name"),
}


class Names:
    """Numbers the names in order. `unreadable` ones were declared by a statement with a syntax error."""

    def __init__(self, source: Source, kind: str, unreadable: Collection[str]) -> None:
        self.source = source
        self.kind = kind
        self.unreadable = unreadable
        self.declared: list[Word] = []
        self.index: dict[str, int] = {}
        self._unknown_code, self._unknown_hint, self._noun = _KINDS[kind]
        self._suggestion_budget = _SUGGESTION_BUDGET

    def declare(self, word: Word) -> bool:
        """Whether the name is new."""
        if word.text in self.index:
            also = [(self.declared[self.index[word.text]], "first declared here")]
            message = f"{self.kind} '{word.text}' is declared twice"
            self.source.error("E202", message, word, "rename one of them", also)
            return False
        if not word.text.strip():
            message = f"a {self.kind}'s {self._noun} cannot be blank"
            self.source.error("E205", message, word, "give it a name or a number")
        self.source.mark((self.kind, len(self.declared)), word)
        self.index[word.text] = len(self.declared)
        self.declared.append(word)
        return True

    def find(self, word: Word) -> int | None:
        if word.text not in self.index and word.text not in self.unreadable:
            # One number is no more like another for sharing its digits.
            suggest = self._suggestion_budget > 0 and not word.text.isdigit()
            self._suggestion_budget -= suggest * len(self.index)
            hint = did_you_mean(word.text, self.index) if suggest else ""
            message = f"unknown {self.kind} '{word.text}'"
            self.source.error(self._unknown_code, message, word, hint or self._unknown_hint)
        return self.index.get(word.text)

    def find_all(self, words: Iterable[Word]) -> list[tuple[int, Word]]:
        return [(number, word) for word in words if (number := self.find(word)) is not None]

    def find_distinct(self, words: Iterable[Word], keyword: str) -> tuple[int, ...]:
        """The list after `keyword`, in which no name may stand twice."""
        found: dict[int, None] = {}
        for number, word in self.find_all(words):
            if number in found:
                self.source.error("E321", f"'{keyword}' names '{word.text}' twice", word, "name it once")
            found[number] = None
        return tuple(found)
