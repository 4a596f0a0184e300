"""The record of a simulated network."""

from dataclasses import dataclass

import numpy as np

from queuecraft.simulation.estimates import Estimate, batch_edges, batch_totals, ratio_estimate
from queuecraft.simulation.paths import IntArray, Path
from queuecraft.simulation.queue_run import QueueRun, RunSummary
from queuecraft.solvers.inputs import FloatArray


@dataclass(frozen=True, eq=False, repr=False)
class NetworkRun:
    """`nodes[i]` has a record of every visit to node i.

    The arrays have an entry for each customer who came from outside and finished its route, in
    order of arrival. `customer` is the number that it bears in the nodes' records, and
    `customer_class` the class in which it entered. `lost` holds the times at which the others
    entered: each met a full node on the way. A closed population appears in `nodes` alone.
    """

    nodes: tuple[QueueRun, ...]
    arrival: FloatArray
    departure: FloatArray
    customer: IntArray
    customer_class: IntArray
    lost: FloatArray
    horizon: float

    def __repr__(self) -> str:
        visits = [len(node.arrival) for node in self.nodes]
        return f"<NetworkRun: {visits} visits by node, until {self.horizon:.6g}>"

    @property
    def response(self) -> FloatArray:
        """The time from entering the network to leaving it."""
        return self.departure - self.arrival

    def path(self) -> Path:
        """`(times, numbers)`, where `numbers[k][i]` is the number at node i from `times[k]` on."""
        paths = [node.path() for node in self.nodes]
        times = np.unique(np.concatenate([jumps for jumps, _ in paths]))
        columns = [numbers[np.searchsorted(jumps, times, "right") - 1] for jumps, numbers in paths]
        return times, np.column_stack(columns)

    def summary(
        self, warmup: float | None = None, *, batches: int = 20, level: float = 0.95
    ) -> list[RunSummary]:
        """Each node's `QueueRun.summary`. Times are per visit."""
        return [node.summary(warmup, batches=batches, level=level) for node in self.nodes]

    def end_to_end(
        self, warmup: float | None = None, *, batches: int = 20, level: float = 0.95
    ) -> Estimate:
        """The mean response of those who entered after `warmup`, by default a tenth of the run."""
        if not len(self.arrival):
            raise ValueError(
                "No customer entered the network and left it. For a closed network, use summary()."
            )
        edges = batch_edges(warmup, self.horizon, batches)
        totals = batch_totals(self.arrival, self.response, edges)
        return ratio_estimate(totals, batch_totals(self.arrival, None, edges), level)
