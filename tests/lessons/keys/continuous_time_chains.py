"""Lesson 04: second answers by other methods, and the numbers that its prose quotes."""

import itertools
import math

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from scipy.sparse import coo_array
from scipy.stats import poisson

import queuecraft as qc


def build_generator(size, events):
    origins, targets, rates = zip(*events, strict=True)
    moves = coo_array((rates, (origins, targets)), shape=(size, size)).toarray()
    return moves - np.diag(moves.sum(axis=1))


def sample_path(generator, start, horizon, rng):
    pace = -np.diag(generator).min()
    step = np.eye(len(generator)) + np.array(generator) / pace
    now, log = 0, [(0, start)]
    while (now := now + rng.exponential(1 / pace)) < horizon and any(generator[log[-1][1]]):
        state = rng.multinomial(1, step[log[-1][1]]).argmax()
        if state != log[-1][1]:
            log.append((now, state))
    return np.transpose(log)


def fit_generator(times, states, horizon):
    where = np.eye(max(states) + 1)[states]
    changes = where[:-1].T @ np.diff(where, axis=0)
    return np.linalg.solve(np.diag(np.diff(times, append=horizon) @ where), changes)


def law_after_stages(initial, stages):
    for generator, duration in stages:
        if duration:
            initial = solve_ivp(lambda _, law, q=generator: law @ q, (0, duration), initial).y[
                :, -1
            ]
    return initial


def uniformized_sum(generator, initial, time, ticks):
    pace = np.abs(generator).max()
    step, total = np.eye(len(initial)) + np.divide(generator, pace), np.zeros(len(initial))
    for weight in poisson.pmf(range(ticks, -1, -1), pace * time):  # Horner's rule
        total = total @ step + weight * np.array(initial)
    return total


def time_shares(generator):
    return expm(10_000 * np.array(generator) / np.max(generator))[0]


def share_short(order, failure_rates, repair_rates, speeds, needed):
    ranks = range(len(order))
    sets = [frozenset(c) for n in range(len(order) + 1) for c in itertools.combinations(ranks, n)]
    events = []
    for i, broken in enumerate(sets):
        events += [(i, sets.index(broken | {k}), failure_rates[k]) for k in set(ranks) - broken]
        if broken:
            first = min(broken, key=order.index)
            events.append((i, sets.index(broken - {first}), repair_rates[first]))
    law = time_shares(build_generator(len(sets), events))
    return law @ [sum(speeds) - sum(speeds[k] for k in broken) < needed for broken in sets]


def repair_order(*office):
    orders = itertools.permutations(reversed(range(len(office[0]))))
    return min(orders, key=lambda order: share_short(order, *office))


OFFICE = qc.ctmc_generator([[0, 0.1, 0.5, 0], [0.5, 0, 0, 0.5], [4, 0, 0, 0.1], [0, 0, 0.5, 0]])
LAW, LINES = qc.ctmc_stationary(OFFICE), qc.dtmc_stationary(qc.ctmc_embedded(OFFICE))
LINKS, PAIR = ([0.1, 0.5], [0.5, 4], [100, 20]), [[-1, 1], [4, -4]]
SINGLE = [[-1, 1], [3, -3]]
MONDAY = qc.ctmc_transient(PAIR, qc.ctmc_transient([[-1, 1], [0, 0]], [1, 0], 2), 0.25)
TERMS = [np.linalg.matrix_power(10 * OFFICE, k) / float(math.factorial(k)) for k in range(90)]

GIVEN = "04 100 20 40 50 800 0.1 0.2 0.25 0.5 0.002 0.001 0.0001 160"
CLAIMS = [
    ("42", 100 * LINES[2]),
    ("5", 100 * LINES[3]),
    ("95", 100 * (1 - LINES[3])),
    ("0.6", -OFFICE[0, 0]),
    ("4.1", -OFFICE[2, 2]),
    ("19.6", qc.ctmc_mean_first_passage(OFFICE, 3)[0]),
    *zip(["0.6096", "0.3904"], MONDAY, strict=True),
    ("27", 100 * qc.ctmc_transition_matrix(OFFICE, 1)[3, 0]),
    ("18", np.floor(np.log10(np.abs(TERMS).max()))),
    *zip(["0.3383", "0.0677"], uniformized_sum(PAIR, [1, 0], 0.5, 1), strict=True),
    *zip(["0.1375", "0.1275"], LAW[2:] / LAW[0], strict=True),
    *zip(["0.733", "0.073", "0.101", "0.093"], LAW, strict=True),
    ("9", LINES[2] / LINES[3]),
    ("0.8", qc.ctmc_stationary(PAIR)[0]),
    ("91", 100 * (1 - LAW[3])),
    ("9.3", 100 * share_short((0, 1), *LINKS, 20)),
    ("2.3", 100 * share_short((1, 0), *LINKS, 20)),
    ("18.5", 100 * share_short((1, 0), *LINKS, 50)),
    ("16.7", 100 * share_short((0, 1), *LINKS, 50)),
    ("0.158", qc.ctmc_transient(SINGLE, [1, 0], 1 / 4)[1]),
    ("0.164", uniformized_sum(SINGLE, [1, 0], 1 / 3, 2)[1]),
    ("0.184", qc.ctmc_transient(SINGLE, [1, 0], 1 / 3)[1]),
    ("3", 4 * qc.ctmc_stationary(SINGLE)[0]),
]
