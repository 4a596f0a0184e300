"""What must hold on every sample path, ties and customers of no size included."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import queuecraft as qc

quick = settings(max_examples=20, derandomize=True, deadline=None, database=None)
every_discipline = pytest.mark.parametrize("discipline", qc.DISCIPLINES)
# Halves are exact in binary, so events really do coincide.
halves = st.integers(0, 7).map(lambda n: n / 2)
workloads = st.lists(st.tuples(halves, halves, st.integers(0, 2)), min_size=1, max_size=25)


def run_queue(workload, **options):
    gaps, sizes, classes = np.array(workload).T
    rng = np.random.default_rng(0)
    return qc.simulate_queue(np.cumsum(gaps), sizes, classes=classes, quantum=1, rng=rng, **options)


@every_discipline
@quick
@given(workloads, st.integers(1, 3), st.sampled_from([None, 3, 5]))
def test_littles_law_and_work_conservation(discipline, workload, servers, capacity):
    run = run_queue(workload, discipline=discipline, servers=servers, capacity=capacity)
    times, numbers = run.path()
    assert numbers[:-1] @ np.diff(times) == pytest.approx(run.response.sum())
    assert np.minimum(numbers, servers)[:-1] @ np.diff(times) == pytest.approx(run.size.sum())
    assert numbers.min() == numbers[-1] == 0
    assert numbers.max() <= (capacity or len(workload))
    assert len(run.arrival) + len(run.lost) == len(workload)
    assert (run.arrival <= run.start).all()
    assert (run.start + run.size <= run.departure + 1e-9).all()


@every_discipline
@quick
@given(workloads)
def test_one_server_finishes_at_the_same_time_and_srpt_is_best(discipline, workload):
    run, srpt = run_queue(workload, discipline=discipline), run_queue(workload, discipline="srpt")
    assert run.departure.max() == pytest.approx(run_queue(workload).departure.max())
    assert srpt.response.sum() <= run.response.sum() + 1e-9


@pytest.mark.parametrize("discipline", [name for name in qc.DISCIPLINES if name != "random"])
@quick
@given(workloads, st.integers(1, 2), st.sampled_from([None, 3]))
def test_a_network_of_one_node_is_the_queue(discipline, workload, servers, capacity):
    gaps, sizes, _ = np.array(workload).T
    times, rng = np.cumsum(gaps), np.random.default_rng(0)
    options = {"discipline": discipline, "servers": servers, "capacity": capacity, "quantum": 1}
    queue = qc.simulate_queue(times, sizes, **options)
    network = qc.simulate_network([times], [[0]], [sizes], times[-1] + 1, rng=rng, **options)
    assert network.departure.tolist() == queue.departure.tolist()
    assert network.lost.tolist() == network.nodes[0].lost.tolist() == queue.lost.tolist()


@quick
@given(st.integers(0, 1000), st.lists(st.sampled_from(qc.DISCIPLINES), min_size=3, max_size=3))
def test_a_network_accounts_for_every_customer_and_all_its_time(seed, disciplines):
    rng = np.random.default_rng(seed)
    routing = rng.dirichlet(np.ones(4), 3)[:, :3]
    run = qc.simulate_network(
        [1, 0.5, 0],
        routing,
        [3, 2, 2],
        30,
        rng=rng,
        discipline=disciplines,
        quantum=0.3,
        capacity=[None, 2, None],
    )
    spent = sum(np.bincount(node.customer, node.response, minlength=500) for node in run.nodes)
    assert spent[run.customer] == pytest.approx(run.response)
    assert len(run.lost) == len(run.nodes[1].lost)
