"""From a file to ranked fits. Run `python -m benchmarks.your_data`."""

import io
import tracemalloc

import pandas as pd

import frexplore as fx
from benchmarks.timing import cpu_seconds, duration
from frexplore.lessons.your_data import lesson

LEVELS = [2, 4, 6, 8, 12, 16, 24, 32, 48, 64]


def file_of(rows: int) -> bytes:
    design = fx.Design(LEVELS, replicates=rows // len(LEVELS), replacement=False)
    table = fx.simulate(fx.response("H2").curve(a=1, h=0.05), design, 0).to_frame()
    return table.assign(sex=["f", "m"] * (rows // 2)).convert_dtypes().to_csv(index=False).encode()


def on_the_page(data: bytes) -> None:
    widget = lesson.explore("your_data")
    widget.receive({"type": "upload", "name": "trials.csv"}, [data])
    widget.receive({"type": "answer", "name": "replacement", "value": "no"})
    assert widget.status == {"current": True}


def main() -> None:
    print(
        "| Rows | Read | Ratio to `read_csv` | Peak memory | Read and analysed | The page, with "
        "its plots |",
        "|---" * 6 + "|",
        sep="\n",
    )
    for rows in 500, 10_000, 100_000, 200_000:
        data = file_of(rows)

        def read(data: bytes = data) -> fx.Trials:
            return fx.read_trials(data, replacement=False)

        tracemalloc.start()
        read()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        reading, pandas = (
            cpu_seconds(read, 2),
            cpu_seconds(lambda d=data: pd.read_csv(io.BytesIO(d))),
        )
        whole, page = (
            cpu_seconds(lambda: fx.analyse(read()), 1),
            cpu_seconds(lambda d=data: on_the_page(d), 1),
        )
        print(
            f"| {rows:,} | {duration(reading)} | {reading / pandas:.0f}× | {peak / 1e6:.2g} MB | "
            f"{duration(whole)} | {duration(page)} |"
        )


if __name__ == "__main__":
    main()
