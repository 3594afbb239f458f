"""What a header, a label or a cell says. The words of each language are in words.toml."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from functools import cache, lru_cache
from pathlib import Path
from typing import Literal

Role = Literal[
    "id", "task", "number", "sequence", "description", "time", "predecessors", "successors",
    "divisions", "penalties", "station", "outline", "other", "unknown",
]  # fmt: skip

_LANGUAGES = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
# The first kind of word that a header has gives its role: "predecessor task" is no task, and "machine code"
# no id.
_ROLES: dict[str, Role] = {
    "outline": "outline", "penalties": "penalties", "divisions": "divisions",
    "turned_successors": "predecessors", "successors": "successors", "predecessors": "predecessors",
    "time": "time", "station": "station", "other": "other", "description": "description",
    "sequence": "sequence", "id": "id", "task": "task", "number": "number",
}  # fmt: skip
_UNITS = ("cmin", "ms", "tmu", "s", "min", "h")
_ATTRIBUTES = ("machine", "tool", "side", "skill", "class", "zone")
SHEET_NOTES = ("picture", "safety", "quality")  # the attributes that the work sheets show
_STROKED = str.maketrans("đĐ", "dD")  # Unicode does not take these apart

PER_BATCH = re.compile(r"(?i)(?:(?<![0-9])/|\b(?:per|pro|por|par) ) ?(?:10+\b|10+(?=p)|dozen|doz\b|dz\b)")
PART_OF_UNIT = re.compile(r"(?i)\b(?:1 ?/ ?10+|0[.,]0*1) ?[a-z]|\b(?:tenths|hundredths|thousandths)\b")
MINUTES_DOT_SECONDS = re.compile(r"(?i)\b(?:mm?|min)[.,](?:ss?|sec)\b")
ARROW = re.compile(r" ?(?:--?>|=>|[→⇒⟶]) ?")


@cache
def words(*kinds: str) -> re.Pattern[str]:
    """Any word of these kinds, in any language, as it stands in a `plain` text. English has every kind."""
    found = (
        word.replace("*", r"\w*").replace("_", " ")
        for kind in kinds
        for language in _LANGUAGES.values()
        for word in (language[kind] if language is _LANGUAGES["english"] else language.get(kind, "")).split()
    )
    return re.compile(rf"\b(?:{'|'.join(found)})\b")


def has_word(text: str, *kinds: str) -> bool:
    return bool(words(*kinds).search(plain(text)))


def is_word(text: str, *kinds: str) -> bool:
    return bool(words(*kinds).fullmatch(plain(text)))


def is_label(text: str, kind: str, *beside: str) -> bool:
    """Whether a text has a word of this kind, and otherwise only a unit and words of the kinds `beside`."""
    rest, found = words(kind).subn("", plain(text))
    rest = " ".join(words(*beside).sub("", rest).split()) if found else rest
    return bool(found) and (not rest or is_unit(rest))


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower-case words without accents: `durationSec` and `Duration (séc.)` are both `duration sec`."""
    text = unicodedata.normalize("NFKD", text.replace("ı", "i").replace("#", " no ").translate(_STROKED))
    if not text.isascii():
        text = "".join(character for character in text if not unicodedata.combining(character))
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", text.casefold()))


@lru_cache(maxsize=4096)
def role_of(header: str) -> Role:
    if is_statistic(header):
        return "other"
    role = next((role for kind, role in _ROLES.items() if has_word(header, kind)), None)
    if not role and usual_attribute(header) in SHEET_NOTES:
        return "other"
    return role or ("time" if len(plain(header)) > 1 and is_unit(header) else "unknown")


def is_statistic(header: str) -> bool:
    """`Std dev`, `Start time` and `Station time` are figures about times, and no task's own time."""
    station_time = f"{words('station').pattern} {words('time').pattern}"
    return has_word(header, "statistic") or is_output(header) or bool(re.search(station_time, plain(header)))


def is_output(header: str) -> bool:
    """`Pcs/hour` and `UPH` count the units that are made in an hour. `Time/h` is a time in hours."""
    text = plain(header.replace("/", " per "))
    made, found = re.subn(f"{words('per').pattern} {words('h').pattern}", "", text)
    return bool(found or has_word(text, "output")) and not has_word(made, "time", "work")


def unit_of(header: str) -> str:
    """The unit that a header names. In `Min time` and `Operator's time` the word is not one."""
    text = plain(re.sub(r"['’]s\b", "", header))
    text = re.sub(r"\bss$", "s", re.sub(r"^min (?=\w)|\b(?:hh? )?(?:mm?|min) (?=ss?\b|sec\b)", "", text))
    found = next((unit for unit in _UNITS if words(unit).search(text)), "")
    return found or ("min" if {"sam", "smv"} & set(text.split()) else "")


def has_maximum(titles: Iterable[str]) -> bool:
    """Beside a maximum, `min` is no unit."""
    return any("max" in plain(title).split() for title in titles)


def without_unit(header: str) -> str:
    """`Push (s)` is `Push`."""
    return " ".join(
        re.sub(r"[(\[]([^()\[\]]*)[)\]]", lambda m: "" if is_unit(m[1]) else m[0], header).split()
    )


def names_a_unit(header: str) -> bool:
    """`Labour (s)` and `work_sec` do. `Part(s)`, `Min stock`, `Size S` and `Pieces per hour` do not."""
    if re.search(r"\w\(s\)", header):
        return False
    if bracket := re.search(r"[(\[]([^()\[\]/]+)(?:/[^()\[\]]*)?[)\]]", header):
        return is_unit(bracket[1].removeprefix("in "))
    *before, last = ["", *plain(header).split()]
    is_rate = "/" in header or is_word(before[-1] if before else "", "per")
    return is_unit(last) and not is_rate and (len(last) > 1 or header.endswith(("_s", " in s")))


def is_unit(text: str) -> bool:
    return is_word(text, *_UNITS)


def is_total(text: str) -> bool:
    """`Total time (s)` is, and `Total inspection` is not."""
    return is_label(text, "total", "time", "beside_total")


def is_pace(text: str) -> bool:
    """Whether a text is a label such as `Cycle time (s)`."""
    return is_label(re.sub(r" \d.*", "", plain(text)), "pace", "time", "beside_total")


def usual_attribute(header: str) -> str:
    """`M/C type` is the attribute `machine`. `Machine time` and `No. of machines` are none."""
    rest = words("beside_attribute").sub("", plain(header))
    notes = (name for name in SHEET_NOTES if is_label(header, name, "beside_note") and not unit_of(header))
    return next((name for name in _ATTRIBUTES if is_word(rest, name)), next(notes, ""))


def is_volume(text: str) -> bool:
    """Whether a text labels the row of the product models' volumes, as `Mix (%)` does."""
    return is_label(text, "volume", "model", "time", "beside_total")


def is_error(text: str) -> bool:
    """Whether a text is what a broken formula leaves in an export."""
    return bool(re.fullmatch(r"#[A-Z/0]+[!?]|#N/A", text))


def is_note(text: str) -> bool:
    return bool(words("note").match(plain(text))) or is_pace(text)


def is_none(text: str) -> bool:
    """Whether a cell says that there is nothing. A question mark does not."""
    return bool(re.fullmatch(r"[-–—−_./\[\](){}∅Øø\s]*|0(?:[.,]0+)?|-1|\[0\]", text)) or (
        not text.startswith("#") and is_word(text, "none")
    )
