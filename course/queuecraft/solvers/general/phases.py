"""A walk through exponential phases that ends: the arithmetic behind phase-type laws.

Nothing here subtracts one rate from another, so fast and slow phases can sit side by side, and
a probability of 1e-100 keeps its digits.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from queuecraft.solvers.chains.reduction import reduce_states
from queuecraft.solvers.errors import ProblemTooLargeError
from queuecraft.solvers.inputs import FloatArray

MAX_PHASES = 400


def require_few_phases(count: int) -> None:
    """Refuse a law whose matrices would take too long to work through."""
    if count > MAX_PHASES:
        raise ProblemTooLargeError(
            f"The law has {count:,} phases; the limit is {MAX_PHASES}. Use fit_two_moments, "
            "or Deterministic for a law with almost no variance."
        )


@dataclass(frozen=True, eq=False)
class Phases:
    """Start in phase i with probability `initial[i]`; go to j at `moves[i][j]`; end at `exits[i]`.

    In the usual notation α is `initial`, and T is `moves` with minus each phase's total rate
    on the diagonal.
    """

    initial: FloatArray
    moves: FloatArray
    exits: FloatArray

    def sojourns(self, s: float = 0.0) -> FloatArray:
        """(sI − T)⁻¹: the mean time in j from a start in i, if the walk also ends at rate s."""
        rates = self._with_end(self.exits + s)
        pivots, times = reduce_states(rates), np.eye(len(rates))
        for k in range(len(rates) - 1, 0, -1):
            times[k] /= pivots[k]
            times[1:k] += np.outer(rates[1:k, k], times[k])
        for k in range(2, len(rates)):
            times[k] += rates[k, 1:k] @ times[1:k]
        return times[1:, 1:]

    def at(self, times: FloatArray) -> FloatArray:
        """A row for each time t: P(ended by t), then the phase probabilities α exp(Tt).

        Write t = r + h·(a binary number), for a short step h. Uniformization covers r and h.
        Squaring gives the moves over 2h, 4h, …, and each 1 in the binary number applies one.
        """
        pace, jump, stride = self._short_step
        # By 2^1000 steps the walk has long ended, and the product below cannot overflow.
        steps, part = np.divmod(np.minimum(times, 2.0**1000 / max(pace, 1.0)) * pace, 1)
        law = _uniformize(np.tile(np.append(0.0, self.initial), (len(times), 1)), jump, part)
        while steps.any():
            steps, odd = np.divmod(steps, 2)
            law[odd == 1] = law[odd == 1] @ stride
            stride = stride @ stride
            stride /= stride.sum(axis=1, keepdims=True)  # or the rounding would double each time
        return law

    def tail(self, times: FloatArray) -> FloatArray:
        """P(the walk outlasts t)."""
        return np.minimum(self.at(times)[:, 1:].sum(axis=1), 1.0)

    def durations(self, rng: np.random.Generator, size: int) -> FloatArray:
        """Sample `size` walks side by side, and return how long each took."""
        bounds = np.cumsum(self._with_end(self.exits)[1:], axis=1)
        totals, elapsed = bounds[:, -1], np.zeros(size)
        walking, phase = np.arange(size), rng.choice(len(totals), size, p=self.initial)
        while len(walking):
            elapsed[walking] += rng.exponential(1 / totals[phase])
            picks = rng.random(len(walking)) * totals[phase]
            phase = (bounds[phase, :-1] <= picks[:, None]).sum(axis=1) - 1
            walking, phase = walking[phase >= 0], phase[phase >= 0]
        return elapsed

    @cached_property
    def _short_step(self) -> tuple[float, FloatArray, FloatArray]:
        """1/h, the uniformized chain that jumps at that rate, and the moves over a time h."""
        rates = self._with_end(self.exits)
        pace = 2.0 ** math.ceil(math.log2(2 * rates.sum(axis=1).max()))
        jump = rates / pace + np.diag(1 - rates.sum(axis=1) / pace)
        return pace, jump, _uniformize(np.eye(len(jump)), jump, np.ones(len(jump)))

    def _with_end(self, exits: FloatArray) -> FloatArray:
        """All the rates as one chain, in which state 0 is the end."""
        rates = np.zeros((len(exits) + 1,) * 2)
        rates[1:, 0], rates[1:, 1:] = exits, self.moves
        np.fill_diagonal(rates, 0)
        return rates


def _uniformize(laws: FloatArray, jump: FloatArray, mean_jumps: FloatArray) -> FloatArray:
    """Each row after a Poisson number of jumps, whose mean is at most 1."""
    term = laws * np.exp(-mean_jumps)[:, None]
    total, n = term, 0
    while (term > 1e-17 * total).any():
        n += 1
        term = term @ jump * (mean_jumps / n)[:, None]
        total = total + term
    return total
