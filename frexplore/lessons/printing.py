"""Pages for printing, from Jinja templates that escape whatever they are given."""

import re
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup, escape

from frexplore._common import counted

TEMPLATES = Path(__file__).with_name("templates")


def _prose(text: str) -> Markup:
    """Set **bold** terms and *starred* symbols, which are the only markup in questions."""
    # As a plain string, since markup would escape the tags that are put into it.
    bold = re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", str(escape(text)))
    return Markup(re.sub(r"\*(.+?)\*", r"<i>\1</i>", bold))


def render(template: Path, **values: Any) -> str:
    """Fill a template, which may extend ``page.html``."""
    loader = FileSystemLoader([template.parent, TEMPLATES])
    environment = Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters |= {"prose": _prose, "counted": counted}
    return environment.get_template(template.name).render(values)
