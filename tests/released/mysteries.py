"""Records saved mysteries, with whichever frexplore is imported.

`mysteries.json` is this module's output at the released commit, 06d36a5. Their plays are simulated.
"""

import json
from importlib import import_module

from frexplore.dashboard.notebooks import lesson_notebooks


def played(mystery, case):
    table = mystery.explorer.view(case=case).table.select_dtypes("number")
    verdict = mystery.judge(mystery.check(**case))
    return {"case": case, "won": bool(verdict.won), "evidence": round(float(table.sum().sum()), 3)}


if __name__ == "__main__":
    lines = []
    for notebook in lesson_notebooks()[1:7]:
        mystery = import_module(f"frexplore.lessons.{notebook.stem[3:]}").lesson.mystery
        cases = [play(seed) for seed in range(4) for play in (mystery.informed, mystery.naive)]
        # A guess after one move, which the present rules would call lucky or wrong.
        cases += [type(one)(one.seed, one.moves[:1], one.answer) for one in cases[::2]]
        plays = [played(mystery, vars(one)) for one in cases]
        lines.append(
            f'"{notebook.stem}": {json.dumps(plays, default=lambda number: number.item())}'
        )
    print("{\n" + ",\n".join(lines) + "\n}")
