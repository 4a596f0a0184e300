"""Textbook formulas in high precision, and random chains to try them on."""

import mpmath
import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

mp = mpmath.mp.clone()
mp.dps = 120

quick = settings(max_examples=25, derandomize=True, deadline=None, database=None)


def assert_close(actual, expected, rtol=1e-9):
    """Relative error, for every entry that is not too small for a float."""
    if isinstance(expected, mp.matrix):
        expected = expected.tolist() if min(expected.rows, expected.cols) > 1 else list(expected)
    np.testing.assert_allclose(actual, np.array(expected, dtype=float), rtol=rtol, atol=1e-300)


def precise_generator(rates):
    """The generator with these rates off its diagonal, and rows that sum to 0."""
    generator = mp.matrix(np.asarray(rates, dtype=float).tolist())
    for i in range(generator.rows):
        generator[i, i] = -sum(generator[i, j] for j in range(generator.cols) if j != i)
    return generator


def precise_stationary(rates):
    """Solve the balance equations, with one of them replaced by the total probability."""
    equations = precise_generator(rates).T
    equations[0, :] = 1
    return mp.lu_solve(equations, [1] + [0] * (equations.rows - 1))


def precise_product_law(births, deaths):
    weights = [mp.one]
    for birth, death in zip(births, deaths, strict=True):
        weights.append(weights[-1] * birth / death)
    total = mp.fsum(weights)
    return [weight / total for weight in weights]


@st.composite
def stiff_rates(draw, largest=5):
    """The rates of an irreducible chain: a ring and some chords, from 1e-14 to 1e4."""
    rng = np.random.default_rng(draw(st.integers(0, 10**6)))
    states = draw(st.integers(3, largest))
    present = (rng.random((states, states)) < 0.4) | np.roll(np.eye(states, dtype=bool), 1, axis=1)
    np.fill_diagonal(present, False)
    return present * 10 ** rng.uniform(-14, 4, (states, states))


@st.composite
def sparse_transitions(draw):
    """Chains with few moves, so that many are reducible or periodic."""
    states = draw(st.integers(1, 6))
    transitions = np.zeros((states, states))
    for row in transitions:
        targets = draw(st.lists(st.integers(0, states - 1), min_size=1, max_size=2))
        np.add.at(row, targets, 1 / len(targets))
    return transitions
