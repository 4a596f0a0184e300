"""Service laws and fits, against mpmath and against their own samples."""

import re

import numpy as np
import pytest

import queuecraft as qc
from tests.solvers.general.precise import EVERY, close, every_law, mp, smooth_laws


@every_law
def test_moments(law, precise):
    first, second = precise.moment(1), precise.moment(2)
    assert [law.moment(k) for k in range(5)] == [close(precise.moment(k)) for k in range(5)]
    assert law.mean == close(first, rel=1e-15)
    assert law.scv == pytest.approx(float(second / first**2 - 1), abs=1e-12)
    assert law.mean_residual == close(second / (2 * first))


@every_law
@pytest.mark.parametrize("scale", [1e-12, 0.09, 0.11, 3, 500])
def test_transform_and_its_remainder(law, precise, scale):
    s = scale / law.mean
    assert law.laplace(s) == close(precise.laplace(s))
    remainder = (precise.laplace(s) - 1 + s * precise.moment(1)) / mp.mpf(s) ** 2
    assert law.laplace_remainder(s) == close(remainder)
    assert law.laplace_remainder(0) == close(precise.moment(2) / 2)


@smooth_laws
def test_distribution_keeps_its_digits_at_both_ends(law, precise):
    times = law.mean * np.array([1e-9, 0.4, 2.5, 80])
    for time, *found in zip(times, law.cdf(times), law.tail(times), law.pdf(times), strict=True):
        tail, pdf = precise.tail_and_pdf(time)
        assert found == [close(1 - tail), close(tail), close(pdf)]


@smooth_laws
def test_times_of_any_shape_and_sign(law, precise):
    assert (law.cdf(-1), law.tail(-1), law.pdf(-1), law.cdf(0)) == (0, 1, 0, 0)
    assert law.tail(1e300) == 0
    assert type(law.cdf(1)) is float
    assert law.cdf(np.ones((2, 3))).shape == (2, 3)
    assert law.residual_pdf(0) == close(1 / precise.moment(1))


def test_a_constant_jumps_at_its_value():
    assert qc.Deterministic(2).cdf([1.9, 2, 2.1]).tolist() == [0, 1, 1]
    assert qc.Deterministic(2).tail([1.9, 2, 2.1]).tolist() == [1, 0, 0]


@pytest.mark.parametrize("name", [name for name in EVERY if name not in ("stiff", "constant")])
def test_samples_follow_the_cdf(name):
    law, size = EVERY[name][0], 20_000
    levels = law.cdf(np.sort(law.sample(np.random.default_rng(1), size)))
    # 1.95 is the Kolmogorov-Smirnov bound at the 0.1% level.
    assert np.abs(levels - np.arange(size) / size).max() < 1.95 / np.sqrt(size)


@pytest.mark.parametrize("scv", [0, 1e-9, 0.013, 0.1, 1 / 3, 0.4, 0.5, 0.999, 1, 1.001, 7, 1e9])
def test_fits_have_the_moments_asked_for(scv):
    fits = {qc.fit_two_moments: 0, qc.fit_coxian: 0.5, qc.fit_hyperexponential: 1}
    for law in (fit(2.5, scv) for fit, least in fits.items() if scv >= least):
        assert (law.mean, law.scv) == (close(2.5), close(scv))
        assert law.moment(2) == close(2.5**2 * (1 + scv))


def test_the_hyperexponential_fit_has_balanced_means():
    law = qc.fit_hyperexponential(2, 5)
    assert np.divide(law.probabilities, law.rates) == pytest.approx([1, 1])


def test_a_row_that_sums_to_zero_in_decimals_is_accepted():
    law = qc.PhaseType([1, 0, 0], [[-0.3, 0.1, 0.2], [0, -1, 0], [0, 0, -1]])
    assert law.mean == close(1 / 0.3 + 1)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qc.Exponential(-1), "rate is -1"),
        (lambda: qc.Deterministic(float("nan")), "value is nan"),
        (lambda: qc.Deterministic(1).pdf(1), "no density"),
        (lambda: qc.Erlang(2.5, 1), "stages is 2.5"),
        (lambda: qc.Erlang(10**6, 1).cdf(1), "1,000,000 stages"),
        (lambda: qc.Erlang(1000, 1).phases(), "the limit is 400"),
        (lambda: qc.Hyperexponential([0.5, 0.4], [1, 2]), "probabilities sum to 0.9"),
        (lambda: qc.Hyperexponential([0.5, 0.5], [1]), "rates has 1 entries"),
        (lambda: qc.Coxian([1, 2], [1.5]), "onward[0] is 1.5"),
        (lambda: qc.Coxian([1, 2], [0.5, 0.5]), "one fewer"),
        (lambda: qc.PhaseType([1, 0], [[-1, 2], [0, -1]]), "subgenerator[0] sums to 1"),
        (lambda: qc.PhaseType([1, 0], [[-1, -1], [0, -1]]), "subgenerator[0][1] is -1"),
        (lambda: qc.PhaseType([1, 0], [[-1, 1], [1, -1]]), "never ends from phase 0"),
        (lambda: qc.PhaseType([0.5], [[-1]]), "initial sums to 0.5"),
        (lambda: qc.fit_hyperexponential(1, 0.5), "scv is 0.5"),
        (lambda: qc.fit_coxian(1, 0.4), "scv is 0.4"),
        (lambda: qc.Exponential(1).sample(7, 10), "rng is 7"),
        (lambda: qc.Exponential(1).cdf([1, float("nan")]), "time[1] is nan"),
    ],
)
def test_bad_input_names_the_culprit(call, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        call()
