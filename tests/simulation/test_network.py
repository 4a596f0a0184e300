"""Options of the network simulator, and its refusals."""

import math
import re

import numpy as np
import pytest

import queuecraft as qc

TANDEM, CYCLE = [[0, 1], [0, 0]], [[0, 1], [1, 0]]


def simulate(arrivals=(1, 0), routing=TANDEM, service=(2, 4), horizon=300, seed=0, **options):
    rng = np.random.default_rng(seed)
    return qc.simulate_network(arrivals, routing, service, horizon, rng=rng, **options)


def test_a_kept_size_scales_with_the_speed_of_the_node():
    first, second = simulate(keep_size=True).nodes
    assert second.size == pytest.approx(first.size / 2)
    assert first.size.mean() == pytest.approx(0.5, rel=0.2)
    # A short packet catches up with a long one, though the second link is faster.
    assert second.wait.max() > 0
    first, second = simulate().nodes
    assert abs(np.corrcoef(first.size, second.size)[0, 1]) < 0.2


def test_packets_of_one_length_never_wait_at_a_faster_link():
    run = simulate(service=[qc.Deterministic(0.5), qc.Deterministic(0.25)], keep_size=True)
    assert run.nodes[0].wait.any()
    assert not run.nodes[1].wait.any()


def test_the_seed_decides_the_run():
    first, again, other = (simulate(seed=seed, discipline="random").response for seed in (1, 1, 2))
    assert first.tolist() == again.tolist() != other.tolist()


def test_classes_follow_their_own_routes_and_priorities():
    routing = [TANDEM, [[0, 0], [0, 0]]]
    run = simulate([{0: 0.8, 1: 0.8}, 0], routing, discipline="priority-pr")
    first, second = run.nodes
    assert second.customer.tolist() == run.customer[run.customer_class == 0].tolist()
    assert first.wait[first.customer_class == 0].mean() < first.wait.mean() / 2


def test_a_population_stops_moving_at_the_horizon():
    run = simulate(None, CYCLE, [qc.Deterministic(1), qc.Deterministic(2)], 6.5, population=1)
    assert [node.departure.tolist() for node in run.nodes] == [[1, 4, 7], [3, 6]]
    with pytest.raises(ValueError, match="closed network"):
        run.end_to_end()


def test_a_node_that_nobody_visits_needs_no_service():
    summary = simulate(routing=np.zeros((2, 2)), service=[2, None]).summary()[1]
    assert summary.mean_number == qc.Estimate(0, 0)
    assert summary.mean_wait.half_width == math.inf


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"routing": CYCLE}, "traps customers at node 0"),
        ({"routing": [[0.5, 0.7], [0, 0]]}, "routing[0] sums to 1.2"),
        ({"routing": [[0, -1], [0, 0]]}, "routing[0][1] is -1"),
        ({"routing": [[0]]}, "routing has shape (1, 1)"),
        ({"routing": [[0, 1], [0]]}, "rows of equal length"),
        ({"arrivals": None, "population": 2}, "routing[1] sums to 0; it must sum to 1"),
        ({"arrivals": None}, "no customers"),
        ({"arrivals": [1]}, "arrivals has 1 entries"),
        ({"arrivals": [math.nan, 0]}, "arrivals[0] is nan"),
        ({"arrivals": [[1, 2], 0]}, "arrivals[0] is a list"),
        ({"arrivals": [np.array([2, 1]), 0]}, "arrivals[0][1] is 1"),
        ({"service": [2, 0]}, "Customers reach node 1"),
        ({"service": [2, {1: 3}]}, "node 1 in class 0"),
        ({"service": [2, np.ones(3)]}, "service[1] has 3 sizes"),
        ({"service": [np.ones(999), 2], "keep_size": True}, "keep_size is True"),
        ({"servers": [1, 0]}, "servers[1] is 0"),
        ({"discipline": ["ps"] * 3}, "discipline has 3 entries"),
        ({"horizon": 1e12}, "the limit is 50,000,000"),
        ({"routing": [[0, 1], [1 - 1e-8, 0]]}, "the limit is 50,000,000"),
        ({"arrivals": None, "routing": CYCLE, "population": 2, "horizon": 1e12}, "the limit is"),
        ({"arrivals": None, "routing": CYCLE, "population": 3, "capacity": 1}, "must have room"),
    ],
)
def test_bad_input_names_the_culprit(options, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        simulate(**options)
