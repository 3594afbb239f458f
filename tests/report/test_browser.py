"""Opens the page in headless Chromium and measures what it draws."""

import json
import os
import re
import shutil
import subprocess

import pytest

from tdalbpc.reports.report import report
from tests.report.lines import filled_line, many_models, odd_line, seat_cell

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


def test_each_station_prints_on_its_own_page(tmp_path):
    line, plan = filled_line(10, 60)
    browse(tmp_path, report(line, plan).html(), f"--print-to-pdf={tmp_path / 'page.pdf'}")
    pages = len(re.findall(rb"/Type /Page\b", (tmp_path / "page.pdf").read_bytes()))
    assert 1 <= pages - plan.stations <= 2
