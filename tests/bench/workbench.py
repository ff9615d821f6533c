"""The workbench in Chromium: from a click to the new colours, and panning."""

import random
import statistics
import subprocess
import time
from contextlib import contextmanager

import psutil

from tests.bench.measuring import NETREL, ROOT, SCRATCH, grid_folder, row

EDITS = 50
CAPACITY = ("--set", "capacity.max_loading_percent=100")

# The seconds until the grid is drawn in its new colours, and until nothing is left to draw. Nothing if it is refused.
CLICK = """async (key) => {
  const moment = workbench.view.moment, start = performance.now(), times = [];
  document.querySelector(`#panel [data-key="${key}"]`).click();
  do {
    await workbench.queue;
    await new Promise(requestAnimationFrame);
    workbench.stage.view.context.getImageData(0, 0, 1, 1);
    times.push((performance.now() - start) / 1000);
  } while (workbench.waiting);
  return workbench.view.moment > moment ? [times[0], times.at(-1)] : null;
}"""
PAN = """async () => {
  const { view } = workbench.stage, times = [];
  for (let step = 0; step < 60; step++) {
    const start = performance.now();
    view.pan([step < 30 ? 4 : -4, 0]);
    await new Promise(requestAnimationFrame);
    view.context.getImageData(0, 0, 1, 1);
    times.push((performance.now() - start) / 1000);
  }
  return times;
}"""


@contextmanager
def _page(*arguments):
    from playwright.sync_api import sync_playwright

    from tests.browser import CHROMIUM

    command = [*NETREL, "open", *arguments, "--no-browser", "--out", SCRATCH / f"options {time.time()}"]
    server = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True, cwd=ROOT)
    try:
        with sync_playwright() as playwright:
            page = playwright.chromium.launch(executable_path=CHROMIUM).new_page(
                viewport={"width": 1440, "height": 860}
            )
            page.goto(server.stdout.readline())
            page.wait_for_selector("#panel h2", timeout=300_000)
            page.idle = lambda: _wait_until_idle(psutil.Process(server.pid))
            page.idle()
            yield page
    finally:
        server.terminate()
        server.wait()


def _wait_until_idle(process):
    while process.cpu_percent(0.1) > 20:
        pass


def _clicks(page):
    """Open points are moved, and switches made breakers or given remote control, all in one option."""
    choose, times = random.Random(1), []
    while len(times) < EDITS:
        ends = page.evaluate("workbench.study['end.open']")
        page.evaluate("(end) => workbench.choose({ end }, { moveThere: true })", choose.choice(ends))
        page.idle()
        if not (places := page.locator("#panel tbody button:visible").all()):
            continue
        key = choose.choice(places).get_attribute("data-key")
        if len(times) % 2:
            page.evaluate("(end) => workbench.choose({ end })", int(key.split()[1]))
            key = choose.choice(["breaker", "remote"])
        page.click("[data-zoom=all]")
        page.idle()
        times += filter(None, [page.evaluate(CLICK, key)])
    return times


def _median_and_slowest(times):
    return f"{statistics.median(times):.3f} s; slowest {max(times):.3f} s"


def workbench():
    prices = ("--settings", "networks/example_prices.toml")
    for name, arguments, target in (
        ("town", ("networks/town", *prices), 0.1),
        ("10,000 stations", (grid_folder(10_000), *prices), 0.3),
        ("10,000 stations with capacity", (grid_folder(10_000), *prices, *CAPACITY), 1),
    ):
        for layout in ("Map", "Diagram"):
            with _page(*arguments) as page:
                page.click(f"#layouts :text('{layout}')")
                times, until_done = zip(*_clicks(page), strict=True)
                what = f"Workbench, click to colours, {name}, {layout.lower()}"
                row(what, _median_and_slowest(times), f"{target} s", max(times) <= target)
                if layout == "Diagram":
                    row("The same, until its symbols are redrawn", _median_and_slowest(until_done))
                if name == "10,000 stations":
                    frames = page.evaluate(PAN)
                    what = f"Workbench, a frame of panning, {name}, {layout.lower()}"
                    row(what, _median_and_slowest(frames), "30 a second", statistics.median(frames) <= 1 / 30)
