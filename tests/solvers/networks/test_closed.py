"""Convolution, MVA and global balance against each other, mpmath and published tables."""

import math

import mpmath
import numpy as np
import pytest
from hypothesis import given

import queuecraft as qc
from tests.solvers.networks.examples import (
    KHANH_PHAN,
    KHANH_PHAN_RATES,
    assert_close,
    assert_same_means,
    generators,
    quick,
    random_routing,
    random_servers,
    ring,
)

both_methods = pytest.mark.parametrize("solve", [qc.convolution, qc.mva])


def exact_constants(size, nodes):
    """G(0 … size) as the series of Π P(z)/(1 − zD/c), for (D, c) with at most one c infinite."""
    constants = [mpmath.mpf(1)] + [mpmath.mpf(0)] * size
    for demand, servers in sorted(nodes, key=lambda node: -node[1]):
        factors = exact_factors(size, demand, servers)
        if not any(constants[1:]):
            constants = factors
            continue
        ratio = mpmath.mpf(demand) / servers
        top = [1] + [factors[k] - ratio * factors[k - 1] for k in range(1, servers)]
        constants = [
            mpmath.fdot(top, constants[max(n - servers + 1, 0) : n + 1][::-1])
            for n in range(size + 1)
        ]
        for n in range(1, size + 1):
            constants[n] += ratio * constants[n - 1]
    return constants


def exact_factors(size, demand, servers):
    factors = [mpmath.mpf(1)]
    for k in range(1, size + 1):
        factors.append(factors[-1] * demand / min(k, servers))
    return factors


HARD = {
    "two bottlenecks": (200, [8, 0.3, 0.4], [20, 1, 1]),
    "several pools": (300, [8, 3, 1.9, 0.39], [20, 8, 5, 1]),
    "thousands of servers": (4000, [1990, 1.0], [2000, 1]),
    "a pool beside a delay": (1500, [5000, 24, 3], [math.inf, 6, 1]),
    "a tie to ten digits": (5000, [1, 1 - 1e-10, 2 - 1e-10], [1, 1, 2]),
    "tiny loads": (2000, [1e-12, 1, 1e-7], [1, 1, 3]),
    "nearly everyone thinks": (1000, [1e12, 1, 2], [math.inf, 1, 2]),
    "huge demands": (1000, [1e150, 3e150, 2e149], [1, 4, 1]),
}


@pytest.mark.parametrize("case", HARD)
def test_hard_networks_match_mpmath(case):
    size, demands, servers = HARD[case]
    nodes = list(zip(demands, servers, strict=True))
    results = [solve(size, demands, servers=servers) for solve in (qc.convolution, qc.mva)]
    with mpmath.workdps(40):
        constants = exact_constants(size, nodes)
        throughputs = [0] + [constants[n] / constants[n + 1] for n in range(size)]
        for i, (demand, count) in enumerate(nodes):
            others = exact_constants(size, nodes[:i] + nodes[i + 1 :])
            factors = exact_factors(size, demand, count)
            law = [f * g / constants[-1] for f, g in zip(factors, others[::-1], strict=True)]
            queue = mpmath.fdot(law, [max(k - count, 0) for k in range(size + 1)])
            for result in results:
                assert_close(result.marginal(i), law)
                assert_close(result.mean_number[i], mpmath.fdot(law, range(size + 1)))
                assert_close(result.mean_queue[i], queue)
        for result in results:
            assert_close(result.throughput_by_population, throughputs)
            assert_close(result.log_normalizing_constants[-1], mpmath.log(constants[-1]))


@quick
@given(generators)
def test_three_methods_agree(rng):
    nodes, size = int(rng.integers(1, 5)), int(rng.integers(1, 6))
    routing, servers = random_routing(rng, nodes), random_servers(rng, nodes)
    rates, visits = 10 ** rng.uniform(-2, 2, nodes), qc.visit_ratios(routing)
    chain = qc.global_balance(size, routing, rates, servers)
    for result in (
        qc.gordon_newell(size, routing, rates, servers),
        qc.mva(size, visits / rates, servers=servers, visits=visits),
    ):
        assert_same_means(result, chain)
        assert_close(result.total_response, chain.total_response)
        assert_close([result.probability(state) for state in chain.states], chain.probabilities)
        assert_close(result.pmf(1), chain.pmf(1))


