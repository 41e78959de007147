"""Where the lessons' notebooks are, and handing out copies of them."""

import re
from pathlib import Path

from frexplore._common import unknown


def notebook_folder() -> Path:
    """Return the installed notebooks, or those of the checkout in an editable install."""
    package = Path(__file__).parents[1]
    installed = package / "notebooks"
    return installed if installed.is_dir() else package.parent / "notebooks"


def lesson_notebooks() -> list[Path]:
    return sorted(notebook_folder().glob("[0-9][0-9]_*.ipynb"))


def find_notebook(name: str) -> Path:
    """Return the notebook that 1, prey_depletion or 01_prey_depletion.ipynb means."""
    wanted = re.sub("[ -]", "_", Path(name).name.casefold().removesuffix(".ipynb"))
    for path in lesson_notebooks():
        if wanted.zfill(2) in (path.stem, path.stem[:2], path.stem[3:]):
            return path
    raise ValueError(unknown("lesson", name, [path.stem for path in lesson_notebooks()]))


def copy_notebooks(folder: Path) -> dict[str, str]:
    """Copy the notebooks that a folder lacks, and say of each what was done."""
    folder.mkdir(parents=True, exist_ok=True)
    done = {}
    for original in lesson_notebooks():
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
