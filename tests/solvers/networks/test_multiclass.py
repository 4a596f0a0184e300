"""Multi-class MVA, Schweitzer's approximation and the bounds."""

import functools

import mpmath
import numpy as np
import pytest
from hypothesis import given

import queuecraft as qc
from tests.solvers.networks.examples import assert_close, generators, quick


def exact_mva(populations, demands, think):
    """The recursion as it is printed, one population vector at a time, in mpmath."""

    @functools.cache
    def numbers(vector):
        table = np.full(demands.shape, mpmath.mpf(0))
        for r in np.flatnonzero(vector):
            fewer = tuple(n - (s == r) for s, n in enumerate(vector))
            responses = demands[r] * (1 + numbers(fewer).sum(axis=0))
            table[r] = responses * vector[r] / (think[r] + responses.sum())
        return table

    return numbers(tuple(populations))


def random_classes(rng, largest):
    classes, stations = rng.integers(1, 5, 2)
    demands = 10 ** rng.uniform(-2, 2, (classes, stations)) * (
        rng.random((classes, stations)) < 0.8
    )
    demands[:, 0] += 0.01
    return rng.integers(0, largest + 1, classes), demands, rng.choice([0, 1, 1e4], classes)


@quick
@given(generators)
def test_multiclass_mva_matches_the_plain_recursion(rng):
    populations, demands, think = random_classes(rng, 3)
    result = qc.multiclass_mva(populations, demands, think)
    assert_close(result.class_number, exact_mva(populations, demands, think))
    assert_close(result.throughput * (result.total_response + think), populations)
    assert_close(result.mean_queue + result.utilization, result.mean_number)


def test_identical_classes_act_as_one():
    split = qc.multiclass_mva([700, 0, 300], [[1, 0.999, 1e-9]] * 3, 50)
    whole = qc.convolution(1000, [1, 0.999, 1e-9], 50)
    assert_close(split.mean_queue, whole.mean_queue)
    assert_close(split.mean_wait, whole.mean_wait)
    assert_close(split.throughput, np.array([0.7, 0, 0.3]) * whole.total_throughput)
    assert_close(split.total_response[1], qc.mva(1001, [1, 0.999, 1e-9], 50).total_response)
    assert split._repr_html_().count("<table>") == 2


@pytest.mark.parametrize("largest", [3, 100, 1_000_000])
@quick
@given(rng=generators)
def test_schweitzer_solves_its_fixed_point(largest, rng):
    populations, demands, think = random_classes(rng, largest)
    populations //= rng.choice([1, largest // 10 + 1], len(populations))  # Small beside large.
    result = qc.multiclass_schweitzer(populations, demands, think)
    own = result.class_number / np.maximum(populations, 1)[:, None]
    assert_close(result.class_response, demands * (1 + result.mean_number - own), 1e-7)
    assert_close(result.throughput * (result.total_response + think), populations)


def test_schweitzer_matches_plain_iteration_and_is_near_exact_mva():
    demands, numbers = np.array([1, 2, 1.5]), np.zeros(3)
    for _ in range(2000):
        responses = demands * (1 + numbers * 11 / 12)
        numbers = 12 * responses / (4 + responses.sum())
    result = qc.schweitzer(12, demands, 4)
    assert_close(result.mean_number, numbers)
    assert_close(result.total_throughput, qc.mva(12, demands, 4).total_throughput, 0.04)


@pytest.mark.parametrize(("size", "demands"), [(0, [1, 2]), (1, [1, 2]), (500, [3, 3, 3])])
def test_schweitzer_is_exact_where_its_guess_is(size, demands):
    assert_close(qc.schweitzer(size, demands).mean_queue, qc.mva(size, demands).mean_queue)


@quick
@given(generators)
def test_bounds_enclose_the_exact_answer(rng):
    size, think = int(rng.integers(0, 30)), rng.choice([0, 1, 30])
    demands = rng.uniform(0, 2, rng.integers(1, 5))
    servers = rng.integers(1, 4, len(demands))
    wide, tight = (f(size, demands, think) for f in (qc.asymptotic_bounds, qc.balanced_bounds))
    pooled = qc.asymptotic_bounds(size, demands, think, servers)
    slack = 1 + 1e-12
    for bounds, counts in (wide, 1), (tight, 1), (pooled, servers):
        exact = qc.convolution(size, demands, think, counts)
        assert bounds.throughput_lower / slack <= exact.total_throughput
        assert exact.total_throughput <= bounds.throughput_upper * slack
        assert (
            bounds.response_lower / slack <= exact.total_response <= bounds.response_upper * slack
        )
    assert wide.response_lower <= tight.response_lower
    assert tight.response_upper <= wide.response_upper * slack


def test_balanced_bounds_meet_on_a_balanced_network():
    bounds = qc.balanced_bounds(7, [2, 2, 2])
    assert_close([bounds.throughput_lower, bounds.throughput_upper], [7 / 18] * 2)
