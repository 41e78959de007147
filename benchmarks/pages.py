"""Sliders and page loads in Chromium, against the same figures under `ipywidgets.interact`.

Run `python -m benchmarks.pages`, optionally with the names of some notebooks.
"""

import statistics
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import nbformat
import psutil
from playwright.sync_api import Page, expect, sync_playwright
from playwright.sync_api import TimeoutError as PlaywrightTimeout

from benchmarks.timing import duration
from frexplore.dashboard.servers import TEMPLATE
from frexplore.widgets import Explorer, Seed, Slider
from tests.lessons.catalogue import LESSONS
from tests.servers import CHROMIUM, CHROMIUM_FLAGS, Server, free_port, running

MOVES = 15
READING_MS, REST_MS = 5000, 1500  # On the landing page, and before any page is opened.

BASELINE = """
import ipywidgets, matplotlib.pyplot as plt
from frexplore.lessons.{package} import lesson
from frexplore.widgets.canvas import HEIGHT, WIDTH

@ipywidgets.interact(value=ipywidgets.FloatText({start}))
def show(value):
    panels = lesson.rounds[{name!r}].explorer.view({control}=value).panels
    _, axes = plt.subplots(1, len(panels), figsize=(WIDTH * len(panels), HEIGHT), squeeze=False)
    for ax, panel in zip(axes[0], panels):
        ax.set(**panel.axes)
        panel.draw(ax)
    plt.show()
"""

# Nothing is computed out of sight, and an optional part is folded.
GO_TO = """(explorer) => {
  for (let fold = explorer; (fold = fold.parentElement.closest("details")); ) fold.open = true;
  explorer.scrollIntoView();
}"""
# Milliseconds from entering a value to the first frame painted with a new image.
MOVE = """([field, holder, value]) => new Promise((done) => {
  const start = performance.now(), input = document.querySelector(field);
  const painted = () => requestAnimationFrame(() => done(performance.now() - start));
  document.querySelector(holder).addEventListener("load", painted, {capture: true, once: true});
  input.value = value;
  input.dispatchEvent(new Event("change", {bubbles: true}));
})"""


def newest_kernel(server: Server) -> psutil.Process:
    return max(psutil.Process(server.process.pid).children(), key=psutil.Process.create_time)


def megabytes(server: Server) -> str:
    return f"{newest_kernel(server).memory_info().rss / 1e6:.0f} MB"


def open_page(page: Page, server: Server, name: str, image: str) -> float:
    page.goto("about:blank")
    page.wait_for_timeout(REST_MS)
    start = time.perf_counter()
    page.goto(f"{server.url}/voila/render/{name}.ipynb?show=all", wait_until="commit")
    if name != "baseline":
        page.locator(".fx-explorer").first.evaluate(GO_TO)
    page.wait_for_selector(image)
    return time.perf_counter() - start


def open_baseline(page: Page, server: Server) -> float:
    # Voilà now and then hangs on a cell with an Output widget, which only the baseline has.
    for _ in range(4):
        with suppress(PlaywrightTimeout):
            return open_page(page, server, "baseline", ".widget-output img")
    raise TimeoutError("The baseline page never opened.")


def slide(
    page: Page, server: Server, field: str, holder: str, values: list[float]
) -> tuple[float, float]:
    """Return the median seconds to the pixel, and the kernel's mean CPU seconds, per move."""
    kernel, waits = newest_kernel(server), []
    page.locator(holder).last.scroll_into_view_if_needed()
    before = sum(kernel.cpu_times()[:2])
    for value in values:
        waits.append(page.evaluate(MOVE, [field, holder, value]) / 1000)
        page.wait_for_timeout(120)
    return statistics.median(waits), (sum(kernel.cpu_times()[:2]) - before) / len(values)


def first_slider(explorer: Explorer) -> tuple[Slider, list[float]] | None:
    for control in getattr(explorer, "controls", []):
        if isinstance(control, Slider) and not isinstance(control, Seed) and not explorer.is_slow:
            step = control.step or control.default / 10
            step *= 1 if control.default + 3 * step <= control.high else -1
            return control, [round(control.default + (1 + i % 3) * step, 9) for i in range(MOVES)]
    return None


def main(names: list[str]) -> None:
    with (
        tempfile.TemporaryDirectory() as ours,
        tempfile.TemporaryDirectory() as theirs,
        running(["frexplore", "--no-browser", "--port", free_port()], Path(ours)) as dashboard,
        running(
            ["voila", TEMPLATE, "--no-browser", "--Voila.ip=127.0.0.1", f"--port={free_port()}"],
            Path(theirs),
        ) as plain,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=CHROMIUM_FLAGS)
        sliders, loads = [], []
        for name in names:
            # A new context has an empty cache.
            page, other = browser.new_page(), browser.new_page()
            page.goto(dashboard.url)
            page.wait_for_timeout(READING_MS - REST_MS)
            cold = open_page(page, dashboard, name, ".fx-panels img")
            page.wait_for_timeout(1000)
            for explorer in page.locator(".fx-explorer").all():
                explorer.evaluate(GO_TO)
                expect(explorer).to_have_attribute("aria-busy", "false", timeout=120_000)
            baseline_loads = []
            for one in LESSONS[name].rounds.values():
                if (found := first_slider(explorer := one.explorer)) is None:
                    continue
                control, values = found
                holder = f"#{explorer.name}"
                field = f"{holder} [data-control={control.name}] [type=number]"
                wait, cpu = slide(page, dashboard, field, holder, values)
                code = BASELINE.format(
                    package=name[3:],
                    name=explorer.name,
                    control=control.name,
                    start=control.default,
                )
                kernel = {"kernelspec": {"name": "python3", "display_name": "Python"}}
                notebook = nbformat.v4.new_notebook(
                    cells=[nbformat.v4.new_code_cell(code)], metadata=kernel
                )
                nbformat.write(notebook, Path(theirs) / "baseline.ipynb")
                baseline_loads.append(open_baseline(other, plain))
                slow_wait, slow_cpu = slide(other, plain, "[type=number]", ".widget-output", values)
                sliders.append(
                    f"| {explorer.title} | {duration(wait)} | {duration(slow_wait)} | "
                    f"{slow_wait / wait:.1f}× | {duration(cpu)} | {duration(slow_cpu)} |"
                )
            row = f"| {name} | {duration(cold)} | {megabytes(dashboard)} |"
            if baseline_loads:
                slow = baseline_loads[0]
                row += f" {duration(slow)} | {megabytes(plain)} | {cold / slow:.2f}× |"
            loads.append(row)
            for tab in page, other:
                tab.goto("about:blank")
                tab.close()
    print(
        "| Explorer | Slider to pixel | Baseline | Faster by | Kernel CPU | Baseline |",
        "|---" * 6 + "|",
        *sliders,
        sep="\n",
    )
    print(
        "\n| Lesson | First plot | Kernel | Baseline | Its kernel | Time ÷ baseline |",
        "|---" * 6 + "|",
        *loads,
        sep="\n",
    )


if __name__ == "__main__":
    main(sys.argv[1:] or list(LESSONS))
