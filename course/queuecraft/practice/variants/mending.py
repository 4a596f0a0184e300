"""What latex2mathml writes, mended so that a browser sets it as TeX would."""

import html
import re
from xml.etree.ElementTree import Element, tostring

THIN = "0.167em"
PRIMES = {"′": "′", "″": "′′", "‴": "′′′"}
SIGNS = frozenset("+−±∓")
CLOSING = frozenset(")]}⟩⌉⌋!′%…⋯∞")
ROWS = ("mrow", "mstyle", "mtd", "msqrt")
SCRIPTED = ("msub", "msup", "msubsup", "munder", "mover", "munderover")
LIMITS = {"msub": "munder", "msubsup": "munderover"}
TAKE_LIMITS = ("∑", "∏", "lim", "max", "min")
NO_WRAP = "white-space:nowrap"
INLINE = re.compile(r'(\(?)(<math [^>]*"inline">.*?</math>)([.,;:?!)]*)', re.DOTALL)


def mended(math: Element) -> str:
    """The converter leaves its entities in the text, and does not escape what was typed."""
    for node in math.iter():
        node.text = node.text and html.unescape(node.text)
    _mend(math)
    return tostring(math, encoding="unicode")


def unbroken(markup: str) -> str:
    """Keep each formula on one line with the punctuation that touches it."""
    return INLINE.sub(
        lambda m: f'<span style="{NO_WRAP}">{m[0]}</span>' if m[1] or m[3] else m[0], markup
    )


def _mend(node: Element) -> None:
    for child in node:
        _mend(child)
    if node.tag == "mi" and node.text in SIGNS:
        node.tag = "mo"
    elif node.tag == "mo" and (node.text in ("/", "|") or _is_function(node)):
        node.attrib |= {"lspace": "0", "rspace": "0"}
    elif node.tag == "mover" and node[1].text in ("¯", "―"):
        node[1].text, node[1].attrib = "‾", {"stretchy": "true"}
    elif node.tag in ROWS:
        _space(node)
    if node.tag == "msqrt":  # over a short letter, the sign would hang below the line
        node.append(Element("mspace", height="0.7em"))
    if node.tag in SCRIPTED and len(node) > 2 and node[1].tag == "mtable":
        node[:3] = [_row(*node[:3])]  # a matrix and its two brackets are one base
    if node.tag in ("msup", "msubsup"):
        _lower_primes(node)
    if node.tag in LIMITS and node[0].text in TAKE_LIMITS:
        node.tag = LIMITS[node.tag]
        node[0].set("movablelimits", "true")  # so they stay at the side in a line of text


def _row(*children: Element) -> Element:
    row = Element("mrow")
    row.extend(children)
    return row


def _lower_primes(node: Element) -> None:
    """A font's prime is small and raised already. As a superscript it is a speck."""
    base, *below, above = node
    prime, *power = list(above) if above.tag == "mrow" and len(above) else [above]
    if prime.text not in PRIMES:
        return
    prime.tag, prime.text = "mtext", PRIMES[prime.text]
    node[:] = [_row(base, prime), *below, *([_row(*power)] if power else [])]
    if not power:
        node.tag = "msub" if below else "mrow"


def _core(node: Element) -> Element:
    return _core(node[0]) if node.tag in SCRIPTED else node


def _is_function(node: Element) -> bool:
    core = _core(node)
    return core.tag in ("mi", "mo") and bool(re.fullmatch("[A-Za-z]{2,}", core.text or ""))


def _ends_a_term(node: Element) -> bool:
    core = _core(node)
    return not _is_function(core) and (core.tag != "mo" or core.text in CLOSING)


def _space(row: Element) -> None:
    """A sign clings to its term, and a function's name stands clear of its neighbours."""
    spaced: list[Element] = []
    after_term = within_bars = False
    for node in row:
        last, core = spaced[-1] if spaced else None, _core(node)
        if node.text in SIGNS and node.tag == "mo" and not after_term:
            node.set("form", "prefix")
        if last is not None and "mspace" not in (last.tag, node.tag):
            is_argument = _is_function(last) and core.tag != "mo"
            if is_argument or (after_term and _is_function(node)):
                spaced.append(Element("mspace", width=THIN))
        spaced.append(node)
        if core.text == "|":
            within_bars = not within_bars
            after_term = not within_bars
        elif node.tag != "mspace":
            after_term = _ends_a_term(node)
    row[:] = spaced
