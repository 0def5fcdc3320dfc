"""The Jinja templates of the web pages and of the validation report, and the style sheet that they share.

A page extends `layout.html`, and opens with a comment that names its variables. What several pages show is
in `macros/`. Import those files `with context`, because their macros call `caption_of` and `same_page`,
which `web.site.page` gives to every page. `report.html` stands alone, since a report is a single file.

A line that holds only a `{% tag %}` or a `{# comment #}` prints nothing. Elsewhere a `-` inside a tag, as in
`{%- endmacro %}`, removes the white space on that side, where a blank would show in a sentence.
"""

from functools import cache

import jinja2


@cache
def templates() -> jinja2.Environment:
    """Return the Jinja environment, which escapes everything that a template prints.

    None prints as nothing. Templates have one more filter and one more test than Jinja's own:
    `{{ 1234|grouped }}` prints "1,234", and `{% if iri is web_address %}` says whether a link is safe.
    """
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader(__name__, "."),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_blank_if_none,
    )
    environment.filters["grouped"] = _with_grouped_digits
    environment.tests["web_address"] = _is_web_address
    return environment


def _blank_if_none(value: object) -> object:
    return "" if value is None else value


def _with_grouped_digits(count: float) -> str:
    return f"{int(count):,}"


def _is_web_address(value: object) -> bool:
    """Return whether a value is an HTTP address. A record may also hold an IRI such as `javascript:...`."""
    return str(value).lower().startswith(("http://", "https://"))
