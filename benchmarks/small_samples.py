"""Simulation studies, against a loop of single fits. Run `python -m benchmarks.small_samples`."""

import frexplore as fx
from benchmarks.timing import cpu_seconds, header, report
from frexplore.lessons.small_samples import common

LOOPED = 10


def study(
    work: str, curve: fx.Curve, design: fx.Design, count: int, models: list[str], limit: float
) -> None:
    def loop() -> None:
        for seed in range(LOOPED):
            fx.compare(fx.simulate(curve, design, seed), models)

    ours = cpu_seconds(lambda: fx.recover(curve, design, count, 0, models=models))
    report(work, ours, cpu_seconds(loop) * count / LOOPED, limit)


def main() -> None:
    header()
    type_ii = fx.response("H2").curve(a=1, h=0.05)
    for replacement, words in (True, "replaced"), (False, "not replaced"):
        design = fx.Design([2, 4, 8, 16, 32, 48, 64, 96], replicates=10, replacement=replacement)
        study(f"1,000 type II experiments, {words}", type_ii, design, 1000, ["H2"], 0.1)
        study(
            f"200 experiments, eight models, {words}",
            common.TRUTH,
            common.design(5, replacement),
            200,
            common.EIGHT,
            2,
        )


if __name__ == "__main__":
    main()
