import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import queuecraft as qc
from tests.solvers.chains.precise import assert_close, precise_product_law, quick

rate = st.floats(-200, 200).map(lambda exponent: 10**exponent)


@quick
@given(st.lists(st.tuples(rate, rate), min_size=1, max_size=30))
def test_products_of_any_size(pairs):
    births, deaths = zip(*pairs, strict=True)
    assert_close(qc.birth_death_stationary(births, deaths), precise_product_law(births, deaths))


def test_cuts_agree_with_global_balance():
    births, deaths = np.random.default_rng(1).uniform(0.1, 5, (2, 40))
    generator = qc.birth_death_generator(births, deaths)
    assert_close(qc.birth_death_stationary(births, deaths), qc.ctmc_stationary(generator))
    assert_close(qc.ctmc_reversed(generator), generator)


@pytest.mark.parametrize(
    ("births", "deaths", "law"),
    [
        ([], [], [1]),
        ([1, 1], [0, 0], [0, 0, 1]),
        ([0, 0], [1, 1], [1, 0, 0]),
        ([1, 3, 0], [0, 1, 1], [0, 0.25, 0.75, 0]),
    ],
)
def test_states_left_behind_get_nothing(births, deaths, law):
    assert_close(qc.birth_death_stationary(births, deaths), law)


@pytest.mark.parametrize("load", [1e-9, 3, 5000])
def test_discouraged_arrivals_are_poisson(load):
    law = qc.birth_death_infinite(lambda n: load / (n + 1), lambda n: 1)
    assert_close(law, qc.poisson_pmf(range(len(law)), load))


def test_constant_rates_are_geometric():
    law = qc.birth_death_infinite(lambda n: 0.99, lambda n: 1)
    assert_close(law, 0.01 * 0.99 ** np.arange(len(law)))


def test_an_infinite_chain_ends_where_births_stop():
    assert_close(qc.birth_death_infinite(lambda n: 2 - n, lambda n: n), [0.25, 0.5, 0.25])


def test_births_below_deaths_are_not_enough_for_a_law():
    with pytest.raises(qc.ProblemTooLargeError, match="may not exist"):
        qc.birth_death_infinite(lambda n: n + 1, lambda n: n + 1)


def test_impatient_customers_match_simulation():
    rates = (lambda n: 3), (lambda n: 2 + 0.5 * (n - 1))
    seen = qc.occupancy(*qc.sample_birth_death(*rates, 0, 10_000, rng=np.random.default_rng(1)))
    np.testing.assert_allclose(seen, qc.birth_death_infinite(*rates)[: len(seen)], atol=0.012)
