"""Make HTML from templates, which escape every value."""

from pathlib import Path
from typing import Any

import jinja2

from tbp.analysis import written
from tbp_core.day import as_given, counted

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_TEMPLATES.filters |= {"written": written, "counted": counted, "as_given": as_given}


def render(template: str, **values: Any) -> str:
    """Fill in the template of this name."""
    return _TEMPLATES.get_template(f"{template}.html").render(**values)
