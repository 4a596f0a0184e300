"""Poisson counts, and the merging and splitting of Poisson streams."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from queuecraft.solvers.arguments.labels import labelled
from queuecraft.solvers.arguments.sweeps import broadcast_with
from queuecraft.solvers.errors import ProblemTooLargeError
from queuecraft.solvers.inputs import FloatArray, non_negative, non_negative_array, sum_tolerance
from queuecraft.solvers.pointwise import CountTable, at_counts

MAX_MEAN = 1e10
STREAMS = dict.fromkeys(["rates", "probabilities", "shares"], "stream")


@broadcast_with(points="n")
def poisson_pmf(n: ArrayLike, mean: float) -> Any:
    """P(N = n) = e^(−m) mⁿ/n!, where m = λt for the arrivals of rate λ in a time t.

    >>> round(poisson_pmf(1_000_000, mean=1_000_000), 9)
    0.000398942
    """
    return at_counts(poisson_table(mean).pmf, n, below_zero=0.0)


@broadcast_with(points="n")
def poisson_tail(n: ArrayLike, mean: float) -> Any:
    """P(N > n), which is also the probability that arrival number n + 1 has come.

    >>> round(poisson_tail(0, mean=2), 6)
    0.864665
    """
    if (mean := non_negative("mean", mean)) > 1000:  # scipy loses digits as the mean grows
        return at_counts(poisson_table(mean).tail, n, below_zero=1.0)
    from scipy.special import pdtrc

    return at_counts(lambda counts: pdtrc(counts, mean), n, below_zero=1.0)


def poisson_table(mean: float, name: str = "mean") -> CountTable:
    """Every Poisson probability that is large enough for a float to hold.

    e^(−m), mⁿ and n! each leave the range of a float long before their product does. So start
    with weight 1 at the most likely count, walk outwards by pₙ/pₙ₋₁ = m/n, and normalise.
    """
    if (mean := non_negative(name, mean)) > MAX_MEAN:
        raise ProblemTooLargeError(
            f"{name} is {mean:.6g}; the limit is {MAX_MEAN:.0e}. "
            "Use the normal law with this mean and an equal variance."
        )
    mode, reach = int(mean), poisson_reach(mean)
    first = max(mode - reach, 0)
    below = (np.arange(mode, first, -1) / mean).cumprod()
    above = (mean / np.arange(mode + 1, mode + reach)).cumprod()
    weights = np.concatenate([below[::-1], [1], above])
    return CountTable(weights / weights.sum(), first)


def poisson_reach(mean: float) -> int:
    """A distance from the mean beyond which every probability is below 1e-320."""
    return int(39 * math.sqrt(mean)) + 260


@dataclass(frozen=True)
class MergedStream:
    """A Poisson stream of the total `rate`. An arrival is from stream i with chance `shares[i]`."""

    rate: float
    shares: FloatArray


@labelled(STREAMS)
def poisson_merge(rates: ArrayLike) -> MergedStream:
    """Independent Poisson streams merge into one of rate Σλᵢ.

    The next arrival is the first of several exponential clocks to ring, and clock i wins with
    probability λᵢ/Σλᵢ, whenever that happens.

    >>> poisson_merge([1, 3])
    MergedStream(rate=4.0, shares=array([0.25, 0.75]))
    """
    rates = non_negative_array("rates", rates)
    if not 0 < (total := float(rates.sum())) < math.inf:
        raise ValueError(f"rates sums to {total:g}; its sum must be finite and above 0.")
    return MergedStream(total, rates / total)


@labelled(STREAMS, returns="stream")
def poisson_split(rate: float, probabilities: ArrayLike) -> FloatArray:
    """The rates λpᵢ of the branches, when each arrival picks branch i with probability pᵢ.

    The branches are independent Poisson streams. That needs a random pick: taking turns gives
    the same rates, but Erlang gaps.

    >>> poisson_split(8, [0.25, 0.75]).tolist()
    [2.0, 6.0]
    """
    rate = non_negative("rate", rate)
    shares = non_negative_array("probabilities", probabilities)
    if abs(shares.sum() - 1) > sum_tolerance(probabilities):
        raise ValueError(f"probabilities sums to {shares.sum():.12g}; it must sum to 1.")
    return rate * shares
