"""Published networks, random ones, and the comparison that the network tests share."""

import math

import numpy as np
from hypothesis import settings
from hypothesis import strategies as st

MEASURES = ["throughput", "utilization", "mean_number", "mean_queue", "mean_response", "mean_wait"]

FETA_STEFANOV = [[0, 2 / 3, 0, 1 / 6], [1 / 4, 0, 0, 1 / 2], [5 / 6, 0, 0, 0], [0, 0, 2 / 3, 0]]
KHANH_PHAN = [
    [0, 0.1, 0.3, 0, 0.3, 0.3],
    [0.2, 0, 0.1, 0.6, 0.1, 0],
    [0.2, 0.5, 0, 0.1, 0.1, 0.1],
    [0.3, 0.1, 0.1, 0, 0.4, 0.1],
    [0.2, 0.2, 0.2, 0.2, 0, 0.2],
    [0.4, 0.1, 0.1, 0.2, 0.2, 0],
]
KHANH_PHAN_RATES = np.array([4, 4, 5.5, 5.5, 4, 3])

quick = settings(max_examples=40, derandomize=True, deadline=None, database=None)
generators = st.integers(0, 2**32).map(np.random.default_rng)


def ring(nodes):
    return np.roll(np.eye(nodes), 1, axis=1)


def random_routing(rng, nodes):
    """Stochastic and irreducible, with some zeros."""
    weights = rng.random((nodes, nodes)) * (rng.random((nodes, nodes)) < 0.6) + ring(nodes) / 5
    return weights / weights.sum(axis=1, keepdims=True)


def random_servers(rng, nodes):
    return rng.choice([1, 1, 2, 3, math.inf], nodes)


def assert_close(actual, expected, rtol=1e-9):
    """Relative error alone, down to where floats run out. NaN equals nothing."""
    expected = np.array(expected, dtype=float)
    np.testing.assert_allclose(actual, expected, rtol=rtol, atol=1e-290, equal_nan=False)


def assert_same_means(first, second, rtol=1e-9):
    for name in MEASURES:
        assert_close(getattr(first, name), getattr(second, name), rtol)
