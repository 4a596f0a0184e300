"""Priorities and size-based disciplines, against identities and against quadrature."""

import re
from itertools import permutations

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import gammainc, gammaincc

import queuecraft as qc
from tests.solvers.general.precise import LOADS, close, every_law, mp

RATES = np.array([0.2, 0.5, 0.1])
SERVICES = [qc.Deterministic(1), qc.Erlang(2, 4), qc.Hyperexponential([0.5, 0.5], [0.2, 1])]


def test_priorities_obey_kleinrocks_conservation_law():
    result = qc.mg1_priority(RATES, SERVICES)
    rho, residual = result.overall.utilization, RATES @ [law.moment(2) / 2 for law in SERVICES]
    assert result.utilization @ result.mean_wait == close(rho * residual / (1 - rho))
    assert result.overall.mean_number == close(result.mean_number.sum())


@pytest.mark.parametrize("rho", LOADS)
def test_with_preemption_the_top_classes_form_their_own_mm1(rho):
    rates = [1.5 * rho, 0.75 * rho, 0.75 * rho]
    result = qc.mg1_priority(rates, [qc.Exponential(3)] * 3, preemptive=True)
    for k in range(1, 4):
        load = mp.fsum(rates[:k]) / 3
        assert result.mean_queue[:k].sum() == close(load**2 / (1 - load))


def test_the_c_mu_order_beats_every_other():
    costs = np.array([1, 0.3, 8])

    def cost(order):
        result = qc.mg1_priority(RATES[list(order)], [SERVICES[k] for k in order])
        return costs[list(order)] @ result.mean_number

    best = qc.best_priority_order([law.mean for law in SERVICES], costs)
    assert best == list(min(permutations(range(3)), key=cost))


def test_priorities_show_a_row_for_each_class_and_the_total():
    html = qc.mg1_priority([0.25, 0.25], [qc.Exponential(1)] * 2)._repr_html_()
    assert html.count("<tr>") == 4
    assert "<td>1.33333</td>" in html


@pytest.mark.parametrize("stages", [1, 4, 400])
@pytest.mark.parametrize("rho", LOADS)
def test_shortest_first_against_quadrature_of_incomplete_gammas(stages, rho):
    law, k = qc.Erlang(stages, stages), stages  # the mean is 1
    marks = np.union1d(1 + np.arange(-8, 80, 2) / np.sqrt(k), 0).clip(0)

    def integral(function, top=np.inf):
        edges = np.unique(marks.clip(0, top))
        return quad(function, 0, edges[-1], points=edges[1:-1], epsabs=0, epsrel=1e-12, limit=200)[
            0
        ]

    def spare(x):
        return 1 - rho + rho * gammaincc(k + 1, k * x)

    def srpt_start(x):
        capped_square = (1 + 1 / k) * gammainc(k + 2, k * x) + x**2 * gammaincc(k, k * x)
        return rho * capped_square / (2 * spare(x) ** 2)

    def interruptions(x):
        return rho * gammainc(k + 1, k * x) / spare(x)

    def density(x):
        return np.exp(k * np.log(k * x) - k * x - float(mp.loggamma(k))) / x

    spt, srpt = qc.mg1_spt(rho, law), qc.mg1_srpt(rho, law)
    residual = rho * (1 + 1 / k) / 2
    assert spt.mean_wait == close(integral(lambda x: density(x) * residual / spare(x) ** 2))
    assert srpt.mean_wait == close(
        integral(lambda x: density(x) * srpt_start(x) + gammaincc(k, k * x) * interruptions(x))
    )
    for x in 0.9, 1.2:
        assert spt.response_given(x) == close(x + residual / spare(x) ** 2)
        assert srpt.response_given(x) == close(x + srpt_start(x) + integral(interruptions, x))


@every_law
def test_srpt_has_the_least_mean_response(law, precise):
    rate = 0.8 / law.mean
    srpt, spt, fcfs, ps = (f(rate, law) for f in (qc.mg1_srpt, qc.mg1_spt, qc.mg1, qc.mg1_ps))
    assert srpt.mean_response <= spt.mean_response <= fcfs.mean_response
    assert srpt.mean_response < ps.mean_response == close(5 * precise.moment(1))
    assert srpt.response_given(0) == 0


def test_equal_sizes_are_the_limit_of_nearly_equal_ones():
    for solve in qc.mg1_spt, qc.mg1_srpt:
        equal, nearly = solve(0.6, qc.Deterministic(1)), solve(0.6, qc.Erlang(10**5, 10**5))
        assert equal.mean_wait == close(qc.md1(0.6, 1).mean_wait)
        assert nearly.mean_wait == close(equal.mean_wait, rel=0.01)
        assert nearly.response_given([0.5, 3]) == pytest.approx(
            equal.response_given([0.5, 3]), 1e-3
        )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: qc.mg1_priority([0.5, 1.5, 0.1], SERVICES), "class 1 takes it there"),
        (lambda: qc.mg1_priority([0.5, -1, 0], SERVICES), "arrival_rates[1] is -1"),
        (lambda: qc.mg1_priority([0.1, 0.1], SERVICES), "a list of 2 laws"),
        (lambda: qc.mg1_priority([0.1], [2]), "services[0] is 2"),
        (lambda: qc.mg1_srpt(1, qc.Exponential(1)), "unstable"),
        (lambda: qc.mg1_ps(0.5, qc.Exponential(1)).response_given([1, -2]), "size[1] is -2"),
        (lambda: qc.best_priority_order([1, 2], [1]), "costs has 1 entries"),
    ],
)
def test_bad_input_names_the_culprit(call, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        call()
