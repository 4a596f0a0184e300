"""Each formula lies inside the simulator's confidence interval."""

import math

import numpy as np
import pytest

import queuecraft as qc

LEVEL = 0.9999
MEASURES = ["throughput", "utilization", "mean_number", "mean_queue", "mean_response", "mean_wait"]
POISSON, VARIED, STEADY = qc.Exponential(0.6), qc.fit_two_moments(1, 2), qc.fit_two_moments(1, 0.4)
FOUR_NODES = [[0, 2 / 3, 0, 1 / 6], [1 / 4, 0, 0, 1 / 2], [5 / 6, 0, 0, 0], [0, 0, 2 / 3, 0]]


@pytest.fixture
def rng():
    return np.random.default_rng(2)


def assert_covers(estimate, value, width=0.25):
    """A vague interval would cover anything, so its width is checked too."""
    assert value == pytest.approx(estimate.mean, abs=estimate.half_width + 1e-9)
    assert estimate.half_width <= width * value + 1e-9


def assert_station(run, theory, node=()):
    summary = run.summary(level=LEVEL)
    for name in MEASURES:
        assert_covers(getattr(summary, name), np.asarray(getattr(theory, name))[node])


@pytest.mark.parametrize(
    "service", [VARIED, STEADY, qc.Deterministic(1), qc.fit_coxian(1, 3)], ids=str
)
def test_mg1_means_and_laws(service, rng):
    run, theory = qc.simulate_queue(POISSON, service, 300_000, rng=rng), qc.mg1(0.6, service)
    assert_station(run, theory)
    assert run.occupancy()[:5] == pytest.approx(theory.pmf(range(5)), abs=0.006)
    for t in 0, 1.5, 4:
        assert np.mean(run.wait > t) == pytest.approx(theory.wait_tail(t), abs=0.01)
        assert np.mean(run.response > t) == pytest.approx(theory.response_tail(t), abs=0.01)


@pytest.mark.parametrize("gaps", [VARIED, STEADY, qc.Deterministic(1)], ids=str)
def test_gm1_means_and_laws(gaps, rng):
    run, theory = qc.simulate_queue(gaps, qc.Exponential(1.6), 200_000, rng=rng), qc.gm1(gaps, 1.6)
    assert_station(run, theory)
    assert run.occupancy()[:5] == pytest.approx(theory.pmf(range(5)), abs=0.008)
    assert np.mean(run.wait > 0) == pytest.approx(theory.root, abs=0.01)


def test_kingman_is_close_in_heavy_traffic(rng):
    run = qc.simulate_queue(STEADY, qc.fit_two_moments(2.7, 2), 400_000, rng=rng, servers=3)
    assert run.wait.mean() == pytest.approx(qc.kingman(1, 1 / 2.7, 0.4, 2, 3).mean_wait, rel=0.15)


def test_mginf(rng):
    run = qc.simulate_queue(qc.Exponential(3), VARIED, 40_000, rng=rng, servers=math.inf)
    assert_station(run, qc.mginf(3, VARIED))
    assert run.occupancy()[:8] == pytest.approx(qc.mginf(3, VARIED).pmf(range(8)), abs=0.012)


def test_a_finite_buffer(rng):
    arrivals, theory = qc.Exponential(9), qc.mmck(9, 2, 3, 6)
    run = qc.simulate_queue(arrivals, qc.Exponential(2), 40_000, rng=rng, servers=3, capacity=6)
    assert_station(run, theory)
    assert_covers(run.summary(level=LEVEL).blocking, theory.blocking)


@pytest.mark.parametrize(
    ("discipline", "solve"),
    [("ps", qc.mg1_ps), ("lcfs-pr", qc.mg1_lcfs_pr), ("spt", qc.mg1_spt), ("srpt", qc.mg1_srpt)],
)
def test_response_by_size(discipline, solve, rng):
    run = qc.simulate_queue(POISSON, VARIED, 80_000, rng=rng, discipline=discipline)
    assert_station(run, theory := solve(0.6, VARIED))
    sizes = np.linspace(0, run.size.max(), 400)
    expected = np.interp(run.size, sizes, theory.response_given(sizes))
    for group in run.size < 0.5, run.size > 3:
        assert_covers(
            qc.confidence_interval(run.response[group], level=LEVEL), expected[group].mean()
        )


