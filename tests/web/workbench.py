"""A real `tdalbpc serve` on a free port of loopback, and its page as a user works it."""

import os
import shutil
import signal
import subprocess
import sys
import time

import httpx
from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.common.by import By

PATIENCE = 120  # seconds, for a busy machine; nothing waits this long unless it fails
CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
QUIET_FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage"),
]

# Selenium cannot drag a file in from the desktop, so the event is made from the file's bytes.
DROP_FILE = """
const transfer = new DataTransfer();
transfer.items.add(new File([new Uint8Array(arguments[1])], arguments[0]));
const properties = { dataTransfer: transfer, bubbles: true, cancelable: true };
document.body.dispatchEvent(new DragEvent("drop", properties));
"""
# A headless browser has no clipboard that a test could fill.
PASTE = """
const clipboardData = new DataTransfer();
clipboardData.setData("text/plain", arguments[1]);
document.activeElement.dispatchEvent(new ClipboardEvent(arguments[0], { clipboardData, bubbles: true }));
return clipboardData.getData("text/plain");
"""
# The rows of the grid that are in view, each with its cells by their column's title.
CELLS = """
const titles = [...document.querySelectorAll("#grid .tabulator-col-title")].map((title) => title.textContent);
const cells = (row) => [...row.querySelectorAll(".tabulator-cell")];
return [...document.querySelectorAll("#grid .tabulator-row")].map((row) =>
  Object.fromEntries(cells(row).map((cell, at) => [titles[at], [cell.textContent, cell]]).slice(1)));
"""
STATIONS = """
const tasks = (station) => [...station.querySelectorAll(".step")].map((step) => step.dataset.task);
return [...document.querySelectorAll("#chart g.station:has(.ground)")].map(tasks);
"""


def until(condition):
    """The first true value of `condition`. The page may draw an element anew while it is being looked at."""
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        try:
            if value := condition():
                return value
        except StaleElementReferenceException:
            continue
        time.sleep(0.02)
    raise TimeoutError("the condition never held")


