"""Fills a template. All text is escaped, unless it comes as Markup."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from wastetwin.analysis import numbers
from wastetwin.analysis.report.parts.palette import COLOURS


def render_page(template: str, **context: object) -> str:
    """The template extends `base.html`, which needs `title`, `scope` and `provenance`."""
    return _environment().get_template(template).render(context)


def _css_text(text: str) -> str:
    """For a string in a stylesheet, where HTML's escapes mean nothing."""
    return "".join(it if it.isalnum() else f"\\{ord(it):x} " for it in text)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("wastetwin.analysis.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    environment.globals["colours"] = COLOURS
    environment.filters |= {
        "counted": numbers.counted,
        "css_text": _css_text,
        "listed": numbers.listed,
        "number": numbers.number,
        "share": lambda fraction: f"{100 * fraction:.3f}%",  # a length in CSS
    }
    return environment
