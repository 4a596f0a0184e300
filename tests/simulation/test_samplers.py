"""Arrival streams, chain paths, their statistics and the recorded traces."""

import re

import numpy as np
import pytest
from scipy.linalg import expm

import queuecraft as qc

GENERATOR = np.array([[-3.0, 2, 1], [0, -1, 1], [4, 0, -4]])


@pytest.fixture
def rng():
    return np.random.default_rng(6)


def test_poisson_gaps_and_counts(rng):
    times = qc.sample_poisson(4, 10_000, rng=rng)
    assert np.mean(np.diff(times) > 0.25) == pytest.approx(np.exp(-1), abs=0.01)
    assert 0 < times[0] < times[-1] < 10_000
    totals = [len(qc.sample_poisson(4, 2, rng=rng)) for _ in range(3000)]
    assert [np.mean(totals), np.var(totals)] == pytest.approx([8, 8], rel=0.08)


def test_thinning_follows_the_rate(rng):
    times = qc.sample_varying_poisson(lambda t: 2000 * t, 8000, 4, rng=rng)
    assert qc.window_counts(times, 1, 4) == pytest.approx([1000, 3000, 5000, 7000], abs=250)


def test_a_split_poisson_stream_is_poisson(rng):
    times = qc.sample_poisson(4, 10_000, rng=rng)
    few, none, many = qc.split_arrivals(times, [0.25, 0, 0.75], rng=rng)
    assert np.array_equal(np.union1d(few, many), times)
    assert (len(few), len(none)) == (pytest.approx(10_000, abs=400), 0)
    assert qc.index_of_dispersion(few, 2) == pytest.approx(1, abs=0.08)


def test_renewal_counts_disperse_as_their_gaps_do(rng):
    times = qc.sample_renewal(qc.fit_two_moments(0.1, 4), 40_000, rng=rng)
    assert times[-1] == pytest.approx(40_000, abs=5)
    assert qc.index_of_dispersion(times, 40) == pytest.approx(4, rel=0.15)


def test_a_discrete_path_steps_by_its_matrix(rng):
    matrix = np.eye(3) + GENERATOR / 4
    states = qc.sample_dtmc(matrix, 2, 40_000, rng=rng)
    steps = np.bincount(3 * states[:-1] + states[1:], minlength=9).reshape(3, 3)
    assert (states[0], len(states)) == (2, 40_001)
    assert steps / steps.sum(axis=1, keepdims=True) == pytest.approx(matrix, abs=0.02)
    assert not steps[matrix == 0].any()


def test_a_continuous_path_has_the_transient_and_stationary_laws(rng):
    ends = [qc.sample_ctmc(GENERATOR, 0, 0.4, rng=rng)[1][-1] for _ in range(2000)]
    assert np.bincount(ends) / 2000 == pytest.approx(expm(0.4 * GENERATOR)[0], abs=0.035)
    shares = qc.occupancy(*qc.sample_ctmc(GENERATOR, 0, 10_000, rng=rng))
    assert shares == pytest.approx(expm(50 * GENERATOR)[0], abs=0.015)


def test_birth_death_paths_from_lists_and_from_functions(rng):
    path = qc.sample_birth_death([3, 2, 1], [1, 2, 4], 0, 10_000, rng=rng)
    assert qc.occupancy(*path) == pytest.approx(np.array([4, 12, 12, 3]) / 31, abs=0.015)
    path = qc.sample_birth_death(lambda n: 3, lambda n: n, 0, 5000, rng=rng)
    assert qc.time_average(*path) == pytest.approx(3, abs=0.12)


def test_an_absorbed_path_lasts_to_the_horizon(rng):
    times, states = qc.sample_birth_death([0, 0], [1, 1], 2, 100, rng=rng)
    assert (times[-1], states.tolist()) == (100, [2, 1, 0, 0])


def test_averages_over_part_of_a_path():
    path = [0, 1, 4], [2, 0, 1]
    assert qc.time_average(*path, start=0.5, end=5.5) == pytest.approx((1 + 0 + 1.5) / 5)
    assert qc.occupancy(*path, start=2, end=6).tolist() == [0.5, 0.5, 0]


def test_batch_means_use_students_t():
    estimate = qc.confidence_interval([99, 1, 3, 5, 7, 9, 11], warmup=1, batches=3)
    assert (estimate.mean, estimate.half_width) == (6, pytest.approx(4.302653 * 4 / np.sqrt(3)))


@pytest.mark.parametrize(
    ("name", "requests", "rate", "dispersion", "tokens"),
    [("conv", 19_366, 5.53, 1.39, 211.1), ("code", 8819, 2.57, 13.2, 27.9)],
)
def test_traces(name, requests, rate, dispersion, tokens):
    qc.load_trace(name).arrival[:] = 0  # must not reach the next caller
    trace = qc.load_trace(name)
    assert (len(trace.arrival), trace.arrival[0]) == (requests, 0)
    found = requests / trace.duration, qc.index_of_dispersion(trace.arrival, 1)
    assert [*found, trace.generated_tokens.mean()] == pytest.approx(
        [rate, dispersion, tokens], 0.005
    )
    assert "CC BY 4.0" in trace.credit


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda rng: qc.sample_poisson(-1, 1, rng=rng), "rate is -1"),
        (lambda rng: qc.sample_poisson(1e6, 1e6, rng=rng), "the limit is"),
        (lambda rng: qc.sample_varying_poisson(lambda t: 9, 5, 10, rng=rng), "to max_rate, 5"),
        (lambda rng: qc.split_arrivals([1], [0.5, 0.6], rng=rng), "probabilities sum to 1.1"),
        (lambda rng: qc.sample_dtmc([[1, 1], [0, 1]], 0, 5, rng=rng), "transitions"),
        (lambda rng: qc.sample_ctmc(GENERATOR, 3, 1, rng=rng), "start is 3"),
        (lambda rng: qc.sample_ctmc(GENERATOR, 0, 1e12, rng=rng), "the limit is"),
        (lambda rng: qc.sample_birth_death([1], [1, 1], 0, 1, rng=rng), "death_rates has 2"),
        (lambda rng: qc.sample_birth_death(abs, lambda n: -1, 2, 1, rng=rng), "death_rates(2)"),
        (lambda rng: qc.index_of_dispersion([1, 2], 5), "window is 5"),
        (lambda rng: qc.time_average([0, 1], [1]), "2 times and 1 values"),
        (lambda rng: qc.confidence_interval([1, 2, 3]), "20 batches"),
        (lambda rng: qc.confidence_interval(range(40), level=95), "level is 95"),
        (lambda rng: qc.load_trace("chat"), "name is 'chat'"),
    ],
)
def test_bad_input_names_the_culprit(call, message, rng):
    with pytest.raises(ValueError, match=re.escape(message)):
        call(rng)
