"""Timing on one core, and the table that every benchmark prints."""

import statistics
import time
from collections.abc import Callable


def cpu_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """Return the median CPU time of some work, after one run to warm up if there are several."""
    if repeats > 1:
        work()
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return statistics.median(times)


def duration(seconds: float) -> str:
    return f"{1000 * seconds:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def header() -> None:
    print("| Work | Measured | Baseline | Ratio | Target | Met |\n|---|---|---|---|---|---|")


def report(
    work: str,
    seconds: float,
    baseline: float,
    limit: float | None = None,
    ratio: float | None = None,
) -> None:
    """Print a row. The target is a ``limit`` in seconds, a least speed ``ratio``, or both."""
    targets = [duration(limit)] if limit else []
    targets += [f"{ratio:g}× faster"] if ratio else []
    met = seconds <= (limit or seconds) and baseline / seconds >= (ratio or 0)
    print(
        f"| {work} | {duration(seconds)} | {duration(baseline)} | {baseline / seconds:.3g}× faster "
        f"| {', '.join(targets)} | {'yes' if met else '**no**'} |",
        flush=True,
    )
