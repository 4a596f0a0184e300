"""M/G/1, M/D/1, M/G/∞, G/M/1 and Kingman, against transforms and series in mpmath."""

import re

import numpy as np
import pytest

import queuecraft as qc
from tests.solvers.general.precise import EVERY, LOADS, close, every_law, mp


def wait_transform(rate, precise):
    idle = 1 - rate * precise.moment(1)
    return lambda s: idle * s / (s - rate + rate * precise.laplace(s))


@every_law
@pytest.mark.parametrize("rho", LOADS)
def test_mg1_mean_wait_is_the_slope_of_its_transform(law, precise, rho):
    rate = rho / law.mean
    with mp.workdps(120):
        s = mp.mpf("1e-35")
        wait = (1 - wait_transform(rate, precise)(s)) / s
    result = qc.mg1(rate, law)
    assert result.mean_wait == close(wait)
    assert result.mean_number == close(rate * (wait + precise.moment(1)))


@pytest.mark.parametrize("name", ["erlang", "hyper", "coxian", "constant"])
@pytest.mark.parametrize("rho", [1e-4, 0.6, 1 - 1e-10])
def test_mg1_state_law_against_its_generating_function(name, rho):
    law, precise = EVERY[name]
    rate = rho / law.mean

    def generating(z):
        s = rate * (1 - z)
        return wait_transform(rate, precise)(s) * precise.laplace(s)

    expected, result = mp.taylor(generating, 0, 6, chop=False), qc.mg1(rate, law)
    assert result.pmf(range(7)).tolist() == [close(p) for p in expected]
    assert result.tail(range(7)).tolist() == [close(1 - sum(expected[: n + 1])) for n in range(7)]


@pytest.mark.parametrize("name", ["erlang", "hyper", "loop"])
@pytest.mark.parametrize("rho", [1e-9, 0.7, 1 - 1e-10])
def test_mg1_tails_against_the_inverted_transform(name, rho):
    law, precise = EVERY[name]
    result = qc.mg1(rate := rho / law.mean, law)
    wait, time = wait_transform(rate, precise), 3 * result.mean_response
    with mp.workdps(30):
        waits = mp.invertlaplace(lambda s: (1 - wait(s)) / s, time)
        stays = mp.invertlaplace(lambda s: (1 - wait(s) * precise.laplace(s)) / s, time)
    assert (result.wait_tail(time), result.response_tail(time)) == (close(waits), close(stays))


@pytest.mark.parametrize("rho", [1e-3, 0.5, 0.98, 1 - 1e-10])
@pytest.mark.parametrize("services", [0, 0.3, 1, 2.7, 40.5])
def test_md1_wait_against_erlangs_alternating_series(rho, services):
    with mp.workdps(300):
        spans = [mp.mpf(rho) * (k - mp.mpf(services)) for k in range(int(services) + 1)]
        total = mp.fsum(x**k * mp.exp(-x) / mp.factorial(k) for k, x in enumerate(spans))
        expected = 1 - (1 - mp.mpf(rho)) * total
    result = qc.md1(rho / 2, service_time=2)
    assert result.wait_tail(2 * services) == close(expected)
    assert result.response_tail(2 * services + 2) == close(expected)


def test_md1_percentiles_start_with_those_who_do_not_wait():
    result = qc.md1(0.25, 2)
    assert (result.wait_percentile(0.4), result.response_percentile(0.4)) == (0, 2)
    assert result.wait_tail(result.wait_percentile(0.99)) == close(0.01)


@pytest.mark.parametrize("rho", LOADS)
def test_exponential_cases_are_mm1(rho):
    expected, counts = qc.mm1(3 * rho, 3), [0, 1, 20]
    for result in qc.mg1(3 * rho, qc.Exponential(3)), qc.gm1(qc.Exponential(3 * rho), 3):
        assert result.mean_queue == close(expected.mean_queue)
        assert result.pmf(counts).tolist() == [close(p) for p in expected.pmf(counts)]
        assert result.tail(counts).tolist() == [close(p) for p in expected.tail(counts)]
        assert result.response_percentile(0.99) == close(expected.response_percentile(0.99))


