"""A row for each product model."""

from collections.abc import Iterator
from functools import cached_property

from tdalbpc.errors import InputError
from tdalbpc.reports import words
from tdalbpc.syntax import typed
from tdalbpc.syntax.revision import Revision, Slot
from tdalbpc.syntax.statements import ModelTime, NewModel, Setting, Word
from tdalbpc.workbench.grids.base import ID, Column, Grid, Row


class ModelGrid(Grid):
    kind = "model"

    @cached_property
    def revision(self) -> Revision:
        return Revision(self.draft.document)

    def columns(self) -> Iterator[Column]:
        yield Column(ID, "Model")
        yield Column("volume", "Volume", "number", "Units or shares: only their ratios matter")
        yield Column("share", "Share", "number", is_editable=False)

    def rows(self) -> Iterator[Row]:
        total = sum(model.volume for model in self.line.models)
        for name, volume in self.line.models:
            yield Row(name, {ID: name, "volume": words.number(volume), "share": f"{volume / total:.1%}"})

    def add(self, id: str, after: str | None) -> None:
        self._slots[id] = self.revision.add(NewModel(Word(id), Word("1")), self._slots.get(after or ""))

    def remove(self, row: str) -> None:
        self._slots.pop(row).is_removed = True
        for time in self.revision.all(ModelTime):
            self.revision.strike(time, "models", row)
        for setting in self.revision.all(Setting):
            setting.is_removed = setting.statement.keyword.text == "peak" and not self._slots

    def set(self, row: str, column: str, text: str) -> None:
        if not (volume := typed.number_in(text)):
            raise InputError(f"a volume must be a number such as 70, not '{text}'")
        self._slots[row].statement = NewModel(Word(row), volume)

    @cached_property
    def _slots(self) -> dict[str, Slot[NewModel]]:
        return {slot.statement.name.text: slot for slot in self.revision.all(NewModel)}
