"""What the user can say about a table, where the table itself leaves room for doubt."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from tdalbpc.arguments import checked
from tdalbpc.errors import InputError
from tdalbpc.files import StrPath


@checked
@dataclass(frozen=True)
class TableOptions:
    """A sheet is given by name or number, a column by header, letter or number.

    `after="none"` says that the tasks have no precedences. `precedences` is a sheet or a file.
    `id="row"` numbers the tasks from 1, and `in_order` makes each task follow the one above it.
    `time` may be a formula such as `"=AVERAGE(C:G)*H"`, and so may a key of `models`, as in `"Lux=C*E"`.
    `models` gives each column of a product model's times its volume, as in `{"Base": 3, "Lux": 1}`.
    `attributes` lists the columns to keep, or maps each to its name, as in `{"Ergo score": "strain"}`.
    `name_stations` declares the stations that the column of current stations names.
    `skills` is the sheet or the file of a skill matrix, and `skills_are` says what its cells mean:
    `"paces"`, `"times"`, or a pace for each level or mark, as in `"1=none, 2=75%, 3=100%"`.
    """

    sheet: str | None = None
    id: str | None = None
    time: str | None = None
    after: str | None = None
    precedences: StrPath | int | None = None
    encoding: str | None = None
    in_order: bool = False
    models: Mapping[str, str | int | float | Decimal] | None = None
    attributes: Mapping[str, str] | Sequence[str] | str | None = None
    name_stations: bool = False
    skills: StrPath | int | None = None
    skills_are: str | None = None

    @property
    def numbers_rows(self) -> bool:
        return (self.id or "").casefold() == "row"

    def attribute_columns(self) -> dict[str, str]:
        """The name of each column's attribute, or "" where the header is to give it."""
        if isinstance(self.attributes, Mapping):
            return {column: str(name or "") for column, name in self.attributes.items()}
        return dict.fromkeys(
            [self.attributes] if isinstance(self.attributes, str) else self.attributes or (), ""
        )


def model_volumes(values: Sequence[str] | None) -> dict[str, str] | None:
    """`TableOptions.models`, from the values of `--model COLUMN=VOLUME`."""
    volumes = _by_column("--model", values or ())
    for column, volume in volumes.items():
        if not volume:
            raise InputError(f'--model {column}: give its volume or share too, as in --model "{column}=3"')
    if all(volume.endswith("%") for volume in volumes.values()):
        return {column: volume[:-1].strip() or volume for column, volume in volumes.items()} or None
    return volumes


def attribute_names(values: Sequence[str] | None) -> dict[str, str] | None:
    """`TableOptions.attributes`, from the values of `--attribute COLUMN[=NAME]`."""
    return _by_column("--attribute", values or ()) or None


def _by_column(flag: str, values: Sequence[str]) -> dict[str, str]:
    """What stands after the last `=` of each value, by what stands before it."""
    found: dict[str, str] = {}
    for value in values:
        column, said = map(str.strip, value.rsplit("=", 1) if "=" in value[1:] else (value, ""))
        if column in found:
            raise InputError(f"{flag} names the column {column} twice")
        found[column] = said
    return found
