"""Where the lessons' notebooks and their questions are, and what a notebook says of itself."""

import json
import re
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


def card_of(notebook: str) -> dict[str, str]:
    """Return a shipped lesson's name, title, blurb, question, topic and minutes."""
    content = json.loads((notebook_folder() / f"{notebook}.ipynb").read_text("utf-8"))
    opening = "".join(content["cells"][0]["source"])
    heading = re.match(r"# (?P<question>.+)\n\n\*(?P<topic>.+?) · (?P<minutes>\d+) min", opening)
    return {
        "name": notebook,
        "title": content["metadata"]["title"].removesuffix(" · frexplore"),
        "blurb": content["metadata"].get("blurb", ""),
        **(heading.groupdict() if heading else {}),
    }


def files_of(notebook: str) -> dict[str, Any]:
    """Return a shipped lesson's title and files, as the keywords of a Lesson."""
    here = Path(__file__).parent
    return {
        "title": card_of(notebook)["title"],
        "questions": questions_of(notebook),
        "glossary": here / "glossary.toml",
        "picture": here.parent / "dashboard" / "template" / "animals" / f"{notebook}.svg",
    }
