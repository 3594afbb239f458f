"""Times `tdalbpc serve` in Chromium: from a drop, or an edit in the grid, to its verdict and the new chart.

Needs the extra `test`, and Chromium with its driver.
"""

import argparse
import os
import random
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from statistics import median

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from selenium.webdriver import Keys

import tdalbpc
from tdalbpc.search import compiled
from tests.web.workbench import Page, Server, start_chromium, until

TRIALS = 7
PAUSE = 0.5  # seconds between two edits
# A timer that is set within a frame runs once that frame has been painted.
STOPWATCH = """
window.times = {};
document.addEventListener(arguments[0], ({ timeStamp }) => {
  for (const id of ["headline", "chart"]) {
    const stop = () => (times[id] = performance.now() - timeStamp);
    const observer = new MutationObserver(() => {
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(stop));
    });
    observer.observe(document.getElementById(id), { childList: true });
  }
}, { once: true, capture: true });
"""
TIMES = "return times.headline && times.chart && [times.headline, times.chart]"
KINDS = {
    "plain": "cycle 150",
    "models, parallel stations and a U": "cycle 150\nmodel base 3\nmodel lux 1\nparallel 2\nlayout u",
}


def spec(tasks: int, head: str) -> str:
    """Each task has a description and up to two predecessors, and every tenth may be divided."""
    rng, lines = random.Random(1), ["unit s", head]
    for task in range(tasks):
        before = [f"t{other}" for other in rng.sample(range(max(task - 20, 0), task), min(task, 2))]
        half = rng.randint(3, 20)
        lines.append(
            f'task t{task} {2 * half} "Fit part {task}"' + f" after {', '.join(before)}" * bool(before)
        )
        if task % 10 == 0:
            lines.append(f"split t{task} into {half}, {half} penalty 1")
        elif task % 10 == 5 and "model" in head:
            lines.append(f"time t{task} {half} for lux")
    return "\n".join(lines) + "\n"


def drop_times(page: Page, plan: tdalbpc.Plan) -> list[list[float]]:
    """Each task is dropped three stations further on, as soon as that station shows its verdict."""
    times = []
    for station in random.Random(1).sample(plan.plan[:-3], TRIALS):
        page.hold(station.tasks[0].id)
        target = page.target(station.number + 3, within="#dock")
        page.browser.execute_script(STOPWATCH, "pointerup")
        page.drop_on(target)
        times.append(until(lambda: page.browser.execute_script(TIMES)))
    return times


def edit_times(page: Page) -> list[list[float]]:
    """Each of the first tasks that cannot be divided gets a time that overloads its station."""
    times = []
    page.step("t0")
    page.select_cell("t1", "Time (s)")
    for trial in range(TRIALS):
        page.press(str(140 + trial))
        page.browser.execute_script(STOPWATCH, "keydown")
        page.press(Keys.ENTER)
        times.append(until(lambda: page.browser.execute_script(TIMES)))
        time.sleep(PAUSE)
    return times


def measure(tasks: int, folder: Path) -> None:
    compiled.load_now(print)  # or the search would be compiled in the background while we measure
    os.environ["XDG_STATE_HOME"] = str(folder)  # for the recovery copies
    with start_chromium(folder) as browser:
        for title, head in KINDS.items():
            (folder / "line.tda").write_text(spec(tasks, head), "utf-8")
            plan = tdalbpc.solve(tdalbpc.load(folder / "line.tda"), time_limit=1)
            (folder / "line.plan.json").write_text(tdalbpc.plan_to_json(plan), "utf-8")
            print(f"{title}: {tasks} tasks at {plan.stations} stations")
            for action, timed in (("drop", partial(drop_times, plan=plan)), ("edit", edit_times)):
                with Server(folder, "line.tda") as server:
                    times = timed(Page(browser, server.url))
                    server.do("save_as", name=f"{title} {action}")  # or the next would be offered this work
                for what, figures in zip(("verdict", "chart"), zip(*times, strict=True), strict=True):
                    print(f"  {action}, {what}: median {median(figures):.0f} ms, most {max(figures):.0f} ms")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tasks", type=int, default=300)
    with tempfile.TemporaryDirectory() as scratch:
        measure(parser.parse_args().tasks, Path(scratch))
