"""What the dashboard's template needs in order to send a notebook's words before it has run."""

import html
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

from latex2mathml.converter import convert
from nbconvert.preprocessors import Preprocessor

_MATHEMATICS = re.compile(
    r"<(?P<verbatim>code|pre|script|style)\b.*?</(?P=verbatim)>|<[^>]*>"
    r"|\$\$(?P<block>[^<]+?)\$\$|\$(?P<inline>[^$<]+)\$"
    r"|(?P<environment>\\begin\{(?P<name>[a-z*]+)\}[^<]*?\\end\{(?P=name)\})",
    re.DOTALL,
)
_KIT_CALL = re.compile(
    r"\.(outline|predict|explore|discuss|challenge|summary|report)\(\W*(\w*)[^()]*\)\s*$"
)
_FURTHER = "## Going further"


@lru_cache(maxsize=1024)
def typeset(markup: str) -> str:
    r"""Turn the LaTeX in some HTML into MathML, which browsers draw with no script or font.

    >>> typeset("<code>$x$</code> and $y$")
    '<code>$x$</code> and <math ...><mrow><mi>y</mi></mrow></math>'
    """

    def replace(found: re.Match[str]) -> str:
        latex = found["block"] or found["inline"] or found["environment"]
        if not latex:
            return found[0]
        try:
            return convert(html.unescape(latex), display="inline" if found["inline"] else "block")
        except Exception:  # Its errors share no base. The author then sees what they wrote.
            return found[0]

    return _MATHEMATICS.sub(replace, markup)


@dataclass
class Section:
    """A heading's cell and those after it, each with its number and the kit's call in it, if any.

    A lesson's ``part`` goes by its explorer's name. "Going further" has those ``within`` it.
    """

    cells: list[tuple[int, Any, str]] = field(default_factory=list)
    part: str = ""
    is_folded: bool = False
    within: "list[Section] | None" = None


def sections_of(cells: Sequence[Any]) -> list[Section]:
    sections: list[Section] = []
    for number, cell in enumerate(cells, 1):
        call = _KIT_CALL.search(cell.source) if cell.cell_type == "code" else None
        is_heading = cell.cell_type == "markdown" and cell.source.startswith("#")
        if is_heading or not sections:
            is_folded = is_heading and bool(cell.metadata.get("jp-MarkdownHeadingCollapsed"))
            within: list[Section] | None = [] if cell.source.startswith(_FURTHER) else None
            sections.append(Section([], "", is_folded, within))
        sections[-1].cells.append((number, cell, call[1] if call else ""))
        if call and call[1] in ("explore", "challenge"):
            sections[-1].part = call[2] or "mystery"
    outer: list[Section] = []
    for section in sections:
        # A part is folded for where it stands, however it was left in the editor.
        if section.part and outer and outer[-1].within is not None:
            outer[-1].within.append(replace(section, is_folded=True))
        else:
            outer.append(replace(section, is_folded=section.is_folded and not section.part))
    return outer


class Prose(Preprocessor):
    """Named by the template's ``conf.json``, so it also runs on a server that is not ours."""

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        # Coding tasks need an editor, so the dashboard neither runs nor shows them.
        nb.cells = [cell for cell in nb.cells if "lab-only" not in cell.metadata.get("tags", [])]
        resources["typeset"], resources["sections"] = typeset, sections_of(nb.cells)
        return nb, resources
