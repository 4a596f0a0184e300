"""Streams of arrival times: sampling them, splitting them and counting them."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from queuecraft.simulation.draws import choose, require_few_events
from queuecraft.simulation.paths import IntArray, ordered_times
from queuecraft.solvers.general.law import Law, random_source, require_law
from queuecraft.solvers.inputs import FloatArray, non_negative, non_negative_array, positive


def sample_poisson(rate: float, horizon: float, *, rng: np.random.Generator) -> FloatArray:
    """The arrival times of a Poisson process from 0 to `horizon`.

    Their number is Poisson with mean rate·horizon. Given that number, they are independent and
    uniform, then sorted.
    """
    rate, horizon = non_negative("rate", rate), non_negative("horizon", horizon)
    require_few_events(rate * horizon, "a shorter horizon")
    return np.sort(random_source(rng).uniform(0, horizon, rng.poisson(rate * horizon)))


def sample_varying_poisson(
    rate: Callable[[float], float], max_rate: float, horizon: float, *, rng: np.random.Generator
) -> FloatArray:
    """The arrival times of a Poisson process whose rate at time t is `rate(t)` ≤ `max_rate`.

    Thinning: sample at the constant `max_rate`, and keep the arrival at t with probability
    rate(t) / max_rate.
    """
    if not callable(rate):
        raise ValueError(f"rate is {rate!r}; it must be a function of the time.")
    offered = sample_poisson(non_negative("max_rate", max_rate), horizon, rng=rng)
    rates = np.array([rate(time) for time in offered.tolist()], dtype=float)
    if not (good := (rates >= 0) & (rates <= max_rate * (1 + 1e-12))).all():
        first = np.argmin(good)
        raise ValueError(
            f"rate({offered[first]:.6g}) is {rates[first]}; "
            f"it must be from 0 to max_rate, {max_rate}."
        )
    return offered[rng.random(len(offered)) * max_rate < rates]


def sample_renewal(gaps: Law, horizon: float, *, rng: np.random.Generator) -> FloatArray:
    """Arrival times up to `horizon`, with independent gaps. The first gap starts at time 0."""
    expected = non_negative("horizon", horizon) / require_law("gaps", gaps).mean
    require_few_events(expected, "a shorter horizon")
    block = int(expected + 4 * math.sqrt(expected)) + 16
    pieces = [np.cumsum(gaps.sample(rng, block))]
    while pieces[-1][-1] <= horizon:
        pieces.append(pieces[-1][-1] + np.cumsum(gaps.sample(rng, block)))
    times = np.concatenate(pieces)
    return times[times <= horizon]


def split_arrivals(
    times: ArrayLike, probabilities: ArrayLike, *, rng: np.random.Generator
) -> list[FloatArray]:
    """Send each arrival, independently of the rest, to stream k with `probabilities[k]`."""
    times = ordered_times("times", times)
    shares = non_negative_array("probabilities", probabilities)
    if abs(shares.sum() - 1) > 1e-9:
        raise ValueError(f"probabilities sum to {shares.sum():.12g}; they must sum to 1.")
    streams = choose(random_source(rng), shares, len(times))
    return [times[streams == k] for k in range(len(shares))]


def window_counts(times: ArrayLike, window: float, horizon: float | None = None) -> IntArray:
    """The number of arrivals in [0, w), [w, 2w), …, for each whole window before `horizon`.

    The horizon is the last arrival unless given.

    >>> window_counts([0.2, 0.7, 2.5, 3.1], window=1).tolist()
    [2, 0, 1]
    """
    times, window = ordered_times("times", times), positive("window", window)
    horizon = times.max(initial=0) if horizon is None else non_negative("horizon", horizon)
    require_few_events(horizon / window, "a longer window")
    # The allowance keeps the third window of 0.1 in a horizon of 0.3.
    edges = window * np.arange(int(horizon / window + 1e-9) + 1)
    return np.diff(np.searchsorted(times, edges))


def index_of_dispersion(times: ArrayLike, window: float, horizon: float | None = None) -> float:
    """The variance of `window_counts` (over n, not n − 1), divided by their mean.

    It is near 1 at every window for a Poisson process, and above 1 for bursts.
    """
    counts = window_counts(times, window, horizon)
    if len(counts) < 2 or not counts.any():
        raise ValueError(
            f"window is {window}, which gives {len(counts)} whole windows and {counts.sum()} "
            "arrivals; there must be at least two windows and one arrival."
        )
    return float(counts.var() / counts.mean())
