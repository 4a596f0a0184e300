"""One station, on cases small enough to work by hand, and on bad input."""

import re

import numpy as np
import pytest

import queuecraft as qc

LAW = qc.Exponential(1)


def seeded():
    return np.random.default_rng(3)


@pytest.mark.parametrize(
    ("discipline", "departures"),
    [
        ("fcfs", [4, 6, 6.5, 7.5]),
        ("lcfs", [4, 7.5, 5.5, 5]),
        ("lcfs-pr", [7.5, 4.5, 2, 3.5]),
        ("spt", [4, 7.5, 4.5, 5.5]),
        ("srpt", [7.5, 3.5, 2, 4.5]),
        ("priority", [4, 6, 7.5, 7]),
        ("priority-pr", [7, 3, 7.5, 4]),
        ("round-robin", [7.5, 6.5, 3.5, 5.5]),
        ("ps", [7.5, 6.5, 3 + 1 / 6, 5 + 2 / 3]),
    ],
)
def test_four_customers_under_each_discipline(discipline, departures):
    run = qc.simulate_queue(
        [0, 1, 1.5, 2.5], [4, 2, 0.5, 1], discipline=discipline, quantum=1, classes=[1, 0, 1, 0]
    )
    if discipline == "round-robin":  # customer 0's first turn ends before customer 1 joins the line
        assert run.start.tolist() == [0, 2, 3, 4.5]
    assert run.departure == pytest.approx(departures)


def test_customers_who_arrive_together_are_served_by_rank():
    run = qc.simulate_queue([0, 0, 0], [3, 1, 2], discipline="spt")
    assert run.start.tolist() == run.wait.tolist() == [3, 0, 1]


def test_srpt_with_two_servers_interrupts_the_longest():
    run = qc.simulate_queue([0, 0, 1], [5, 3, 1], discipline="srpt", servers=2)
    assert run.departure.tolist() == [6, 3, 2]


def test_round_robin_runs_from_fcfs_to_sharing():
    def departures(**options):
        return qc.simulate_queue(qc.Exponential(0.7), LAW, 60, rng=seeded(), **options).departure

    assert departures(discipline="round-robin", quantum=1e3) == pytest.approx(departures())
    short = departures(discipline="round-robin", quantum=0.002)
    assert short == pytest.approx(departures(discipline="ps"), abs=0.05)


def test_rounding_leaves_no_crumb_for_another_turn():
    run = qc.simulate_queue([0, 0], [0.4, 5], discipline="round-robin", quantum=0.1)
    assert run.departure[0] == pytest.approx(0.7)


@pytest.mark.parametrize("discipline", qc.DISCIPLINES)
def test_a_customer_who_is_alone_waits_exactly_zero(discipline):
    options = {"rng": seeded(), "discipline": discipline, "quantum": 0.1}
    run = qc.simulate_queue(qc.Exponential(0.5), LAW, 2000, **options)
    finds_none = run.arrival[1:] > np.maximum.accumulate(run.departure)[:-1]
    alone = np.append(True, finds_none) & np.append(finds_none, True)
    assert alone.sum() > 300
    assert not run.wait[alone].any()


def test_a_departure_makes_room_for_an_arrival_at_the_same_instant():
    run = qc.simulate_queue([0, 1, 2, 2], qc.Deterministic(2), rng=seeded(), capacity=1)
    assert (run.customer.tolist(), run.lost.tolist(), run.blocking) == ([0, 2], [1, 2], 0.5)
    assert [part.tolist() for part in run.path()] == [[0, 2, 4], [1, 1, 0]]


def test_one_seed_gives_every_discipline_the_same_work():
    first, again, other = (
        qc.simulate_queue(LAW, qc.Erlang(2, 3), 200, rng=seeded(), discipline=name)
        for name in ("random", "random", "srpt")
    )
    assert np.array_equal(first.departure, again.departure)
    assert np.array_equal([first.arrival, first.size], [other.arrival, other.size])


def test_arrivals_stop_at_the_count_or_the_horizon():
    tick = qc.Deterministic(1)
    assert qc.simulate_queue(tick, LAW, horizon=3.5, rng=seeded()).arrival.tolist() == [1, 2, 3]
    assert qc.simulate_queue(tick, [5, 6], rng=seeded()).departure.tolist() == [6, 12]
    assert qc.simulate_queue([1, 2, 3], [1, 1, 1], 2).arrival.tolist() == [1, 2]
    assert qc.simulate_queue(tick, LAW, horizon=0.5, rng=seeded()).occupancy().tolist() == [1]


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ((0.5, LAW, 10), {}, "arrivals is 0.5; it must be a law"),
        ((LAW, LAW), {}, "Give customers or horizon"),
        ((LAW, LAW, 0), {}, "customers is 0"),
        ((LAW, LAW, 10**9), {}, "the limit is 50,000,000"),
        (([0, 2, 1], LAW), {}, "arrivals[2] is 1.0"),
        (([0, 1], [1, -1]), {}, "service[1] is -1"),
        (([0, 1], [1]), {}, "arrivals has 2 entries, service has 1"),
        (([0, 1], LAW, 3), {}, "customers is 3"),
        (([0, 1], [LAW]), {"classes": [0, 1]}, "no law for class 1"),
        ((LAW, LAW, 5), {"rng": None}, "rng is None"),
        ((LAW, LAW, 5), {"servers": 0}, "servers is 0"),
        ((LAW, LAW, 5), {"servers": 3, "capacity": 2}, "capacity is 2"),
        ((LAW, LAW, 5), {"discipline": "fifo"}, "discipline is 'fifo'"),
        ((LAW, LAW, 5), {"discipline": "round-robin"}, "quantum is None"),
        ((LAW, LAW, 5), {"discipline": "round-robin", "quantum": 1e-12}, "a longer quantum"),
    ],
)
def test_bad_input_names_the_culprit(arguments, options, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        qc.simulate_queue(*arguments, **{"rng": seeded()} | options)


def test_a_warmup_must_leave_something_to_measure():
    with pytest.raises(ValueError, match="warmup is 9"):
        qc.simulate_queue([1, 2], [1, 1]).summary(warmup=9)
