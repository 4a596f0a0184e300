"""A problem's Markdown and LaTeX as Typst. Words go in as string literals, so none is ever code."""

import functools
import re
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from queuecraft.practice.variants.markup import Token, mathml, parse
from queuecraft_grader.errors import UserError

ACCENTS = {"¯": "macron", "^": "hat"}
SCRIPTS = {"sub": "b", "sup": "t", "subsup": "bt", "under": "b", "over": "t", "underover": "bt"}
WRAPPERS = {"emphasis": "emph", "strong": "strong", "paragraph": "par", "heading": "par"}


def quoted(text: str) -> str:
    r"""
    >>> print(quoted('#a "b" \\'))
    "#a \u{22}b\u{22} \u{5c}"
    """
    return '"' + re.sub(r'["\\\x00-\x1f]', lambda found: f"\\u{{{ord(found[0]):x}}}", text) + '"'


def array(items: list[str]) -> str:
    return f"({''.join(f'{item}, ' for item in items)})"


def content(markdown: str) -> str:
    """An expression whose value is the text, typeset."""
    tokens = [token for token in parse(markdown) if token["type"] != "blank_line"]
    if [token["type"] for token in tokens] == ["paragraph"]:
        tokens = tokens[0]["children"]
    return _joined(tokens)


def _joined(tokens: list[Token]) -> str:
    return f"[{''.join(f'#{_expression(token)};' for token in tokens)}]"


def _expression(token: Token) -> str:
    kind, raw, children = token["type"], token.get("raw", ""), token.get("children", [])
    match kind:
        case "inline_math" | "block_math":
            return equation(raw, kind == "block_math")
        case "codespan":
            return f"raw({quoted(raw)})"
        case "block_code":
            return f"raw({quoted(raw.rstrip())}, block: true)"
        case "softbreak" | "linebreak":
            return quoted(" ")
        case "list":
            items = ", ".join(_joined(item["children"]) for item in children)
            attributes = token["attrs"]
            numbered = f"enum(start: {attributes.get('start', 1)}, {items})"
            return numbered if attributes["ordered"] else f"list({items})"
        case "table":
            rows = [children[0], *children[1]["children"]]
            cells = ([_joined(cell["children"]) for cell in row["children"]] for row in rows)
            return f"ruled({', '.join(map(array, cells))})"
    if children:
        return f"{WRAPPERS.get(kind, '')}({_joined(children)})"
    words = re.sub(r'(?<!\S)"(?=\w)', "“", raw).replace('"', "”").replace("'", "’")
    return quoted(words)


@functools.lru_cache(maxsize=4096)
def equation(latex: str, display: bool) -> str:
    """By way of the MathML that a notebook shows, so that both read the LaTeX alike."""
    gap = " " * display
    try:
        tree = ElementTree.fromstring(mathml(latex, display, for_browser=False))
        return f"${gap}{_row(tree)}{gap}$"
    except Exception as error:  # latex2mathml's errors have no class in common
        raise UserError(
            f"The mathematics ${latex}$ cannot be read. Mend its family, which "
            "`queuecraft stress` checks, and generate the set again."
        ) from error


def _row(node: Element) -> str:
    return " ".join(map(_math, node)) or '""'


def _math(node: Element) -> str:
    tag, text = node.tag.rpartition("}")[2].removeprefix("m"), node.text or ""
    if tag in ("i", "n", "o"):
        return _symbol(tag, text, upright=node.get("mathvariant") == "normal")
    if tag == "text":
        return f"#{quoted(text)};"
    if tag == "space":
        width = re.fullmatch(r"-?[\d.]+em", node.get("width", ""))
        return f"#h({width[0] if width else '0em'});"
    if tag == "table":
        return f"mat(delim: #none, {'; '.join(', '.join(map(_row, row)) for row in node)})"
    inner = [_math(child) for child in node]
    if tag == "frac":
        is_binomial = node.get("linethickness") == "0"
        return f"{'binom' if is_binomial else 'frac'}({inner[0]}, {inner[1]})"
    if tag == "sqrt":
        return f"sqrt({_row(node)})"
    if tag == "root":
        return f"root({inner[1]}, {inner[0]})"
    if tag == "over" and node[1].text in ACCENTS:
        return f"{ACCENTS[node[1].text or '']}({inner[0]})"
    if tag in SCRIPTS:
        places = zip(SCRIPTS[tag], inner[1:], strict=True)
        return f"attach({inner[0]}, {', '.join(f'{at}: {script}' for at, script in places)})"
    # Typst draws a binomial's brackets itself.
    for n in reversed([n for n, child in enumerate(node) if child.get("linethickness") == "0"]):
        inner[n - 1 : n + 2] = [inner[n]]
    if len(node) == 1 and node[0].text == ",":
        return r'class("normal", \,)'
    row = " ".join(inner) or '""'
    return f"lr({row})" if len(node) and node[0].get("fence") == "true" else row


def _symbol(tag: str, text: str, upright: bool) -> str:
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?", text):
        return text
    if len(text) > 1 and text.isalpha() and not upright:
        return f"op({quoted(text)}, limits: #{str(tag == 'o').lower()})"
    if len(text) != 1:
        return f"#{quoted(text)};"
    symbol = {"-": "−", "*": "∗"}.get(text, text)
    if not (symbol.isascii() and symbol.isalpha()):
        symbol = f"\\u{{{ord(symbol):x}}}"
    if text in "|/!":
        return f'class("normal", {symbol})'
    return f"upright({symbol})" if upright else symbol
