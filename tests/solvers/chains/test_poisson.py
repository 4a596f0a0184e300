import numpy as np
import pytest

import queuecraft as qc
from tests.solvers.chains.precise import assert_close, mp


@pytest.mark.parametrize("mean", [1e-100, 1e-9, 0.3, 1, 17.5, 745.5, 1e5, 1e8])
def test_pmf_keeps_its_digits_far_into_both_tails(mean):
    spread = np.array([-36, -5, 0, 5, 36]) * mean**0.5
    counts = [0, 1, 2, 150, *np.maximum(mean + spread, 0).astype(int).tolist()]
    expected = [mp.exp(-mean) * mp.mpf(mean) ** n / mp.factorial(n) for n in counts]
    assert_close(qc.poisson_pmf(counts, mean), expected)


@pytest.mark.parametrize(
    ("n", "mean"), [(0, 1e-30), (3, 2.5), (150, 1), (2, 900), (2100, 900), (1_006_000, 1e6)]
)
def test_tail_is_the_chance_that_the_next_arrival_has_come(n, mean):
    below = mp.exp(-mean) * mp.mpf(mean) ** (n + 1) / mp.factorial(n + 1)
    assert_close(qc.poisson_tail(n, mean), below * mp.hyp1f1(1, n + 2, mean, maxterms=10**5))


def test_no_arrivals_at_mean_zero():
    assert qc.poisson_pmf([-1, 0, 1], 0).tolist() == [0, 1, 0]
    assert qc.poisson_tail([-1, 0, 1], 0).tolist() == [1, 0, 0]


def test_merged_counts_are_the_convolution():
    n = np.arange(30)
    merged = qc.poisson_merge([1.5, 4])
    assert_close(
        qc.poisson_pmf(n, merged.rate),
        np.convolve(qc.poisson_pmf(n, 1.5), qc.poisson_pmf(n, 4))[:30],
    )
    assert_close(qc.poisson_split(merged.rate, merged.shares), [1.5, 4])


def test_a_split_stream_has_poisson_counts():
    rng = np.random.default_rng(1)
    times = qc.sample_poisson(5, 20_000, rng=rng)
    branches = qc.split_arrivals(times, [0.3, 0.7], rng=rng)
    for branch, rate in zip(branches, qc.poisson_split(5, [0.3, 0.7]), strict=True):
        counts = qc.window_counts(branch, window=1)
        seen = np.bincount(counts) / len(counts)
        np.testing.assert_allclose(seen, qc.poisson_pmf(range(len(seen)), rate), atol=0.012)
