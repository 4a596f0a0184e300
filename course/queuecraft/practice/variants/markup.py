r"""The text of a problem: Markdown, with LaTeX between dollar signs.

It is kept to what a notebook, a PDF and a quiz can all show: paragraphs, *emphasis*, **bold**,
`code`, fenced code, lists, pipe tables, $inline$ mathematics, and a display between two lines that
hold `$$` alone. Mathematics may use Unicode letters and the commands in `COMMANDS`.
"""

import functools
import html
import re
from collections.abc import Callable, Iterator
from typing import Any

from queuecraft.practice.variants.mending import mended, unbroken

Token = dict[str, Any]

COMMANDS = frozenset(
    re.findall(
        r"\w+",
        """alpha beta gamma delta epsilon varepsilon eta theta kappa lambda mu nu xi pi rho sigma
        tau phi omega Gamma Delta Lambda Pi Sigma Phi frac sqrt binom sum prod int exp ln log min
        max lim times cdot pm le ge leq geq ne approx to infty in mid dots ldots cdots left right
        lceil rceil lfloor rfloor bar hat text mathrm quad""",
    )
)
TOKENS = frozenset(
    re.findall(
        r"\w+",
        """paragraph text emphasis strong codespan block_code list list_item block_text softbreak
        blank_line table table_head table_body table_row table_cell inline_math block_math""",
    )
)
# A number, unless LaTeX would take only its first digit, or MathML would set it out of order.
NUMBER, STAND_IN = re.compile(r"(?<![\w.^])[0-9]+(?:\.[0-9]+)?"), "7777.7"
MOVES = re.compile(r"\\sqrt *\[|\^(\{[^}]*\}+|\\?\w+)_|([_^]|\\frac|\\binom|\\sqrt) +[0-9]|7777")


@functools.cache
def _parser() -> Any:
    import mistune

    return mistune.create_markdown(renderer=None, plugins=["table", "math"])


def parse(text: str) -> list[Token]:
    """mistune's syntax tree. In a text without `faults`, every type is in `TOKENS`."""
    return _parser()(text)


def _walk(tokens: list[Token]) -> Iterator[Token]:
    for token in tokens:
        yield token
        yield from _walk(token.get("children", []))


def faults(text: str) -> list[str]:
    r"""What in a text would not show everywhere.

    >>> faults(r"It costs $5, and $\oint$.")[0]
    'a lone $ (write money as "5 euros" or "€5")'
    """
    found = []
    for token in _walk(parse(text)):
        kind, raw = token["type"], token.get("raw", "")
        if kind not in TOKENS:
            found.append(f"Markdown's {kind}")
        elif kind == "text" and "$" in raw:
            found.append('a lone $ (write money as "5 euros" or "€5")')
        elif kind == "text" and re.search(r"\\[a-zA-Z]", raw):
            found.append(f"LaTeX outside dollar signs, in {raw!r}")
        elif kind.endswith("_math"):
            unknown = set(re.findall(r"\\([a-zA-Z]+|\\)", raw)) - COMMANDS
            found += [f"the command \\{name}" for name in sorted(unknown)]
            if raw.count("{") != raw.count("}") or re.search(r"(?<!\\)[%&#]|[\a\b\f\r\t\v]", raw):
                found.append(f"broken mathematics (is the string raw?), in {raw!r}")
    return found


def mathml(latex: str, display: bool, for_browser: bool = True) -> str:
    """Mathematics that a browser sets by itself, with no script.

    Variants share their formulas and differ in the numbers, so each formula is converted once.
    """
    numbers = NUMBER.findall(latex)
    pieces = _converted(NUMBER.sub(STAND_IN, latex), display, for_browser).split(STAND_IN)
    if len(pieces) != len(numbers) + 1 or MOVES.search(latex):
        return _converted(latex, display, for_browser)
    return "".join(piece + number for piece, number in zip(pieces, [*numbers, ""], strict=True))


@functools.lru_cache(maxsize=4096)
def _converted(latex: str, display: bool, for_browser: bool = True) -> str:
    from latex2mathml.converter import convert, convert_to_element

    escaped = latex.replace("<", r" \lt ").replace(">", r" \gt ")
    escaped, style = escaped.replace("{aligned}", "{align*}"), "block" if display else "inline"
    if for_browser:
        return mended(convert_to_element(escaped, display=style))
    return convert(escaped, display=style)


def mathjax(latex: str, display: bool) -> str:
    """Mathematics for a page that runs MathJax, as Moodle does."""
    return (r"\[{}\]" if display else r"\({}\)").format(html.escape(latex))


@functools.cache
def _writer(math: Callable[[str, bool], str]) -> Any:
    import mistune

    writer = mistune.create_markdown(escape=True, plugins=["table", "math"])
    assert writer.renderer
    writer.renderer.register("inline_math", lambda _, latex: math(latex, False))
    writer.renderer.register("block_math", lambda _, latex: math(latex, True))
    return writer


@functools.lru_cache(maxsize=4096)
def to_html(text: str, math: Callable[[str, bool], str] = mathml) -> str:
    """
    >>> to_html("Is $a<b$ <b>so</b>?", mathjax)
    '<p>Is \\\\(a&lt;b\\\\) &lt;b&gt;so&lt;/b&gt;?</p>'
    """
    cell = '<\\1 style="padding:0.2em 0.8em;border-bottom:1px solid #8886;text-align:left">'
    return re.sub(r"<(td|th)(?: style=[^>]*)?>", cell, unbroken(_writer(math)(text))).strip()


def inline_html(text: str, math: Callable[[str, bool], str] = mathml) -> str:
    """A phrase, without a paragraph round it."""
    return to_html(text, math).removeprefix("<p>").removesuffix("</p>")