class Server:
    def __init__(self, folder, *arguments, open_browser=False):
        command = [sys.executable, "-m", "tdalbpc", "serve", *map(str, arguments)]
        command += [] if open_browser else ["--no-browser"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        self.process = subprocess.Popen(command, cwd=folder, **pipes)
        self.url = self.process.stdout.readline().strip()
        assert self.url, self.process.stderr.read()
        self.client = httpx.Client(base_url=self.url, trust_env=False, timeout=PATIENCE)
        self.errors = None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        assert "Traceback" not in self.end()

    def post(self, action, **arguments):
        return self.client.post(f"do/{action}", json=arguments)

    def do(self, action, **arguments):
        return self.post(action, **arguments).raise_for_status().json()

    def state(self):
        return self.client.post("ask/state", json={"revision": -1}).json()

    def kill(self):
        self.process.kill()
        self.end()

    def end(self):
        """Press Ctrl-C, and return what was written to standard error."""
        if self.errors is None:
            self.client.close()
            self.process.send_signal(signal.SIGINT)
            try:
                self.errors = self.process.communicate(timeout=PATIENCE)[1]
            finally:
                self.process.kill()
        return self.errors


class Page:
    def __init__(self, browser, url):
        self.browser = browser
        browser.get(url)

    def all(self, selector):
        return self.browser.find_elements(By.CSS_SELECTOR, selector)

    def find(self, selector):
        return until(lambda: next((e for e in self.all(selector) if e.is_displayed()), None))

    def click(self, selector):
        until(lambda: self.find(f"{selector}:not(:disabled)").click() is None)

    def shows(self, selector, words):
        until(lambda: any(words in element.text for element in self.all(selector)))

    def hides(self, selector):
        until(lambda: not any(element.is_displayed() for element in self.all(selector)))

    def spec(self):
        return self.all("#text")[0].get_property("value")

    def orders(self):
        return [" ".join(tasks) for tasks in self.browser.execute_script(STATIONS)]

    def column(self, title):
        """Without the blank row."""
        rows = self.browser.execute_script(CELLS)
        return [row[title][0] for row in rows if title in row and any(text for text, _ in row.values())]

    def select_cell(self, row, title):
        """`row` is an id, or "" for the blank row, or an index."""

        def clicked():
            rows = [cells for cells in self.browser.execute_script(CELLS) if title in cells]
            for at, cells in enumerate(rows):
                if row in (at, *(cells[id][0] for id in ("Task", "Operator", "Work", "Name") if id in cells)):
                    self.browser.execute_script(
                        "arguments[0].scrollIntoView({ block: 'nearest' })", cells[title][1]
                    )
                    return cells[title][1].click() is None

        until(clicked)

    def type_in(self, row, title, *keys):
        self.select_cell(row, title)
        self.press(*keys, Keys.ENTER)

    def paste(self, text):
        self.browser.execute_script(PASTE, "paste", text)

    def copy(self):
        return self.browser.execute_script(PASTE, "copy", "")

    def show(self, pane):
        """A grid by its name, or the text."""
        if self.find(f"#show-{pane}").get_attribute("aria-pressed") != "true":
            self.click(f"#show-{pane}")

    def download(self, what, path):
        path.unlink(missing_ok=True)
        self.click("#download")
        self.click(f"#{what}")
        until(lambda: path.exists() and path.stat().st_size)
        return path

    def stations(self):
        return [set(tasks) for tasks in self.browser.execute_script(STATIONS)]

    def press(self, *keys):
        ActionChains(self.browser).send_keys(*keys).perform()

    def press_control(self, key):
        ActionChains(self.browser).key_down(Keys.CONTROL).send_keys(key).key_up(Keys.CONTROL).perform()

    def fill_in(self, selector, text):
        self.click(selector)
        self.press_control("a")
        self.press(text, Keys.TAB)

    def append(self, text):
        """Type at the end of the spec."""
        until(self.spec)
        self.show("text")
        self.browser.execute_script("arguments[0].focus({ preventScroll: true })", self.find("#text"))
        self.press_control(Keys.END)
        self.press(text)

    def drop_file(self, path):
        self.find("main")
        self.browser.execute_script(DROP_FILE, path.name, list(path.read_bytes()))

    def step(self, task, station=None):
        """Once the chart has been fitted to its pane."""
        at = f'[data-station="{station}"]' * bool(station)
        return self.find(f'#chart[aria-busy="false"] .step[data-task="{task}"]{at}')

    def hold(self, task, station=None):
        step = self.step(task, station)
        self.browser.execute_script(
            "arguments[0].scrollIntoView({ block: 'center', inline: 'center' })", step
        )
        self.pick_up(step)

    def pick_up(self, element):
        ActionChains(self.browser, duration=0).click_and_hold(element).move_by_offset(6, 0).perform()

    def target(self, station, leg="in", within="#chart"):
        """A place to drop the held task, once it has been judged."""
        return self.find(f'{within} .target[data-to="{station}"][data-leg="{leg}"][data-sign]')

    def sign(self, station, leg="in"):
        return self.target(station, leg, "#dock").get_attribute("data-sign")

    def drop_on(self, target):
        ActionChains(self.browser, duration=0).move_to_element(target).release().perform()

    def point_at(self, task, station=None):
        ActionChains(self.browser, duration=0).move_to_element(self.step(task, station)).perform()

    def let_go(self):
        ActionChains(self.browser, duration=0).release().perform()

    def drag(self, task, to, leg="in"):
        self.hold(task)
        self.drop_on(self.target(to, leg))
        self.step(task, to)


def start_chromium(folder):
    """At the size of a laptop's screen. `folder` takes the profile and the downloads."""
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    flags = ["--headless", "--window-size=1366,860", f"--user-data-dir={folder / 'profile'}", *QUIET_FLAGS]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium does not start as root without it
    for flag in flags:
        options.add_argument(flag)
    options.add_experimental_option("prefs", {"download.default_directory": str(folder)})
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    return webdriver.Chrome(options, webdriver.ChromeService(DRIVER))
