"""The HTML templates and the style that the validation report and the web pages share."""

from functools import cache

import jinja2


@cache
def templates() -> jinja2.Environment:
    """Load the templates. Everything that they print is escaped."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__name__, "."),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: "" if value is None else value,
    )
    environment.filters["grouped"] = lambda count: f"{int(count):,}"
    environment.tests["web_address"] = lambda value: str(value).lower().startswith(("http://", "https://"))
    return environment
