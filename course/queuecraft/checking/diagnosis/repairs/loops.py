"""Repairs for what a loop runs over, and for what it changes while it runs."""

import ast
import itertools
from collections.abc import Iterator
from typing import Any

from queuecraft.checking.diagnosis.repairs.code import Code, Repair, called


def moving_ground(code: Code) -> Iterator[Repair]:
    """A loop reads a list that it is in the middle of changing."""
    for loop in code.find(ast.For):
        inside = [node for statement in loop.body for node in ast.walk(statement)]
        if any(called(node) in ("remove", "pop") for node in inside):
            text = (
                f"the loop runs over {code.quote(loop.iter)} while items are taken out of it, and "
                "so skips some. Loop over a copy."
            )
            edited = code.replaced([(loop.iter, f"list({code.of(loop.iter)})")])
            yield code.repair("in-place", loop, edited, text)
        stored = [_whole(n) for n in inside if isinstance(n, ast.Subscript) and _is_stored(n)]
        for name in dict.fromkeys(node.id for node in stored if isinstance(node, ast.Name)):
            reads = [n for n in inside if getattr(n, "id", "") == name and n not in stored]
            rows = code.replaced((node, "_old") for node in reads).split("\n")
            rows.insert(loop.lineno - 1, f"{code.indent(loop)}_old = _copy({name})")
            text = (
                f"the loop overwrites the items of `{name}` one by one, while it still needs their "
                "old values. Put the new ones into another list."
            )
            yield from [code.repair("in-place", loop, "\n".join(rows), text)] * bool(reads)


def first_equal(code: Code) -> Iterator[Repair]:
    """A loop looks for the position of its own item, and finds that of an equal one."""
    for loop in code.find(ast.For):
        item = code.of(loop.target)
        calls = [node for node in ast.walk(loop) if called(node) == "index"]
        calls = [node for node in calls if code.of(node).endswith(f".index({item})")]
        if calls:
            changes = [
                (loop.target, f"_at, {item}"),
                (loop.iter, f"enumerate({code.of(loop.iter)})"),
            ]
            text = (
                f"{code.quote(calls[0])} finds the first item that equals `{item}`, which is "
                "another one when two are equal. Count the positions with `enumerate`."
            )
            edited = code.replaced([*changes, *((node, "_at") for node in calls)])
            yield code.repair("items-for-positions", calls[0], edited, text)


def _whole(node: Any) -> Any:
    return _whole(node.value) if isinstance(node, ast.Subscript) else node


def _is_stored(node: Any) -> bool:
    return isinstance(node.ctx, ast.Store)


def headers(code: Code) -> Iterator[Repair]:
    for loop in code.find(ast.For):
        items, name = code.of(loop.iter), code.of(loop.target)
        if isinstance(loop.iter, ast.Name):
            text = f"`{name}` takes the items of `{items}`, and you use it as a position."
            yield code.swap("items-for-positions", loop.iter, f"range(len({items}))", text)
            text = f"`{items}` is a number, and the loop needs `range({items})`."
            yield code.swap("number-for-list", loop.iter, f"range({items})", text)
        elif items.startswith("range(len("):
            text = f"`{name}` takes the positions in `{items[10:-2]}`, and you use it as an item."
            yield code.swap("items-for-positions", loop.iter, items[10:-2], text)
        if not isinstance(inner := loop.body[-1], ast.For):
            continue
        other, others = code.of(inner.target), code.of(inner.iter)
        changes = [(loop.target, other), (loop.iter, others), (inner.target, name)]
        text = f"the loop over `{name}` belongs inside the loop over `{other}`, not around it."
        yield code.repair("control", loop, code.replaced([*changes, (inner.iter, items)]), text)
        changes = [(loop.target, f"({name}), ({other})"), (loop.iter, f"zip({items}, {others})")]
        text = (
            f"one loop inside another pairs every `{name}` with every `{other}`. To take them "
            "side by side, use one loop over `zip`."
        )
        edited = code.replaced([*changes, (inner.target, "_"), (inner.iter, "[0]")])
        yield code.repair("control", loop, edited, text)
    for node in code.find(ast.Assign):
        if isinstance(target := node.targets[0], ast.Subscript):
            new = f"{code.of(target.value)}.append({code.of(node.value)})"
            text = f"{code.quote(node)} needs a place that is already there. To add one, `append`."
            yield code.swap("index-out-of-range", node, new, text)


def forgotten_updates(code: Code) -> Iterator[Repair]:
    for node in code.find(ast.If):
        for test in (n for n in ast.walk(node.test) if isinstance(n, ast.Compare)):
            for best, new in itertools.permutations([test.left, test.comparators[0]]):
                if isinstance(best, ast.Name):
                    line = f"{best.id} = {code.of(new)}"
                    edited = code.rearranged(None, line, node.lineno, node.body[0].col_offset)
                    text = f"{code.quote(node)} compares with `{best.id}`, but never updates it."
                    yield code.repair("update", node, edited, text)
    for loop in code.find(ast.While, ast.For):
        stored = [n.id for n in ast.walk(loop) if isinstance(n, ast.Name) and _is_stored(n)]
        read = [n.id for n in ast.walk(loop) if isinstance(n, ast.Name)]
        fixed = (set(read) - set(stored) - set(code.parameters)) & set(code.known_at(loop))
        for name in sorted(fixed):
            values = itertools.product(("=", "+="), dict.fromkeys(stored))
            for sign, value in [("+=", "1"), *values]:
                line = f"{name} {sign} {value}"
                edited = code.rearranged(None, line, loop.end_lineno, loop.col_offset + 4)
                text = f"the loop never updates `{name}`. Each pass should end with `{line}`."
                yield code.repair("update", loop, edited, text)
