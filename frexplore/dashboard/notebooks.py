"""Where the lessons' notebooks are, and handing out copies of them."""

from pathlib import Path


def notebook_folder() -> Path:
    """Return the installed notebooks, or those of the checkout in an editable install."""
    package = Path(__file__).parents[1]
    installed = package / "notebooks"
    return installed if installed.is_dir() else package.parent / "notebooks"


def copy_notebooks(folder: Path) -> dict[str, str]:
    """Copy the notebooks that a folder lacks, and say of each what was done."""
    folder.mkdir(parents=True, exist_ok=True)
    done = {}
    for original in sorted(notebook_folder().glob("*.ipynb")):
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
