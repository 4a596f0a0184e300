"""BCMP against chains that assume no product form, and against its special cases."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given

import queuecraft as qc
from tests.solvers.networks.detailed_chain import count_law
from tests.solvers.networks.examples import (
    FETA_STEFANOV,
    assert_close,
    assert_same_means,
    generators,
    quick,
    ring,
)

# Hammoud's Example 2.1, with numbers added: classes 0 and 1 form an open chain, class 2 a closed.
SWITCHING = np.zeros((3, 2, 3, 2))
SWITCHING[0, 0, 0, 1], SWITCHING[0, 0, 1, 0] = 0.5, 0.3
SWITCHING[0, 1, 1, 0], SWITCHING[1, 0, 0, 0] = 0.6, 0.2
SWITCHING[2, 0, 2, 1], SWITCHING[2, 1, 2] = 1, [0.7, 0.3]
EXTERNAL = np.array([[0.4, 0.1], [0, 0], [0, 0]])

NODE_TYPES = [
    (["fcfs", "ps"], [2, 1]),
    (["lcfs_pr", "is"], [1, 1]),
    (["ps", "fcfs"], [2, 1]),
    (["is", "lcfs_pr"], [1, 1]),
]


def rates_for(disciplines):
    return np.where(np.equal(disciplines, "fcfs"), 1.7, [[2, 1.5], [3, 1], [0.8, 2.5]])


def assert_matches_law(result, law):
    states, probabilities = np.array(list(law)), np.array(list(law.values()))
    assert_close([result.probability(state) for state in states], probabilities)
    assert_close(result.class_number, np.tensordot(probabilities, states, 1))
    for n in range(3):
        assert_close(result.pmf(n), probabilities @ (states.sum(axis=1) == n))


@pytest.mark.parametrize(("disciplines", "servers"), NODE_TYPES)
def test_a_mixed_network_with_switching_and_dependent_arrivals(disciplines, servers):
    rates, factors = rates_for(disciplines), [1.5, 0.6, 0]
    law = count_law(
        SWITCHING, rates, disciplines, servers, [[2], []], lambda n: EXTERNAL * factors[n[:2].sum()]
    )
    result = qc.bcmp(
        SWITCHING,
        rates,
        disciplines,
        servers,
        external_rates=EXTERNAL,
        populations=[0, 0, 1],
        arrival_factors=factors,
    )
    assert result.chains == qc.routing_chains(SWITCHING) == [[0, 1], [2]]
    assert_matches_law(result, law)
    admitted = sum(p * 0.5 * factors[np.sum(state[:2])] for state, p in law.items())
    assert_close(result.chain_throughput[0], admitted)
    assert_close(result.chain_throughput[1] * result.chain_response[1], 1)


@pytest.mark.parametrize(("disciplines", "servers"), NODE_TYPES)
def test_two_closed_chains_with_switching(disciplines, servers):
    routing = SWITCHING.copy()
    routing[0, 0, 0, 1], routing[0, 1, 0, 0], routing[1, 0, 0, 1] = 0.7, 0.4, 0.8
    rates = rates_for(disciplines)
    law = count_law(routing, rates, disciplines, servers, [[0, 1], [2]], lambda n: 0 * n)
    assert_matches_law(qc.bcmp(routing, rates, disciplines, servers, populations=[1, 1, 1]), law)


@pytest.mark.parametrize("by_chain", [False, True])
def test_arrivals_that_depend_on_the_total_or_on_the_chain(by_chain):
    routing = np.zeros((2, 2, 2, 2))
    routing[0, 0, 0, 1], routing[1, 1, 1, 0] = 0.8, 0.5
    rates, external = np.array([[2, 1], [2, 3.0]]), np.array([[1, 0], [0, 0.7]])
    first, second = [1, 0.5, 0], [2, 0]

    def arrivals(n):
        if by_chain:
            return external * [[first[n[0].sum()]], [second[n[1].sum()]]]
        return external * first[n.sum()]

    law = count_law(routing, rates, ["fcfs", "ps"], [1, 1], [[], []], arrivals)
    factors = {0: first, 1: second} if by_chain else first
    result = qc.bcmp(
        routing, rates, ["fcfs", "ps"], external_rates=external, arrival_factors=factors
    )
    assert_matches_law(result, law)
    assert result.probability([[3, 0], [0, 0]]) == 0


@pytest.mark.parametrize(("disciplines", "servers"), [*NODE_TYPES, (["fcfs", "ps"], [3, 9])])
def test_poisson_arrivals_are_the_limit_of_a_long_list_of_factors(disciplines, servers):
    model = SWITCHING, rates_for(disciplines), disciplines, servers
    customers = {"external_rates": EXTERNAL, "populations": [0, 0, 5]}
    poisson = qc.bcmp(*model, **customers)
    bounded = qc.bcmp(*model, **customers, arrival_factors=np.ones(70))
    assert_same_means(poisson, bounded)
    assert_close(poisson.class_response, bounded.class_response)
    assert_close(poisson.pmf(4), bounded.pmf(4))
    state = [[1, 2], [1, 0], [3, 2]]
    assert_close(poisson.probability(state), bounded.probability(state))


def test_one_open_class_is_a_jackson_network():
    rates, servers = [7, 6, 5, 2.5], [1, math.inf, 1, 2]
    result = qc.bcmp([FETA_STEFANOV], rates, "fcfs", servers, external_rates=[[1, 1, 1, 1]])
    jackson = qc.jackson([1, 1, 1, 1], FETA_STEFANOV, rates, servers)
    assert_same_means(result, jackson)
    assert_close(result.total_response, jackson.total_response)
    assert_close(result.pmf(3), jackson.pmf(3))
    assert_close(result.probability([[1, 0, 2, 3]]), jackson.probability([1, 0, 2, 3]))
    assert result._repr_html_().count("<table>") == 2


@pytest.mark.parametrize(
    ("size", "times", "servers"), [(200, [8, 0.3, 0.4], [20, 1, 1]), (1200, [590, 1], [600, 1])]
)
def test_one_closed_class_is_a_gordon_newell_network(size, times, servers):
    routing, rates = ring(len(times)), 1 / np.array(times)
    result = qc.bcmp([routing], rates, "fcfs", servers, populations=[size])
    assert_same_means(result, qc.gordon_newell(size, routing, rates, servers))


@quick
@given(generators)
def test_closed_classes_see_demands_inflated_by_the_open_load(rng):
    populations, demands = rng.integers(1, 6, 2), rng.uniform(0.1, 2, (2, 3))
    load = rng.uniform(0.05, 0.95, 3)
    result = qc.bcmp(
        [ring(3), ring(3), np.eye(3, k=1)],
        1 / np.vstack([demands, load]),
        external_rates=[[0, 0, 0], [0, 0, 0], [1, 0, 0]],
        populations=[*populations, 0],
    )
    closed = qc.multiclass_mva(populations, demands / (1 - load))
    assert_close(result.chain_throughput, [*closed.throughput, 1])
    assert_close(result.class_number[:2], closed.class_number)
    assert_close(result.class_number[2], load * (1 + closed.mean_number) / (1 - load))


def test_two_open_classes_within_1e_10_of_saturation():
    rates = [[0.9], [0.3 / (1 - 0.7 / 0.9 - 1e-10)]]
    result = qc.bcmp([[[0]], [[0]]], rates, external_rates=[[0.7], [0.3]])
    with mpmath.workdps(40):
        loads = [mpmath.mpf(0.7) / rates[0][0], mpmath.mpf(0.3) / rates[1][0]]
        assert_close(result.class_number[:, 0], [load / (1 - sum(loads)) for load in loads])


def test_discouraged_arrivals_give_a_poisson_law_even_when_overloaded():
    result = qc.bcmp([[[0]]], 1, external_rates=[[3]], arrival_factors=1 / np.arange(1, 60))
    assert_close(result.mean_number, [3])
    assert_close(result.throughput, [1 - math.exp(-3)])
