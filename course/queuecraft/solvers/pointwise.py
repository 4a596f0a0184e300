"""Evaluate a law at one point or at an array of them, after checking the points."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from queuecraft.solvers.inputs import FloatArray, require_entries

Law = Callable[[FloatArray], FloatArray]


@dataclass(frozen=True)
class CountTable:
    """A law on the counts from `first` on, as far as `probabilities` goes."""

    probabilities: FloatArray
    first: int = 0

    def pmf(self, n: FloatArray) -> FloatArray:
        """P(N = n)."""
        return self._look_up(np.concatenate([[0], self.probabilities, [0]]), n)

    def tail(self, n: FloatArray) -> FloatArray:
        """P(N > n), summed from the far end: 1 − P(N ≤ n) would round a small tail to 0."""
        at_least = self.probabilities[::-1].cumsum()[::-1]
        return self._look_up(np.concatenate([[1], at_least[1:], [0]]), n)

    def _look_up(self, values: FloatArray, n: FloatArray) -> FloatArray:
        """`values` starts at the count before `first`, and its two ends extend for ever."""
        return values[np.clip(n - self.first + 1, 0, len(values) - 1).astype(int)]


def finite_points(name: str, values: ArrayLike) -> FloatArray:
    """A finite number, or an array of them of any shape."""
    try:
        points = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} is {values!r}; it must be a number or an array.") from None
    require_entries(name, points, np.isfinite(points), "a finite number")
    return points


def at_counts(law: Law, n: ArrayLike, below_zero: float) -> Any:
    """A probability at whole numbers n. The law sees a flat array with no negative entry."""
    counts = finite_points("n", n)
    require_entries("n", counts, counts == np.floor(counts), "a whole number")
    return _evaluate(law, counts, below_zero)


def at_times(tail: Law, t: ArrayLike) -> Any:
    """P(T > t) for a duration T. The tail sees a flat array with no negative entry."""
    return _evaluate(tail, finite_points("t", t), below_zero=1.0)


def _evaluate(law: Law, points: FloatArray, below_zero: float) -> Any:
    with np.errstate(over="ignore", under="ignore"):
        values = law(np.maximum(points, 0).ravel()).reshape(points.shape)
    # Rounding can carry a sum of probabilities a last digit past 1.
    values = np.where(points < 0, below_zero, np.minimum(values, 1))
    return values if points.ndim else float(values)
