"""Lesson 03: second answers by other methods, and the numbers that its prose quotes."""

import math

import numpy as np
from scipy.sparse.csgraph import connected_components, shortest_path

import queuecraft as qc


def law_after(transitions, initial, steps):
    return np.linalg.matrix_power(np.transpose(transitions), steps) @ initial


def classify(transitions):
    arrows = np.array(transitions) > 0
    count, label = connected_components(arrows, connection="strong")
    distance = shortest_path(arrows, unweighted=True)
    closed, period = [True] * count, [0] * count
    for i, j in np.argwhere(arrows):
        if label[i] == label[j]:
            level = distance[np.argmax(label == label[i])]
            period[label[i]] = math.gcd(period[label[i]], int(level[i] + 1 - level[j]))
        else:
            closed[label[i]] = False
    return {"period": np.take(period, label), "recurrent": np.take(closed, label)}


def stationary_law(transitions):
    lazy = (np.eye(len(transitions)) + transitions) / 2
    return np.linalg.matrix_power(lazy, 2000)[0]


def mean_passage(transitions, target):
    law = stationary_law(transitions)
    deviations = np.linalg.inv(np.eye(len(law)) - transitions + law)[:, target]
    return (deviations[target] - deviations + np.eye(len(law))[target]) / law[target]


def sample_passages(transitions, start, target, trials, rng):
    states, times, step = np.full(trials, start), np.zeros(trials), 0
    while not times.all():
        states, step = rng.multinomial(1, np.array(transitions)[states]).argmax(axis=1), step + 1
        times[(states == target) & (times == 0)] = step
    return times


def expected_visits(transitions, start, stops):
    law, total = np.eye(len(transitions))[start], np.zeros(len(transitions))
    while law.sum() > 1e-8:
        law[stops] = 0
        total, law = total + law, law @ transitions
    return total


def booking_plan(transitions, costs, fee):
    """Relative value iteration, damped against periodic plans."""
    values = np.zeros(len(costs))
    for _ in range(2000):
        wait, book = transitions @ values, fee + values[0]
        values = (values + costs + np.minimum(wait, book)) / 2
        values -= values[0]
    return book < wait


LINK = np.array([[0.9, 0.1, 0, 0], [0.3, 0.5, 0.2, 0], [0, 0.1, 0.6, 0.3], [0.5, 0, 0, 0.5]])
LAW, TWO_DAYS = qc.dtmc_stationary(LINK), qc.dtmc_n_step(LINK, 2)
TO_DOWN, SPELL = qc.dtmc_mean_first_passage(LINK, 3), qc.dtmc_first_passage_pmf(LINK, 0, 3, 400)
FROM_NOISY, FROM_FLAPPING = (expected_visits(LINK, start, [0, 3]) for start in (1, 2))


def daily_cost(*plan):
    changed = [[1, 0, 0, 0] if book else row for book, row in zip(plan, LINK, strict=True)]
    return qc.dtmc_stationary(changed) @ (400 * np.array(plan) + [0, 20, 100, 1000])


GIVEN = "03 1,000 1000 400 20 100 0.1 0.2 0.3 0.4 0.5 0.6 0.9 0.25 0.75 0.01 0.95 0.49 0.51 170"
GIVEN += " 0.0001 0.001 200 300"
CLAIMS = [
    ("21", 1 / LAW[3]),
    ("21", TO_DOWN[3]),
    ("0.22", TWO_DAYS[1, 2]),
    *zip(["0.6875", "0.3125"], qc.dtmc_n_step([[0.75, 0.25], [0.5, 0.5]], 2)[0], strict=True),
    ("33", 100 * TWO_DAYS[2, 3]),
    ("25", 100 * TWO_DAYS[3, 3]),
    *zip(["45", "10", "5", "3"], 63 * LAW, strict=True),
    ("63", 3 / LAW[3]),
    *zip(["40", "30", "10"], TO_DOWN[:3], strict=True),
    ("10", SPELL.argmax()),
    ("86", np.argmax(SPELL.cumsum() > 0.9)),
    *zip(["20", "10", "5", "25"], 9 * np.append(FROM_NOISY[1:3], FROM_FLAPPING[1:3]), strict=True),
    ("3.3", FROM_NOISY.sum()),
    ("40", LAW[:3].sum() / (LAW[2] * LINK[2, 3])),
    ("441", LAW[3] ** -2),
    ("42", 1 / (LAW[3] * LINK[3, 3])),
    ("58.73", daily_cost(0, 0, 0, 0)),
    ("19.35", daily_cost(0, 0, 1, 0)),
    ("45.53", daily_cost(0, 0, 0, 1)),
    ("38.18", daily_cost(0, 1, 1, 1)),
]
