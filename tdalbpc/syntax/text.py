"""Turns a file into clean lines, however it was saved, and finds their parts again in the written text."""

import codecs
import os
import re
import unicodedata
import warnings
from collections.abc import Iterator

from tdalbpc.errors import Diagnostic, InputError, SpecError, TdalbpcWarning
from tdalbpc.limits import MAX_FILE_BYTES

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
LINE_END = re.compile("\r{0,2}\n|[\r\x85\u2028\u2029]")
_SPACE = re.compile(r"[^\S \n]")
# A stray byte-order mark, zero-width spaces, direction marks, a soft hyphen, and the end of a DOS file.
INVISIBLE = re.compile("[\ufeff\u200b\u2060\u200e\u200f\xad\x1a]")
_BLOCK = 2**20  # characters
# A line end before cleaning, when what cannot be seen may still stand inside it.
_WRITTEN_LINE_END = re.compile(f"(?:\r{INVISIBLE.pattern}*){{0,2}}\n|{LINE_END.pattern}")


def read_bytes(file: str) -> bytes:
    """The content of an input file, refused if it is over the size limit."""
    try:
        with open(file, "rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror}") from None
    check_size(len(data), file)
    return data


def read_text(path: str | os.PathLike[str], encoding: str | None = None, *, warn: bool = True) -> str:
    file = os.fspath(path)
    return text_of(file, read_bytes(file), encoding, warn=warn)


def text_of(file: str, data: bytes, encoding: str | None = None, *, warn: bool = True) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, or in the encoding that is named.

    Windows-1252 is a guess, and with `warn` it is remarked on where a letter depends on it.
    """
    try:
        text = data.decode(encoding).removeprefix("\ufeff") if encoding else _decode(data, file, warn)
    except LookupError:
        raise InputError(f"unknown encoding '{encoding}'") from None
    except UnicodeDecodeError as error:
        raise _not_text(file, f"byte {error.start + 1} is not valid {error.encoding.upper()}") from None
    text = text.rstrip("\0")
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise _not_text(file, f"this is not a text file: line {line} holds a zero byte")
    return text


def check_size(size: int, file: str) -> None:
    if size > MAX_FILE_BYTES:
        message = f"the file is larger than the limit of {MAX_FILE_BYTES // 2**20} MB"
        raise SpecError(Diagnostic("E401", message, place=file))


def clean_lines(text: str) -> list[str]:
    """The lines in NFC, with every kind of space made plain and what cannot be seen removed."""
    text = _SPACE.sub(" ", LINE_END.sub("\n", INVISIBLE.sub("", text)))
    return [line.rstrip() for line in unicodedata.normalize("NFC", text).split("\n")]


def usual_newline(text: str) -> str:
    """The line end that most of its lines have."""
    return "\r\n" if 2 * text.count("\r\n") > text.count("\n") else "\n"


def each_clean_line(text: str) -> Iterator[str]:
    """The same lines, cleaned a block at a time, for a reader that may stop early."""
    start = 0
    while end := LINE_END.search(text, start + _BLOCK):
        yield from clean_lines(text[start : end.end()])[:-1]
        start = end.end()
    yield from clean_lines(text[start:])


def _decode(data: bytes, file: str, warn: bool) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding)
    # UTF-16 without a mark shows itself by the zero byte beside each ASCII character.
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if abs(even - odd) > len(data[:2000]) // 8:
        return data.decode("utf-16-be" if even > odd else "utf-16-le")
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError:
        text = data.decode("cp1252", errors="replace")
    if warn and "\0" not in text:
        _refuse_damaged_utf8(data, file)
        _warn_of_guess(text, file)
    return text


def _refuse_damaged_utf8(data: bytes, file: str) -> None:
    """Read as Windows-1252 for the sake of a stray byte, all of its other letters would be garbled."""
    text = data.decode("utf-8", errors="replace")
    bad = text.count("\ufffd")
    good = len(text) - len(text.encode("ascii", errors="ignore")) - bad
    if good > bad:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise _not_text(file, f"the file is UTF-8, but line {line} holds a byte that is not")


def _warn_of_guess(text: str, file: str) -> None:
    # Code pages share their punctuation and differ in their letters, so only a letter is a guess.
    letter = re.search(r"[^\W\x00-\x7f]", text)
    if letter:
        line = text.count("\n", 0, letter.start()) + 1
        warnings.warn(
            f"{file} is not UTF-8 and was read as Windows-1252; "
            f"if the '{letter[0]}' on line {line} is wrong, save the file as UTF-8",
            TdalbpcWarning,
            stacklevel=2,
        )


def _not_text(file: str, message: str) -> SpecError:
    return SpecError(Diagnostic("E001", message, hint="save it as plain text in UTF-8", place=file))


def line_extents(text: str) -> list[tuple[int, int]]:
    """Where each of the clean lines starts and ends in the text, without its line end."""
    ends = list(_WRITTEN_LINE_END.finditer(text))
    starts, stops = [0, *(end.end() for end in ends)], [*(end.start() for end in ends), len(text)]
    return list(zip(starts, stops, strict=True))


def character_extents(line: str) -> list[tuple[int, int]]:
    """Where each character of a clean line starts and ends in the line as written."""
    extents = []
    for indices in _clusters(line):
        count = len(unicodedata.normalize("NFC", "".join(line[index] for index in indices)))
        starts = [indices[min(position, len(indices) - 1)] for position in range(count)]
        extents += [(start, start + 1) for start in starts[:-1]] + [(starts[-1], indices[-1] + 1)]
    return extents


def _clusters(line: str) -> Iterator[list[int]]:
    """The indices of the visible characters, in runs that NFC changes each by itself."""
    indices: list[int] = []
    for index, character in enumerate(line):
        if INVISIBLE.match(character):
            continue
        if indices and not _joins("".join(line[at] for at in indices[-3:]), character):
            yield indices
            indices = []
        indices.append(index)
    if indices:
        yield indices


def _joins(before: str, character: str) -> bool:
    """Whether a character is a combining mark, or composes with the few before it, as in Hangul."""
    if character.isascii():
        return False
    if unicodedata.combining(unicodedata.normalize("NFD", character)[0]):
        return True
    apart = unicodedata.normalize("NFC", before) + unicodedata.normalize("NFC", character)
    return unicodedata.normalize("NFC", before + character) != apart
