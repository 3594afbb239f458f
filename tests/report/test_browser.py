"""Opens the page in headless Chromium and measures what it draws."""

import json
import os
import re
import shutil
import subprocess

import pytest
from PIL import Image

from tdalbpc.errors import TdalbpcWarning
from tdalbpc.importers import load
from tdalbpc.reports.report import report
from tests.report.lines import by_hand, filled_line, many_models, odd_line, planned, seat_cell, with_ids
from tests.report.sheet_lines import even_line, long_station, wordy
from tests.support import ROOT

FLAGS = (
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--window-size=1100,900"),
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
)
MEASURE = """<script>
const labels = [...document.querySelectorAll(".drawing g.step text")];
const spills = label => {
  const text = label.getBBox(), box = label.parentNode.querySelector("rect").getBBox();
  return text.width > box.width + 8 || text.y < box.y - 4 || text.y + text.height > box.y + box.height + 4;
};
document.body.textContent = "MEASURED" + JSON.stringify({
  labels: labels.length,
  spilt: labels.filter(spills).map(label => label.textContent),
  smallest: Math.min(...labels.map(label => label.getBoundingClientRect().height)),
  sideways: document.documentElement.scrollWidth > window.innerWidth,
});
</script>"""


def browse(folder, html, *flags):
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    (page := folder / "page.html").write_text(html, "utf-8")
    command = [chromium, *FLAGS, f"--user-data-dir={folder / 'profile'}", *flags, page.as_uri()]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=120).stdout


@pytest.mark.parametrize(
    ("line", "plan"),
    [filled_line(300, 120), odd_line(), seat_cell(), many_models(7)],
    ids=["300", "odd", "U", "7 models"],
)
def test_labels_are_legible_and_stay_in_their_boxes(tmp_path, line, plan):
    # The page's own policy forbids every script, the measuring one too.
    html = re.sub(r'<meta http-equiv="Content-Security-Policy".*', "", report(line, plan).html())
    found = json.loads(re.search(r"MEASURED(\{.*\})", browse(tmp_path, html + MEASURE, "--dump-dom"))[1])
    assert found["labels"] > 2 * len(line.tasks)
    assert found["smallest"] >= 10
    assert (found["spilt"], found["sideways"]) == ([], False)


def printed_pages(folder, parts, paper, style=""):
    """Of the parts of several reports, printed as one page with a report's styles."""
    head = report(*seat_cell()).html().partition("</head>")[0]
    html = f"{head}<style>@page {{ size: {paper} }} {style}</style></head><body>{''.join(parts)}"
    browse(folder, html, f"--print-to-pdf={folder / 'page.pdf'}")
    return len(re.findall(rb"/Type /Page\b", (folder / "page.pdf").read_bytes()))


def lamp():
    line = load(ROOT / "specs" / "desk-lamp" / "desk-lamp.tda")
    return line, with_ids(by_hand(line, "weight screws arm", "wires dimmer test"), "L10", "L20")


@pytest.mark.slow
@pytest.mark.parametrize(("paper", "font"), [("A4", "Arial"), ("letter", "DejaVu Sans")])
def test_no_page_of_a_sheet_runs_over(tmp_path, paper, font):
    lines = [lamp(), seat_cell(), wordy(), odd_line(), long_station(2), long_station(30), many_models(8)]
    pages = "".join(report(*each).html() for each in (*lines, filled_line(12, 120)))
    parts = re.findall(r'<section class="sheet".*?</section>', pages, re.DOTALL)
    assert len(parts) > len(lines)
    assert printed_pages(tmp_path, parts, paper, f'.sheet {{ font-family: "{font}" }}') == len(parts)


@pytest.mark.slow
def test_the_chart_of_20_stations_fits_one_page(tmp_path):
    """On Letter, which is wider than A4 and so makes the chart taller, and is shorter too."""
    shapes = [(20, 3, 0), (20, 3, 2), (20, 2, 8), (20, 2, 12), (11, 30, 0), (1, 30, 2)]
    pages = "".join(report(*even_line(*shape)).html() for shape in shapes)
    parts = re.findall(r'<section class="together">\s*<h2 id="loads">.*?</section>', pages, re.DOTALL)
    assert printed_pages(tmp_path, parts, "letter", "section { break-before: page }") == len(shapes)


@pytest.mark.slow
def test_pictures_show_under_the_pages_policy_and_steps_are_large(tmp_path):
    Image.new("RGB", (40, 30), "red").save(tmp_path / "a.png")
    (tmp_path / "b.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" width="50" height="9"/>')
    (tmp_path / "c.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" onload="alert(1)"/>')
    spec = "cycle 9\ntask a 1 with picture a.png\ntask b 1 with picture b.svg\ntask c 1 with picture c.svg"
    with pytest.warns(TdalbpcWarning, match="has a script"):
        html = report(*planned(spec, "a b c"), folder=tmp_path).html()
    measure = """<script nonce="test">onload = () => document.body.textContent = "MEASURED" + JSON.stringify({
      widths: [...document.images].map(image => image.naturalWidth),
      pixels: parseFloat(getComputedStyle(document.querySelector(".what")).fontSize),
    })</script>"""
    html = html.replace("default-src 'none';", "default-src 'none'; script-src 'nonce-test';") + measure
    found = json.loads(re.search(r"MEASURED(\{.*\})", browse(tmp_path, html, "--dump-dom"))[1])
    assert found["widths"] == [40, 50] and found["pixels"] >= 24
