"""Lesson 13: what follows from the constants."""

import math
from typing import Any

import numpy as np

from queuecraft.checking import Cases, Close, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.solvers.networks import convolution


def _node_case(rng: np.random.Generator) -> Case:
    """Quarters, so that the constants are exact and short enough to read."""
    demands, rate = rng.integers(2, 9, 3) / 4, int(rng.choice([2, 4, 8]))
    constants = convolution(int(rng.integers(2, 6)), demands).normalizing_constants.round(8)
    return case(g=constants.tolist(), visits=float(demands[0] * rate), service_rate=rate)


def _node_measures(constants: list, visits: float, rate: float) -> dict[str, Any]:
    tail = (visits / rate) ** np.arange(len(constants)) * constants[::-1] / constants[-1]
    return {"throughput": rate * tail[1], "law": tail - np.append(tail[1:], 0)}


def _upside_down(constants: list, visits: float, service_rate: float) -> dict[str, Any]:
    tail = (visits / service_rate) ** np.arange(len(constants)) * constants[::-1] / constants[-1]
    law = tail - np.append(tail[1:], 0)
    return {"throughput": visits * constants[-1] / constants[-2], "law": law}


def _wrong_law(form: str, constants: list, visits: float, rate: float) -> dict[str, Any]:
    right, counts = _node_measures(constants, visits, rate), np.arange(len(constants))
    rho, law = right["throughput"] / rate, right["law"]
    laws = {
        "tail": law[::-1].cumsum()[::-1],
        "open": (1 - rho) * rho**counts,
        "cut": rho**counts / (rho**counts).sum(),
        "wrapped": law - (counts == counts[-1]) * (visits / rate) ** len(constants),
    }
    return right | {"law": laws[form]}


_NODE_EXAMPLES = [
    case(g=[1, 3, 7], visits=4, service_rate=2),
    case(g=[1, 3], visits=4, service_rate=2),
    case(g=[1, 1.5, 1.75], visits=1.25, service_rate=2.5),
]

node_measures = Exercise(
    "13-gordon-newell/node-measures",
    reference=_node_measures,
    compare=Close(atol=1e-9),
    groups=[
        Cases("the throughput", _NODE_EXAMPLES, _node_case, 4, 1, only=["throughput"]),
        Cases("the law", _NODE_EXAMPLES, _node_case, 4, 2, only=["law"]),
    ],
    mistakes=[
        Mistake(
            "ratio-upside-down",
            "Your ratio of constants is the time between cycles, not their rate. Check the "
            "units: each further customer multiplies G by a time.",
            _upside_down,
        ),
        Mistake(
            "cycles-for-visits",
            "That is the rate of cycles. This node may serve a customer more or less than once "
            "in a cycle.",
            lambda g, v, rate: _node_measures(g, v, rate) | {"throughput": g[-2] / g[-1]},
        ),
        Mistake(
            "tail-for-law",
            "You have the probabilities of k customers or more. The task asks for exactly k.",
            lambda *given: _wrong_law("tail", *given),
        ),
        Mistake(
            "open-law",
            "That is the distribution of an M/M/1 queue with the same utilization. This node can "
            "never hold more than the population, and its arrivals slow down as it fills.",
            lambda *given: _wrong_law("open", *given),
        ),
        Mistake(
            "index-wraps-round",
            "Your last entry subtracts a chance of holding more than the whole population. "
            "In Python an index of −1 raises no error: it reads the end of the list.",
            lambda *given: _wrong_law("wrapped", *given),
        ),
        Mistake(
            "finite-buffer-law",
            "That is the distribution of an M/M/1/K queue, whose arrivals keep one rate until it "
            "is full. This node's arrivals slow down as it fills.",
            lambda *given: _wrong_law("cut", *given),
        ),
    ],
    hints=[
        "The population is `len(g) - 1`. Start with the chances of k or more.",
        "Exactly k means k or more, but not k + 1 or more. What is the chance of more than the "
        "whole population?",
    ],
    meaning="You were told nothing about the other nodes. The constants hold all that this node "
    "needs to know of them.",
    reasoning="P(N ≥ k) = Dᵏ G(K − k)/G(K) for k up to K, and 0 beyond. Differences of neighbours "
    "give the distribution. The node serves at rate μ whenever N ≥ 1, which gives its throughput.",
)


