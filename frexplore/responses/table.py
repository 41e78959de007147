"""Writes the manual's table of models: `python -m frexplore.responses.table > docs/models.md`."""

from frexplore.responses.catalogue import CATALOGUE

_HEADING = """# Models

F is one predator's feeding rate, N the prey, P the predators and Q the rivals: P − 1 for a count,
P for a density. For two prey, F is the rate on prey i. See the [notation](library.md#notation).
This page is written by `python -m frexplore.responses.table`.

| Name | Title | F | Source |
|---|---|---|---|
"""


def markdown() -> str:
    rows = (f"| `{m.name}` | {m.title} | ${m.latex}$ | {m.source} |\n" for m in CATALOGUE.values())
    return _HEADING + "".join(rows)


if __name__ == "__main__":
    print(markdown(), end="")
