"""A class on `frexplore serve`, in Chromium on loopback. Run `python -m benchmarks.classroom`.

Thirty visitors arrive within a minute and move a slider every few seconds for one more. The
baseline is one visitor on the idle server. The browsers share the server's cores. Each also
predicts, plays an arena and hands in. In lesson 1 they then all start a simulation together.

Drawn without a graphics card, one arena takes half a core. So the browsers ask for reduced motion,
under which nothing starts by itself, and each plays its arena for a few seconds.
"""

import argparse
import asyncio
import os
import random
import re
import sys
import tempfile
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import psutil
import requests
from playwright.async_api import Error, Locator, Page, async_playwright

from benchmarks.pages import GO_TO, MOVE
from benchmarks.timing import duration
from frexplore.classroom.gathering import gather
from tests.servers import CHROMIUM, CHROMIUM_FLAGS, Server, free_port, running

ARRIVING, WORKING, PLAYING = 60, 60, 3
# Seconds that a student's page waits before it sends a vote, and the board between its requests.
SENDING, ASKING = 0.2, 0.5


@dataclass(frozen=True)
class Errand:
    """A slider to work, and for each of 70 settings its value and the words that should follow."""

    notebook: str
    explorer: str
    control: str
    setting: Callable[[int], tuple[float, str]]


ERRANDS = [
    Errand("00_start_here", "shapes", "h", lambda i: (10 / (70 + i), f"1/h = {7 + i / 10:g}.")),
    Errand("01_prey_depletion", "arena", "prey", lambda i: (31 + i, f"of {31 + i} prey")),
]


def memory(server: Server) -> float:
    """Return the GB that the server and its kernels use, with shared pages counted once."""
    parent, total = psutil.Process(server.process.pid), 0
    for process in parent, *parent.children(recursive=True):
        with suppress(psutil.Error):
            total += process.memory_full_info().pss
    return total / 1e9


def cpu(server: Server) -> float:
    parent = psutil.Process(server.process.pid)
    return sum(
        sum(process.cpu_times()[:2]) for process in [parent, *parent.children(recursive=True)]
    )


def give_way(nice: int) -> None:
    """Lower the browser's priority, since real students bring their own processors."""
    for process in psutil.Process().children(recursive=True):
        if "chrom" in process.name():
            for thread in process.threads():
                os.setpriority(os.PRIO_PROCESS, thread.id, nice)


async def until_idle(server: Server) -> None:
    before = -1.0
    while (now := cpu(server)) > before + 0.6:
        before = now
        await asyncio.sleep(4)


async def arrive(page: Page, server: Server, errand: Errand) -> float:
    start = time.perf_counter()
    await page.goto(
        f"{server.url}/voila/render/{errand.notebook}.ipynb?show=all",
        wait_until="commit",
        timeout=180_000,
    )
    await go_to(page.locator(f"#{errand.explorer}"))
    return time.perf_counter() - start


async def go_to(explorer: Locator) -> None:
    await explorer.evaluate(GO_TO, timeout=90_000)
    await explorer.locator(".fx-panels img").first.wait_for(timeout=90_000)


async def move(page: Page, errand: Errand, setting: int) -> tuple[float, bool]:
    """Return the seconds to the pixel, and whether the page shows this visitor's own setting."""
    (value, words), holder = errand.setting(setting), f"#{errand.explorer}"
    field = f"{holder} [data-control={errand.control}] [type=number]"
    wait = await asyncio.wait_for(page.evaluate(MOVE, [field, holder, value]), 90)
    return wait / 1000, words in await page.inner_text(f"{holder} .fx-sentence")


async def until_on_board(server: Server, votes: int, voted: list[float]) -> float:
    """Return the seconds until the board shows this many votes, with both pages' own waits."""
    voted.append(start := time.perf_counter())
    address = re.findall(r"http\S+/board/\w+", server.log.read_text())[0] + "/state"
    while time.perf_counter() < start + 60:
        state = (await asyncio.to_thread(requests.get, address, timeout=60)).json()
        parts = [part for lesson in state["lessons"] for part in lesson["parts"]]
        if sum(count for part in parts for _, count in part["votes"]) >= votes:
            break
        await asyncio.sleep(0.1)
    return time.perf_counter() - start + SENDING + ASKING


