"""Closed networks by the Gordon-Newell theorem and Buzen's convolution."""

import math

import numpy as np
from numpy.typing import ArrayLike

from queuecraft.solvers.inputs import FloatArray, whole_number
from queuecraft.solvers.networks.closed_result import ClosedResult
from queuecraft.solvers.networks.demands import ClosedNetwork, closed_network, queueing_nodes
from queuecraft.solvers.networks.limits import require_closed_size
from queuecraft.solvers.networks.nodes import positive_each, server_counts
from queuecraft.solvers.networks.result import means_from_waits
from queuecraft.solvers.networks.routing import routing_matrix, visit_shares
from queuecraft.solvers.networks.series import (
    convolve_geometric,
    leave_one_out,
    log_node_factors,
    log_sum,
)


def gordon_newell(
    population: int, routing: ArrayLike, service_rates: ArrayLike, servers: ArrayLike = 1
) -> ClosedResult:
    """A fixed number of customers who circulate among exponential nodes.

    The visit ratios solve e = eR and the demands are Dᵢ = eᵢ/μᵢ; `convolution` does the rest.
    A cycle is one visit to node 0, or to the first node that customers keep visiting.
    `servers` may be `math.inf` at a delay node.

    >>> cycle = gordon_newell(2, [[0, 1], [1, 0]], [1, 0.5])
    >>> cycle.normalizing_constants.round(9).tolist(), round(cycle.probability([0, 2]) * 7, 9)
    ([1.0, 3.0, 7.0], 4.0)
    """
    customers = whole_number("population", population)
    matrix = routing_matrix(routing, closed=True)
    rates = positive_each("service_rates", service_rates, len(matrix))
    counts = server_counts(servers, len(matrix))
    shares = visit_shares(matrix)
    return _solve(ClosedNetwork(customers, shares / shares[shares > 0][0], 1 / rates, counts, 0.0))


def convolution(
    population: int,
    demands: ArrayLike,
    think_time: float = 0,
    servers: ArrayLike = 1,
    visits: ArrayLike = 1,
) -> ClosedResult:
    """A closed network from its demands, Dᵢ = visits per cycle × mean service time.

    A state has probability Π fᵢ(nᵢ)/G(N), with fᵢ(k) = Dᵢᵏ / (min(1, cᵢ) ⋯ min(k, cᵢ)). The
    constant G is the convolution of the fᵢ, and the throughput is G(N − 1)/G(N) cycles per unit
    of time. `visits` only turns the results from per cycle into per visit.

    >>> round(convolution(200, [8, 0.3, 0.4], servers=[20, 1, 1]).total_throughput, 5)
    2.48636
    """
    return _solve(closed_network(population, demands, think_time, servers, visits))


def add_node(constants: FloatArray, demand: float, servers: float) -> FloatArray:
    """log G with one more node: G(n) = Σ f(k) old(n − k). From k = c − 1 on, f is geometric."""
    if servers == 1:
        return convolve_geometric(constants, demand)
    last = int(servers) - 1
    factors = log_node_factors(demand, servers, last)
    grown = np.full(len(constants), -math.inf)
    grown[last:] = convolve_geometric(constants[:-last] + factors[last], demand / servers)
    for k in range(last):
        grown[k:] = np.logaddexp(grown[k:], factors[k] + constants[: len(constants) - k])
    return grown


def log_constants(size: int, demands: FloatArray, think: float, servers: FloatArray) -> FloatArray:
    """log G(0 … size). All the delays together act as one, of f(k) = Zᵏ/k!."""
    queues = queueing_nodes(size, demands, servers)
    constants = log_node_factors(think + np.delete(demands, queues).sum(), math.inf, size)
    for node in queues:
        constants = add_node(constants, demands[node], servers[node])
    return constants


def _solve(network: ClosedNetwork) -> ClosedResult:
    require_closed_size(network)
    size, servers = network.population, network.servers
    # Any unit of time will do. This one keeps the logarithms small, and so their rounding.
    scale = network.throughput_bound
    demands, think = network.demands * scale, network.think_time * scale
    pools = [node for node in queueing_nodes(size, demands, servers) if servers[node] > 1]
    rest = demands.copy()
    rest[pools] = 0
    constants = base = log_constants(size, rest, think, servers)

    # An arrival sees the network with N − 1 customers. Finding k at a node, it waits for
    # k − c + 1 departures, which come c to a service time.
    ahead = np.zeros(len(demands))
    complements = leave_one_out(base, pools, lambda g, i: add_node(g, demands[i], servers[i]))
    for node, others in zip(pools, complements, strict=True):
        seen = log_node_factors(demands[node], servers[node], size - 1) + others[-2::-1]
        departures = np.maximum(np.arange(size) - servers[node] + 1, 0)
        ahead[node] = np.exp(seen - log_sum(seen)) @ departures / servers[node]
        if node == pools[-1]:
            constants = add_node(others, demands[node], servers[node])
    # A single server needs no complement: P(k or more) = Dᵏ G(N − 1 − k)/G(N − 1).
    k = np.arange(1, size)
    for node in queueing_nodes(size, rest, servers):
        ahead[node] = np.exp(k * math.log(demands[node]) + constants[-3::-1] - constants[-2]).sum()

    throughputs = np.append(0, scale * np.exp(-np.diff(constants)))
    # Little's law over a whole cycle gives the last one again, clear of the logarithms' rounding.
    throughputs[-1] = scale * size / (think + demands @ (1 + ahead))
    times = network.service_times
    return ClosedResult(
        **means_from_waits(throughputs[-1], network.visits, times, times * ahead, servers),
        log_normalizing_constants=constants - np.arange(size + 1) * math.log(scale),
        throughput_by_population=throughputs,
        network=network,
        method=log_constants,
    )
