import re

import numpy as np
import pytest

import queuecraft as qc

FLIP, SWAP = [[0, 1], [1, 0]], [[-1, 1], [1, -1]]
HUGE = np.broadcast_to(0.0, (10**6, 10**6))


@pytest.mark.parametrize(
    ("call", "arguments", "message"),
    [
        (qc.dtmc_stationary, ([[1, 0], [0.5, 0.4]],), "Row 1 of transitions sums to 0.9"),
        (qc.dtmc_stationary, ([[1.5, -0.5], [0, 1]],), "transitions[0][1] is -0.5"),
        (qc.dtmc_stationary, ([[1, 0], [np.nan, 1]],), "transitions[1][0] is nan"),
        (qc.dtmc_stationary, ([[1, 0]],), "transitions has shape (1, 2)"),
        (qc.dtmc_stationary, ([[1, 0], [1]],), "rows of equal length"),
        (qc.dtmc_stationary, (None,), "transitions has shape ()"),
        (qc.dtmc_stationary, (np.eye(2),), "states 0 and 1 lie in different closed classes"),
        (qc.ctmc_stationary, ([[1, 1], [1, -1]],), "generator[0][0] would be -1"),
        (qc.ctmc_stationary, ([[-1e-14, 2e-14], [1, -1]],), "Row 0 of generator sums to 1e-14"),
        (qc.ctmc_stationary, ([[1, -1], [1, -1]],), "generator[0][1] is -1.0"),
        (qc.ctmc_generator, ([[0, -1], [1, 0]],), "rates[0][1] is -1.0"),
        (qc.ctmc_transient, (SWAP, [1, 0, 0], 1), "initial has 3 entries"),
        (qc.ctmc_transient, (SWAP, [1, 1], 1), "initial sums to 2"),
        (qc.ctmc_transient, (SWAP, [1, 0], -1), "time is -1.0"),
        (qc.ctmc_transient, (SWAP, [1, 0], [0, np.nan]), "time[1] is nan"),
        (qc.ctmc_uniformized, (SWAP, 0.5), "rate is 0.5; it must be at least 1"),
        (qc.ctmc_reversed, ([[-1, 1], [0, 0]],), "state 0 is transient"),
        (qc.dtmc_n_step, (FLIP, 1.5), "steps is 1.5"),
        (qc.dtmc_mean_first_passage, (FLIP, 2), "target is 2; it must be a state, from 0 to 1"),
        (qc.dtmc_mean_first_passage, (FLIP, []), "target is empty"),
        (qc.dtmc_first_passage_pmf, (FLIP, -1, 0, 3), "start is -1"),
        (qc.birth_death_stationary, ([1, 2], [1]), "birth_rates has 2 entries and death_rates"),
        (qc.birth_death_stationary, ([1], [-1]), "death_rates[0] is -1.0"),
        (qc.birth_death_stationary, ([0, 1], [1, 0]), "states 0 and 2 cannot reach each other"),
        (qc.birth_death_infinite, (1, lambda n: 2), "birth_rate is 1; it must be a function"),
        (qc.birth_death_infinite, (lambda n: 1, lambda n: 3 - n), "death_rate(4) is -1"),
        (qc.poisson_pmf, (1.5, 2), "n is 1.5"),
        (qc.poisson_pmf, (1, -2), "mean is -2"),
        (qc.poisson_merge, ([0, 0],), "rates sums to 0"),
        (qc.poisson_split, (1, [0.5, 0.6]), "probabilities sums to 1.1"),
    ],
)
def test_bad_input_names_the_culprit(call, arguments, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        call(*arguments)


def test_a_chain_that_drifts_away_is_unstable():
    with pytest.raises(qc.UnstableQueueError, match="not drifting down"):
        qc.birth_death_infinite(lambda n: 1, lambda n: 1)


@pytest.mark.parametrize(
    ("call", "arguments"),
    [
        (qc.ctmc_stationary, (HUGE,)),
        (qc.ctmc_transient, (HUGE, [1], 1)),
        (qc.dtmc_potential, (HUGE,)),
        (qc.birth_death_generator, (np.ones(10**5), np.ones(10**5))),
        (qc.dtmc_first_passage_pmf, (FLIP, 0, 1, 10**12)),
        (qc.poisson_pmf, (0, 1e15)),
    ],
)
def test_too_large_is_refused_with_the_limit(call, arguments):
    with pytest.raises(qc.ProblemTooLargeError, match=r"the limit .*is \d"):
        call(*arguments)
