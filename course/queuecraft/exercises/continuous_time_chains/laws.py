"""Lesson 04: the law of a chain, at a given time and in the long run."""

import numpy as np
from scipy.linalg import expm

from queuecraft.checking import Cases, Close, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.solvers.chains import (
    ctmc_embedded,
    ctmc_generator,
    ctmc_stationary,
    ctmc_transient,
    ctmc_uniformized,
    dtmc_stationary,
    poisson_pmf,
)

Matrix = list[list[float]]
Stages = list[tuple[Matrix, float]]

_PAIR = [[-1, 1], [4, -4]]
_UNATTENDED = [[-1, 1], [0, 0]]
_SLOW = [[-0.6, 0.1, 0.5], [1.5, -1.75, 0.25], [2.25, 0.25, -2.5]]


def _generator(rng: np.random.Generator, size: int = 3) -> Matrix:
    rates = rng.integers(1, 7, (size, size)) * (1 - np.eye(size))
    return ctmc_generator(rates).astype(int).tolist()


def _initial(rng: np.random.Generator) -> list[float]:
    return (rng.multinomial(10, rng.permutation([0.8, 0.1, 0.1])) / 10).tolist()


def _through(initial: list[float], stages: Stages) -> np.ndarray:
    law = np.array(initial, float)
    for generator, duration in stages:
        law = ctmc_transient(generator, law, duration)
    return law


def _entrywise(initial: list[float], stages: Stages) -> np.ndarray:
    law = np.array(initial)
    for generator, duration in stages:
        law = law @ np.exp(np.array(generator) * duration)
    return law


def _on_the_right(initial: list[float], stages: Stages) -> np.ndarray:
    law = np.array(initial)
    for generator, duration in stages:
        law = expm(np.array(generator) * duration) @ law
    return law


def _shifts(rng: np.random.Generator) -> Case:
    stages = [(_generator(rng), int(rng.integers(1, 5)) / 20) for _ in range(rng.integers(1, 4))]
    return case(initial=_initial(rng), stages=stages)


def _short_series(initial: list[float], stages: Stages) -> np.ndarray:
    law = np.array(initial, float)
    for generator, duration in stages:
        term = law
        for power in range(1, 60):
            term = term @ generator * duration / power
            law = law + term
    return law


stages = Exercise(
    "04-continuous-time-chains/stages",
    reference=_through,
    compare=Close(atol=2e-3),
    groups=[
        Cases(
            "rates that change",
            [
                case(initial=[1, 0], stages=[(_UNATTENDED, 2), (_PAIR, 0.25)]),
                case(initial=[0, 0.25, 0.75], stages=[(_SLOW, 0.7)]),
            ],
            _shifts,
            count=3,
        ),
        Edge(
            "a stage of no length, or a long one",
            [case(initial=[0.3, 0.7], stages=[(_PAIR, days)]) for days in (0, 10)],
        ),
    ],
    mistakes=[
        Mistake(
            "entrywise-exponential",
            "`np.exp` works on each entry alone, and turns a rate of 0 into a 1. The matrix "
            "exponential is a series of matrix products.",
            _entrywise,
        ),
        Mistake(
            "exponents-added",
            "You add the stages up inside one exponential. For matrices that is wrong: it matters "
            "whether the repairs come before the failures or after.",
            lambda initial, stages: initial @ expm(sum(np.array(q) * t for q, t in stages)),
        ),
        Mistake(
            "column-for-row",
            "You multiply with the distribution on the right. Rows of Q are where the chain comes "
            "from, so the distribution belongs on the left.",
            _on_the_right,
        ),
        Mistake(
            "stages-reversed",
            "Your stages act in reverse. With the distribution on the left, time runs from left "
            "to right.",
            lambda initial, stages: _through(initial, stages[::-1]),
        ),
        Mistake(
            "restart-each-stage",
            "Each of your stages begins from `initial`, so only the last one counts.",
            lambda initial, stages: _through(initial, stages[-1:]),
        ),
        Mistake(
            "long-stage-in-one-stride",
            "Over a long stage your numbers stop being probabilities. A series or a step that "
            "suits a short time blows up when rate × time is large.",
            _short_series,
            symptom=lambda got, initial, stages: stages[0][1] > 5 and np.abs(got).max() > 2,
        ),
    ],
    hints=[
        "The distribution at the end of one stage is all that the next needs to know.",
        "For each stage in turn, `law = law @ expm(np.array(generator) * duration)`.",
    ],
    meaning="With short enough stages, this follows any rates that vary through the day.",
    reasoning="Within a stage the distribution is multiplied by exp(Qt). By the Markov property "
    "the stages chain together, in order of time.",
)


