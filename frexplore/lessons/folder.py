"""Where the lessons' notebooks and their questions are."""

from pathlib import Path
from typing import Any


def notebook_folder() -> Path:
    """Return the installed notebooks, or those of the checkout in an editable install."""
    package = Path(__file__).parents[1]
    installed = package / "notebooks"
    return installed if installed.is_dir() else package.parent / "notebooks"


def lesson_notebooks(folder: Path | None = None) -> list[Path]:
    """Return the shipped notebooks, or all those in an instructor's folder."""
    if folder:
        return sorted(path for path in folder.glob("[!.]*.ipynb") if path.is_file())
    return sorted(notebook_folder().glob("[0-9][0-9]_*.ipynb"))


def questions_of(notebook: str) -> Path:
    return notebook_folder() / f"{notebook}.toml"


def files_of(notebook: str) -> dict[str, Any]:
    """Return a shipped lesson's files, as the keywords of a Lesson."""
    here = Path(__file__).parent
    return {
        "questions": questions_of(notebook),
        "glossary": here / "glossary.toml",
        "picture": here.parent / "dashboard" / "template" / "animals" / f"{notebook}.svg",
    }
