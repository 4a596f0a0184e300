import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import queuecraft as qc
from tests.solvers.chains.precise import assert_close, mp, precise_generator, quick, stiff_rates


@quick
@given(stiff_rates(largest=4), st.sampled_from([1e-9, 0.7, 1e3, 1e8, 1e14]))
def test_every_entry_of_a_stiff_exponential(rates, time):
    matrix = qc.ctmc_transition_matrix(qc.ctmc_generator(rates), time)
    assert_close(matrix, mp.expm(precise_generator(rates) * time))


@pytest.mark.parametrize("time", [0, 1e-3, 1, 40, 300])
def test_pure_birth_is_poisson_out_to_the_remotest_state(time):
    generator = qc.birth_death_generator(np.full(80, 2), np.zeros(80))
    law = qc.ctmc_transient(generator, np.eye(81)[0], time)
    assert_close(law, [*qc.poisson_pmf(range(80), 2 * time), qc.poisson_tail(79, 2 * time)])


def test_pure_death_is_binomial_at_times_in_any_order():
    generator = qc.birth_death_generator(np.zeros(12), np.arange(1, 13))
    times = [3, 0, 0.25, 3, 20]
    expected = [
        [mp.binomial(12, n) * mp.exp(-t * n) * (-mp.expm1(-t)) ** (12 - n) for n in range(13)]
        for t in times
    ]
    assert_close(qc.ctmc_transient(generator, np.eye(13)[12], times), expected)


def test_a_chain_with_no_moves_stays_put():
    assert qc.ctmc_transient(np.zeros((2, 2)), [0.25, 0.75], 5).tolist() == [0.25, 0.75]


def test_the_distant_future_is_the_stationary_law():
    generator = [[-2e9, 2e9], [1e-3, -1e-3]]
    assert_close(qc.ctmc_transient(generator, [1, 0], 1e300), qc.ctmc_stationary(generator))


@pytest.mark.parametrize("steps", [0, 1, 2, 13, 100])
def test_n_step_matrix_is_the_repeated_product(steps):
    transitions = np.random.default_rng(1).dirichlet(np.ones(4), 4)
    law = initial = np.array([0.1, 0.2, 0.3, 0.4])
    for _ in range(steps):
        law = law @ transitions
    assert_close(qc.dtmc_transient(transitions, initial, steps), law)


def test_a_trillion_steps_of_a_sticky_chain():
    up, down, steps = 1e-12, 3e-12, 10**12
    matrix = qc.dtmc_n_step([[1 - up, up], [down, 1 - down]], steps)
    assert_close(matrix[0, 1], (1 - (1 - mp.mpf(up) - down) ** steps) / 4)


def test_a_periodic_chain_never_settles():
    assert qc.dtmc_n_step([[0, 1], [1, 0]], 10**20 + 1).tolist() == [[0, 1], [1, 0]]


def test_transient_law_matches_simulation():
    rng = np.random.default_rng(1)
    generator = qc.ctmc_generator([[0, 3, 1], [0.5, 0, 2], [4, 0, 0]])
    times, states = qc.sample_ctmc(generator, 0, 10_000, rng=rng)
    sampled = states[np.searchsorted(times, np.arange(0, 10_000, 0.25), "right") - 1]
    after = sampled[1:][sampled[:-1] == 0]
    expected = qc.ctmc_transient(generator, [1, 0, 0], 0.25)
    np.testing.assert_allclose(np.bincount(after) / len(after), expected, atol=0.015)
