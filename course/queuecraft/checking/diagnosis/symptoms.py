"""Causes that can be read off the replies, without a guess."""

import difflib
from collections.abc import Sequence
from typing import Any

import numpy as np

from queuecraft.checking.answers import Answer
from queuecraft.checking.diagnosis.boundaries import boundary
from queuecraft.checking.diagnosis.evidence import Cause, Evidence
from queuecraft.checking.diagnosis.slips import SLIPS
from queuecraft.checking.phrasing import describe
from queuecraft.checking.plain import identical

# No edit that happens to work would say more than the error itself does.
EVIDENT = {"missing-import", "parameters", "brackets", "shadowing", "not-a-function", "caret"}
EVIDENT |= {"keys", "reseeded"}


def reseeded(seen: Evidence) -> Cause | None:
    values = [reply.value for reply in seen.replies]
    if not seen.is_random or not all(identical(values[0], value) for value in values[1:]):
        return None
    numbers = _numbers(values[0])
    if len(np.unique(numbers)) < 3 or _is_regular(numbers):
        return None  # nothing random shows in it, which has other causes
    return Cause(
        "reseeded",
        "Every run gives the same result, although each is handed a different `rng`. "
        "Either nothing "
        "is drawn at random, or it is drawn from a generator that you seed yourself. Draw every "
        "random number from `rng`.",
    )


def evident(targets: Sequence[Evidence]) -> Cause | None:
    cause = _error(targets[0]) or _form(targets[0]) or reseeded(targets[0])
    slips = {seen.replies[position].slip for seen in targets for position in seen.failed}
    return cause if cause and cause.name in EVIDENT and slips <= {cause.name, ""} else None


def plain_fault(seen: Evidence, evidence: Sequence[Evidence], answer: Answer) -> Cause | None:
    """Why the call that feedback shows gave no result, or what all the wrong results share."""
    shown = seen.replies[seen.failed[0]]
    if shown.error == "Stopped" and not shown.cause:  # the judge ended it, and saw no line
        for again in answer.experiment("", seen.calls(seen.failed[:1]), 0.2):
            return Cause(again.slip, again.cause) if again.slip == "endless-loop" else None
    if shown.error:
        return _error(seen)
    if "function" in shown.unusable or "method" in shown.unusable:
        return Cause("not-called", "You return a function, not its result. Call it, with brackets.")
    if shown.unusable:
        return None
    got, right = shown.value, seen.expected[seen.failed[0]]
    if got is None:
        return Cause("no-return", _no_return(seen, bool(shown.printed)))
    if np.isnan(_numbers(got)).any() and not np.isnan(_numbers(right)).any():
        return Cause(
            "not-a-number",
            "Your result holds `nan`, which numpy gives without an error for 0/0, for inf/inf "
            "after an overflow, and for the root or logarithm of a negative number.",
        )
    values = [seen.replies[i].value for i in seen.failed]
    return _form(seen) or reseeded(seen) or _shared(values, seen) or boundary(seen, evidence)


def _error(seen: Evidence) -> Cause | None:
    shown = seen.replies[seen.failed[0]]
    return Cause(shown.slip, shown.cause) if shown.slip in SLIPS and shown.cause else None


def _form(seen: Evidence) -> Cause | None:
    got, right = seen.replies[seen.failed[0]].value, seen.expected[seen.failed[0]]
    if _holds_text(got) and not _holds_text(right):
        text = "You return text. Return the value itself, with no quotes, `str` or formatting."
        return Cause("text-for-number", text)
    if (
        isinstance(got, str)
        and seen.cases[0]
        and difflib.get_close_matches(got.lower(), [right.lower()], 1, 0.75)
    ):
        if got not in [value for value in seen.expected if isinstance(value, str)]:
            return Cause("form", f"`{got!r}` has to be spelt exactly as in the task: `{right!r}`.")
    elif (
        isinstance(got, dict) and isinstance(right, dict) and (missing := right.keys() - got.keys())
    ):
        keys = ", ".join(f"`{key!r}`" for key in right if key in missing)
        return Cause("keys", f"Your dict lacks {keys}. Keys must be spelt exactly as in the task.")
    elif got is not None and isinstance(got, dict) != isinstance(right, dict):
        mine, theirs = (np.sort(_numbers(value)) for value in (got, right))
        if len(mine) and identical(mine, theirs):
            text = f"Your numbers are right, but the task wants them as {describe(right, False)}."
            return Cause("form", text)
    return None


def _no_return(seen: Evidence, printed: bool) -> str:
    if any(reply.value is not None for reply in seen.replies):
        return (
            "For this call your function gives `None`, though for others it gives a result. Some "
            "path through it reaches no `return`, or returns a variable that is still `None`."
        )
    if printed:
        return (
            "Your function prints, but hands nothing back. The check sees only what you `return`."
        )
    return (
        "Your function hands back `None`: it reaches no `return`, or returns something that has "
        "no value, such as the result of `append` or `sort`."
    )


def _shared(values: list[Any], seen: Evidence) -> Cause | None:
    rights = [seen.expected[i] for i in seen.failed]
    if not all(isinstance(v, np.ndarray) and v.ndim for v in [*values, *rights]) or len(values) < 3:
        return None
    gaps = {len(value) - len(right) for value, right in zip(values, rights, strict=True)}
    if gaps in ({1}, {-1}):
        return Cause(
            "off-by-one",
            f"Every result has one item too {'many' if gaps == {1} else 'few'}. Look at where "
            "your loop starts and stops, and at what the list holds before it.",
        )
    if gaps == {0} and all(map(_ascends, values)) and not any(map(_ascends, rights)):
        return Cause(
            "sorted",
            "Your items never go down, and the right ones do. You return them sorted, or return "
            "something that only grows, such as a clock or a running total.",
        )
    return None


def _holds_text(value: Any) -> bool:
    if isinstance(value, dict | list):
        return any(map(_holds_text, value.values() if isinstance(value, dict) else value))
    return isinstance(value, str)


def _ascends(values: np.ndarray) -> bool:
    return values.ndim == 1 and len(np.unique(values)) > 4 and bool((np.diff(values) >= 0).all())


def _is_regular(numbers: np.ndarray) -> bool:
    return len(np.unique(np.diff(numbers).round(9))) < 3


def _numbers(value: Any) -> np.ndarray:
    if isinstance(value, dict | list):
        parts = value.values() if isinstance(value, dict) else value
        return np.concatenate([np.zeros(0), *map(_numbers, parts)])
    return np.ravel(value) * 1.0 if isinstance(value, int | float | np.ndarray) else np.zeros(0)
