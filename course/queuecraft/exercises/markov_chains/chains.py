"""The chains on which lesson 03's exercises are tried."""

import numpy as np

Matrix = list[list[float]]

LINK = [[0.9, 0.1, 0, 0], [0.3, 0.5, 0.2, 0], [0, 0.1, 0.6, 0.3], [0.5, 0, 0, 0.5]]
PAIR = [[0.75, 0.25], [0.5, 0.5]]


def draw_chain(rng: np.random.Generator, size: int = 0) -> Matrix:
    """A matrix in twentieths with no zero, so irreducible and aperiodic."""
    size = size or int(rng.integers(3, 6))
    return ((1 + rng.multinomial(20 - size, rng.dirichlet([1] * size, size))) / 20).tolist()
