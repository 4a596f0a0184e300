"""Repairs for a name that means something else than the student thinks."""

import ast
import itertools
from collections.abc import Iterator
from typing import Any

from queuecraft.checking.diagnosis.repairs.code import (
    Code,
    Repair,
    Rewrite,
    called,
    is_read,
    number,
)


def _uses(code: Code, name: str, within: Any = None) -> list[Any]:
    nodes = ast.walk(within) if within else code.nodes
    return sorted((n for n in nodes if isinstance(n, ast.Name) and n.id == name), key=code.span)


def _at_top(code: Code, statement: str) -> str:
    first = code.function.body[0]
    return code.rearranged(None, statement, first.lineno - 1, first.col_offset)


def notebook_globals(code: Code) -> Iterator[Repair]:
    known = code.known_in(code.function)
    variables = [name for name in code.variables if name not in known and _uses(code, name)]
    idle = [name for position, name in enumerate(code.parameters) if not code.reads(position)]
    options = [[pair] for pair in itertools.product(variables, [*idle, *code.parameters])]
    if 1 < len(idle) <= len(variables) <= 4:
        choices = itertools.permutations(variables, len(idle))
        options += [list(zip(choice, idle, strict=True)) for choice in choices]
    for pairs in options:
        changes = [(node, new) for old, new in pairs for node in _uses(code, old)]
        olds, news = ("` and `".join(names) for names in zip(*pairs, strict=True))
        text = (
            f"your function reads `{olds}` from elsewhere in the notebook, where it stays the same "
            f"from call to call. Use what is passed in: `{news}`."
        )
        yield code.repair("notebook-global", changes[0][0], code.replaced(changes), text)
    if isinstance(code.function, ast.FunctionDef):
        for name, empty in itertools.product(variables, ("[]", "{}")):
            text = (
                f"`{name}` is made outside your function, so it still holds what earlier calls "
                "put into it. Make it afresh inside."
            )
            edited = _at_top(code, f"{name} = {empty}")
            yield code.repair("notebook-global", _uses(code, name)[0], edited, text)


def defaults(code: Code) -> Iterator[Repair]:
    for function in code.find(ast.FunctionDef):
        pairs = zip(function.args.args[::-1], function.args.defaults[::-1], strict=False)
        for place, (name, value) in enumerate(pairs, start=1):
            if isinstance(value, ast.List | ast.Dict) and isinstance(code.function, type(function)):
                text = (
                    f"the default `{name.arg}={code.of(value)}` is made only once, so it still "
                    "holds what earlier calls put into it. Each call needs a new one."
                )
                anew = f"{name.arg} = {code.of(value)}"
                if function is not code.function:
                    anew = f"{function.name}.__defaults__[-{place}].clear()"
                yield code.repair("aliasing", value, _at_top(code, anew), text)


def overwritten(code: Code) -> Iterator[Repair]:
    for node in code.find(ast.Assign):
        name = code.of(node.targets[0])
        if name in code.parameters and not _uses(code, name, node.value):
            text = f"{code.quote(node)} throws away the `{name}` that was passed in."
            yield code.repair("shadowing", node, code.rearranged(node), text)
    fixed = [n for n in code.find(ast.Assign) if code.of(n.targets[0]) in code.parameters]
    if len(fixed := [n for n in fixed if isinstance(n.value, ast.Constant | ast.List)]) > 1:
        text = "and after it, fixed numbers replace the arguments that were passed in."
        yield code.repair("hard-coded", fixed[0], code.replaced((n, "pass") for n in fixed), text)
    for loop in code.find(ast.For):
        for name in (n.id for n in ast.walk(loop.target) if isinstance(n, ast.Name)):
            inside = [n for part in (loop.target, *loop.body) for n in _uses(code, name, part)]
            if len(inside) < len(_uses(code, name)):
                text = (
                    f"the loop's variable `{name}` overwrites the `{name}` that you use outside "
                    "this loop. Give it a name of its own."
                )
                yield code.repair(
                    "shadowing", loop, code.replaced((n, "_own") for n in inside), text
                )


def idle_variables(code: Code, node: Any) -> Iterator[Rewrite]:
    """A value that is never used is the likeliest to have been meant."""
    if isinstance(node, ast.Name) and is_read(node) and node.id in code.known_at(node):
        for name in code.known_at(node):
            if name not in code.used:
                yield "wrong-variable", name, f"as it stands, `{name}` is never used"


def wrong_variables(code: Code, node: Any) -> Iterator[Rewrite]:
    known = code.known_at(node)
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
        parent = code.parents[node]
        is_module = isinstance(parent, ast.Attribute) and node.id not in known
        if node.id in known or not (is_module or getattr(parent, "func", None) is node):
            why = (
                "it uses the wrong variable"
                if node.id in known
                else f"`{node.id}` is not one of this function's variables"
            )
            yield from (
                ("wrong-variable", name, why) for name in known if name not in (node.id, "rng")
            )
    elif isinstance(node, ast.Constant) and type(node.value) in (int, float):
        why = "a fixed number stands where the value changes from case to case"
        yield from (("hard-coded", name, why) for name in known if name != "rng")
        if (
            any(called(above) or isinstance(above, ast.BinOp) for above in code.above(node))
            and number(node) > 1
        ):
            yield from (("hard-coded", f"len({name})", why) for name in code.parameters)


def exchanges(code: Code) -> Iterator[Repair]:
    """The same slip, made more than once."""
    for a, b in itertools.permutations(code.parameters[:4], 2):
        for one, other in itertools.pairwise(filter(is_read, _uses(code, a, code.function))):
            text = f"and again on line {code.lines[other]}, `{a}` should be `{b}`."
            yield code.repair("wrong-variable", one, code.replaced([(one, b), (other, b)]), text)
    for a, b in itertools.combinations(code.parameters, 2):
        changes = [(n, b) for n in _uses(code, a, code.function)]
        changes += [(n, a) for n in _uses(code, b, code.function)]
        text = (
            f"the arguments arrive in the task's order, and your function treats `{a}` as `{b}` "
            f"and `{b}` as `{a}`."
        )
        yield code.repair("swapped-arguments", code.function, code.replaced(changes), text)
    for node in code.find(ast.Assign, ast.AugAssign):
        target = node.targets[0] if isinstance(node, ast.Assign) else node.target
        for name in code.known_at(node) if isinstance(target, ast.Name) else ():
            text = f"{code.quote(node)} updates `{code.of(target)}`, and should update `{name}`."
            yield code.swap("wrong-variable", target, name, text)
