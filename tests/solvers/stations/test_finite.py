"""M/M/c/K and finite sources."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import expm

import queuecraft as qc
from tests.solvers.chains.precise import assert_close, mp, precise_product_law, quick


def check_means(result, births, service_rate, servers):
    """The times here come from Little's law; the solver's come from what an arrival sees."""
    states = range(len(births) + 1)
    law = precise_product_law(births, [mp.mpf(service_rate) * min(n, servers) for n in states[1:]])
    throughput = mp.fdot(law[:-1], births)
    number, queue = mp.fdot(law, states), mp.fdot(law, [max(n - servers, 0) for n in states])
    assert_close(result.pmf(states), law)
    assert_close(result.tail(len(births) // 2), mp.fsum(law[len(births) // 2 + 1 :]))
    assert_close(result.throughput, throughput)
    assert_close(result.utilization, throughput / service_rate / servers)
    assert_close([result.mean_number, result.mean_queue], [number, queue])
    assert_close(
        [result.mean_response, result.mean_wait], [number / throughput, queue / throughput]
    )
    return law


@pytest.mark.parametrize(
    "case",
    [
        (1e-200, 1, 1, 5),
        (1e-9, 3, 2, 9),
        (1, 1, 1, 1),
        (0.9 * (1 + 1e-10), 0.3, 3, 3000),
        (1e12, 1, 4, 50),
        (4000, 1, 2000, 3000),
        (1900, 1, 2000, 2000),
    ],
)
def test_finite_room(case):
    arrival_rate, service_rate, servers, capacity = case
    result = qc.mmck(*case)
    law = check_means(result, [arrival_rate] * capacity, service_rate, servers)
    assert_close(result.blocking, law[-1])


@pytest.mark.parametrize(
    "case", [(0.1, 1, 1, 1), (1e-15, 1, 2, 40), (1e9, 1, 3, 40), (0.5, 1, 1000, 3000), (1, 2, 9, 4)]
)
def test_finite_sources(case):
    arrival_rate, service_rate, servers, sources = case
    births = [mp.mpf(arrival_rate) * (sources - n) for n in range(sources)]
    result = qc.finite_source(*case)
    check_means(result, births, service_rate, servers)
    assert result.blocking == 0


@quick
@given(st.floats(0.1, 9), st.integers(1, 4), st.integers(0, 5), st.booleans())
def test_times_match_the_chain_of_one_tagged_customer(arrival_rate, servers, room, is_open):
    size = servers + room
    result = (qc.mmck if is_open else qc.finite_source)(arrival_rate, 1.5, servers, size)
    present = np.arange(size)
    found = result.pmf(present) * (1 if is_open else size - present)
    # Phase 0 is service, and phase m is a wait for m more departures.
    start = np.bincount(np.maximum(present - servers + 1, 0), found / found.sum())
    rates = np.diag([-1.5] + [-1.5 * servers] * room) + np.diag([1.5 * servers] * room, -1)
    for t in 0, 0.3, 4:
        phases = start @ expm(rates * t)
        assert_close(result.wait_tail(t), phases[1:].sum(), rtol=1e-7)
        assert_close(result.response_tail(t), phases.sum(), rtol=1e-7)


@pytest.mark.parametrize(("load", "servers"), [(0.5, 1), (2, 3), (950, 1000)])
def test_a_vast_room_is_no_limit(load, servers):
    finite, unlimited = qc.mmck(load, 1, servers, servers + 15_000), qc.mmc(load, 1, servers)
    times = [0, 0.01, 1, 8, 500, 1e300]
    assert_close(finite.wait_tail(times), unlimited.wait_tail(times))
    assert_close(finite.response_tail(times), unlimited.response_tail(times))
    assert_close(finite.wait_percentile(0.99), unlimited.wait_percentile(0.99))
    assert_close(finite.response_percentile(0.99), unlimited.response_percentile(0.99))


def test_at_the_size_limit():
    size, rho = 2_000_000, mp.mpf(1 + 1e-10)
    result = qc.mmck(1 + 1e-10, 1, 1, size)
    top = rho ** (size + 1)
    assert_close(result.blocking, (1 - rho) * rho**size / (1 - top))
    assert_close(result.mean_number, rho / (1 - rho) - (size + 1) * top / (1 - top))


def test_no_room_to_wait_is_erlang_b():
    result = qc.mmck(50, 1, 61, 61)
    assert_close(result.blocking, qc.erlang_b(50, 61))
    assert result.mean_wait == result.wait_tail(0) == result.wait_percentile(0.999) == 0