@every_law
@pytest.mark.parametrize("rho", [*LOADS, 0.3, 0.8])
def test_gm1_root_against_newtons_method_from_zero(law, precise, rho):
    # The equation is convex in σ, so from 0 the steps climb to the lower of its two roots.
    mu, sigma, nudge = 1 / (rho * law.mean), mp.zero, mp.mpf("1e-25")
    for _ in range(60):
        image = precise.laplace(mu * (1 - sigma))
        slope = (precise.laplace(mu * (1 - sigma - nudge)) - image) / nudge
        sigma += (step := (image - sigma) / (1 - slope))
        if abs(step) <= 1e-18 * sigma * (1 - sigma):
            break
    result = qc.gm1(law, mu)
    assert result.root == close(sigma)
    assert result.mean_wait == close(sigma / (mu * (1 - sigma)))


def test_an_empty_mg1_has_no_wait():
    for law in qc.Erlang(2, 1), qc.Deterministic(2):
        result = qc.mg1(0, law)
        assert (result.mean_response, result.wait_tail(0), result.tail(0)) == (2, 0, 0)
        assert result.pmf([0, 1]).tolist() == [1, 0]


def test_mginf_is_poisson_with_thousands_present():
    result = qc.mginf(2500, qc.Erlang(4, 2))
    assert result.pmf(5100) == close(mp.exp(-5000) * mp.mpf(5000) ** 5100 / mp.factorial(5100))
    assert (result.mean_wait, result.response_tail(1)) == (0, qc.Erlang(4, 2).tail(1))


def test_kingman_is_exact_for_mg1_and_mmc():
    law = qc.fit_two_moments(0.5, 3)
    assert qc.kingman(1.5, 2, 1, 3).mean_wait == close(qc.mg1(1.5, law).mean_wait)
    assert qc.kingman(8, 1, 1, 1, servers=10).mean_number == close(qc.mmc(8, 1, 10).mean_number)


@every_law
def test_kingman_bounds_gm1_and_meets_it_in_heavy_traffic(law, precise):
    rate = 1 / law.mean
    for mu in rate / np.array([0.1, 0.5, 0.9, 1 - 1e-7]):
        exact = qc.gm1(law, mu).mean_wait
        assert exact < qc.kingman_bound(rate, mu, law.scv, 1)
    assert qc.kingman(rate, mu, law.scv, 1).mean_wait == close(exact, rel=1e-5)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: qc.mg1(2, qc.Erlang(2, 4)), qc.UnstableQueueError, "arrival_rate is 2"),
        (lambda: qc.md1(1 / 3, 3), qc.UnstableQueueError, "ρ = 1"),
        (lambda: qc.gm1(qc.Deterministic(1), 0.5), qc.UnstableQueueError, "service_rate is 0.5"),
        (lambda: qc.kingman(3, 1, 1, 1, 2), qc.UnstableQueueError, "ρ = 1.5"),
        (lambda: qc.kingman(1, 2, -1, 1), ValueError, "arrival_scv is -1"),
        (lambda: qc.mg1(1, 2.0), ValueError, "service is 2.0; it must be a law"),
        (lambda: qc.mginf(-1, qc.Exponential(1)), ValueError, "arrival_rate is -1"),
        (lambda: qc.md1(0.5, 1).pmf(10**6), qc.ProblemTooLargeError, "the limit is 20,000"),
        (lambda: qc.md1(0.5, 1).wait_tail(1e9), qc.ProblemTooLargeError, "the limit is 20,000"),
    ],
)
def test_bad_input_names_the_culprit(call, error, message):
    with pytest.raises(error, match=re.escape(message)):
        call()
