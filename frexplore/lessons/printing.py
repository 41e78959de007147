"""Pages for printing, from Jinja templates that escape whatever they are given."""

import re
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader
from markupsafe import Markup, escape

from frexplore._common import counted

TEMPLATES = Path(__file__).with_name("templates")


def _prose(text: str) -> Markup:
    """Set *starred* symbols in italics, which is the one piece of markup in questions."""
    return Markup(re.sub(r"\*(.+?)\*", r"<i>\1</i>", escape(text)))


def render(template: Path, **values: Any) -> str:
    """Fill a template, which may extend ``page.html``."""
    loader = FileSystemLoader([template.parent, TEMPLATES])
    environment = Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters |= {"prose": _prose, "counted": counted}
    return environment.get_template(template.name).render(values)
