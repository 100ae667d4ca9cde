"""The page's template. Users' text is escaped."""

import re

import jinja2
from markupsafe import Markup, escape

from cfdsah.base.resources import resource
from cfdsah.report.summary.curves import show, symbol


def _typeset(text: str) -> Markup:
    """Escaped text in which Re^0.8 has its exponent raised and `this` is code."""
    raised = re.sub(
        r"\^(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)", lambda m: f"<sup>{m[1].replace('-', '−')}</sup>", escape(text)
    )
    return Markup(re.sub(r"`([^`<]+)`", r"<code>\1</code>", raised))


def page_template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(resource("templates") / "report"),
        undefined=jinja2.StrictUndefined,
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"typeset": _typeset, "symbol": symbol, "show": show}
    return environment.get_template("report.html.j2")
