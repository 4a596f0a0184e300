"""Compare the answer's results with the right ones over all the cases, part by part."""

import contextlib
import itertools
import pickle
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from queuecraft.checking.diagnosis.evidence import Cause, Evidence
from queuecraft.checking.diagnosis.relations import Column, guesses

# These say all that there is to say. For the others, the line that is at fault says more.
TELLING = ("percent", "units", "rounded", "reversed", "transposed", "swapped-results")
FEWEST = 3  # different wrong results, below which a pattern may be chance
ORDINALS = ("first", "second", "third", "fourth")


@dataclass(frozen=True)
class Table:
    """The cases of several groups together, with the results of each."""

    cases: list[Mapping[str, Any]]
    got: list[Any]
    right: list[Any]
    tolerance: float
    only: Sequence[str | int]

    def agrees(self, predicted: Sequence[Any]) -> bool:
        mine, theirs = self.parts(self.got), self.parts(predicted)
        return all(_equal(mine.get(key), column, self.tolerance) for key, column in theirs.items())

    def parts(self, values: Sequence[Any]) -> dict[Any, Column]:
        """A column for each key or position of the result, or one under None for the whole."""
        first = self.right[0]
        keys: Sequence[Any] = list(first) if isinstance(first, dict) else ()
        # A short row of the same length in every case is a pair or a triple of different things.
        if isinstance(first, list | np.ndarray) and len(first) <= len(ORDINALS):
            is_tuple = isinstance(first, list) or first.ndim == 1
            sizes = {len(v) if hasattr(v, "__len__") else 0 for v in [*self.right, *values]}
            keys = range(len(first)) if is_tuple and len(sizes) == 1 else ()
        if not keys:
            return {None: [np.asarray(value, float) for value in values]}
        return {key: [np.asarray(v[key], float) for v in values] for key in self.only or keys}


def tabulate(groups: Sequence[Evidence]) -> Table | None:
    """None unless there are enough exact results, all of them numbers, to show a pattern."""
    replies = [reply for seen in groups for reply in seen.replies]
    if any(seen.is_random for seen in groups) or any(
        isinstance(reply.value, str | None) for reply in replies
    ):
        return None
    if not _varies(seen.expected[i] for seen in groups for i in seen.failed):
        return None
    if not _varies(reply.value for reply in replies):
        return None  # a result that hardly varies agrees with many guesses
    only = [key for seen in groups for key in seen.only] if all(s.only for s in groups) else ()
    return Table(
        [case for seen in groups for case in seen.cases],
        [reply.value for reply in replies],
        [value for seen in groups for value in seen.expected],
        # A guess must fit more closely than a right answer has to, unless the task is inexact.
        max(seen.tolerance if seen.tolerance > 1e-6 else 1e-8 for seen in groups),
        only,
    )


def relation(groups: Sequence[Evidence]) -> Cause | None:
    table = tabulate(groups)
    return _relate(table, table.right, "the right", exotic=True) if table else None


def relation_to_mistakes(
    groups: Sequence[Evidence], mistakes: Sequence[Any], telling: bool
) -> Cause | None:
    """A known mistake with a slip on top, `telling` or other, or two known mistakes at once."""
    if (table := tabulate(groups)) is None:
        return None
    predicted = {m: [r.value for seen in groups for r in seen.predicted(m)] for m in mistakes}
    predicted = {m: v for m, v in predicted.items() if not any(value is None for value in v)}
    for mistake, values in predicted.items():
        slip = _relate(table, values, "that mistake's", exotic=False)
        if slip and (slip.name in TELLING) == telling:
            sentence = (
                f"Two things are wrong. {mistake.diagnosis} On top of that, i{slip.sentence[1:]}"
            )
            return Cause(mistake.name, sentence, is_slip=False)
    for one, other in itertools.combinations(() if telling else predicted, 2):
        with contextlib.suppress(LookupError, TypeError, ValueError):
            if _combines(table, predicted[one], predicted[other]):
                sentence = f"Two things are wrong at once. {one.diagnosis} Also: {other.diagnosis}"
                return Cause(one.name, sentence, is_slip=False)
    return None


def _combines(table: Table, one: list[Any], other: list[Any]) -> bool:
    got, right, first, second = map(table.parts, (table.got, table.right, one, other))
    if all(np.all(value % 1 == 0) for column in got.values() for value in column):
        return False
    if not (_varies(one) and _varies(other)):
        return False
    for join in (lambda r, a, b: a + b - r, lambda r, a, b: a * b / np.where(r == 0, 1, r)):
        joined = {key: list(map(join, right[key], first[key], second[key])) for key in right}
        if all(_equal(got[key], joined[key], table.tolerance) for key in right):
            return True
    return False


def _relate(table: Table, base: list[Any], whose: str, exotic: bool) -> Cause | None:
    """A cause only if it accounts for every part that is wrong."""
    try:
        got, right = table.parts(table.got), table.parts(base)
        wrong = [key for key in right if not _equal(got[key], right[key], table.tolerance)]
    except (LookupError, TypeError, ValueError):
        return None
    found: dict[tuple[str, str], list[Any]] = {}
    for key in wrong:
        if len(np.unique(np.concatenate([np.ravel(value) for value in got[key]]).round(9))) < 2:
            return None  # a result that is always 0 fits every kind of rounding
        options = _options(key, got[key], right, table, exotic)
        fit = next(
            ((n, t) for n, t, column in options if _equal(got[key], column, table.tolerance)), None
        )
        if fit is None:
            return None
        found.setdefault(fit, []).append(key)
    if not found or len({name for name, _ in found}) > 1:
        return None
    sentences = [
        text.format(
            yours="each of " * (len(keys) > 1) + " and ".join(map(_title, keys)), right=whose
        )
        for (_, text), keys in found.items()
    ]
    return Cause(next(iter(found))[0], f"In every case tried, {'; and '.join(sentences)}.")


def _options(
    key: Any, got: Column, right: dict[Any, Column], table: Table, exotic: bool
) -> Iterator[tuple[str, str, Column]]:
    for other in right.keys() - {key}:
        text = (
            f"{{yours}} holds what belongs in "
            f"{_title(other).replace('your ', 'the ' * isinstance(other, int))}"
        )
        yield "swapped-results", text, right[other]
    for name, text, change in guesses(got, right[key], table.cases if exotic else []):
        with contextlib.suppress(ArithmeticError, LookupError, TypeError, ValueError):
            # The first case alone disposes of most guesses.
            if _equal(got[:1], [change(right[key][0], table.cases[0])], table.tolerance):
                yield name, text, list(map(change, right[key], table.cases))


def _varies(values: Iterable[Any]) -> bool:
    return len(set(map(pickle.dumps, values))) >= FEWEST


def _title(key: Any) -> str:
    if key is None:
        return "your result"
    return f"your {ORDINALS[key]} item" if isinstance(key, int) and key < 4 else f"your `{key}`"


def _equal(got: Column | None, predicted: Column, tolerance: float) -> bool:
    return got is not None and all(
        np.shape(a) == np.shape(b)
        and bool(
            np.all((a == b) | (np.abs(a - b) <= tolerance * np.abs(a) + 1e-14) & np.isfinite(a))
        )
        for a, b in zip(got, predicted, strict=True)
    )
