"""Evaluate a law at one point or at an array of them, after checking the points."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from queuecraft.solvers.arguments.times import seconds
from queuecraft.solvers.inputs import FloatArray, refuse_times, require_entries

Law = Callable[[FloatArray], FloatArray]


@dataclass(frozen=True)
class CountTable:
    """A law on the counts from `first` on, as far as `probabilities` goes."""

    probabilities: FloatArray
    first: int = 0

    def pmf(self, n: FloatArray) -> FloatArray:
        """P(N = n)."""
        return self._look_up(0, self.probabilities, n)

    def tail(self, n: FloatArray) -> FloatArray:
        """P(N > n), summed from the far end: 1 − P(N ≤ n) would round a small tail to 0."""
        return self._look_up(1, self.probabilities[:0:-1].cumsum()[::-1], n)

    def _look_up(self, before: float, values: FloatArray, n: FloatArray) -> FloatArray:
        """`values` starts at `first`. Lower counts get `before`, and those past its end get 0."""
        padded = np.zeros(len(values) + 2)
        padded[0], padded[1:-1] = before, values
        return padded.take(np.minimum(n - (self.first - 1), len(padded)).astype(int), mode="clip")


def finite_points(name: str, values: ArrayLike) -> FloatArray:
    """A finite number, or an array of them of any shape."""
    refuse_times(name, values)
    try:
        points = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} is {values!r}; it must be a number or an array.") from None
    if points.ndim or not math.isfinite(points):
        require_entries(name, points, np.isfinite(points), "a finite number")
    return points


def time_points(name: str, values: ArrayLike) -> FloatArray:
    """The same for lengths of time, where timedeltas count in seconds."""
    return finite_points(name, seconds(name, values))


def at_counts(law: Law, n: Any, below_zero: float) -> Any:
    """A probability at whole numbers n. The law sees a flat array with no negative entry."""
    if type(n) in (int, np.int64) and 0 <= n < 2**53:  # a search asks for one count at a time
        with np.errstate(over="ignore", under="ignore"):
            return min(float(law(np.array([n], float))[0]), 1.0)
    if type(n) is np.ndarray and n.dtype.kind == "i":
        return _evaluate(law, n.astype(float), below_zero)
    counts = finite_points("n", n)
    require_entries("n", counts, counts == np.floor(counts), "a whole number")
    return _evaluate(law, counts, below_zero)


def at_times(tail: Law, t: ArrayLike, below_zero: float = 1.0) -> Any:
    """P(T > t) for a duration T. The tail sees a flat array with no negative entry."""
    return _evaluate(tail, time_points("t", t), below_zero)


def _evaluate(law: Law, points: FloatArray, below_zero: float) -> Any:
    with np.errstate(over="ignore", under="ignore"):
        values = law(np.maximum(points, 0).ravel()).reshape(points.shape)
    # Rounding can carry a sum of probabilities a last digit past 1.
    values = np.where(points < 0, below_zero, np.minimum(values, 1))
    return values if points.ndim else float(values)


def exp_remainder(x: FloatArray) -> FloatArray:
    """(exp(−x) − 1 + x) / x², by its series 1/2! − x/3! + … where the terms would cancel."""
    near_zero = np.abs(x) < 0.1
    small, large = np.where(near_zero, x, 0.0), np.where(near_zero, 1.0, x)
    series = np.polyval([1 / math.factorial(n) for n in range(11, 1, -1)], -small)
    return np.where(near_zero, series, (np.expm1(-large) + large) / large / large)