@quick
@given(generators)
def test_flow_balance_and_littles_law(rng):
    nodes, size = int(rng.integers(1, 9)), int(rng.integers(1, 400))
    routing, rates = random_routing(rng, nodes), 10 ** rng.uniform(-3, 3, nodes)
    result = qc.gordon_newell(size, routing, rates, random_servers(rng, nodes))
    assert_close(result.throughput @ routing, result.throughput)
    assert_close(result.total_throughput * result.total_response, size)
    assert_close(result.marginal(0) @ np.arange(size + 1), result.mean_number[0])


@both_methods
def test_khanh_and_phans_printed_tables(solve):
    visits = np.array([1.2, 0.3, 0.3, 0.6, 0.6, 1])
    result = solve(4, visits / KHANH_PHAN_RATES, visits=visits)
    assert result.normalizing_constants == pytest.approx(
        [1, 1.022, 0.6443, 0.3257, 0.1455], abs=1e-4
    )
    assert result.throughput == pytest.approx(
        [2.6859, 0.6715, 0.6715, 1.343, 1.343, 2.2383], abs=1e-4
    )
    assert result.mean_number == pytest.approx(
        [1.3152, 0.196, 0.1365, 0.307, 0.4625, 1.5829], abs=1e-4
    )


def test_khanh_and_phans_routing_gives_other_visits():
    visits = qc.visit_ratios(KHANH_PHAN, reference=5)
    assert visits == pytest.approx([1.5581, 1.2332, 1.1121, 1.3386, 1.4374, 1], abs=1e-4)
    numbers = qc.gordon_newell(4, KHANH_PHAN, KHANH_PHAN_RATES).mean_number
    assert numbers == pytest.approx([0.9318, 0.6583, 0.3735, 0.4753, 0.824, 0.737], abs=1e-4)


@both_methods
def test_think_time_is_a_delay_node_left_out_of_the_totals(solve):
    thinking = solve(6, [1, 2], think_time=5, servers=[1, 2])
    chain = qc.global_balance(6, ring(3), [1, 0.5, 0.2], [1, 2, math.inf])
    assert_close(thinking.mean_number, chain.mean_number[:2])
    assert_close(thinking.total_response, chain.total_response - 5)
    assert_close(thinking.probability([1, 2]), chain.probability([1, 2, 3]))
    assert thinking.probability([4, 3]) == 0
    assert not thinking.pmf(7).any()


@both_methods
def test_no_customers_and_no_demand(solve):
    assert solve(0, [1, 2], servers=[1, 2]).mean_number.tolist() == [0, 0]
    assert solve(0, [1, 2]).marginal(1).tolist() == [1]
    assert_close(solve(3, [0, 2]).mean_number, [0, 3])
    assert_close(solve(3, [0, 2]).marginal(0), [1, 0, 0, 0])


@pytest.mark.parametrize("solve", [qc.gordon_newell, qc.global_balance])
def test_a_node_that_customers_leave_for_good_is_empty(solve):
    result = solve(3, [[0, 1, 0], [0, 0, 1], [0, 1, 0]], 1)
    assert_close(result.mean_number, [0, 1.5, 1.5])
    assert_close(result.total_throughput, 0.75)


@both_methods
def test_the_largest_population_keeps_its_digits(solve):
    size = 100_000 if solve is qc.convolution else 20_000
    result = solve(size, [1, 1, 1, 1e-9])
    # P(k or more) = Dᵏ G(N − k)/G(N), and G(n) is close to (n + 1)(n + 2)/2.
    two_or_more = 1e-18 * size * (size - 1) / (size + 2) / (size + 1)
    assert_close(result.mean_queue[3], two_or_more * (1 + 1e-9))
    assert_close(result.mean_number[:3], [size / 3] * 3)


def test_constants_out_of_range_point_to_their_logarithms():
    result = qc.convolution(1000, [10, 10])
    assert_close(result.log_normalizing_constants[-1], math.log(1001) + 1000 * math.log(10))
    with pytest.raises(OverflowError, match="log_normalizing_constants"):
        _ = result.normalizing_constants


@pytest.mark.parametrize(("size", "nodes"), [(0, 3), (4, 1), (4, 6)])
def test_closed_states_are_all_the_placements(size, nodes):
    states = qc.closed_states(size, nodes)
    assert len(set(states)) == len(states) == math.comb(size + nodes - 1, size)
    assert all(sum(state) == size and min(state) >= 0 for state in states)
