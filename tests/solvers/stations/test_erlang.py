"""Erlang B and C, and Engset."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

import queuecraft as qc
from tests.solvers.chains.precise import assert_close, mp, precise_product_law, quick


def precise_b(load, servers):
    load, servers = mp.mpf(load), mp.mpf(servers)
    with mp.workdps(40):
        return load**servers * mp.exp(-load) / mp.gammainc(servers + 1, load)


@pytest.mark.parametrize("load", [1e-12, 0.4, 7, 49.9, 50.1, 101, 130, 800, 3000])
@pytest.mark.parametrize("servers", [0, 0.01, 0.5, 1, 2.75, 20, 104.5, 1000, 3100.25])
def test_erlang_b_for_whole_and_fractional_servers(load, servers):
    assert_close(qc.erlang_b(load, servers), precise_b(load, servers), rtol=1e-12)


@pytest.mark.parametrize("servers", [40_000, 99_000, 100_000, 108_000])
def test_the_late_start_agrees_with_the_whole_recursion(servers):
    inverse = 1.0
    for k in range(1, servers + 1):
        inverse = 1 + inverse * k / 1e5
    assert_close(qc.erlang_b(1e5, servers), 1 / inverse, rtol=1e-12)


def test_a_billion_erlangs_meet_ramanujans_expansion():
    inverse = math.sqrt(math.pi * 1e9 / 2) + 2 / 3 + math.sqrt(math.pi / 2e9) / 12
    assert_close(qc.erlang_b(1e9, 1e9), 1 / inverse)


def test_edges():
    assert [qc.erlang_b(0, 0), qc.erlang_b(0, 1), qc.erlang_b(5, 1e15)] == [1, 0, 0]
    assert qc.erlang_c(0, 1) == 0


@pytest.mark.parametrize(("load", "servers"), [(1e-9, 2), (0.5, 1), (950, 1000), (300 - 3e-8, 300)])
def test_erlang_c_from_its_definition(load, servers):
    a = mp.mpf(load)
    waiting = a**servers / mp.factorial(servers) / (1 - a / servers)
    served = mp.fsum(a**n / mp.factorial(n) for n in range(servers))
    assert_close(qc.erlang_c(load, servers), waiting / (served + waiting))


@quick
@given(st.floats(1e-6, 1e3), st.integers(0, 40), st.integers(1, 60))
def test_engset_calls_are_lost_in_proportion_to_the_idle_sources(load, servers, sources):
    attempts = [mp.mpf(load) * max(sources - n, 0) for n in range(servers + 1)]
    law = precise_product_law(attempts[:-1], range(1, servers + 1))
    result = qc.engset(load, servers, sources)
    assert_close(result.time_congestion, law[-1])
    assert_close(result.call_congestion, law[-1] * attempts[-1] / mp.fdot(law, attempts))
    assert_close(result.carried_load, mp.fdot(law[:-1], attempts[:-1]))


def test_engset_tends_to_erlang_b_with_many_sources():
    assert_close(qc.engset(5e-12, 10, 10**12).call_congestion, qc.erlang_b(5, 10))
