"""Running integrals over the sizes of a law that has a density."""

from functools import cache

import numpy as np

from queuecraft.solvers.errors import ProblemTooLargeError
from queuecraft.solvers.general.law import Law
from queuecraft.solvers.inputs import FloatArray

_POINTS = 20
_MAX_PANELS = 50_000


class SizeGrid:
    """Panels that cover the law's sizes, each with the points of a Gauss-Lobatto rule.

    A function is given by its values at `sizes`, which has a row for each panel. A row starts and
    ends on its panel's edges, and every size in `through` is an edge.
    """

    def __init__(self, law: Law, through: FloatArray | None = None) -> None:
        points, self._running = _rule()
        wanted = np.empty(0) if through is None else through
        edges = np.union1d(_first_edges(law, wanted.max(initial=0)), wanted)
        while True:
            self._edges, self._widths = edges, np.diff(edges)[:, None]
            self.sizes = edges[:-1, None] + self._widths * points
            self.density = law.pdf(self.sizes)
            if not (coarse := self._coarse(law)).any():
                return
            edges = np.union1d(edges, (edges[:-1] + edges[1:])[coarse] / 2)
            if len(edges) > _MAX_PANELS + len(wanted) or len(edges) == len(self._edges):
                raise ProblemTooLargeError(
                    f"The density of {law} is too sharp to integrate within the limit of "
                    f"{_MAX_PANELS:,} panels. Use Deterministic, or simulate_queue."
                )

    def total(self, values: FloatArray) -> float:
        """The integral over all sizes."""
        return float(self._within(values)[:, -1].sum())

    def below(self, values: FloatArray) -> FloatArray:
        """The integral from 0 to each size."""
        within = self._within(values)
        return within + np.append(0.0, np.cumsum(within[:-1, -1]))[:, None]

    def above(self, values: FloatArray) -> FloatArray:
        """The integral from each size on, summed from the far end so that it keeps its digits."""
        within = (values[::-1, ::-1] * self._widths[::-1]) @ self._running
        return (within + np.append(0.0, np.cumsum(within[:-1, -1]))[:, None])[::-1, ::-1]

    def read(self, values: FloatArray, edges: FloatArray) -> FloatArray:
        """The values at sizes that the grid was made to pass through."""
        return np.append(values[:, 0], values[-1, -1])[np.searchsorted(self._edges, edges)]

    def _within(self, values: FloatArray) -> FloatArray:
        return (values * self._widths) @ self._running

    def _coarse(self, law: Law) -> np.ndarray:
        """Panels over which the tail falls steeply, or whose density misses some of that fall."""
        tails = law.tail(self.sizes)
        left, right = tails[:, 0], tails[:, -1]
        missed = np.abs(self._within(self.density) - (left[:, None] - tails)).max(axis=1)
        return (left > 1e-40) & ((left > 8 * right) | (missed > 1e-11 * left))


def _first_edges(law: Law, reach: float) -> FloatArray:
    """Panels that double in width, from far below the mean to where the tail is negligible."""
    edges = [0.0, law.mean * 2.0**-50]
    while edges[-1] < max(reach, law.mean) or law.tail(edges[-1]) > 1e-50:
        edges.append(2 * edges[-1])
    return np.array(edges)


@cache
def _rule() -> tuple[FloatArray, FloatArray]:
    """Points on [0, 1], and the matrix from values there to the integral from 0 to each."""
    from numpy.polynomial import legendre

    # From numpy 2.5, real roots come back with a complex type.
    inner = np.real(legendre.legroots(legendre.legder(np.eye(_POINTS)[-1])))
    points = np.concatenate([[-1.0], inner, [1.0]])
    series = np.linalg.inv(legendre.legvander(points, _POINTS - 1))
    running = legendre.legval(points, legendre.legint(series, lbnd=-1)) / 2
    running[:, 0] = 0
    return (points + 1) / 2, running
