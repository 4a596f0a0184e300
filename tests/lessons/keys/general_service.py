"""Lesson 09: second answers by other methods, and the numbers that its prose quotes."""

import math

import numpy as np
from scipy.linalg import expm

import queuecraft as qc

LOG = np.array([2] * 9 + [32])


def desk(per_hour, times):
    law = qc.fit_two_moments(np.mean(times), np.var(times) / np.mean(times) ** 2)
    return qc.mg1(per_hour / 60, law)


def feed_back(rounds):
    sigma = 0
    return [sigma := math.exp(2 * sigma - 2) for _ in range(rounds)]


GIVEN = "32 5.2 150 85 0.85 0.5 0.1 70 0.95 0.97 0.0001 0.8 0.7 0.2 300 200 24 17 400 0.15 0.4"
GIVEN += " 0.9 0.995"
CLAIMS = [
    ("25", qc.mm1(10 / 60, 1 / 5).mean_wait),
    ("106", np.mean(LOG**2)),
    *((left, LOG[age < LOG].mean() - age) for left, age in [("4", 1), ("22", 10)]),
    *zip(["3", "22"], map(qc.Coxian([1, 1 / 4], [1 / 2]).moment, (1, 2)), strict=True),
    *zip(["4", "32"], map(qc.Exponential(1 / 4).moment, (1, 2)), strict=True),
    *zip(["0.135", "0.177", "0.193"], feed_back(3), strict=True),
    ("0.203", qc.gm1(qc.Deterministic(2), 1).root),
    ("40.5", LOG.var() / LOG.mean() ** 2 / 2 * qc.mm1(1 / 6, 1 / 5).mean_wait),
    ("3.24", LOG.var() / LOG.mean() ** 2),
    ("53", desk(10, LOG).mean_wait),
    ("28.6", desk(10, 0.9 * LOG).mean_wait),
    ("16.9", desk(10, [5.2]).mean_wait),
    ("4.25", desk(12, [1, 1, 7]).mean_wait),
    ("22.5", qc.mg1(0.5 / 5, qc.fit_two_moments(5, 8)).mean_wait),
    ("14.2", qc.md1(0.85 / 5, 5).mean_wait),
    ("0.6875", qc.PhaseType([1, 0], [[-2, 1], [0, -4]]).moment(2)),
    ("5", qc.Coxian([1, 0.1], [0.4]).mean),
    ("2.6", qc.Coxian([1, 0.1], [0.4]).scv),
    ("47", 100 * qc.gm1(qc.Deterministic(1 / 0.7), 1).root),
    ("33.1", desk(10, 0.9 * LOG).mean_response),
    ("22.1", desk(10, [5.2]).mean_response),
    ("33", desk(10, 0.9 * LOG).mean_response),
    ("22", desk(10, [5.2]).mean_response),
    ("95", 100 * desk(11, [5.2]).utilization),
    ("58.3", desk(11, [5.2]).mean_response),
    ("49.5", desk(11, 0.9 * LOG).mean_response),
]


def mean_wait(arrival_rate, service_times):
    mean = sum(service_times) / len(service_times)
    scv = sum((time - mean) ** 2 for time in service_times) / len(service_times) / mean**2
    if 1 / mean <= arrival_rate:
        return np.inf
    return (1 + scv) / 2 * (1 / (1 / mean - arrival_rate) - mean)


def left_behind(arrival_rate, service_times, customers, rng):
    """With a clock."""
    next_arrival, now, present, numbers = rng.exponential(1 / arrival_rate), 0, 0, []
    for pick in rng.integers(len(service_times), size=customers):
        now = (now if present else next_arrival) + service_times[pick]
        while next_arrival <= now:
            present += 1
            next_arrival += rng.exponential(1 / arrival_rate)
        present -= 1
        numbers.append(present)
    return numbers


def phase_moment(initial, subgenerator, k):
    """The integral of k t^(k − 1) P(S > t), read off one large matrix exponential."""
    size = len(initial)
    blocks = np.kron(np.diag([1] * k + [0]), subgenerator) + np.eye((k + 1) * size, k=size)
    return math.factorial(k) * np.sum(initial @ expm(80 * blocks)[:size, -size:])


def fit_two_phases(mean, scv):
    """Two phases in series below an SCV of 1, and a very short first phase from there on."""
    if scv < 1:
        spread = math.sqrt(2 * scv - 1)
        return 2 / mean / (1 + spread), 2 / mean / (1 - spread), 1
    onward = 2 * 0.9**2 / (scv - 0.1**2 + 0.9**2)
    return [10 / mean, onward / (0.9 * mean), onward]


def share_who_wait(gaps, service_rate):
    sigma, before = 0.5, 0
    while abs(sigma - before) > 1e-6:
        terms = [math.exp(service_rate * (sigma - 1) * gap) for gap in gaps]
        sigma, before = sum(terms) / len(gaps), sigma
    return sigma


CLAIMS.append(("0.317", share_who_wait([1, 3], 1)))


def cheapest_fixes(arrival_rate, arrival_scv, kinds, target):
    """Branch on one kind at a time, carrying the two moments along."""

    def best(rest, first, second):
        if not rest:
            spare = 1 / arrival_rate - first
            fine = spare > 0 and second + (arrival_scv - 1) * first**2 <= 2 * spare * target
            return (0 if fine else math.inf), []
        (share, minutes, improved, price), options = rest[0], []
        for buy, time in (True, improved), (False, minutes):
            cost, later = best(rest[1:], first + share * time, second + share * time**2)
            options.append((cost + buy * price, [buy, *later]))
        return min(options, key=lambda option: option[0])

    return best(kinds, 0, 0)[1]
