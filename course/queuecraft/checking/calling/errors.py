"""Say in plain words why an error was raised, from its message and the values at that moment."""

import ast
import builtins
import difflib
import itertools
import re
from types import TracebackType
from typing import Any

import numpy as np

from queuecraft.checking.calling.error_texts import MODULES, NOTATION, TEXTS
from queuecraft.checking.calling.source import parsed
from queuecraft.checking.phrasing import show

Explained = tuple[str, str] | None  # the slip's name, and a sentence
HARMLESS = ("len", "sum", "min", "max", "abs", "int", "float")


class Scene:
    """One of the student's frames, and the expression that it was working out."""

    def __init__(self, step: TracebackType) -> None:
        frame = step.tb_frame
        self.line, self.tree = step.tb_lineno or frame.f_lineno, parsed(frame.f_code)[1]
        self.locals, self.names = dict(frame.f_locals), {**frame.f_globals, **frame.f_locals}
        span = next(itertools.islice(frame.f_code.co_positions(), step.tb_lasti // 2, None), None)
        nodes = (n for n in ast.walk(self.tree) if isinstance(n, ast.expr | ast.AugAssign))
        self.node: Any = next(
            (n for n in nodes if (n.lineno, n.end_lineno, n.col_offset, n.end_col_offset) == span),
            None,
        )

    def value(self, node: ast.expr) -> Any:
        """Work a part out again, if that can change nothing. Otherwise raise LookupError."""
        for part in ast.walk(node):
            if isinstance(part, ast.Call) and ast.unparse(part.func) not in HARMLESS:
                raise LookupError
        return eval(compile(ast.Expression(node), "<part>", "eval"), dict(self.names))


def explain(error: BaseException, steps: list[TracebackType]) -> Explained:
    """`steps` are the student's own entries in the traceback."""
    if not steps:
        return _signature(error)
    try:
        if type(error).__name__ == "Stopped":
            return _endless([Scene(step) for step in steps[:5]])
        if isinstance(error, RecursionError) and len(steps) > 100:
            return "endless-recursion", (
                f"`{steps[-2].tb_frame.f_code.co_name}` goes on calling itself hundreds deep, "
                "without reaching a case that returns by itself."
            )
        scene = Scene(steps[-1])
    except Exception:
        return None
    inside = steps[-1].tb_next is not None  # it was raised further down, in somebody else's code
    for reader in (_message,) if inside else (_name, _index, _arithmetic, _call, _message):
        try:
            if found := reader(error, scene):
                return found
        except Exception:  # the values are the student's, and may do anything
            continue
    return None


def _signature(error: BaseException) -> Explained:
    if isinstance(error, TypeError) and re.search("(positional|keyword-only) arg", str(error)):
        return "parameters", (
            "Your function does not take the arguments that the task gives it. Keep the `def` "
            "line as it was handed out, with every parameter in its place."
        )
    return None


def _name(error: BaseException, scene: Scene) -> Explained:
    if not isinstance(error, NameError) or not (quoted := re.search(r"'(\w+)'", str(error))):
        return None
    name = quoted[1]
    if isinstance(error, UnboundLocalError) or "free variable" in str(error):
        return "no-value-yet", (
            f"`{name}` has no value yet when line {scene.line} reads it. Your function assigns to "
            "it, which makes it the function's own variable, but for this call no such line has "
            "run by then."
        )
    if name in MODULES:
        return "missing-import", f"`{name}` has not been imported. Add `{MODULES[name]}`."
    if name in NOTATION:
        return "unknown-name", f"Python has no `{name}`. Write `{NOTATION[name]}`."
    known = [*scene.locals, *(n for n in scene.names if n[0] != "_"), "True", "False", "None"]
    same = [other for other in known if other.casefold() == name.casefold()]
    is_called = any(getattr(node, "func", 0) is scene.node for node in ast.walk(scene.tree))
    is_function = len(name) > 2 and (is_called or scene.node is None)
    for module in () if same else ("math", "numpy"):
        if (is_function and callable(getattr(__import__(module), name, None))) or name == "inf":
            full = f"{module.replace('numpy', 'np')}.{name}"
            return "missing-import", f"Python has no `{name}` of its own. Write `{full}`."
    near = same or difflib.get_close_matches(name, [*known, *dir(builtins)], 1, 0.75)
    own = ", ".join(f"`{other}`" for other in list(scene.locals)[:8] if other.isidentifier())
    advice = f"Did you mean `{near[0]}`?" if near else own and f"Here it knows {own}."
    return "unknown-name", (
        f"Line {scene.line} uses `{name}`, but nothing of that name is defined in your function "
        f"or in a cell that has been run. {advice}"
    ).strip()


def _index(error: BaseException, scene: Scene) -> Explained:
    if not isinstance(error, LookupError) or not isinstance(node := scene.node, ast.Subscript):
        return None
    whole, name = scene.value(node.value), ast.unparse(node.value)
    index = scene.value(node.slice)
    start = f"On line {scene.line}, `{ast.unparse(node)}` asks for"
    if isinstance(whole, dict):
        return "missing-key", f"{start} the key {show(index)}, which `{name}` does not have."
    if not isinstance(index, int | np.integer):
        return None
    size = len(whole)
    has = ["is empty", "has only position 0", f"has the positions 0 to {size - 1}"][min(size, 2)]
    grow = " Assigning does not make a list longer; `append` does."
    grows = isinstance(node.ctx, ast.Store) and isinstance(whole, list) and index == size
    return "index-out-of-range", f"{start} position {index}, but `{name}` {has}.{grow * grows}"


def _arithmetic(error: BaseException, scene: Scene) -> Explained:
    node = scene.node
    if isinstance(error, ZeroDivisionError) and not isinstance(node.op, ast.Pow):
        divisor = ast.unparse(node.right if isinstance(node, ast.BinOp) else node.value)
        return "division-by-zero", (
            f"Line {scene.line} divides by `{divisor}`, which is 0 at that point of this call."
        )
    if isinstance(error, ValueError) and re.search(
        "math domain|expected a (pos|nonneg)", str(error)
    ):
        return "outside-domain", (
            f"On line {scene.line}, `{ast.unparse(node.args[0])}` comes to "
            f"{show(float(scene.value(node.args[0])))} for this call, and "
            f"`{ast.unparse(node.func)}` is not defined there."
        )
    return None


def _call(error: BaseException, scene: Scene) -> Explained:
    if not isinstance(error, TypeError) or "object is not callable" not in str(error):
        return None
    name, kind = ast.unparse(scene.node.func), str(error).split("'")[1]
    if name in scene.names and hasattr(builtins, name):
        return "shadowing", (
            f"You have a variable named `{name}`, which hides Python's function `{name}`, so line "
            f"{scene.line} cannot call it. Give the variable another name."
        )
    if kind in ("list", "tuple", "dict", "numpy.ndarray"):
        return "brackets", f"`{name}` is not a function. Its items take square brackets, not round."
    if kind == "module":
        return None
    return "not-a-function", (
        f"On line {scene.line}, `{name}` is a value, and the bracket after it tries to call it. "
        "To multiply, write the `*`; to use the value, leave the brackets off."
    )


def _message(error: BaseException, scene: Scene) -> Explained:
    part = ast.unparse(scene.node) if scene.node else ""
    where = f"line {scene.line}" + (f", `{part}`" if 0 < len(part) < 70 else "")
    for pattern, slip, sentence in TEXTS:
        if found := re.search(pattern, f"{type(error).__name__}: {error}"[:500]):
            return slip, f"On {where}: {found.expand(sentence)}"
    return None


def _endless(scenes: list[Scene]) -> Explained:
    loops = [
        (scene, node)
        for scene in scenes
        for node in ast.walk(scene.tree)
        if isinstance(node, ast.While) and node.lineno <= scene.line <= (node.end_lineno or 0)
    ]
    if not loops:
        return None
    scene, loop = next((pair for pair in loops if _is_stuck(pair[1])), loops[0])
    text = f"The loop `while {ast.unparse(loop.test)}` on line {loop.lineno} had not ended"
    if _is_stuck(loop):
        return "endless-loop", f"{text}, and never will: nothing inside it changes its condition."
    if isinstance(loop.test, ast.Constant):
        return "endless-loop", f"{text}: for this call it reached no `break` or `return`."
    names = dict.fromkeys(n.id for n in ast.walk(loop.test) if isinstance(n, ast.Name))
    values = [f"`{n}` = {scene.names[n]:.3g}" for n in names if _is_number(scene.names.get(n))]
    state = f", with {', '.join(values[:5])}" if values else ""
    return "endless-loop", f"{text}. For this call its condition was still true{state}."


def _is_number(value: Any) -> bool:
    return isinstance(value, float) or (isinstance(value, int) and abs(value) < 1e300)


def _is_stuck(loop: ast.While) -> bool:
    """Whether the body has no way out, and no way to touch what the condition reads."""
    reads = {node.id for node in ast.walk(loop.test) if isinstance(node, ast.Name)}
    if any(
        isinstance(node, ast.Call | ast.Subscript | ast.Attribute) for node in ast.walk(loop.test)
    ):
        return False
    return not any(
        isinstance(node, ast.Break | ast.Return | ast.Raise)
        or (isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store) and node.id in reads)
        or (isinstance(node, ast.Attribute) and ast.unparse(node.value) in reads)
        for node in ast.walk(loop)
    )
