"""What the dashboard's template needs in order to send a notebook's words before it has run."""

import html
import re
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
_KIT_CALL = re.compile(r"\.(outline|predict|explore|discuss|challenge|report)\([^()]*\)\s*$")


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


class Prose(Preprocessor):
    """Named by the template's ``conf.json``, so it also runs on a server that is not ours."""

    def preprocess(self, nb: Any, resources: Any) -> tuple[Any, Any]:
        # Coding tasks need an editor, so the dashboard neither runs nor shows them.
        nb.cells = [cell for cell in nb.cells if "lab-only" not in cell.metadata.get("tags", [])]
        for cell in nb.cells:
            if cell.cell_type == "code" and (call := _KIT_CALL.search(cell.source)):
                cell.metadata["kit_call"] = call[1]
        resources["typeset"] = typeset
        return nb, resources
