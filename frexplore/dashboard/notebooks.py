"""Finding the lessons' notebooks, and handing out copies of them."""

import re
from importlib import import_module
from pathlib import Path

from frexplore._common import unknown
from frexplore.lessons.folder import lesson_notebooks, notebook_folder

__all__ = [
    "copy_notebooks",
    "find_notebook",
    "import_lessons",
    "lesson_notebooks",
    "notebook_folder",
]


def import_lessons() -> None:
    """Import all that the shipped notebooks will, which is most of a kernel's start-up."""
    for notebook in lesson_notebooks():
        import_module(f"frexplore.lessons.{notebook.stem[3:]}")


def find_notebook(name: str, folder: Path | None = None) -> Path:
    """Return the notebook that 1, prey_depletion or 01_prey_depletion.ipynb means."""
    wanted = re.sub("[ -]", "_", Path(name).name.casefold().removesuffix(".ipynb"))
    for path in lesson_notebooks(folder):
        stem = re.sub("[ -]", "_", path.stem.casefold())
        if wanted.zfill(2) in (stem, stem[:2], stem[3:]):
            return path
    raise ValueError(unknown("lesson", name, [path.stem for path in lesson_notebooks(folder)]))


def copy_notebooks(folder: Path) -> dict[str, str]:
    """Copy the notebooks and questions that a folder lacks, and say of each what was done."""
    folder.mkdir(parents=True, exist_ok=True)
    done = {}
    notebooks = lesson_notebooks()
    for original in sorted([*notebooks, *(path.with_suffix(".toml") for path in notebooks)]):
        target, content = folder / original.name, original.read_bytes()
        try:
            with target.open("xb") as copy:
                copy.write(content)
            done[original.name] = "copied"
        except FileExistsError:
            untouched = target.is_file() and target.read_bytes() == content
            done[original.name] = (
                "already there"
                if untouched
                else "kept your version (rename it to get a fresh copy)"
            )
    return done
