"""A closed network reduced to what its product form depends on: the demand at each node."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from queuecraft.solvers.inputs import (
    FloatArray,
    non_negative,
    non_negative_array,
    require_entries,
    whole_number,
)
from queuecraft.solvers.networks.nodes import one_each, ratio, server_counts


@dataclass(frozen=True)
class ClosedNetwork:
    """One class of customers. A cycle is `visits` to the nodes and one think time."""

    population: int
    visits: FloatArray
    service_times: FloatArray
    servers: FloatArray
    think_time: float

    @property
    def demands(self) -> FloatArray:
        """Dᵢ = eᵢ/μᵢ, the service that one cycle needs from node i."""
        return self.visits * self.service_times

    @property
    def throughput_bound(self) -> float:
        """No more cycles than if nobody waited, and no more than the bottleneck can serve."""
        unhindered = (self.demands.sum() + self.think_time) / max(self.population, 1)
        return float(1 / max(unhindered, (self.demands / self.servers).max()))


def closed_network(
    population: int,
    demands: ArrayLike,
    think_time: float,
    servers: ArrayLike = 1,
    visits: ArrayLike = 1,
) -> ClosedNetwork:
    """Check the arguments of a solver that starts from demands."""
    customers = whole_number("population", population)
    work = non_negative_array("demands", demands)
    think = non_negative("think_time", think_time)
    if not work.size or not (work.any() or think):
        raise ValueError(
            f"demands is {work.tolist()}; it needs an entry for each node, "
            "and a cycle must take some time."
        )
    counts = one_each("visits", visits, len(work))
    require_entries("visits", counts, (counts > 0) | (work == 0), "above 0 where there is demand")
    return ClosedNetwork(
        customers, counts, ratio(work, counts), server_counts(servers, len(work)), think
    )


def queueing_nodes(population: int, demands: FloatArray, servers: FloatArray) -> list[int]:
    """The nodes with fewer servers than customers. The others delay, like a think time."""
    return np.flatnonzero((demands > 0) & (servers < population)).tolist()
