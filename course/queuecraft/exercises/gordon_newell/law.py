"""Lesson 13: states, visits, the product form and its constants."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from queuecraft.checking import Cases, Close, Edge, Exercise, Mistake, case
from queuecraft.checking.cases import Case
from queuecraft.solvers.networks import closed_states, convolution, visit_ratios

states = Exercise(
    "13-gordon-newell/states",
    reference=closed_states,
    compare=Close(any_order=True),
    groups=[
        Cases(
            "several customers and nodes",
            [case(population=2, nodes=2), case(population=4, nodes=3)],
            lambda rng: case(population=int(rng.integers(1, 6)), nodes=int(rng.integers(2, 6))),
            count=4,
            weight=4,
        ),
        Edge("no customers", [case(population=0, nodes=3)]),
        Edge("one node", [case(population=4, nodes=1)]),
    ],
    mistakes=[
        Mistake(
            "never-all-at-one-node",
            "You miss the states in which one node holds everybody. Look at where your `range` "
            "stops.",
            lambda population, nodes: [
                state
                for state in itertools.product(range(population), repeat=nodes)
                if sum(state) == population
            ],
        ),
        Mistake(
            "nodes-not-told-apart",
            "You list each way of splitting the customers once, in one order. It matters which "
            "node holds which number.",
            lambda k, m: [s for s in closed_states(k, m) if list(s) == sorted(s)],
        ),
        Mistake(
            "at-most-the-population",
            "Some of your states hold too few customers. In a closed network nobody is outside.",
            lambda k, m: [state[:-1] for state in closed_states(k, m + 1)],
        ),
        Mistake(
            "customers-told-apart",
            "You list a state once for each way of assigning named customers to nodes. A state "
            "says only how many are at each node.",
            lambda k, m: [
                [nodes.count(i) for i in range(m)]
                for nodes in itertools.product(range(m), repeat=k)
            ],
        ),
    ],
    hints=[
        "Suppose that node 0 holds n customers. What problem is left for the other nodes?",
        "Use recursion on the number of nodes, with one node as the base case. Or list every "
        "tuple of counts with `itertools.product`, and keep those with the right total.",
    ],
    meaning="Try `math.comb(59, 50)`: that is the length of your list for 50 customers at 10 "
    "nodes. We shall need a way to do without it.",
    reasoning="Node 0 may hold any number from 0 to the population, and the other nodes share the "
    "rest in every possible way. A single node has no choice but to hold everyone.",
)


def _routing(rng: np.random.Generator) -> Case:
    nodes = int(rng.integers(3, 6))
    tenths = rng.multinomial(8, np.full(nodes, 1 / nodes), nodes)
    tenths += 2 * np.roll(np.eye(nodes, dtype=int), 1, axis=1)
    return case(routing=(tenths / 10).tolist())


def _right_eigenvector(routing: list) -> np.ndarray:
    values, vectors = np.linalg.eig(routing)
    vector = vectors[:, np.argmin(abs(values - 1))].real
    return vector / vector[0]


def _iterated(routing: list) -> np.ndarray:
    visits = np.ones(len(routing)) @ np.linalg.matrix_power(routing, 1000)
    return visits / visits[0]


def _eigenvector_row(routing: list) -> np.ndarray:
    values, vectors = np.linalg.eig(np.transpose(routing))
    row = vectors[np.argmin(abs(values - 1))].real
    return row / row[0]


def _is_swinging(got: np.ndarray, routing: list) -> bool:
    """Whether a step changes `got`, and six steps, a multiple of each period, bring it back."""
    back = got @ np.linalg.matrix_power(routing, 6)
    return np.allclose(back, got) and not np.allclose(got @ routing, got)


visits = Exercise(
    "13-gordon-newell/visits",
    reference=visit_ratios,
    compare=Close(rtol=1e-4),
    groups=[
        Cases(
            "networks with many routes",
            [case(routing=[[0.5, 0.5, 0], [0, 0, 1], [0.25, 0.75, 0]])],
            _routing,
            weight=3,
        ),
        Edge(
            "customers who alternate between groups of nodes",
            [
                case(routing=[[0, 1, 0], [0.25, 0, 0.75], [0, 1, 0]]),
                case(routing=[[0, 0.7, 0.3], [1, 0, 0], [1, 0, 0]]),
                case(routing=[[0, 0.4, 0.6, 0], [0, 0, 0, 1], [0, 0, 0, 1], [1, 0, 0, 0]]),
            ],
        ),
    ],
    mistakes=[
        Mistake(
            "no-transpose",
            "You have solved R v = v, which says only that each row adds up to 1. Visits to a "
            "node come from the entries in its column.",
            _right_eigenvector,
        ),
        Mistake(
            "shares-for-ratios",
            "Your ratios are right, but they add up to 1. The task fixes the scale in another way.",
            lambda routing: visit_ratios(routing) / visit_ratios(routing).sum(),
        ),
        Mistake(
            "singular-system",
            "Your solver finds all zeros, or nothing. The equations v = vR leave the scale free, "
            "so on their own they have no single solution.",
            lambda routing: np.zeros(len(routing)),
        ),
        Mistake(
            "iteration-swings",
            "Repeating v ← vR does not settle here. The weight swings between groups of nodes "
            "for ever.",
            _iterated,
            _is_swinging,
        ),
        Mistake(
            "row-of-eigenvectors",
            "You take a row of the matrix that `np.linalg.eig` returns. Its eigenvectors are the "
            "columns.",
            _eigenvector_row,
        ),
    ],
    hints=[
        "Any one of the M equations follows from the others. What could take its place?",
        "Form the transpose of I − R. Replace its first row by the equation v₀ = 1, and solve.",
    ],
    meaning="You can always test such a result in one line: `v @ routing` must give `v` back.",
    reasoning="The equations v (I − R) = 0 add up to 0 = 0, so one is spare. Replacing it by "
    "v₀ = 1 fixes the scale and leaves a system with one solution.",
)


def _nodes(rng: np.random.Generator) -> Case:
    count = int(rng.integers(2, 5))
    return case(
        visits=(rng.integers(2, 30, count) / 10).tolist(),
        service_rates=rng.integers(2, 9, count).tolist(),
        state=(rng.multinomial(rng.integers(2, 6), np.full(count, 1 / count))).tolist(),
    )


def _chance(demands: Any, state: list) -> float:
    return convolution(sum(state), demands).probability(state)


def _independent_nodes(visits: list, rates: list, state: list) -> float:
    rho = convolution(sum(state), np.divide(visits, rates)).utilization
    return np.prod((1 - rho) * rho ** np.array(state))


def _each_node_normalised(visits: list, rates: list, state: list) -> float:
    weights = np.vander(np.divide(visits, rates), sum(state) + 1, increasing=True)
    return np.prod(weights[range(len(state)), state] / weights.sum(axis=1))


probability = Exercise(
    "13-gordon-newell/probability",
    reference=lambda visits, rates, state: _chance(np.divide(visits, rates), state),
    allows=[closed_states],
    groups=[
        Cases(
            "small networks",
            [
                case(visits=[1, 4, 3], service_rates=[50, 100, 60], state=[0, 1, 1]),
                case(visits=[1, 0.5, 2.5], service_rates=[1.5, 0.75, 2.25], state=[2, 0, 1]),
            ],
            _nodes,
            count=5,
        ),
    ],
    mistakes=[
        Mistake(
            "not-normalised",
            "That is the state's weight. The weights of all the states do not add up to 1.",
            lambda visits, rates, state: np.prod(np.divide(visits, rates) ** np.array(state)),
        ),
        Mistake(
            "rates-for-demands",
            "In your distribution, customers gather at the fast nodes. A weight should grow with "
            "the time that a node takes.",
            lambda visits, rates, state: _chance(np.multiply(visits, rates), state),
        ),
        Mistake(
            "visits-forgotten",
            "You weigh a node by the time of one visit. Some nodes are visited more than others.",
            lambda visits, rates, state: _chance(np.divide(1, rates), state),
        ),
        Mistake(
            "nodes-independent",
            "You multiply M/M/1 distributions, as for an open network. That gives probability to "
            "states with the wrong number of customers.",
            _independent_nodes,
        ),
        Mistake(
            "one-customer-short",
            "You divide by G(K − 1). The weights must be added over the states with as many "
            "customers as `state` has.",
            lambda visits, rates, state: (
                np.prod(np.divide(visits, rates) ** state)
                / _constants(np.divide(visits, rates), sum(state) - 1)[-1]
            ),
        ),
        Mistake(
            "each-node-normalised",
            "You let each node hold 0 to K customers, whatever the others hold. Your total then "
            "includes states with the wrong number of customers.",
            _each_node_normalised,
        ),
    ],
    hints=[
        "The population is the sum of `state`. Turn visits and rates into demands first.",
        "Write a helper that gives the weight of any state. Divide this state's weight by the "
        "total over `qc.closed_states(population, nodes)`.",
    ],
    meaning="Double every entry of `visits` and call it again: the scale cancels.",
    reasoning="A state's weight is the product of each demand, visits/rate, to the power of that "
    "node's count. G is the sum of the weights of all states with the same population.",
)


def _workload(rng: np.random.Generator, nodes: int, population: int) -> Case:
    return case(demands=(rng.integers(2, 30, nodes) / 10).tolist(), population=population)


def _constants(demands: Sequence[float], population: int) -> np.ndarray:
    return convolution(population, demands).normalizing_constants


def _backwards(demands: list, population: int) -> list:
    constants = [1.0] + [0.0] * population
    for demand in demands:
        for k in range(population, 0, -1):
            constants[k] += demand * constants[k - 1]
    return constants


def _whole_numbers(demands: list, population: int) -> list:
    constants = [1] + [0] * population
    for demand in demands:
        for k in range(1, population + 1):
            constants[k] = int(constants[k] + demand * constants[k - 1])
    return constants


def _wrapped(demands: Sequence[float], population: int) -> list[float]:
    constants = [1.0] + [0.0] * population
    for demand, k in itertools.product(demands, range(population + 1)):
        constants[k] += demand * constants[k - 1]
    return constants


def _in_the_type_given(demands: list, population: int) -> np.ndarray:
    constants = np.ones(1, np.int64)
    for demand in demands:
        constants = np.convolve(constants, demand ** np.arange(population + 1))[: population + 1]
    return constants


def _has_overflowed(got: np.ndarray, demands: list, population: int) -> bool:
    right = _constants(demands, population)
    fits = right < 2.0**63
    is_whole = all(demand % 1 == 0 for demand in demands)
    return is_whole and got.shape == right.shape and np.allclose(got[fits], right[fits])


buzen = Exercise(
    "13-gordon-newell/buzen",
    reference=_constants,
    compare=Close(atol=0),
    groups=[
        Cases(
            "small networks",
            [case(demands=[2, 4, 5], population=3), case(demands=[0.5, 0.5], population=2)],
            lambda rng: _workload(rng, int(rng.integers(2, 5)), int(rng.integers(2, 7))),
            count=5,
        ),
        Cases(
            "larger networks",
            [case(demands=[9, 4, 12, 7, 2, 8, 10], population=20)],
            lambda rng: _workload(rng, 7, 20),
            count=1,
        ),
        Edge("one node", [case(demands=[3], population=4)]),
        Edge("no customers", [case(demands=[2, 4], population=0)]),
    ],
    mistakes=[
        Mistake(
            "inner-loop-backwards",
            "Your sums let a node hold one customer at most. The term with one customer fewer "
            "must already include the new node, and yours is still the old value.",
            _backwards,
        ),
        Mistake(
            "starts-from-ones",
            "Your network has an extra node of demand 1. With no nodes at all, in how many ways "
            "can one customer be placed?",
            lambda demands, population: _constants([1, *demands], population),
        ),
        Mistake(
            "first-node-twice",
            "You count node 0 twice: once to start the table, and once more in the loop.",
            lambda demands, population: _constants([demands[0], *demands], population),
        ),
        Mistake(
            "integer-array",
            "Your constants lose their fractions. A NumPy array that starts with whole numbers "
            "cuts everything stored in it down to a whole number.",
            _whole_numbers,
        ),
        Mistake(
            "last-constant-missing",
            "Your list stops one short. It runs from no customers to the whole population.",
            lambda demands, population: _constants(demands, population)[:-1],
        ),
        Mistake(
            "index-wraps-round",
            "Your G(0) grows, and it should stay 1. At k = 0, the index k − 1 is −1, which Python "
            "takes for the last entry.",
            _wrapped,
        ),
        Mistake(
            "integers-overflow",
            "Your constants go wrong once they pass 9 × 10¹⁸. Whole-number demands give NumPy "
            "arrays of integers, which overflow there without an error.",
            _in_the_type_given,
            _has_overflowed,
        ),
    ],
    hints=[
        "Keep one list, the column for the nodes so far. Before any node it is 1, 0, 0, …",
        "To add a node, update the list in place. Which entry must be up to date before you "
        "can compute entry k?",
        "For each demand, go through k = 1, 2, … in rising order, and add the demand times "
        "entry k − 1 to entry k.",
    ],
    meaning="Two short loops have replaced a sum over every state, and they give the constants "
    "of all smaller populations on the way.",
    reasoning="Entry k holds the old column's value, and entry k − 1 already holds the new "
    "column's. Those are the two terms of the recursion, so one list updated upwards is enough.",
)
