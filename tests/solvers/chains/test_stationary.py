import numpy as np
import pytest
from hypothesis import given

import queuecraft as qc
from tests.solvers.chains.precise import (
    assert_close,
    precise_stationary,
    quick,
    sparse_transitions,
    stiff_rates,
)


@quick
@given(stiff_rates(largest=7))
def test_stiff_chains_keep_every_probability(rates):
    generator = qc.ctmc_generator(rates)
    expected = precise_stationary(rates)
    assert_close(qc.ctmc_stationary(generator), expected, rtol=1e-13)
    assert_close(qc.dtmc_stationary(qc.ctmc_uniformized(generator)), expected, rtol=1e-13)


@quick
@given(sparse_transitions())
def test_a_law_is_returned_exactly_when_it_is_unique(transitions):
    states = len(transitions)
    if np.linalg.matrix_rank(transitions - np.eye(states)) < states - 1:
        with pytest.raises(qc.NoUniqueStationaryLawError, match="different closed classes"):
            qc.dtmc_stationary(transitions)
    else:
        law = qc.dtmc_stationary(transitions)
        assert_close(law @ transitions, law)
        assert_close(law.sum(), 1)


def test_a_dense_chain_of_several_blocks_is_in_balance():
    transitions = np.random.default_rng(1).dirichlet(np.ones(300), 300)
    law = qc.dtmc_stationary(transitions)
    assert_close(law @ transitions, law, rtol=1e-13)


def test_two_peaks_joined_by_a_valley_too_deep_for_a_float():
    births = np.repeat([1e-5, 1e5], 100)
    generator = qc.birth_death_generator(births, np.ones(200))
    law = qc.ctmc_stationary(generator)
    assert_close(law[[0, -1]], [(1 - 1e-5) / 2] * 2)


def test_the_numbering_of_a_long_chain_does_not_matter():
    generator = qc.birth_death_generator(np.full(300, 100), np.ones(300))
    order = np.random.default_rng(1).permutation(301)
    expected = 0.99 * 0.01 ** np.arange(300, -1, -1)
    assert_close(qc.ctmc_stationary(generator[np.ix_(order, order)]), expected[order])


def test_the_argument_is_left_alone():
    generator = np.array([[-1.0, 1], [2, -2]])
    qc.ctmc_stationary(generator)
    assert generator.tolist() == [[-1, 1], [2, -2]]


@quick
@given(stiff_rates())
def test_the_embedded_chain_counts_visits(rates):
    generator = qc.ctmc_generator(rates)
    visits = qc.ctmc_stationary(generator) * rates.sum(axis=1)
    assert_close(qc.dtmc_stationary(qc.ctmc_embedded(generator)), visits / visits.sum())


@quick
@given(stiff_rates())
def test_reversal_keeps_the_law_and_the_holding_times_and_undoes_itself(rates):
    generator = qc.ctmc_generator(rates)
    backwards = qc.ctmc_reversed(generator)
    assert_close(qc.ctmc_stationary(backwards), qc.ctmc_stationary(generator))
    assert_close(backwards.diagonal(), generator.diagonal())
    assert_close(qc.ctmc_reversed(backwards), generator)
    assert ((backwards > 0) == (generator.T > 0)).all()


def test_laws_match_simulated_paths_forwards_and_backwards():
    rng = np.random.default_rng(1)
    generator = qc.ctmc_generator([[0, 3, 1], [0.5, 0, 2], [4, 0, 0]])
    seen = qc.occupancy(*qc.sample_ctmc(generator, 0, 10_000, rng=rng))
    np.testing.assert_allclose(seen, qc.ctmc_stationary(generator), atol=0.012)

    jumps = qc.ctmc_embedded(generator)
    path = qc.sample_dtmc(jumps, 0, 40_000, rng=rng)
    np.testing.assert_allclose(np.bincount(path) / len(path), qc.dtmc_stationary(jumps), atol=0.01)
    back = np.zeros((3, 3))
    np.add.at(back, (path[1:], path[:-1]), 1)
    np.testing.assert_allclose(back / back.sum(axis=1)[:, None], qc.dtmc_reversed(jumps), atol=0.02)