def test_blind_orders_share_the_mean_but_not_the_second_moment(rng):
    # Takács: E[Wq²] is that of FCFS over 1 − ρ/2 in random order, and over 1 − ρ under LCFS.
    wait = qc.mg1(0.6, STEADY).mean_wait
    fcfs_square = 2 * wait**2 + 0.6 * STEADY.moment(3) / (3 * 0.4)
    for discipline, divisor in ("fcfs", 1), ("random", 0.7), ("lcfs", 0.4):
        run = qc.simulate_queue(POISSON, STEADY, 100_000, rng=rng, discipline=discipline)
        assert_covers(qc.confidence_interval(run.wait, level=LEVEL), wait)
        assert np.mean(run.wait**2) == pytest.approx(fcfs_square / divisor, rel=0.1)


@pytest.mark.parametrize("discipline", ["priority", "priority-pr"])
def test_priorities(discipline, rng):
    rates, services = [0.2, 0.3, 0.2], [STEADY, qc.Deterministic(0.5), VARIED]
    arrivals = [qc.Exponential(rate) for rate in rates]
    run = qc.simulate_queue(arrivals, services, 80_000, rng=rng, discipline=discipline)
    theory = qc.mg1_priority(rates, services, preemptive=discipline == "priority-pr")
    assert_station(run, theory.overall)
    for k, wait in enumerate(theory.mean_wait):
        assert_covers(qc.confidence_interval(run.wait[run.customer_class == k], level=LEVEL), wait)


def test_an_open_network(rng):
    model, servers = ([0.8] * 4, FOUR_NODES, [7, 6, 5, 2.5]), [1, 1, 1, 2]
    run = qc.simulate_network(*model, 20_000, rng=rng, servers=servers)
    theory = qc.jackson(*model, servers)
    for node, visits in enumerate(run.nodes):
        assert_station(visits, theory, node)
    assert_covers(run.end_to_end(level=LEVEL), theory.total_response)


def test_a_closed_network_with_a_delay_and_two_servers(rng):
    routing, rates, servers = [[0, 0.7, 0.3], [1, 0, 0], [1, 0, 0]], [0.5, 1, 1], [math.inf, 2, 1]
    run = qc.simulate_network(None, routing, rates, 15_000, rng=rng, population=8, servers=servers)
    for node, visits in enumerate(run.nodes):
        assert_station(visits, qc.gordon_newell(8, routing, rates, servers), node)
    times, numbers = run.path()
    assert set(numbers[times <= run.horizon].sum(axis=1)) == {8}


def test_a_mixed_network_with_class_switching_is_insensitive(rng):
    routing = np.zeros((3, 2, 3, 2))
    routing[0, 0, 1, 1], routing[1, 1, 1, 0] = 0.8, 0.5  # open: class 0 turns into class 1
    routing[2, 0, 2, 1] = routing[2, 1, 2, 0] = 1  # closed
    rates = np.array([[4, 1], [2, 3], [1, 1.5]])
    external = [[1, 0], [0, 0], [0, 0]]
    theory = qc.bcmp(
        routing, rates, ["ps", "lcfs_pr"], external_rates=external, populations=[0, 0, 2]
    )
    service = [
        {
            k: qc.fit_two_moments(1 / rate, scv)
            for k, (rate, scv) in enumerate(zip(row, [0, 2, 0.4], strict=True))
        }
        for row in rates.T
    ]
    run = qc.simulate_network(
        [1, 0],
        routing,
        service,
        15_000,
        rng=rng,
        population=[{2: 2}, 0],
        discipline=["ps", "lcfs-pr"],
    )
    for k, node in np.argwhere(theory.class_throughput):
        responses = run.nodes[node].response[run.nodes[node].customer_class == k]
        assert_covers(
            qc.confidence_interval(responses, level=LEVEL), theory.class_response[k, node]
        )


def test_sources_that_skip_a_full_node_meet_engsets_call_congestion(rng):
    run = qc.simulate_network(
        None,
        [[0, 1], [1, 0]],
        [0.5, STEADY],
        10_000,
        rng=rng,
        population=6,
        servers=[math.inf, 2],
        capacity=[None, 2],
    )
    weights = [math.comb(6 - 1, n) * 0.5**n for n in range(3)]
    assert_covers(run.nodes[1].summary(level=LEVEL).blocking, weights[-1] / sum(weights))


def test_intervals_cover_about_as_often_as_they_claim(rng):
    runs = (qc.simulate_queue(POISSON, qc.Exponential(1), 10_000, rng=rng) for _ in range(200))
    hits = [(2.5 in s.mean_response, 1.5 in s.mean_number) for s in (run.summary() for run in runs)]
    assert np.mean(hits, axis=0) == pytest.approx([0.95, 0.95], abs=0.04)