def _teams(rng: np.random.Generator, servers: Any, population: int) -> Case:
    demands = (rng.integers(2, 30, len(servers)) / 10).tolist()
    return case(demands=demands, servers=np.asarray(servers).tolist(), population=population)


def _one_fast_server(demands: list, servers: list, population: int) -> float:
    constants = [1.0] + [0.0] * population
    for demand, count in zip(demands, servers, strict=True):
        for k in range(1, population + 1):
            constants[k] += demand / count * constants[k - 1]
    return constants[-2] / constants[-1]


def _divisor_not_accumulated(demands: list, servers: list, population: int) -> float:
    counts, constants = np.arange(population + 1), np.ones(1)
    for demand, team in zip(demands, servers, strict=True):
        constants = np.convolve(constants, demand**counts / counts.clip(1, team))
    return constants[population - 1] / constants[population]


def _larger_for_smaller(demands: list, servers: list, population: int) -> float:
    counts, constants = np.arange(1, population + 1), np.ones(1)
    for demand, team in zip(demands, servers, strict=True):
        constants = np.convolve(constants, np.cumprod([1, *demand / np.maximum(counts, team)]))
    return constants[population - 1] / constants[population]


def _full_team_throughout(demands: list, servers: list, population: int) -> float:
    counts, constants = np.arange(1.0, population + 1), np.ones(1)
    for demand, team in zip(demands, servers, strict=True):
        weights = demand**counts / (math.factorial(team) * team ** (counts - team))
        constants = np.convolve(constants, [1, *weights])
    return constants[population - 1] / constants[population]


several_servers = Exercise(
    "13-gordon-newell/several-servers",
    reference=lambda demands, servers, k: convolution(k, demands, 0, servers).total_throughput,
    groups=[
        Cases(
            "teams of servers",
            [
                case(demands=[0.02, 0.04, 0.05], servers=[1, 1, 2], population=4),
                case(demands=[1.5, 0.4], servers=[3, 1], population=12),
            ],
            lambda rng: _teams(rng, rng.integers(1, 5, 3), int(rng.integers(5, 16))),
            weight=3,
        ),
        Edge("more servers than customers", draw=lambda rng: _teams(rng, [1, 6, 2], 3)),
    ],
    mistakes=[
        Mistake(
            "team-as-one-fast-server",
            "You treat c servers as one that is c times as fast. A lone customer gets the speed "
            "of only one.",
            _one_fast_server,
        ),
        Mistake(
            "servers-without-limit",
            "You divide by n! however large n is, as if every customer had a server. Beyond c "
            "customers the node gets no faster.",
            lambda demands, servers, k: (
                convolution(
                    k, demands, 0, [math.inf if c > 1 else 1 for c in servers]
                ).total_throughput
            ),
        ),
        Mistake(
            "divisor-not-accumulated",
            "You divide by the number of busy servers once. The factor for n customers has one "
            "such divisor for each step from 1 to n.",
            _divisor_not_accumulated,
        ),
        Mistake(
            "max-for-min",
            "With n present, you put the larger of n and c servers to work. Neither more than the "
            "customers nor more than the team can be busy.",
            _larger_for_smaller,
        ),
        Mistake(
            "full-team-weight-throughout",
            "You use the factor with c! for every n. It holds only once the whole team is busy.",
            _full_team_throughout,
        ),
    ],
    hints=[
        "For each node, list f(0), …, f(K). Each entry is the one before, times the demand, over "
        "the number of servers then busy.",
        "Start from the list 1, 0, 0, … and convolve it with each node's list in turn, keeping "
        "K + 1 entries. `np.convolve` does one such step.",
    ],
    meaning="Nothing in your code needs min(n, c). Any node whose speed depends on its own queue "
    "fits in the same way.",
    reasoning="Each node contributes the sequence f(n), built up by the factor D/min(n, c). The "
    "constants are the convolution of those sequences, and X = G(K − 1)/G(K) as before.",
)
