"""The laws of the number present and of the wait in M/G/1, as sums of positive terms."""

from abc import abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from queuecraft.solvers.errors import ProblemTooLargeError
from queuecraft.solvers.general.law import Law
from queuecraft.solvers.general.phases import Phases
from queuecraft.solvers.inputs import FloatArray
from queuecraft.solvers.stations.laws import StationLaws
from queuecraft.solvers.stations.load import StableLoad

MAX_NUMBER = 20_000


@dataclass(frozen=True)
class _DepartureChainLaws(StationLaws):
    """Departures leave behind the same law of N as a random instant shows.

    Let A count the arrivals during one service. Steps of that chain down and up across the cut
    below n balance, and summing those equations over the states above n gives the tail:

        pₙ P(A = 0)      = p₀ P(A > n − 1) + Σ pⱼ P(A > n − j),          1 ≤ j < n
        P(N > n) (1 − ρ) = p₀ E[(A − n)⁺]  + Σ pⱼ E[(A − n + j − 1)⁺],   1 ≤ j ≤ n
    """

    rate: float
    service: Law
    load: StableLoad

    @abstractmethod
    def _arrivals_in_service(self, top: int) -> tuple[FloatArray, FloatArray]:
        """P(A > k) and E[(A − k)⁺], for k = 0, …, top."""

    def pmf(self, n: FloatArray) -> FloatArray:
        return self._states(n)[0][n.astype(int)]

    def tail(self, n: FloatArray) -> FloatArray:
        p, excess = self._states(n)
        crossings = np.convolve(np.append(0.0, p[1:]), excess[1:])[: len(p)]
        return (excess[:-1] + crossings / self.load.slack)[n.astype(int)]

    def _states(self, n: FloatArray) -> tuple[FloatArray, FloatArray]:
        if (top := int(n.max(initial=0))) > MAX_NUMBER:
            raise ProblemTooLargeError(
                f"This needs the M/G/1 law up to {top:,} customers; the limit is {MAX_NUMBER:,}. "
                "In heavy traffic, N and Wq are close to exponential, with the exact means."
            )
        more_than, excess = self._arrivals_in_service(top + 1)
        backwards, none = more_than[::-1].copy(), self.service.laplace(self.rate)
        p = np.full(top + 1, self.load.slack)
        for k in range(1, top + 1):
            p[k] = (p[0] * more_than[k - 1] + p[1:k] @ backwards[-k:-1]) / none
        return p, excess


class PhaseServiceLaws(_DepartureChainLaws):
    """Phase-type service (α, T), which makes the wait phase-type too.

    The wait is a geometric number of residual services, each followed by another with
    probability ρ. A residual service starts in the phases λα(−T)⁻¹/ρ.
    """

    def _arrivals_in_service(self, top: int) -> tuple[FloatArray, FloatArray]:
        phases = self.service.phases()
        # Entry (i, j): from phase i, the next arrival comes before the service ends, in phase j.
        next_arrival = self.rate * phases.sojourns(self.rate)
        found = np.empty((top + 1, len(phases.exits)))
        found[0] = phases.initial
        for k in range(top):
            found[k + 1] = found[k] @ next_arrival
        still_to_come = self.rate * phases.sojourns().sum(axis=1)
        return found @ next_arrival.sum(axis=1), found @ still_to_come

    def wait_tail(self, t: FloatArray) -> FloatArray:
        return self._wait.tail(t)

    def response_tail(self, t: FloatArray) -> FloatArray:
        return self._response.tail(t)

    @cached_property
    def _response(self) -> Phases:
        wait, own = self._wait, self.service.phases()
        start = np.append(wait.initial, self.load.slack * own.initial)
        moves = np.block(
            [[wait.moves, np.outer(wait.exits, own.initial)], [0 * own.moves, own.moves]]
        )
        return Phases(start, moves, np.append(0 * wait.exits, own.exits))

    @cached_property
    def _wait(self) -> Phases:
        phases = self.service.phases()
        start = self.rate * phases.initial @ phases.sojourns()  # sums to ρ; the rest do not wait
        moves = phases.moves + np.outer(phases.exits, start)
        return Phases(start, moves, self.load.slack * phases.exits)


class DeterministicServiceLaws(_DepartureChainLaws):
    """Service takes D, so A is Poisson with mean ρ.

    For (k − 1)D ≤ t < kD, Franx's formula is P(Wq > t) = P(N + J > k), with J Poisson of mean
    λ(kD − t) and independent of N, which counts as 1 when it is 0. Erlang's older series
    alternates, and loses its digits.
    """

    def _arrivals_in_service(self, top: int) -> tuple[FloatArray, FloatArray]:
        from scipy.special import pdtrc

        more_than = pdtrc(np.arange(top + 30), self.load.rho)  # 1/30! is far below rounding
        return more_than[: top + 1], np.cumsum(more_than[::-1])[::-1][: top + 1]

    def wait_tail(self, t: FloatArray) -> FloatArray:
        from scipy.special import gammaln, pdtrc, xlogy

        services, part = np.divmod(t / self.service.mean, 1)
        mean = self.load.rho * (1 - part)
        above = self.tail(np.arange(min(services.max(initial=0), MAX_NUMBER) + 2))
        j = np.arange(min(len(above), 180))[:, None]  # 1/180! is below the smallest float
        poisson = np.exp(xlogy(j, mean) - mean - gammaln(j + 1))
        needed = services.astype(int) + 1 - j
        terms = np.where(needed > 0, poisson * above[np.maximum(needed, 0)], 0.0)
        return terms.sum(axis=0) + pdtrc(services, mean)

    def response_tail(self, t: FloatArray) -> FloatArray:
        wait = t - self.service.mean
        return np.where(wait < 0, 1.0, self.wait_tail(np.maximum(wait, 0)))

    def response_percentile(self, fraction: float, scale: float) -> float:
        return self.wait_percentile(fraction, scale) + self.service.mean if fraction else 0.0
