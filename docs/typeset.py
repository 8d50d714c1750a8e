"""A MkDocs hook that turns the manual's formulas into MathML, so that browsers need no script for them."""

import html
import logging
import re
from typing import Any

from latex2mathml.converter import convert

_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)


def on_page_content(content: str, page: Any, **_: Any) -> str:
    def typeset(match: re.Match[str]) -> str:
        tag, latex = match[1], html.unescape(match[2]).strip()
        mathml = convert(latex, display="block" if tag == "div" else "inline")
        if "\\" in mathml:  # the converter passes an unknown command on as text
            logging.getLogger("mkdocs").warning(f"{page.file.src_uri}: cannot typeset {latex}")
        return f'<{tag} class="arithmatex">{mathml}</{tag}>'

    return _FORMULA.sub(typeset, content)
