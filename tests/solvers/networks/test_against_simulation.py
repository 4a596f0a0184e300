"""Each formula against a seeded simulation, within its confidence interval."""

import math

import numpy as np
import pytest

import queuecraft as qc
from tests.solvers.networks.examples import FETA_STEFANOV, KHANH_PHAN, KHANH_PHAN_RATES, ring

LEVEL = 0.9999


@pytest.fixture
def rng():
    return np.random.default_rng(1975)


def assert_covers(estimate, value):
    assert value in estimate
    assert estimate.half_width <= 0.25 * value + 1e-9, "too wide an interval to tell anything"


def assert_nodes_agree(run, result, names=("throughput", "mean_number", "mean_response")):
    for node, summary in enumerate(run.summary(level=LEVEL)):
        for name in names:
            assert_covers(getattr(summary, name), getattr(result, name)[node])


def test_jackson(rng):
    model, servers = ([1, 1, 1, 1], FETA_STEFANOV, [9, 8, 7, 3.5]), [1, 1, 1, 2]
    run, result = (
        qc.simulate_network(*model, 8000, rng=rng, servers=servers),
        qc.jackson(*model, servers),
    )
    assert_nodes_agree(run, result)
    assert_covers(run.end_to_end(level=LEVEL), result.total_response)


def test_gordon_newell(rng):
    servers, rates = [2, 1, 1, math.inf, 1, 1], KHANH_PHAN_RATES.tolist()
    run = qc.simulate_network(None, KHANH_PHAN, rates, 4000, rng=rng, population=7, servers=servers)
    assert_nodes_agree(run, qc.gordon_newell(7, KHANH_PHAN, rates, servers))


def test_finite_room(rng):
    model = [2, 0.5], [[0, 0.8], [0.3, 0]], [2.5, 1.0]
    run = qc.simulate_network(*model, 12000, rng=rng, capacity=[3, 4], servers=[1, 2])
    result = qc.open_global_balance(*model, [3, 4], [1, 2])
    assert_nodes_agree(run, result, ("throughput", "mean_number", "mean_wait", "blocking"))


def test_multiclass_mva_needs_only_the_means_at_ps_nodes(rng):
    service = [{0: qc.Deterministic(1), 1: 0.5}, {0: 2.0, 1: qc.Deterministic(0.4)}]
    run = qc.simulate_network(
        None, ring(2), service, 20000, rng=rng, population=[{0: 2, 1: 3}, 0], discipline="ps"
    )
    result = qc.multiclass_mva([2, 3], [[1, 0.5], [2, 0.4]])
    assert_nodes_agree(run, result, ("utilization", "mean_number", "mean_response"))


def test_a_mixed_bcmp_network_with_all_four_node_types(rng):
    routing = [np.eye(4, k=1), ring(4)]
    means = [0.8, 0.9, 0.3, 2], [0.8, 0.5, 0.6, 1]
    service = [1 / 0.8] + [
        {0: qc.Deterministic(means[0][i]), 1: qc.fit_two_moments(means[1][i], 3)} for i in (1, 2, 3)
    ]
    servers = [2, 2, 1, math.inf]
    run = qc.simulate_network(
        [0.7, 0, 0, 0],
        routing,
        service,
        12000,
        rng=rng,
        population=[{1: 3}, 0, 0, 0],
        servers=servers,
        discipline=["fcfs", "ps", "lcfs_pr", "fcfs"],
    )
    result = qc.bcmp(
        routing,
        1 / np.array(means),
        ["fcfs", "ps", "lcfs_pr", "is"],
        servers,
        external_rates=[[0.7, 0, 0, 0], [0, 0, 0, 0]],
        populations=[0, 3],
    )
    assert_nodes_agree(run, result)
    assert_covers(run.end_to_end(level=LEVEL), result.chain_response[0])


@pytest.mark.parametrize("scv", [0.25, 3])
def test_qna_is_near_where_jackson_is_not(rng, scv):
    external, routing, rates = [1, 0, 0], [[0, 0.6, 0.4], [0, 0, 0.5], [0, 0, 0]], [1.4, 0.9, 1.0]
    service = [qc.fit_two_moments(1 / rate, scv) for rate in rates]
    simulated = qc.simulate_network(external, routing, service, 60000, rng=rng).end_to_end().mean
    approximate = qc.qna(external, routing, rates, service_scvs=scv).total_response
    assert approximate == pytest.approx(simulated, rel=0.1)
    assert qc.jackson(external, routing, rates).total_response != pytest.approx(simulated, rel=0.3)
