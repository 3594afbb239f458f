"""Reads the files that tasks name as their `picture`, so that a page can hold them.

A spec may come from anyone, and its report may go to anyone. So only images in the spec's folder are read.
A photograph is encoded afresh, which leaves behind all of the file but its pixels. A drawing is refused if it
has a script or refers to another file, although a browser would run and fetch nothing for an `img`.
"""

import os
import re
import warnings
from base64 import b64encode
from io import BytesIO
from pathlib import Path, PureWindowsPath
from typing import NamedTuple
from xml.parsers import expat

from tdalbpc.errors import InputError, TdalbpcWarning
from tdalbpc.line import Line
from tdalbpc.reports import words
from tdalbpc.reports.steps import attribute_text

ATTRIBUTE = "picture"
FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP")
MAX_MEGABYTES, MAX_SVG_MEGABYTES, MAX_MEGAPIXELS = 20, 1, 64
LONGEST_SIDE = 900  # in pixels: 300 to the inch at the largest size in print
JPEG_QUALITY = 85
SVG_ASPECT = 4 / 3  # of the space for a drawing that has no viewBox
_NO_IMAGE = "it is not a PNG, JPEG, GIF, WebP, BMP or SVG image"
_TOO_MANY_PIXELS = f"it has more than {MAX_MEGAPIXELS} million pixels"
_OWN_PART = r"#|data:image/(?:png|jpeg|gif|webp)[;,]"
_FOREIGN_STYLE = re.compile(rf"@import|url\((?![\s'\"]*(?:{_OWN_PART}|data:font/))", re.IGNORECASE)


class Picture(NamedTuple):
    uri: str  # with the image itself
    aspect: float  # width over height


def pictures(line: Line, folder: Path | None) -> dict[str, Picture]:
    """By task. Each file that cannot be shown is left out, with one warning at the first task to name it."""
    tasks_of: dict[str, list[int]] = {}
    for number, task in enumerate(line.tasks):
        if name := attribute_text(task.attributes, ATTRIBUTE):
            tasks_of.setdefault(name, []).append(number)
    found: dict[str, Picture] = {}
    for name, tasks in tasks_of.items():
        origin = line.origins.get(("task", tasks[0]))
        home = folder or (Path(origin.file).parent if origin and os.path.isfile(origin.file) else None)
        try:
            picture = _read(home, name)
        except InputError as reason:
            place = f"{origin.file}:{origin.line}: " if origin else ""
            message = f"{place}the picture '{name}' of task '{line.tasks[tasks[0]].id}' is left out: {reason}"
            warnings.warn(words.printable(message), TdalbpcWarning, stacklevel=2)
        else:
            found |= {line.tasks[task].id: picture for task in tasks}
    return found


def _read(folder: Path | None, name: str) -> Picture:
    if folder is None:
        raise InputError("the line was not read from a file, so give `report` the `folder` with its pictures")
    if "://" in name or PureWindowsPath(name).anchor:
        raise InputError('name it from the spec\'s folder, as in "pictures/seal.jpg"')
    try:
        path = (folder / name.replace("\\", "/")).resolve()
        if not path.is_relative_to(folder.resolve()):
            raise InputError("it is outside the spec's folder")
        if not path.is_file():  # nor a pipe, which would never end
            raise InputError(f"there is no such file in {folder.resolve()}")
        is_svg = path.suffix.lower() == ".svg"
        megabytes = MAX_SVG_MEGABYTES if is_svg else MAX_MEGABYTES
        if path.stat().st_size > megabytes * 2**20:
            raise InputError(f"it is larger than {megabytes} MB")
        content = path.read_bytes()
    except (OSError, ValueError, RuntimeError) as error:  # the last two for a NUL, and for a loop of links
        raise InputError(f"it cannot be read ({getattr(error, 'strerror', None) or error})") from error
    return _drawing(content) if is_svg else _photograph(content)


def _photograph(content: bytes) -> Picture:
    from PIL import Image, ImageOps, UnidentifiedImageError

    try:
        with warnings.catch_warnings(action="ignore"), Image.open(BytesIO(content), formats=FORMATS) as given:
            if given.width * given.height > MAX_MEGAPIXELS * 10**6:
                raise InputError(_TOO_MANY_PIXELS)
            given.draft(None, (LONGEST_SIDE, LONGEST_SIDE))
            upright = ImageOps.exif_transpose(given)
    except UnidentifiedImageError as error:
        raise InputError(_NO_IMAGE) from error
    except Image.DecompressionBombError as error:
        raise InputError(_TOO_MANY_PIXELS) from error
    except (OSError, ValueError, SyntaxError) as error:
        raise InputError(f"the image is damaged ({error})") from error
    if upright.mode.startswith("I"):  # 16 bits of grey, which `convert` would clip to white
        upright = upright.point(lambda level: level / 256)
    small = upright.convert("RGBA")
    small.thumbnail((LONGEST_SIDE, LONGEST_SIDE))
    on_paper = Image.new("RGB", small.size, "white")
    on_paper.paste(small, mask=small)
    kind, stream = "png" if on_paper.getcolors() else "jpeg", BytesIO()  # few colours mean line art
    on_paper.save(stream, kind, quality=JPEG_QUALITY)
    return Picture(_uri(kind, stream.getvalue()), small.width / small.height)


def _drawing(content: bytes) -> Picture:
    elements: list[tuple[str, dict[str, str]]] = []
    texts: list[str] = []

    def refuse_extras(*_: object) -> None:
        raise InputError("the SVG has entities or a style sheet from elsewhere: save it as plain SVG or PNG")

    parser = expat.ParserCreate(namespace_separator=" ")
    parser.StartElementHandler = lambda tag, attributes: elements.append((tag, attributes))
    parser.CharacterDataHandler = texts.append
    parser.EntityDeclHandler = parser.ProcessingInstructionHandler = refuse_extras
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, LookupError, ValueError) as error:  # the last two for its encoding
        raise InputError(f"it is not an SVG image ({error})") from error
    if elements[0][0] != "http://www.w3.org/2000/svg svg":
        raise InputError('it is not an SVG image, which starts with <svg xmlns="http://www.w3.org/2000/svg">')
    _check_inert(elements, "".join(texts))
    try:
        _, _, width, height = map(float, elements[0][1].get("viewBox", "").replace(",", " ").split())
        aspect = width / height
    except (ValueError, ZeroDivisionError):
        aspect = SVG_ASPECT
    return Picture(_uri("svg+xml", content), aspect if aspect > 0 else SVG_ASPECT)


def _check_inert(elements: list[tuple[str, dict[str, str]]], text: str) -> None:
    tags = {tag.rpartition(" ")[2].lower() for tag, _ in elements}
    pairs = [(name.rpartition(" ")[2].lower(), value) for _, own in elements for name, value in own.items()]
    if "script" in tags or any(name.startswith("on") or "javascript:" in value for name, value in pairs):
        raise InputError("the SVG has a script")
    if "foreignobject" in tags:
        raise InputError("the SVG holds a web page (foreignObject): save it as PNG")
    links = (value for name, value in pairs if name in ("href", "src"))
    styles = (text, *(value for _, value in pairs))
    if not all(re.match(_OWN_PART, link) for link in links) or any(map(_FOREIGN_STYLE.search, styles)):
        raise InputError("the SVG refers to another file or address")


def _uri(kind: str, content: bytes) -> str:
    return f"data:image/{kind};base64,{b64encode(content).decode()}"