async def play(page: Page) -> None:
    """Play the lesson's first arena, or in Start here let the computer play the disc game."""
    if await (game := page.get_by_role("button", name="Let the computer play")).count():
        await game.click()
        await page.get_by_text("The game clocked").first.wait_for()
        return
    await page.locator(".fx-explorer").first.scroll_into_view_if_needed()
    player = page.locator(".fx-player:visible").first
    await player.get_by_label("Moment").fill("0")
    await player.get_by_role("button", name="Play").click()
    await asyncio.sleep(PLAYING)
    await player.get_by_role("button", name="Pause").click()
    if await player.get_by_label("Moment").input_value() == "0":
        raise Error("The arena did not move.")


async def simulate(page: Page, seed: int) -> float:
    """Return the seconds to scroll to the default experiments, or to get the next seed's."""
    explorer, start = page.locator("#many_experiments"), time.perf_counter()
    if seed == 1:
        await explorer.evaluate(GO_TO)
    else:
        await explorer.get_by_role("button", name="New experiments").click()
    code = explorer.locator("pre:not([hidden])", has_text=f"seed={seed},")
    await code.wait_for(state="attached")
    return time.perf_counter() - start


async def hand_in(page: Page, number: int) -> str:
    await page.get_by_label("Your name").fill(f"Visitor {number}", timeout=90_000)
    await page.get_by_role("button", name="Hand in").click(timeout=90_000)
    return await page.get_by_text("Your receipt is").inner_text(timeout=90_000)


async def finish(pages: dict[int, Page], server: Server, errand: Errand, failed: set[int]) -> None:
    async def everyone(step: Callable[[Page, int], Awaitable[Any]]) -> dict[int, Any]:
        """Return what each visitor's step gives. One who fails is reported, and the rest go on."""
        going = [number for number in pages if number not in failed]
        results = await asyncio.gather(*(step(pages[n], n) for n in going), return_exceptions=True)
        for number, result in zip(going, results, strict=True):
            if isinstance(result, BaseException):
                note_failure(failed, number, result)
        return {n: result for n, result in zip(going, results, strict=True) if n not in failed}

    if errand.notebook == "01_prey_depletion":
        for seed, what in (1, "at its defaults"), (2, "with a new seed"):
            waits = await everyone(lambda page, _, seed=seed: simulate(page, seed))
            middle, slow = map(duration, np.quantile([*waits.values()] or [np.nan], [0.5, 0.95]))
            print(f"A thousand experiments {what}: median {middle}, 95th percentile {slow}")
    receipts = await everyone(hand_in)
    kept = gather(server.log.parent / "frexplore-hand-ins").records if receipts else {}
    codes = {record.name: Path(file).stem[-12:] for file, record in kept.items()}
    wrong = sum(codes.get(f"Visitor {n}", "lost") not in one for n, one in receipts.items())
    print(f"{wrong} of {len(receipts)} hand-ins were lost or crossed")


def note_failure(failed: set[int], number: int, error: BaseException) -> None:
    failed.add(number)
    print(f"Visitor {number}: {error!r}"[:200], file=sys.stderr)


async def visit(
    page: Page,
    server: Server,
    errand: Errand,
    number: int,
    delay: float,
    end: float,
    log: dict[str, list[float]],
    failed: set[int],
) -> None:
    await asyncio.sleep(delay)
    rng = random.Random(number)
    page.on("pageerror", lambda error: note_failure(failed, number, error))
    page.set_default_timeout(90_000)
    try:
        log["loads"].append(await arrive(page, server, errand))
        await page.locator(".fx-prediction input").first.check()
        # A starved browser is slow to send, which is none of the board's doing.
        async with page.expect_request(lambda sent: "prediction/" in (sent.post_data or "")):
            await page.locator(".fx-prediction button").first.click()
        log["lags"].append(await until_on_board(server, len(log["voted"]) + 1, log["voted"]))
        await go_to(page.locator(f"#{errand.explorer}"))
        for turn in range(1000):
            # No two of 35 visitors ever ask for the same curve.
            wait, is_own = await move(page, errand, number % 35 + 35 * (turn % 2))
            log["waits"].append(wait)
            log["crossed"].append(not is_own)
            if time.monotonic() > end:
                break
            await asyncio.sleep(rng.uniform(1, 5))
        await asyncio.sleep(number)
        await play(page)
    except (Error, TimeoutError) as error:
        note_failure(failed, number, error)


