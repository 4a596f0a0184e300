"""Mean value analysis of a closed network with one class of customers."""

import math

import numpy as np
from numpy.typing import ArrayLike

from queuecraft.solvers.inputs import FloatArray
from queuecraft.solvers.networks.closed_result import ClosedResult
from queuecraft.solvers.networks.demands import closed_network, queueing_nodes
from queuecraft.solvers.networks.limits import require_closed_size
from queuecraft.solvers.networks.result import means_from_waits
from queuecraft.solvers.networks.series import leave_one_out


def mva(
    population: int,
    demands: ArrayLike,
    think_time: float = 0,
    servers: ArrayLike = 1,
    visits: ArrayLike = 1,
) -> ClosedResult:
    """The network of `convolution`, solved by adding one customer at a time.

    By the arrival theorem, one of n customers finds the network as it would be with n − 1. At
    single servers, that and Little's law (for the cycle, then for the node) close the loop:

        Rᵢ(n) = Dᵢ (1 + Lᵢ(n − 1)),    X(n) = n / (Z + Σ Rᵢ(n)),    Lᵢ(n) = X(n) Rᵢ(n)

    A node with several servers needs its probabilities too. The usual recursion takes P(0) as 1
    minus the others, an error that then grows with each customer; see `add_pool` for the cure.

    >>> terminals = mva(2, [1, 2], think_time=3)
    >>> round(terminals.total_response, 4), terminals.throughput_by_population.round(4).tolist()
    (3.8333, [0.0, 0.1667, 0.2927])
    """
    network = closed_network(population, demands, think_time, servers, visits)
    require_closed_size(network)
    size, counts, scale = network.population, network.servers, network.throughput_bound
    work, think = network.demands * scale, network.think_time * scale
    singles, pools, base = _single_servers(size, work, think, counts)

    ahead = np.zeros(len(work))  # The wait of an arrival, in service times.
    gaps = base
    complements = leave_one_out(base, pools, lambda g, i: add_pool(g, work[i], counts[i])[0])
    for node, others in zip(pools, complements, strict=True):
        gaps, ahead[node] = add_pool(others, work[node], counts[node])
    found, single_demands = np.zeros(len(singles)), work[singles]
    for gap in gaps[:-1]:
        found = single_demands * (1 + found) / gap
    ahead[singles] = found

    throughputs, times = np.append(0, scale / gaps), network.service_times
    return ClosedResult(
        **means_from_waits(throughputs[-1], network.visits, times, times * ahead, counts),
        log_normalizing_constants=_log_products(gaps) - np.arange(size + 1) * math.log(scale),
        throughput_by_population=throughputs,
        network=network,
        method=log_constants,
    )


def add_pool(gaps: FloatArray, demand: float, servers: float) -> tuple[FloatArray, float]:
    """Join a node of c servers to a network whose 1/X(n) are `gaps`, for n = 1 … N.

    Returns the new gaps, and the wait of the last customer there in service times. While the
    node is empty all n customers are in the old network, so P(0) has a recursion of its own:

        P(0 | n) = X(n) P(0 | n − 1) / X_old(n),    P(k | n) = X(n) P(k − 1 | n − 1) D / min(k, c)

    and X(n) is whatever makes these sum to 1. Nothing is subtracted. States from c up are lumped
    into their probability and their mean queue. The rest are logarithms, because with hundreds
    of servers a P(0) too small for a float still feeds the states that matter later.
    """
    c = int(servers)
    steps = np.log(demand / np.arange(1, c))
    low = np.full(c, -math.inf)
    low[0], full, queue, ahead = 0.0, 0.0, 0.0, 0.0
    joined = np.empty(len(gaps))
    for n, gap in enumerate(gaps):
        ahead = (queue + full) / c
        full, queue = (full + math.exp(low[-1])) * demand / c, demand * ahead
        low[1:] = low[:-1] + steps
        low[0] += math.log(gap) if gap else -math.inf
        joined[n] = total = np.exp(low).sum() + full
        low -= math.log(total)
        full, queue = full / total, queue / total
    return joined, ahead


def log_constants(size: int, demands: FloatArray, think: float, servers: FloatArray) -> FloatArray:
    """log G(0 … size), which MVA yields in passing, as X(n) = G(n − 1)/G(n)."""
    _, pools, gaps = _single_servers(size, demands, think, servers)
    for node in pools:
        gaps, _ = add_pool(gaps, demands[node], servers[node])
    return _log_products(gaps)


def _single_servers(
    size: int, demands: FloatArray, think: float, servers: FloatArray
) -> tuple[list[int], list[int], FloatArray]:
    """The single-server nodes, the multi-server ones, and 1/X(1 … size) without the latter."""
    queues = queueing_nodes(size, demands, servers)
    singles = [node for node in queues if servers[node] == 1]
    delay = think + np.delete(demands, queues).sum()
    gaps, numbers, work = np.zeros(size), np.zeros(len(singles)), demands[singles]
    for n in range(1, size + 1):
        responses = work * (1 + numbers)
        gaps[n - 1] = (delay + responses.sum()) / n
        numbers = responses / gaps[n - 1]
    return singles, [node for node in queues if servers[node] > 1], gaps


def _log_products(gaps: FloatArray) -> FloatArray:
    with np.errstate(divide="ignore"):  # With no node left, G(n) is 0 from n = 1 on.
        return np.append(0, np.log(gaps).cumsum())
