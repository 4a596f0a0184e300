"""Phase-type distributions: their moments, and a fit."""

import math
from collections.abc import Sequence

import numpy as np

from queuecraft.checking import Cases, Edge, Exercise, Mistake, Verify, case
from queuecraft.checking.cases import Case
from queuecraft.solvers.general import PhaseType, fit_coxian

Times = Sequence[float]


def _phases(rng: np.random.Generator, count: int) -> Case:
    rates = rng.integers(0, 4, (count, count)) * (1 - np.eye(count, dtype=int))
    rates -= np.diag(rates.sum(axis=1) + rng.integers(1, 4, count))
    initial = rng.multinomial(8, np.full(count, 1 / count)) / 8
    return case(initial=initial.tolist(), subgenerator=rates.tolist(), k=int(rng.integers(1, 5)))


def _moment(initial: Times, subgenerator: Sequence[Times], k: int) -> float:
    return PhaseType(initial, subgenerator).moment(k)


def _no_factorial(initial: Times, subgenerator: Sequence[Times], k: int) -> float:
    inverse = np.linalg.inv(-np.array(subgenerator))
    return float(np.sum(initial @ np.linalg.matrix_power(inverse, k)))


phase_moment = Exercise(
    "09-general-service/phase-moment",
    reference=_moment,
    groups=[
        Cases(
            "several phases",
            [
                case(initial=[1, 0], subgenerator=[[-2, 1], [0, -4]], k=2),
                case(initial=[0.25, 0.75], subgenerator=[[-3, 2], [1, -5]], k=3),
                case(initial=[0.4, 0.6], subgenerator=[[-1.5, 0.5], [0.25, -2.5]], k=2),
            ],
            lambda rng: _phases(rng, int(rng.integers(2, 5))),
            weight=3,
        ),
        Edge("one phase", [case(initial=[1], subgenerator=[[-2]], k=3)], lambda r: _phases(r, 1)),
    ],
    mistakes=[
        Mistake(
            "no-factorial",
            "Your mean is right, but each higher moment is too small by a whole factor. Try one "
            "phase of rate 1, whose second moment is 2.",
            _no_factorial,
        ),
        Mistake(
            "element-wise-power",
            "You raise each entry of the inverse to the power k. Each step of the recursion "
            "applies the whole matrix.",
            lambda a, b, k: math.factorial(k) * np.sum(a @ np.linalg.inv(-np.array(b)) ** k),
        ),
        Mistake(
            "transposed",
            "Your jobs move against the arrows. Row i holds the rates out of phase i, and the "
            "moments form a column.",
            lambda a, b, k: math.factorial(k) * _no_factorial(a, np.transpose(b).tolist(), k),
        ),
        Mistake(
            "sign-lost",
            "Your odd moments are negative. The diagonal of B is minus the rate of leaving.",
            lambda a, b, k: (-1) ** k * _moment(a, b, k),
        ),
        Mistake(
            "always-phase-0",
            "That is the moment for a job that starts in phase 0. `initial` may say otherwise.",
            lambda a, b, k: _moment(np.eye(len(a))[0].tolist(), b, k),
        ),
        Mistake(
            "k-at-every-step",
            "You multiply by k at every step, which makes kᵏ. The step from moment j − 1 to "
            "moment j multiplies by j.",
            lambda a, b, k: k**k * _no_factorial(a, b, k),
        ),
        Mistake(
            "moves-ignored",
            "Your jobs finish when they leave their first phase. The entries off the diagonal of "
            "B lead on to other phases.",
            lambda a, b, k: math.factorial(k) * np.dot(a, (-1 / np.diag(b)) ** k),
        ),
    ],
    hints=[
        "The boxed equation is a linear system for one vector, given the one before it.",
        "Start from a vector of ones and call `np.linalg.solve` once for each order up to k. "
        "Then average over the starting phase.",
    ],
    meaning="With k = 1 and k = 2 you have all that the Pollaczek-Khinchine formula asks of any "
    "diagram of phases.",
    reasoning="Solving −B mₖ = k mₖ₋₁ upwards from a vector of ones gives the moments by starting "
    "phase, and α weights them. In one line, E[Sᵏ] = k! α (−B)⁻ᵏ 1.",
)


def _coxian(mean: float, scv: float) -> tuple[float, ...]:
    law = fit_coxian(mean, scv)
    return (*law.rates, *law.onward)


def _mean_and_scv(first: float, second: float, onward: float) -> tuple[float, float]:
    mean = 1 / first + onward / second
    return mean, (1 / first**2 + onward * (2 - onward) / second**2) / mean**2


def _fits(fit: np.ndarray, mean: float, scv: float) -> bool:
    with np.errstate(all="ignore"):
        return bool(np.allclose(_mean_and_scv(*fit), (mean, scv), rtol=1e-4, atol=0))


