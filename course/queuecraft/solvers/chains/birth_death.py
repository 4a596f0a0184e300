"""Birth-death chains: the state moves only up or down by one.

`birth_rates[n]` leads from n to n + 1, and `death_rates[n]` leads back from n + 1 to n.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from queuecraft.solvers.chains.matrices import require_dense_size, with_diagonal
from queuecraft.solvers.errors import (
    NoUniqueStationaryLawError,
    ProblemTooLargeError,
    UnstableQueueError,
)
from queuecraft.solvers.inputs import FloatArray, non_negative, non_negative_array

MAX_INFINITE_STATES = 2**16
NEGLIGIBLE = 1e-20


def birth_death_generator(birth_rates: ArrayLike, death_rates: ArrayLike) -> FloatArray:
    """The tridiagonal generator on the states 0..n, from n rates of each kind.

    >>> birth_death_generator([3, 2], [1, 4]).tolist()
    [[-3.0, 3.0, 0.0], [1.0, -3.0, 2.0], [0.0, 4.0, -4.0]]
    """
    births, deaths = _paired_rates(birth_rates, death_rates)
    require_dense_size("birth_rates", len(births) + 1)
    return with_diagonal(np.diag(births, 1) + np.diag(deaths, -1))


def birth_death_stationary(birth_rates: ArrayLike, death_rates: ArrayLike) -> FloatArray:
    """The stationary law on the states 0..n, from n rates of each kind.

    The chain crosses the cut between n and n + 1 as often up as down: λₙ pₙ = μₙ₊₁ pₙ₊₁.
    So pₙ is proportional to (λ₀/μ₁)(λ₁/μ₂)…(λₙ₋₁/μₙ). A rate of 0 closes a cut in one direction,
    and the states that are left behind for good get probability 0.

    >>> birth_death_stationary([2, 1], [1, 2]).tolist()
    [0.25, 0.5, 0.25]
    """
    return product_law(*_paired_rates(birth_rates, death_rates))


def birth_death_infinite(
    birth_rate: Callable[[int], float], death_rate: Callable[[int], float]
) -> FloatArray:
    """The stationary law on 0, 1, 2, …, from the rates λₙ and μₙ out of state n, as functions.

    The law exists when the products (λ₀/μ₁)…(λₙ₋₁/μₙ) have a finite sum. The number of states
    doubles until the upper half holds under 1e-20 of that sum. No finite look at the rates can
    prove convergence: this takes it that the products, once negligible, do not grow back.

    >>> discouraged = birth_death_infinite(lambda n: 1 / (n + 1), lambda n: 1)
    >>> discouraged[:3].round(4).tolist()
    [0.3679, 0.3679, 0.1839]
    """
    for name, rate in ("birth_rate", birth_rate), ("death_rate", death_rate):
        if not callable(rate):
            raise ValueError(f"{name} is {rate!r}; it must be a function, such as lambda n: 2.")
    births: list[float] = []
    deaths: list[float] = []
    top = 64
    while top <= MAX_INFINITE_STATES:
        for n in range(len(births), top):
            if not (birth := non_negative(f"birth_rate({n})", birth_rate(n))):
                return product_law(np.array(births), np.array(deaths))
            births.append(birth)
            deaths.append(non_negative(f"death_rate({n + 1})", death_rate(n + 1)))
        law = product_law(np.array(births), np.array(deaths))
        if law[top // 2 :].sum() < NEGLIGIBLE and births[-1] < deaths[-1]:
            return law
        top *= 2
    if births[-1] >= deaths[-1]:
        raise UnstableQueueError(
            f"The chain is still not drifting down at the limit of {len(births):,} states: "
            f"birth_rate({len(births) - 1}) is {births[-1]:.12g}; it must fall below "
            f"death_rate({len(births)}), which is {deaths[-1]:.12g}."
        )
    raise ProblemTooLargeError(
        f"The law has not died out within the limit of {len(births):,} states, and may not exist. "
        "Use mm1 or mmc for constant rates, or truncate the chain with birth_death_stationary."
    )


def product_law(births: FloatArray, deaths: FloatArray) -> FloatArray:
    """The product formula for checked rates, with no overflow at any length."""
    top = np.flatnonzero(births == 0).min(initial=len(births))
    bottom = np.flatnonzero(deaths == 0).max(initial=-1) + 1
    if bottom > top:
        raise NoUniqueStationaryLawError(
            f"There is no unique stationary law: birth_rates[{top}] and death_rates[{bottom - 1}] "
            f"are both 0, so states {top} and {bottom} cannot reach each other. "
            "Every birth rate of 0 must come after every death rate of 0."
        )
    up, down = births[bottom:top], deaths[bottom:top]
    # Logarithms tell roughly how large each product is. Taking out that power of 2 is exact,
    # and leaves running products near 1, which keep digits that a sum of logarithms would lose.
    exponents = np.append(0, (np.log2(up) - np.log2(down)).cumsum()).round().astype(np.int64)
    digits = np.append(1, (np.ldexp(up, exponents[:-1] - exponents[1:]) / down).cumprod())
    law = np.zeros(len(births) + 1)
    law[bottom : top + 1] = np.ldexp(digits, exponents - exponents.max())
    return law / law.sum()


def _paired_rates(birth_rates: ArrayLike, death_rates: ArrayLike) -> tuple[FloatArray, FloatArray]:
    births = non_negative_array("birth_rates", birth_rates)
    deaths = non_negative_array("death_rates", death_rates)
    if len(births) != len(deaths):
        raise ValueError(
            f"birth_rates has {len(births)} entries and death_rates has {len(deaths)}; they must "
            "be as many: births from the states 0..n−1, and deaths from the states 1..n."
        )
    return births, deaths
