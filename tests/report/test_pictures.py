"""Which files a page takes in as pictures, and what it says of the others."""

import os
from base64 import b64decode
from io import BytesIO
from pathlib import Path

import pytest
from PIL import ExifTags, Image

import tdalbpc
from tdalbpc.errors import TdalbpcWarning
from tests.report.lines import by_hand
from tests.report.pages import Page, sheet
from tests.support import run_cli

SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 4 3">{}</svg>'


@pytest.fixture(autouse=True)
def folders(tmp_path, monkeypatch):
    """The spec's folder is not the current one, which has an image of its own."""
    monkeypatch.chdir(tmp_path)
    Path("line/photos").mkdir(parents=True)
    for path in ("private.png", "line/photos/a b.png"):
        Image.new("RGB", (40, 30), "red").save(path)


def spec_with(name):
    quoted = name.replace("\\", "\\\\")
    Path("line/a.tda").write_text(f'cycle 9\ntask a 1 with picture "{quoted}"\n', "utf-8")
    return Path("line/a.tda")


def page(line, **options):
    return tdalbpc.report(line, by_hand(line, "a"), **options).html()


def images(html):
    return [b64decode(value.partition(",")[2]) for name, value in Page(html).attributes if name == "src"]


def shown(name):
    (content,) = images(page(tdalbpc.load(spec_with(name))))
    return content


def refusal(name):
    with pytest.warns(
        TdalbpcWarning, match=r"^line.a\.tda:2: the picture .* of task 'a' is left out"
    ) as said:
        html = page(tdalbpc.load(spec_with(name)))
    assert not images(html) and "picture not shown" in sheet(html, 1) and len(said) == 1
    return str(said[0].message)


@pytest.mark.parametrize("name", ["photos/a b.png", "photos\\a b.png", "photos/../photos/a b.png"])
def test_a_picture_is_found_from_the_specs_folder(name):
    assert Image.open(BytesIO(shown(name))).getpixel((0, 0)) == (255, 0, 0)


@pytest.mark.parametrize(
    ("name", "mode", "colour", "grey"),
    [
        ("a.gif", "L", 90, 90),
        ("a.bmp", "1", 0, 0),
        ("a.webp", "RGBA", (0, 0, 0, 0), 255),
        ("a.jpg", "CMYK", (0, 0, 0, 255), 0),
        ("a.png", "I;16", 2**15, 128),
    ],
)
def test_every_format_looks_as_it_would_on_paper(name, mode, colour, grey):
    Image.new(mode, (8, 8), colour).save(f"line/{name}")
    assert Image.open(BytesIO(shown(name))).getpixel((0, 0)) == pytest.approx((grey,) * 3, abs=2)


def test_a_photograph_is_upright_and_small_and_keeps_only_its_pixels():
    exif = Image.Exif()
    exif.update({ExifTags.Base.Orientation: 6, ExifTags.Base.Artist: "SECRET"})
    Image.new("RGB", (2000, 1000)).save("line/a.jpg", exif=exif, comment="SECRET")
    Path("line/a.jpg").write_bytes(Path("line/a.jpg").read_bytes() + b"SECRET")
    content = shown("a.jpg")
    assert Image.open(BytesIO(content)).size == (450, 900) and b"SECRET" not in content


def test_a_plain_drawing_is_shown():
    drawing = SVG.format('<path id="p" fill="url( \'#g\')"/><use href="#p"/><text>on</text>')
    Path("line/a.svg").write_text(drawing)
    assert shown("a.svg") == drawing.encode()


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("../private.png", "outside the spec's folder"),
        ("..\\private.png", "outside the spec's folder"),
        ("photos/../../none.png", "outside the spec's folder"),
        ("/private.png", "name it from the spec's folder"),
        ("C:\\private.png", "name it from the spec's folder"),
        ("file:///private.png", "name it from the spec's folder"),
        ("private.png", "no such file"),
        ("photos", "no such file"),
        ("'><script>.png", "no such file"),
        ("a.tda", "not a PNG"),
    ],
)
def test_a_bad_name_is_refused(name, reason):
    assert reason in refusal(name)


@pytest.mark.skipif(os.name == "nt", reason="needs links and pipes")
def test_links_must_stay_in_the_folder():
    for link, target in {"out.png": "../private.png", "up": "..", "loop": "loop", "in": "photos"}.items():
        Path("line", link).symlink_to(target)
    os.mkfifo("line/pipe.png")
    assert "outside" in refusal("out.png") and "outside" in refusal("up/private.png")
    assert refusal("loop") and refusal("pipe.png") and refusal("x" * 5000) and shown("in/a b.png")


@pytest.mark.parametrize(
    ("drawing", "reason"),
    [
        (SVG.format("<script>alert(1)</script>"), "has a script"),
        (SVG.format('<s:script xmlns:s="http://www.w3.org/2000/svg"/>'), "has a script"),
        (SVG.format('<g onload="alert(1)"/>'), "has a script"),
        (SVG.format('<a href="javascript:alert(1)"/>'), "has a script"),
        (SVG.format("<foreignObject/>"), "holds a web page"),
        (SVG.format('<image href="../private.png"/>'), "refers to another file"),
        (SVG.format('<style>@import "a.css";</style>'), "refers to another file"),
        (SVG.format('<g style="fill: url(b.svg#x)"/>'), "refers to another file"),
        ('<!DOCTYPE svg [<!ENTITY a "b">]>' + SVG.format("&a;"), "has entities"),
        ('<?xml version="1.0" encoding="none"?>' + SVG, "not an SVG"),
        ("<html/>", "not an SVG"),
        ("", "not an SVG"),
    ],
)
def test_a_drawing_that_is_more_than_a_drawing_is_refused(drawing, reason):
    Path("line/a.svg").write_text(drawing)
    assert reason in refusal("a.svg")


def test_damaged_and_huge_files_are_refused():
    Path("line/cut.png").write_bytes(Path("private.png").read_bytes()[:-40])
    Path("line/svg.png").write_text(SVG.format("<script/>"))
    Image.new("1", (9000, 9000)).save("line/wide.png")
    for name in ("big.jpg", "big.svg"):
        with Path("line", name).open("wb") as stream:
            stream.truncate(21 * 2**20)
    assert "damaged" in refusal("cut.png") and "not a PNG" in refusal("svg.png")
    assert "64 million pixels" in refusal("wide.png")
    assert "larger than 20 MB" in refusal("big.jpg") and "larger than 1 MB" in refusal("big.svg")


def test_a_line_from_text_has_no_folder_unless_it_is_given_one():
    line = tdalbpc.loads("cycle 9\ntask a 1 with picture private.png")
    with pytest.warns(TdalbpcWarning, match="give `report` the `folder`"):
        assert not images(page(line))
    assert images(page(line, folder="."))


@pytest.mark.parametrize("command", ["report", "solve"])
def test_the_commands_show_pictures_and_warn_of_the_others(command):
    Path("line/a.csv").write_text(
        "id,name,time,after,Picture\na,Fit,1,,photos/a b.png\nb,Test,1,a,none.png\n"
    )
    result = run_cli(command, "line/a.csv", "--cycle", 9, "--attribute", "Picture", "-o", "page.html")
    assert result.exit_code == 0 and "a.csv:3: the picture 'none.png'" in result.stderr
    assert len(images(Path("page.html").read_text("utf-8"))) == 1