async def measure(server: Server, errand: Errand, visitors: int, moves: int, nice: int) -> None:
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=CHROMIUM, args=CHROMIUM_FLAGS)
        give_way(nice)
        alone = []
        for _ in range(3):
            await until_idle(server)
            page = await browser.new_page(reduced_motion="reduce")
            alone.append(await arrive(page, server, errand))
            if len(alone) < 3:
                await page.goto("about:blank")
        await until_idle(server)
        kernel = await page.evaluate(
            "JSON.parse(document.getElementById('jupyter-config-data').textContent).kernelId"
        )
        process = server.kernels()[kernel]
        quiet, sizes = [], []
        for turn in range(moves + 1):
            quiet.append((await move(page, errand, turn % 70))[0])
            if turn % 500 == 0:
                sizes.append(f"{process.memory_info().rss / 1e6:.0f}")
        print(f"Kernel memory at every 500th move: {', '.join(sizes)} MB", flush=True)
        await page.goto("about:blank")
        # Students' browsers are open already. Each has an empty cache.
        pages = [await browser.new_page(reduced_motion="reduce") for _ in range(visitors)]
        give_way(nice)
        await until_idle(server)

        log: dict[str, list[float]] = {
            name: [] for name in ("loads", "waits", "crossed", "voted", "lags")
        }
        failed: set[int] = set()
        end, peak = time.monotonic() + ARRIVING + WORKING, 0.0
        ours, total = cpu(server), psutil.cpu_times()
        everyone = asyncio.gather(
            *(
                visit(page, server, errand, n, ARRIVING * n / visitors, end, log, failed)
                for n, page in enumerate(pages)
            )
        )
        while not everyone.done():
            peak = max(peak, await asyncio.to_thread(memory, server))
            await asyncio.wait([everyone], timeout=15)
        await everyone
        ours, busy = cpu(server) - ours, sum(psutil.cpu_times()[:3]) - sum(total[:3])
        print(
            f"CPU seconds: {ours:.0f} in the server and kernels, {busy - ours:.0f} in the browsers"
        )
        middle, worst = map(duration, np.quantile(log["lags"] or [np.nan], [0.5, 1]))
        print(f"The board's lag: median {middle}, at most {worst}", flush=True)
        await finish(dict(enumerate(pages)), server, errand, failed)
    print(
        f"{len(failed)} of {visitors} visitors failed; {sum(log['crossed'])} of "
        f"{len(log['crossed'])} moves showed the wrong setting; peak memory {peak:.1f} GB"
    )
    print(
        "| | Alone | Under load, median | 95th percentile | Median ÷ alone |",
        "|---" * 5 + "|",
        sep="\n",
    )
    for what, baseline, times in (
        ("First plot", alone, log["loads"]),
        ("Slider to pixel", quiet, log["waits"]),
    ):
        base, (middle, slow) = float(np.median(baseline)), np.quantile(times, [0.5, 0.95])
        print(
            f"| {what} | {duration(base)} | {duration(middle)} | {duration(slow)} | "
            f"{middle / base:.1f}× |"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("visitors", type=int, nargs="?", default=30)
    parser.add_argument(
        "moves", type=int, nargs="?", default=2000, help="to test a kernel's memory"
    )
    parser.add_argument("--ready", action="store_true", help="start a kernel for each visitor")
    parser.add_argument("--equal", action="store_true", help="give the browsers full priority")
    parser.add_argument("--lesson", type=int, choices=range(len(ERRANDS)), default=0)
    options = parser.parse_args()
    command = ["frexplore", "serve", "--port", free_port()]
    if options.ready:
        command += ["--preheat", options.lesson, "--ready", options.visitors + 3]
    with tempfile.TemporaryDirectory() as scratch, running(command, Path(scratch)) as workshop:
        errand, nice = ERRANDS[options.lesson], 0 if options.equal else 10
        work = measure(workshop, errand, options.visitors, options.moves, nice)
        asyncio.run(asyncio.wait_for(work, 900))


if __name__ == "__main__":
    main()
