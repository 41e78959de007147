"""Sphinx's settings for the manual and the reference. See "The site" in docs/contributing.md."""

import re
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml
from numpydoc.xref import DEFAULT_LINKS
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator

import frexplore

ROOT = Path(__file__).parents[1]

project = "frexplore"
release = frexplore.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "numpydoc"]
# In full, since autosummary would look for a relative path among the pages.
templates_path = [str(ROOT / "website" / "templates")]

# Anchors and formulas as GitHub has them.
myst_heading_anchors = 4
myst_enable_extensions = ["dollarmath"]
smartquotes = False

default_role = "py:obj"
autodoc_member_order = "bysource"
# The docstrings give the types in words.
autodoc_typehints = "none"
numpydoc_show_class_members = False
# Among the types of arguments, link our own classes and nothing else.
numpydoc_xref_param_type = True
numpydoc_xref_ignore = "all"
numpydoc_xref_aliases = {word: word for word in DEFAULT_LINKS}
numpydoc_xref_aliases |= {
    name: f"frexplore.{name}" for name in frexplore.__all__ if name[0].isupper()
}
toc_object_entries_show_parents = "hide"
# Otherwise the pages of Fit and fit would be one file on macOS and Windows.
autosummary_filename_map = {
    f"frexplore.{name}": f"frexplore.{name}-class"
    for name in frexplore.__all__
    if name != name.lower() and name.lower() in frexplore.__all__
}

html_theme = "furo"
html_title = "frexplore"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_show_copyright = False
html_copy_source = False
# The usual renderer, MathJax, is loaded from another host.
html_math_renderer = "mathml"


def use_readme_as_front_page(app: Sphinx, page: str, source: list[str]) -> None:
    """Put the README in place of index.md, with a menu of the pages in each of its tables."""
    if page != "index":
        return
    app.env.note_dependency(ROOT / "README.md")
    readme = (ROOT / "README.md").read_text("utf-8")
    menus = []
    for reader, table in re.findall(r"^### (.+)\n\n((?:\|.*\n)+)", readme, re.MULTILINE):
        pages = re.findall(r"\(docs/([\w-]+)\.\w+\)", table)
        menus += ["```{toctree}", ":hidden:", f":caption: {reader}", *pages, "```"]
    # Its links start from the root, and the site's from docs/.
    text = re.sub(r"\]\((?!docs/|#|\w+:)", "](../", readme).replace("](docs/", "](")
    source[0] = "\n".join([text, *menus])


def clear_generated_pages(app: Sphinx, config: Any) -> None:
    """Remove the last build's pages, since a name may have gone."""
    shutil.rmtree(Path(app.srcdir) / "generated", ignore_errors=True)


def hide_constructors_of_results(
    app: Sphinx, kind: str, name: str, thing: Any, options: Any, signature: str | None, returns: Any
) -> tuple[str, None] | None:
    """Show no arguments for a class that users are handed and never build."""
    is_result = kind in ("class", "exception") and "Parameters\n" not in (thing.__doc__ or "")
    if is_result and signature:
        return "", None
    return None


def write_mathml(writer: HTML5Translator, node: nodes.Element) -> None:
    formula = tex2mathml(node.astext(), as_block=isinstance(node, nodes.math_block))
    # Inline fractions would be too small to read.
    writer.body.append(formula.replace("<math", '<math displaystyle="true"', 1))
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.connect("config-inited", clear_generated_pages)
    app.connect("source-read", use_readme_as_front_page)
    app.connect("autodoc-process-signature", hide_constructors_of_results, priority=400)
    app.add_html_math_renderer("mathml", (write_mathml, None), (write_mathml, None))