def _mix(initial: list[float], step: np.ndarray, weights: np.ndarray) -> np.ndarray:
    law, total = np.array(initial, float), np.zeros(len(initial))
    for weight in weights:
        total, law = total + weight * law, law @ step
    return total


def _weights(q: Matrix, time: float, ticks: int) -> np.ndarray:
    return np.asarray(poisson_pmf(np.arange(ticks + 1), -np.diag(q).min() * time))


def _partial_sum(q: Matrix, initial: list[float], time: float, ticks: int) -> np.ndarray:
    step = ctmc_uniformized(q, -np.diag(q).min())
    return _mix(initial, step, _weights(q, time, ticks))


def _underflowing(q: Matrix, initial: list[float], time: float, ticks: int) -> np.ndarray:
    rate = -np.diag(q).min()
    step, law = np.eye(len(q)) + np.array(q) / rate, np.array(initial)
    weight, total = np.exp(-rate * time), np.zeros(len(q))
    for k in range(1, ticks + 2):
        total, law, weight = total + weight * law, law @ step, weight * rate * time / k
    return total


uniformize = Exercise(
    "04-continuous-time-chains/uniformize",
    reference=_partial_sum,
    compare=Close(atol=1e-9),
    allows=[poisson_pmf],
    groups=[
        Cases(
            "a few ticks",
            [
                *[case(generator=_PAIR, initial=[1, 0], time=0.5, ticks=k) for k in (1, 0, 4)],
                case(generator=_SLOW, initial=[0, 0.25, 0.75], time=1.5, ticks=3),
            ],
            lambda rng: case(
                generator=_generator(rng),
                initial=_initial(rng),
                time=int(rng.integers(2, 9)) / 10,
                ticks=int(rng.integers(2, 9)),
            ),
            count=3,
        ),
        Edge("hundreds of ticks", [case(generator=_PAIR, initial=[1, 0], time=200, ticks=820)]),
    ],
    mistakes=[
        Mistake(
            "first-weight-underflows",
            "exp(−Λt) is too small for a float here. It becomes 0, and so does every weight that "
            "is built from it.",
            _underflowing,
        ),
        Mistake(
            "jump-chain",
            "You step with the jump chain, which moves at every tick. Slow states must be able "
            "to sit a tick out.",
            lambda q, initial, t, ticks: _mix(initial, ctmc_embedded(q), _weights(q, t, ticks)),
        ),
        Mistake(
            "last-term-missing",
            "Your sum stops one term early. It runs from 0 ticks to `ticks`, both included.",
            lambda q, initial, t, ticks: _mix(
                initial, ctmc_uniformized(q, -np.diag(q).min()), _weights(q, t, ticks)[:-1]
            ),
        ),
        Mistake(
            "rescaled",
            "You scale the sum up to 1. Leave it short: the shortfall is the bound on the error.",
            lambda *arguments: (law := _partial_sum(*arguments)) / law.sum(),
        ),
        Mistake(
            "fastest-arrow",
            "Your Λ is the rate of the fastest arrow. The clock must keep up with the total rate "
            "out of a state, over all its arrows.",
            lambda q, initial, t, ticks: _mix(
                initial,
                np.eye(len(q)) + q / np.max(q),
                np.asarray(poisson_pmf(np.arange(ticks + 1), np.max(q) * t)),
            ),
        ),
    ],
    hints=[
        "Find Λ on the diagonal and form U once. You need no matrix powers, only a running "
        "distribution.",
        "For k from 0 to `ticks`: add the distribution times `qc.poisson_pmf(k, Λt)` to the "
        "total, and then multiply the distribution by U.",
    ],
    meaning="It needs only products of a vector with a matrix, so it scales to huge sparse chains.",
    reasoning="After k ticks the distribution is the initial one times Uᵏ, and the number of "
    "ticks by time t is Poisson with mean Λt. Each weight must be found without forming exp(−Λt) "
    "by itself.",
)