def _fit_objection(fit: np.ndarray, _best: np.ndarray, mean: float, scv: float) -> str | None:
    if not (1e-100 < min(fit[:2]) <= max(fit[:2]) < 1e100 and -1e-6 <= fit[2] <= 1 + 1e-6):
        return "That should be two positive, finite rates, then a probability."
    if _fits(fit, mean, scv):
        return None
    return "That fit has a mean of {:.6g} and an SCV of {:.6g}.".format(*_mean_and_scv(*fit))


def _moments_wanted(rng: np.random.Generator, low: float, high: float) -> Case:
    return case(mean=round(rng.uniform(0.2, 9), 1), scv=round(rng.uniform(low, high), 2))


def _side_by_side(mean: float, scv: float) -> tuple[float, ...]:
    if scv < 1:
        return _coxian(mean, scv)
    share = (1 + math.sqrt((scv - 1) / (scv + 1))) / 2
    return 2 * share / mean, 2 * (1 - share) / mean, 1 - share


def _fits_side_by_side(fit: np.ndarray, mean: float, scv: float) -> bool:
    wanted = mean, (1 + scv) * mean**2 / 2
    with np.errstate(all="ignore"):
        powers = fit[:2, None] ** [-1.0, -2.0]
        mixtures = ([share, 1 - share] @ powers for share in (fit[2], 1 - fit[2]))
        return any(np.allclose(moments, wanted, rtol=1e-4, atol=0) for moments in mixtures)


coxian_fit = Exercise(
    "09-general-service/coxian-fit",
    reference=_coxian,
    compare=Verify(_fit_objection),
    groups=[
        Cases("an SCV above 1", [case(mean=5, scv=4)], lambda r: _moments_wanted(r, 1.2, 12)),
        Cases("an SCV below 1", [case(mean=5, scv=0.8)], lambda r: _moments_wanted(r, 0.55, 0.95)),
        Edge("an SCV of exactly 0.5 or 1", [case(mean=3, scv=0.5), case(mean=3, scv=1)]),
    ],
    mistakes=[
        Mistake(
            "means-for-rates",
            "Those are the mean lengths of the two phases, and the task asks for their rates.",
            lambda mean, scv: (mean / 2, mean * scv, 1 / (2 * scv)),
            lambda fit, mean, scv: (
                all(fit[:2]) and _fits(np.append(1 / fit[:2], fit[2]), mean, scv)
            ),
        ),
        Mistake(
            "cv-for-scv",
            "You matched the standard deviation over the mean to `scv`, which is already squared.",
            lambda mean, scv: (2 / mean, 1 / (mean * scv**2), 1 / (2 * scv**2)),
            lambda fit, mean, scv: _fits(fit, mean, scv**2),
        ),
        Mistake(
            "exit-for-onward",
            "Your probability is that of finishing after the first phase.",
            lambda mean, scv: (2 / mean, 1 / (mean * scv), 1 - 1 / (2 * scv)),
            lambda fit, mean, scv: _fits(np.append(fit[:2], 1 - fit[2]), mean, scv),
        ),
        Mistake(
            "second-moment-for-variance",
            "Your fit has E[S²]/E[S]² equal to `scv`. The SCV is built on the variance.",
            lambda mean, scv: (2 / mean, 1 / (mean * (scv - 1)), 1 / (2 * (scv - 1))),
            lambda fit, mean, scv: _fits(fit, mean, scv - 1),
        ),
        Mistake(
            "rates-swapped",
            "Your two rates fit if they change places. The first is that of the phase that every "
            "job goes through.",
            lambda mean, scv: (1 / (mean * scv), 2 / mean, 1 / (2 * scv)),
            lambda fit, mean, scv: _fits(fit[[1, 0, 2]], mean, scv),
        ),
        Mistake(
            "phases-side-by-side",
            "Your numbers fit if a job takes one phase or the other, as in a hyperexponential. "
            "Here every job goes through the first, and some go on to the second.",
            _side_by_side,
            _fits_side_by_side,
        ),
        Mistake(
            "erlang-below-1",
            "Two equal phases that every job goes through have an SCV of exactly 0.5. They cannot "
            "match one between 0.5 and 1.",
            lambda mean, scv: _coxian(mean, scv if scv >= 1 else 0.5),
            lambda fit, mean, scv: scv < 1 and _fits(fit, mean, 0.5),
        ),
    ],
    hints=[
        "Three unknowns and two equations leave you one free choice. Make it first, and then "
        "solve for the two that remain.",
        "With rates μ₀ and μ₁ and probability q, E[S] = 1/μ₀ + q/μ₁ and "
        "E[S²] = 2/μ₀² + 2q/(μ₀μ₁) + 2q/μ₁².",
        "Set 1/μ₀ and q/μ₁ each to half of the mean. Then E[S²] = (1 + scv) × mean² is an "
        "equation in q alone.",
    ],
    meaning="Every right fit gives the same mean wait in M/G/1. They differ in the third moment, "
    "and so in the tail of the wait.",
    reasoning="Let each phase bring half of the mean m, so that μ₀ = 2/m and μ₁ = qμ₀. Then "
    "E[S²] = m²(1 + 1/(2q)), so the SCV is 1/(2q). That q is a probability for any SCV from 1/2.",
)
