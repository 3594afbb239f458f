"""Names and texts, with and without their quotes."""

import re
import unicodedata

OPENING_QUOTES = '"“”„'

_ESCAPES = {'"': '\\"', "\\": "\\\\", "\n": "\\n", "\r": "\\r", "\t": "\\t"}
_UNESCAPES = {escape: character for character, escape in _ESCAPES.items()}
_ESCAPE = re.compile(r'\\(?:["\\nrt]|u(?![dD][89a-fA-F])[0-9a-fA-F]{4})')


def is_name_character(character: str) -> bool:
    # Persian and Indic scripts write the two joiners inside words.
    return character in "_.-\u200c\u200d" or unicodedata.category(character)[0] in "LMN"


def name(text: str) -> str:
    """A task id as a spec writes it: in quotes only if it needs them."""
    return text if text and all(map(is_name_character, text)) else quote(text)


def station_id(text: str) -> str:
    """The same for a station's id, whose dots must not run into those of a range."""
    return quote(text) if ".." in f".{text}." else name(text)


def quote(text: str) -> str:
    return '"' + "".join(map(_escape, text)) + '"'


def unquote(quoted: str) -> str:
    """A backslash that begins no escape stands for itself."""
    text = _ESCAPE.sub(lambda match: _UNESCAPES.get(match[0]) or chr(int(match[0][2:], 16)), quoted[1:-1])
    return unicodedata.normalize("NFC", text)


def _escape(character: str) -> str:
    if character in _ESCAPES:
        return _ESCAPES[character]
    return character if character.isprintable() or ord(character) > 0xFFFF else f"\\u{ord(character):04x}"
