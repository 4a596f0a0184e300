"""Repairs of a range, an index, a limit or another number. Each rule rewrites one expression."""

import ast
import itertools
import math
from collections.abc import Iterator
from typing import Any

from queuecraft.checking.diagnosis.repairs.code import Code, Rewrite, called, is_read, number

TOO_LOW = "some cases need more than your limit allows"


def plus(code: Code, node: Any, step: int) -> str:
    """The text of `node + step`, as a person would write it."""
    if number(node) is not None:
        return str(node.value + step)
    base = f"({code.of(node)})"
    if (
        isinstance(node, ast.BinOp)
        and isinstance(node.op, ast.Add | ast.Sub)
        and number(node.right)
    ):
        sign = 1 if isinstance(node.op, ast.Add) else -1
        base, step = f"({code.of(node.left)})", step + sign * number(node.right)
    return f"{base} {'+' if step > 0 else '-'} {abs(step)}" if step else base


def ranges(code: Code, node: Any) -> Iterator[Rewrite]:
    if called(node) == "enumerate" and node.args:
        start = "" if node.args[1:] or node.keywords else ", 1"
        yield (
            "off-by-one",
            f"enumerate({code.of(node.args[0])}{start})",
            "it counts from the wrong number",
        )
    if called(node) not in ("range", "arange") or not node.args:
        return
    first, last, *step = node.args if node.args[1:] else [ast.Constant(0), *node.args]
    for early, late in (0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, -1):
        parts = [plus(code, first, early), plus(code, last, late), *map(code.of, step)]
        parts = parts[1:] if parts[0] == "0" and not step else parts
        why = "it starts in the wrong place" if early else "it runs one step too far"
        why = "a range stops just before its end" if late > 0 and not early else why
        yield "off-by-one", f"{code.of(node.func)}({', '.join(parts)})", why
    yield "reversed", f"reversed({code.of(node)})", "the loop runs in the wrong direction"


def indices(code: Code, node: Any) -> Iterator[Rewrite]:
    if isinstance(node, ast.Subscript):
        for part in getattr(node.slice, "elts", [node.slice]):
            ends = [part.lower, part.upper] if isinstance(part, ast.Slice) else [part]
            if isinstance(part, ast.Slice) and len(bounds := list(filter(None, ends))) == 1:
                other = f"{code.of(bounds[0])}:" if part.upper else f":{code.of(bounds[0])}"
                yield "misplaced", code.replaced([(part, other)], node), "it keeps the wrong end"
            for end, step in itertools.product(filter(None, ends), (1, -1)):
                new = code.replaced([(end, plus(code, end, step))], node)
                yield "off-by-one", new, "the index is off by one"


def limits(code: Code, node: Any) -> Iterator[Rewrite]:
    value, parent = number(node), code.parents[node]
    is_bound = isinstance(parent, ast.Compare | ast.Assign) or called(parent) in ("range", "arange")
    if value and value >= 5 and is_bound:
        yield from (("capped", str(value * factor), TOO_LOW) for factor in (10, 100))
    elif value and value <= 0.1 and is_bound:
        yield "capped", "1e-10", "so loose a tolerance stops before the result is accurate"
    for name, exact in ("e", math.e), ("pi", math.pi):
        if value and abs(value - exact) < 0.02:
            yield "rounded", f"_np.{name}", "a few digits of it are not enough"


def constants(code: Code, node: Any) -> Iterator[Rewrite]:
    if isinstance(node, ast.Name) and is_read(node) and isinstance(code.parents[node], ast.Assign):
        yield from (("constant", start, "it starts from the wrong value") for start in "01")
    if (value := number(node)) is not None:
        is_start = isinstance(code.parents[node], ast.Assign | ast.List | ast.Tuple)
        why = "it starts from the wrong value" if is_start else ""
        others = [value + 1, value - 1, *(["float('inf')"] if is_start else [])]
        usual: dict[float, list[float]] = {
            60: [3600],
            3600: [60],
            100: [1000],
            0.95: [0.975],
            0.05: [0.025],
        }
        others += usual.get(value, [])
        yield from (("constant", str(other), why) for other in others)
