import dataclasses
import math

import numpy as np
import pytest

import queuecraft as qc


def assert_agrees(result, run):
    summary = run.summary(level=0.9999)
    for measure in dataclasses.fields(summary):
        assert getattr(result, measure.name) in getattr(summary, measure.name), measure.name
    seen = run.occupancy()
    np.testing.assert_allclose(seen, result.pmf(range(len(seen))), atol=0.015)
    for fraction in 0.7, 0.9:
        wait, response = result.wait_percentile(fraction), result.response_percentile(fraction)
        assert np.mean(run.wait > wait) == pytest.approx(result.wait_tail(wait), abs=0.02)
        assert np.mean(run.response > response) == pytest.approx(1 - fraction, abs=0.02)


@pytest.mark.parametrize(
    ("result", "arrival_rate", "options"),
    [
        (qc.mm1(1.2, 2), 1.2, {}),
        (qc.mmc(4, 2, 3), 4, {"servers": 3}),
        (qc.mminf(7, 2), 7, {"servers": math.inf}),
        (qc.mmck(7, 2, 3, 8), 7, {"servers": 3, "capacity": 8}),
        (qc.mmck(7, 2, 4, 4), 7, {"servers": 4, "capacity": 4}),
    ],
)
def test_open_stations(result, arrival_rate, options):
    laws = qc.Exponential(rate=arrival_rate), qc.Exponential(rate=2)
    assert_agrees(result, qc.simulate_queue(*laws, 60_000, rng=np.random.default_rng(1), **options))


def station_with_six_sources(**options):
    rng, cycle = np.random.default_rng(1), [[0, 1], [1, 0]]
    run = qc.simulate_network(
        None, cycle, [0.8, 2], 12_000, rng=rng, population=6, servers=[math.inf, 2], **options
    )
    return run.nodes[1]


def test_machine_repair():
    assert_agrees(qc.finite_source(0.8, 2, 2, 6), station_with_six_sources())


def test_engset():
    run, result = station_with_six_sources(capacity=[None, 2]), qc.engset(0.4, 2, 6)
    assert run.occupancy()[2] == pytest.approx(result.time_congestion, abs=0.01)
    assert run.blocking == pytest.approx(result.call_congestion, abs=0.01)


def test_clockwork_queue():
    run = qc.simulate_queue(np.append(np.zeros(3), np.arange(20)), np.full(23, 0.75))
    assert run.wait[3:] == pytest.approx([qc.dd1_wait(1, 4 / 3, k, backlog=3) for k in range(20)])
    times, numbers = run.path()
    assert qc.dd1_number(1, 4 / 3, times, backlog=3).tolist() == numbers.tolist()
