"""M/M/1, M/M/c and M/M/∞."""

import numpy as np
import pytest

import queuecraft as qc
from tests.solvers.chains.precise import assert_close, mp

CASES = [
    (1e-12, 1, 1),
    (0.7 * (1 - 1e-10), 0.7, 1),
    (1e-30, 2, 3),
    (2.1 * (1 - 1e-10), 0.3, 7),
    (300 * (1 - 1e-10), 0.1, 3000),
    (950, 1, 1000),
    (500, 1, 1000),
    (2, 1, 3),  # Here cμ − λ = μ, and the usual response formula is 0/0.
    (2 + 1e-11, 1, 3),
]


@pytest.mark.parametrize(("arrival_rate", "service_rate", "servers"), CASES)
def test_against_the_textbook_formulas(arrival_rate, service_rate, servers):
    lam, mu, c = mp.mpf(arrival_rate), mp.mpf(service_rate), servers
    a, rho, theta = lam / mu, lam / mu / c, c * mu - lam + mp.mpf("1e-60")
    weights = [mp.one]
    for n in range(1, c + 1):
        weights.append(weights[-1] * a / n)
    total = mp.fsum(weights[:-1]) + weights[-1] / (1 - rho)
    delayed = weights[-1] / (1 - rho) / total
    queue = delayed * rho / (1 - rho)

    def pmf(n):
        return weights[min(n, c)] * rho ** max(n - c, 0) / total

    def tail(n):
        return mp.fsum(weights[n + 1 : c]) / total + delayed * rho ** max(n + 1 - c, 0)

    def response_tail(t):
        both = (theta * mp.exp(-mu * t) - mu * mp.exp(-theta * t)) / (theta - mu)
        return (1 - delayed) * mp.exp(-mu * t) + delayed * both

    results = [qc.mmc(arrival_rate, service_rate, c)]
    if c == 1:
        results.append(qc.mm1(arrival_rate, service_rate))
    for result in results:
        assert_close([result.throughput, result.utilization, result.blocking], [lam, rho, 0])
        assert_close([result.mean_queue, result.mean_number], [queue, queue + a])
        assert_close([result.mean_wait, result.mean_response], [queue / lam, (queue + a) / lam])
        counts = [0, 1, int(a), c - 1, c, c + 1, c + int(5 / (1 - rho))]
        assert_close(result.pmf(counts), [pmf(n) for n in counts])
        assert_close(result.tail(counts), [tail(n) for n in counts])
        times = [0, 1e-6, 1, float(1 / theta), float(200 / theta), 200]
        assert_close(result.wait_tail(times), [delayed * mp.exp(-theta * t) for t in times])
        assert_close(result.response_tail(times), [response_tail(t) for t in times])
        for fraction in 0.01, 0.5, 0.99, 1 - 1e-12:
            wait = max(mp.log(delayed / (1 - mp.mpf(fraction))) / theta, 0)
            assert_close(result.wait_percentile(fraction), wait)
            assert_close(1 - fraction, response_tail(result.response_percentile(fraction)))


def test_infinite_servers_are_the_limit_of_many():
    infinite, many = qc.mminf(30, 2), qc.mmc(30, 2, 10**9)
    assert_close(infinite.pmf(range(80)), many.pmf(range(80)))
    assert_close(infinite.tail(range(80)), many.tail(range(80)))
    assert_close(infinite.response_tail([0, 1, 9]), many.response_tail([0, 1, 9]))
    assert_close(infinite.response_percentile(0.9), many.response_percentile(0.9))
    assert (infinite.mean_number, infinite.mean_response) == (many.mean_number, many.mean_response)
    assert infinite.wait_tail(0) == infinite.wait_percentile(0.99) == 0


def test_a_packet_link():
    """Medhi: 500 packets/s of 4 kbit need 2.13 Mbit/s for a mean delay of 30 ms."""
    rate = qc.mm1_service_rate(500, response=0.03)
    assert np.round(rate * 4000 / 1e6, 2) == 2.13
    assert_close(qc.mm1(500, rate).mean_response, 0.03)
