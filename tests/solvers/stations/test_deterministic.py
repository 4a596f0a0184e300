"""D/D/1 against a customer-by-customer account in exact fractions."""

import math
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

import queuecraft as qc
from tests.solvers.chains.precise import assert_close, quick

tenths = st.integers(1, 12).map(lambda count: Fraction(count, 10))


@settings(quick, max_examples=80)
@given(tenths, tenths, st.integers(0, 6))
def test_transient_formulas_even_where_events_coincide(gap, service, backlog):
    arrivals = [0] * backlog + [k * gap for k in range(80)]
    departures = [0]
    for arrival in arrivals:
        departures.append(max(departures[-1], arrival) + service)
    departures = departures[1:]
    waits = [out - service - at for at, out in zip(arrivals, departures, strict=True)][backlog:]
    rates = 1 / float(gap), 1 / float(service)

    times = [Fraction(k, 10) for k in range(30)]
    numbers = [sum(a <= t for a in arrivals) - sum(d <= t for d in departures) for t in times]
    assert qc.dd1_number(*rates, [float(t) for t in times], backlog).tolist() == numbers
    for k in range(20):
        assert_close(qc.dd1_wait(*rates, k, backlog), waits[k])
    cleared = (backlog + waits.index(0)) * service if waits[-1] == 0 else math.inf
    assert_close(qc.dd1_clearing_time(*rates, backlog), cleared)


def test_nobody_waits_at_full_load():
    result = qc.dd1(4, 4)
    assert result.pmf([0, 1]).tolist() == [0, 1]
    assert result.tail([0, 1]).tolist() == [1, 0]
    assert result.mean_wait == result.wait_tail(0) == result.wait_percentile(0.9) == 0
    assert result.response_tail([0.2, 0.25]).tolist() == [1, 0]
    assert result.response_percentile(0.5) == 0.25


def test_a_queue_barely_faster_than_its_arrivals():
    service_rate = 1 + 2**-33
    assert_close(qc.dd1_clearing_time(1, service_rate, backlog=3), 3 * 2**33)
    assert_close(qc.dd1_wait(1, service_rate, customer=2**33, backlog=3), 2 / service_rate)


def test_rounding_in_close_rates_does_not_cost_a_customer():
    assert qc.dd1_clearing_time(0.9999, 1, backlog=1) == 10_000
    assert qc.dd1_wait(0.9999, 1, customer=9999, backlog=1) == 0
