"""Each design meets its target, and one size less does not."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import queuecraft as qc
from tests.solvers.chains.precise import assert_close, quick

loads = st.floats(-3, 4).map(lambda exponent: 10**exponent)
targets = st.floats(-12, -0.05).map(lambda exponent: 10**exponent)


def assert_least(size, measure, target, smallest):
    assert measure(size) <= target * (1 + 1e-12)
    assert size == smallest or measure(size - 1) > target


@quick
@given(loads, targets)
def test_fewest_trunks(load, target):
    assert_least(qc.erlang_b_servers(load, target), lambda c: qc.erlang_b(load, c), target, 0)


@quick
@given(st.floats(0.2, 5000), targets)
def test_load_for_a_blocking(servers, target):
    assert_close(qc.erlang_b(qc.erlang_b_load(servers, target), servers), target)


@quick
@given(loads, targets)
def test_fewest_agents(load, target):
    def station(servers):
        return qc.mmc(2 * load, 2, servers)

    stable = int(load) + 1
    assert_least(qc.erlang_c_servers(load, target), lambda c: qc.erlang_c(load, c), target, stable)
    for_mean = qc.mmc_servers(2 * load, 2, wait=target)
    assert_least(for_mean, lambda c: station(c).mean_wait, target, stable)
    for_level = qc.mmc_servers(2 * load, 2, wait=0.01, fraction=1 - target)
    assert_least(for_level, lambda c: station(c).wait_tail(0.01), 1 - (1 - target), stable)


@quick
@given(
    st.sampled_from([0.01, 0.5, 0.99, 1 - 1e-10, 1, 1.5]), st.integers(1, 30), st.floats(1e-3, 0.3)
)
def test_least_room(rho, servers, margin):
    target = max(1 - 1 / rho, 0) + margin
    capacity = qc.mmck_capacity(rho * servers, 1, servers, target)
    assert_least(
        capacity, lambda k: qc.mmck(rho * servers, 1, servers, k).blocking, target, servers
    )


def test_a_target_met_exactly_is_met():
    assert qc.erlang_b_servers(1, 0.2) == qc.erlang_b_servers(2, 0.4) == 2
    assert qc.mmck_capacity(1, 1, 1, 0.1) == 9
    assert qc.mmck_capacity(1, 2, 1, 1 / 7) == 2
    assert qc.mmc_servers(1, 2, wait=0.5) == 1


def test_the_search_skips_a_size_that_is_stable_only_by_rounding():
    assert qc.mmc_servers(0.3, 0.1, wait=1e30) == 4


def test_a_tiny_target():
    assert qc.mmck_capacity(1, 2, 1, 2.0**-900 * 1.001) == 899
    assert_least(qc.erlang_b_servers(10, 1e-300), lambda c: qc.erlang_b(10, c), 1e-300, 0)


def test_speed_for_a_percentile():
    rate = qc.mm1_service_rate(500, response=0.03, fraction=0.99)
    assert_close(qc.mm1(500, rate).response_tail(0.03), 0.01)


@pytest.mark.parametrize("target", [0.01, 0.2, 0.8])
def test_square_root_staffing_is_right_in_the_limit(target):
    assert_close(qc.erlang_c(1e8, qc.square_root_staffing(1e8, target)), target, rtol=1e-3)