def _shares_of_jumps(q: Matrix) -> np.ndarray:
    equations = (np.array(q) / -np.diag(q)[:, None]).T
    equations[-1] = 1
    return np.linalg.solve(equations, np.eye(len(q))[-1])


def _stays_only(q: Matrix) -> np.ndarray:
    return 1 / np.diag(q) / (1 / np.diag(q)).sum()


def _times_rates(q: Matrix) -> np.ndarray:
    weights = dtmc_stationary(ctmc_embedded(q)) * np.diag(q)
    return weights / weights.sum()


def _still_cycling(got: np.ndarray, generator: Matrix) -> bool:
    step = ctmc_uniformized(generator, -np.diag(generator).min())
    later = got @ np.linalg.matrix_power(step, 6)
    return np.allclose(got, later) and not np.allclose(got, got @ step)


stationary = Exercise(
    "04-continuous-time-chains/stationary",
    reference=ctmc_stationary,
    compare=Close(atol=1e-4),
    groups=[
        Cases(
            "irreducible chains",
            [
                case(generator=_PAIR),
                case(generator=[[-1, 1, 0], [2, -6, 4], [0, 3, -3]]),
                case(generator=_SLOW),
                case(generator=[[-0.001, 0.001], [0.003, -0.003]]),
            ],
            lambda rng: case(generator=_generator(rng, int(rng.integers(3, 6)))),
            count=3,
        ),
        Edge(
            "a cycle with equal rates",
            [case(generator=[[-2, 1, 1, 0], [0, -2, 0, 2], [0, 0, -2, 2], [2, 0, 0, -2]])],
        ),
    ],
    mistakes=[
        Mistake(
            "shares-of-jumps",
            "That is the jump chain's distribution: the shares of the log's lines, not of the "
            "time.",
            _shares_of_jumps,
        ),
        Mistake(
            "no-transpose",
            "Equal shares solve Qπ = 0 for every generator. The equation is πQ = 0.",
            lambda q: np.full(len(q), 1 / len(q)),
        ),
        Mistake(
            "waiting-for-a-limit",
            "You take steps and wait for the distribution to settle. Here every step is a jump, "
            "so it goes round for ever. A faster clock would let the chain stay put.",
            lambda q: np.linalg.matrix_power(ctmc_uniformized(q, -np.diag(q).min()), 1000)[0],
            _still_cycling,
        ),
        Mistake(
            "stays-only",
            "You weight each state by its mean stay alone. Some are also visited more often.",
            _stays_only,
        ),
        Mistake(
            "times-for-over",
            "You give more time to a state for being left quickly. A stay lasts 1/q on average.",
            _times_rates,
        ),
        Mistake(
            "stopped-too-soon",
            "Your distribution has not finished settling. How long the long run takes depends on "
            "the rates, so no fixed time is always enough.",
            lambda q: expm(1000 * np.array(q))[0],
            symptom=lambda got, generator: (
                np.max(generator) < 0.01 and np.isclose(got.sum(), 1) and got.min() >= 0
            ),
        ),
    ],
    hints=[
        "Column j of Q holds the balance equation of state j. One equation is redundant.",
        "Transpose Q, replace its last row by ones, and solve against (0, …, 0, 1).",
    ],
    meaning="This solves any model with memoryless clocks whose states you can afford to list.",
    reasoning="The equations πQ = 0 add up to 0 = 0, so one of them can give way to Σπ = 1.",
)
