"""Classes, first passage, the potential matrix and absorption."""

import math

import numpy as np
import pytest
from hypothesis import given, settings

import queuecraft as qc
from tests.solvers.chains.precise import (
    assert_close,
    mp,
    precise_generator,
    quick,
    sparse_transitions,
    stiff_rates,
)


def powers(transitions, count):
    result = [np.eye(len(transitions))]
    while len(result) < count:
        result.append(result[-1] @ transitions)
    return np.array(result)


def gamblers_ruin(win, goal):
    transitions = np.diag(np.full(goal, win), 1) + np.diag(np.full(goal, 1 - win), -1)
    transitions[[0, goal]] = np.eye(goal + 1)[[0, goal]]
    return transitions


@settings(quick, max_examples=80)
@given(sparse_transitions())
def test_classes_and_periods_meet_their_definitions(transitions):
    possible = powers(transitions, 40) > 0
    reach = possible.any(axis=0)
    classes = qc.dtmc_classes(transitions)
    assert sorted(i for found in classes for i in found.states) == list(range(len(transitions)))
    for found in classes:
        for i in found.states:
            assert found.states == tuple(np.flatnonzero(reach[i] & reach[:, i]))
            assert found.recurrent == reach[reach[i], i].all()
            assert found.period == (math.gcd(*np.flatnonzero(possible[:, i, i])) or None)
    in_time = qc.ctmc_classes(transitions - np.eye(len(transitions)))
    assert [(c.states, c.recurrent) for c in in_time] == [(c.states, c.recurrent) for c in classes]


@settings(quick, max_examples=50)
@given(sparse_transitions())
def test_potential_and_absorption_match_the_sum_of_powers(transitions):
    steps = powers(transitions, 1500)
    visits = np.where(steps[-60:].sum(axis=0) > 1e-3, np.inf, steps.sum(axis=0))
    assert_close(qc.dtmc_potential(transitions), visits, rtol=1e-7)

    ending = qc.dtmc_absorption(transitions)
    shares = np.column_stack([steps[-1][:, states].sum(axis=1) for states in ending.classes])
    assert_close(ending.probabilities, shares, rtol=1e-7)
    assert_close(ending.mean_time, np.where(np.isinf(visits), 0, visits).sum(axis=1), rtol=1e-7)


@quick
@given(sparse_transitions())
def test_passage_chance_and_mean_match_the_passage_law(transitions):
    chances = qc.dtmc_first_passage_probability(transitions, 0)
    means = qc.dtmc_mean_first_passage(transitions, 0)
    for start in range(len(transitions)):
        pmf = qc.dtmc_first_passage_pmf(transitions, start, 0, steps=1000)
        assert_close(chances[start], pmf.sum(), rtol=1e-6)
        assert_close(means[start], pmf @ np.arange(1001) if pmf.sum() > 0.999 else np.inf, 1e-5)


@quick
@given(stiff_rates())
def test_stiff_passage_times(rates):
    generator = qc.ctmc_generator(rates)
    occupation = (-precise_generator(rates)[1:, 1:]) ** -1
    means = qc.ctmc_mean_first_passage(generator, 0)
    assert_close(means[1:], occupation * mp.ones(len(rates) - 1, 1))
    assert_close(means[0], 1 / (qc.ctmc_stationary(generator)[0] * rates[0].sum()))

    generator[0] = 0
    assert_close(qc.ctmc_potential(generator)[1:, 1:], occupation)
    assert_close(qc.ctmc_absorption(generator).mean_time[1:], means[1:])


def test_a_hopeless_gambler_keeps_a_tiny_chance():
    stakes = np.arange(301)
    ending = qc.dtmc_absorption(gamblers_ruin(0.25, 300))
    wins = (3.0**stakes - 1) / (3.0**300 - 1)
    assert_close(ending.probabilities[:, 1], wins)
    assert_close(ending.mean_time, (stakes - 300 * wins) / 0.5)


def test_passage_to_either_end_of_a_fair_game():
    stakes = np.arange(1, 10)
    means = qc.dtmc_mean_first_passage(gamblers_ruin(0.5, 10), target=[0, 10])
    assert_close(means[1:-1], stakes * (10 - stakes))


def test_what_happens_after_the_target_does_not_count():
    one_way = [[0, 1, 0], [0, 0, 1], [0, 0, 1]]
    assert qc.dtmc_mean_first_passage(one_way, 1).tolist() == [1, np.inf, np.inf]


def test_return_times_match_simulation():
    transitions = [[0.2, 0.8, 0], [0.1, 0.3, 0.6], [0.5, 0, 0.5]]
    path = qc.sample_dtmc(transitions, 0, 60_000, rng=np.random.default_rng(1))
    gaps = np.diff(np.flatnonzero(path == 0))
    assert_close(gaps.mean(), qc.dtmc_mean_first_passage(transitions, 0)[0], rtol=0.02)
    expected = qc.dtmc_first_passage_pmf(transitions, 0, 0, gaps.max())
    np.testing.assert_allclose(np.bincount(gaps) / len(gaps), expected, atol=0.012)


def test_a_passage_that_is_certain_but_takes_longer_than_a_float_can_say():
    generator = qc.birth_death_generator(np.full(200, 1e-3), np.ones(200))
    assert_close(qc.dtmc_first_passage_probability(qc.ctmc_embedded(generator), 200), 1)
    with pytest.raises(qc.ProblemTooLargeError, match="too long for a float"):
        qc.ctmc_mean_first_passage(generator, 200)
