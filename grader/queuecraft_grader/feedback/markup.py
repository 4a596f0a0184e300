"""Markdown, mathematics and code as HTML that needs no script and no network."""

import functools
import html
import re
from collections.abc import Mapping
from typing import Any

import mistune
import nh3
from markupsafe import Markup
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from queuecraft.practice.variants.markup import mathml
from queuecraft.practice.variants.mending import NO_WRAP, unbroken

# Code comes first, so that a dollar sign within it is left alone.
CODE_OR_MATH = re.compile(
    r"(?P<code>```[\s\S]*?```|`[^`\n]+`|\\\$)|\$\$(?P<block>[^$]+)\$\$|\$(?P<inline>[^$]+)\$"
)
PLACEHOLDER = re.compile("\ue000(\\d+)\ue001")
LONGEST_FORMULA = 3000
LONGEST_CELL = 20_000  # a longer one is shown as typed, so that no page is slow to make
MATHML = {
    *("math", "mrow", "mi", "mn", "mo", "mtext", "mspace", "mstyle", "mfrac", "msqrt", "mroot"),
    *("msub", "msup", "msubsup", "munder", "mover", "munderover", "mtable", "mtr", "mtd"),
    *("mpadded", "mphantom", "menclose"),
}
MATHML_ATTRIBUTES = {
    *("display", "displaystyle", "mathvariant", "stretchy", "fence", "form", "accent", "width"),
    *("linethickness", "columnalign", "minsize", "maxsize", "lspace", "rspace", "movablelimits"),
}
CODE_STYLE = HtmlFormatter(style="default").get_style_defs(".code")

_markdown = mistune.create_markdown(escape=False, plugins=["table", "strikethrough"])
_lexer, _formatter = PythonLexer(), HtmlFormatter(nowrap=True)


def prose(source: str, attachments: Mapping[str, Any] | None = None) -> Markup:
    """A Markdown cell, cleaned of all but formatting, links and pasted pictures."""
    if len(source) > LONGEST_CELL:
        return Markup("<pre>{}</pre>").format(source)
    for name, bundle in (attachments or {}).items():
        for kind, data in bundle.items():
            source = source.replace(f"(attachment:{name})", f"(data:{kind};base64,{data})", 1)
    return _prose(source)


@functools.lru_cache(maxsize=2048)
def _prose(source: str) -> Markup:
    formulas: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        if match["code"]:
            return match[0]
        formulas.append(_formula(match["block"] or match["inline"], bool(match["block"])))
        return f"\ue000{len(formulas) - 1}\ue001"

    marked = CODE_OR_MATH.sub(set_aside, source.replace("\ue000", ""))
    whole = PLACEHOLDER.sub(
        lambda match: "".join(formulas[int(match[1]) :][:1]), str(_markdown(marked))
    )
    return cleaned(unbroken(whole))


def cleaned(markup: str) -> Markup:
    attributes = {**nh3.ALLOWED_ATTRIBUTES, **dict.fromkeys(MATHML, MATHML_ATTRIBUTES)}
    return Markup(
        nh3.clean(
            markup,
            tags=nh3.ALLOWED_TAGS | MATHML,
            attributes=attributes,
            tag_attribute_values={"span": {"style": {NO_WRAP}}},
            url_schemes={"http", "https", "data"},
            attribute_filter=lambda _, name, value: (
                None if name == "href" and not value.startswith(("http", "#")) else value
            ),
        )
    )


def _formula(latex: str, block: bool) -> str:
    as_typed = f"<code>{html.escape(latex)}</code>"
    if len(latex) > LONGEST_FORMULA or re.search(r"\\(def|newcommand|newenvironment)", latex):
        return as_typed  # macros can expand without end
    try:
        return mathml(latex, block)
    except Exception:  # the converter has an error class of its own for each kind of typo
        return as_typed


@functools.lru_cache(maxsize=256)
def code(source: str) -> Markup:
    if len(source) > LONGEST_CELL:
        return Markup("{}").format(source)
    return Markup(highlight(source, _lexer, _formatter))
