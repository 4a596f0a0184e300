"""Lesson 12: second answers by other methods, and the numbers that its prose quotes."""

import heapq
import math

import numpy as np
from scipy.optimize import minimize

import queuecraft as qc

ROUTES = [10, 0, 0], [[0, 0.5, 0], [0.25, 0, 0.5], [0, 0.5, 0]]
RATES = [16, 9, 8]
DESK = qc.jackson(*ROUTES, RATES)
BEST = qc.capacity_assignment(DESK.throughput, sum(RATES))
EVEN = DESK.throughput * sum(RATES) / DESK.throughput.sum()

GIVEN = "150 16 0.5 0.25 0.75 5.5 2.9 0.2 0.9 0.1 0.7 0.3 99 23 0.01 20 30 50 500"
CLAIMS = [
    ("13", 60 * (DESK.visits / RATES).sum()),
    *zip(["12", "8", "4"], DESK.throughput, strict=True),
    *zip(["3", "8", "1"], DESK.mean_number, strict=True),
    ("1.125", qc.largest_stable_scale(*ROUTES, RATES)),
    ("1.4", 100 * DESK.total_pmf(0)),
    ("0.0082305", DESK.probability([1, 2, 0])),
    ("72", 60 * DESK.total_response),
    *zip(["1.2", "0.8", "0.4"], DESK.visits, strict=True),
    ("2.4", DESK.visits.sum()),
    *zip(["15", "60", "15"], 60 * DESK.mean_response, strict=True),
    *zip(["18", "48", "6"], 60 * DESK.visits * DESK.mean_response, strict=True),
    *zip(["1.2", "1.9", "1.2"], DESK.response_from, strict=True),
    *zip(["0.4", "1.6", "0.8"], qc.traffic_rates([0, 1, 0], ROUTES[1]), strict=True),
    ("114", 60 * DESK.response_from[1]),
    *zip(["2", "6"], qc.capacity_assignment([1, 4], 8), strict=True),
    ("33", sum(RATES)),
    ("48", 60 * qc.jackson(*ROUTES, EVEN).total_response),
    *zip(["15.8", "11.1", "6.2"], BEST, strict=True),
    ("46", 60 * qc.jackson(*ROUTES, BEST).total_response),
    *zip(["2", "15"], qc.capacity_assignment([1, 9], 23, [4, 1]), strict=True),
]


def node_flows(external, routing):
    flows = np.zeros(len(external))
    while np.abs((new := external + flows @ routing) - flows).max() > 1e-7:
        flows = new
    return new


def headroom(external, routing, service_rates, servers):
    low, high = 0, 1000
    capacities = np.multiply(service_rates, servers)
    for _ in range(40):
        factor = (low + high) / 2
        stable = (node_flows(factor * np.array(external), routing) < capacities).all()
        low, high = (factor, high) if stable else (low, factor)
    return low


def _node_law(flow, rate, servers):
    weights = np.cumprod([1, *(flow / rate / np.minimum(np.arange(1, 3000), servers))])
    return weights / weights.sum()


def state_probability(external, routing, service_rates, servers, state):
    laws = map(_node_law, node_flows(external, routing), service_rates, servers)
    return math.prod(law[n] for law, n in zip(laws, state, strict=True))


def journey_times(external, routing, service_rates):
    one_visit = 1 / (service_rates - node_flows(external, routing))
    times = one_visit
    for _ in range(300):
        times = one_visit + routing @ times
    return {"by_entry": list(times), "overall": np.average(times, weights=external)}


def network_path(external, routing, service_rates, horizon, rng):
    """Uniformization: every clock always ticks, and a tick at an empty node repeats the state."""
    nodes, clocks = len(external), np.array([*external, *service_rates])
    times = np.sort(rng.uniform(0, horizon, rng.poisson(clocks.sum() * horizon)))
    winners = rng.choice(2 * nodes, len(times), p=clocks / clocks.sum())
    onward = np.cumsum(routing, axis=1)
    states = np.zeros((len(times) + 1, nodes + 1), int)
    for k, winner in enumerate(winners, 1):
        states[k] = states[k - 1]
        if winner < nodes:
            states[k, winner] += 1
        elif states[k, winner - nodes]:
            states[k, winner - nodes] -= 1
            states[k, onward[winner - nodes].searchsorted(rng.random())] += 1
    return np.append(0, times), states[:, :nodes]


def best_rates(flows, prices, budget):
    left = budget - np.dot(flows, prices)

    def spare(logits):
        return left * np.exp(logits) / np.exp(logits).sum() / prices

    found = minimize(lambda logits: np.sum(flows / spare(logits)), np.zeros(len(flows)))
    return flows + spare(found.x)


def cheapest_staffing(external, routing, service_rates, wages, target):
    """Search outwards from the smallest plan, in order of cost."""
    frontier, seen = [(sum(wages), (1, 1, 1))], set()
    while True:
        cost, servers = heapq.heappop(frontier)
        try:
            if qc.jackson(external, routing, service_rates, servers).total_response <= target:
                return servers
        except qc.UnstableQueueError:
            pass
        for node, wage in enumerate(wages):
            larger = tuple(c + (i == node) for i, c in enumerate(servers))
            if larger[node] <= 8 and larger not in seen:
                seen.add(larger)
                heapq.heappush(frontier, (cost + wage, larger))
