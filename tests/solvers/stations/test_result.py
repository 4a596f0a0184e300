"""What holds for the result of every station."""

import dataclasses
import pickle

import numpy as np
import pytest
from scipy.integrate import simpson

import queuecraft as qc
from tests.solvers.chains.precise import assert_close

RANDOM = [
    qc.mm1(1, 2),
    qc.mmc(5, 2, 4),
    qc.mminf(5, 2),
    qc.mmck(9, 2, 3, 7),
    qc.finite_source(1, 2, 2, 6),
]
IDLE = [
    qc.mm1(0, 2),
    qc.mmc(0, 2, 3),
    qc.mminf(0, 2),
    qc.mmck(0, 2, 1, 4),
    qc.finite_source(0, 2, 1, 4),
]


@pytest.mark.parametrize("result", RANDOM)
def test_means_are_the_areas_under_the_tails_and_obey_littles_law(result):
    counts, times = np.arange(200), np.linspace(0, 5, 201) ** 2
    assert_close(result.pmf(counts).sum(), 1)
    assert_close(result.tail(counts).sum(), result.mean_number)
    assert_close(simpson(result.wait_tail(times), x=times), result.mean_wait, rtol=1e-5)
    assert_close(simpson(result.response_tail(times), x=times), result.mean_response, rtol=1e-5)
    assert_close(result.throughput * result.mean_response, result.mean_number)
    assert_close(result.throughput * result.mean_wait, result.mean_queue)


@pytest.mark.parametrize("result", [*RANDOM, qc.dd1(1, 2)])
def test_laws_take_a_number_or_an_array_of_any_shape(result):
    for law in result.pmf, result.tail, result.wait_tail, result.response_tail:
        assert type(law(1)) is float
        assert law([[0, 1], [2, 3]]).tolist() == [[law(0), law(1)], [law(2), law(3)]]
        assert law([]).shape == (0,)
        assert law(1e308) == 0
    assert result.pmf(-1) == 0
    assert result.tail(-1) == result.wait_tail(-1) == result.response_tail(-1) == 1
    assert result.wait_percentile(0) == result.response_percentile(0) == 0
    assert pickle.loads(pickle.dumps(result)).pmf(1) == result.pmf(1)


@pytest.mark.parametrize("result", IDLE)
def test_with_no_arrivals_a_customer_would_be_served_at_once(result):
    assert (result.pmf(0), result.tail(0), result.mean_number, result.mean_wait) == (1, 0, 0, 0)
    assert_close(result.response_percentile(0.5), np.log(2) / 2)


def test_a_result_is_frozen_and_shows_as_a_table():
    result = qc.mm1(3, 4)
    with pytest.raises(dataclasses.FrozenInstanceError):
        result.mean_number = 0
    assert result._repr_html_().count("<tr>") == 7
    assert "mean_queue</th><td>2.25</td>" in result._repr_html_()
    assert "laws" not in repr(result)
