"""Lesson 08: second answers by other methods, and the numbers that its prose quotes."""

import itertools
import math

import numpy as np
from scipy.integrate import quad
from scipy.optimize import brentq
from scipy.stats import binom, poisson

import queuecraft as qc


def backup_loss(load, first, backup):
    """Both groups together are one larger group, so the backup's loss is a ratio."""
    return qc.erlang_b(load, first + backup) / qc.erlang_b(load, first)


def smooth_blocking(lines, load):
    return 1 / quad(lambda t: math.exp(lines * math.log1p(t / load) - t), 0, np.inf)[0]


def stationary(births, deaths):
    rates = np.diag(births, 1) + np.diag(deaths, -1)
    equations = (rates - np.diag(rates.sum(axis=1))).T
    equations[0] = 1
    return np.linalg.solve(equations, np.eye(len(rates))[0])


def loss_probability(arrival_rate, service_rate, capacity):
    loss = 1
    for _ in range(capacity):
        loss = arrival_rate * loss / (service_rate + arrival_rate * loss)
    return loss


def admitted_response(arrival_rate, service_rate, servers, capacity):
    """Follow an admitted customer, without Little's law."""
    n = np.arange(capacity)
    found = stationary([arrival_rate] * capacity, service_rate * np.minimum(n + 1, servers))[:-1]
    waits = np.maximum(n - servers + 1, 0) / (servers * service_rate)
    return found @ waits / found.sum() + 1 / service_rate


def lines_needed(load, blocking):
    lines = np.arange(2000)
    return np.argmax(poisson.pmf(lines, load) < blocking * poisson.cdf(lines, load))


def lost_calls(arrivals, durations, lines):
    free_at, lost = np.full(lines, -np.inf), np.ones(len(arrivals), int)
    for call, now in enumerate(arrivals):
        if free_at.min() <= now:
            free_at[free_at.argmin()], lost[call] = now + durations[call], 0
    return lost


def availability(machines, repairers, mean_up, mean_repair):
    """Each repair buys one spell of running."""
    down = np.arange(machines + 1)
    mending = np.minimum(down, repairers) / mean_repair
    law = stationary((machines - down[:-1]) / mean_up, mending[1:])
    return law @ mending * mean_up / machines


def call_congestion(sources, lines, idle_load):
    n = np.arange(lines + 1)
    attempts = (sources - n) * binom.pmf(n, sources, idle_load / (1 + idle_load))
    return attempts[-1] / attempts.sum()


def cheapest_router(arrival_rate, offers, place_price, max_loss, max_delay):
    designs = itertools.product(range(len(offers)), range(1, 101))
    for index, size in sorted(designs, key=lambda d: (offers[d[0]][1] + place_price * d[1], -d[0])):
        if loss_probability(arrival_rate, offers[index][0], size) <= max_loss:
            router = qc.mmck(arrival_rate, offers[index][0], 1, size)
            if router.mean_response <= max_delay:
                return [index, size]


OVERFLOW = 10 * qc.erlang_b(10, 10)
SMALL, LARGE = qc.mmck(600, 500, 1, 20), qc.mmck(600, 500, 1, 200)
ROUTER = cheapest_router(500, [(490, 40), (550, 60), (700, 90)], 0.5, 0.01, 0.02)

GIVEN = "100 30 140 90 40 20 0.8 1.2 1,000 0.01 60 0.5 500 600 200 350 400 490 550 700 0.02"
CLAIMS = [
    ("1.8", 100 * qc.erlang_b(100 * 3 / 60, 10)),
    ("50", 100 * 30 / 60),
    ("7", 1 / qc.mmck(1, 2, 1, 2).blocking),
    ("4", 7 * qc.mmck(2, 1, 1, 2).blocking),
    ("6", 7 * qc.mmck(2, 1, 1, 2).throughput),
    ("2", 7 * qc.mmck(2, 1, 2, 3).blocking),
    ("12", 7 * qc.mmck(2, 1, 2, 3).mean_number),
    ("12", 10 * qc.mmck(2, 1, 2, 3).mean_response),
    ("2", 5 * qc.erlang_b(2, 2)),
    ("6", 5 * qc.mmck(2, 1, 2, 2).mean_number),
    ("3", 5 * availability(2, 1, 1, 1 / 2)),
    ("3", 7 * qc.engset(1, 2, 3).time_congestion),
    ("1", 4 * call_congestion(3, 2, 1)),
    ("0.657343", qc.mmck(3, 2, 2, 4).mean_response),
    ("11", qc.erlang_b_servers(5, 0.01)),
    ("61", qc.erlang_b_servers(50, 0.018)),
    ("4.3", 100 * qc.erlang_b(6, 10)),
    ("8.6", 100 * qc.erlang_b(60, 61)),
    ("60.9", brentq(lambda lines: smooth_blocking(lines, 50) - 0.018, 50, 70)),
    ("2.15", OVERFLOW),
    ("1.6", 100 * qc.erlang_b(OVERFLOW, 6)),
    ("10", 100 * backup_loss(10, 10, 6)),
    ("0.827102", 1 - qc.finite_source(1 / 40, 1 / 4, 1, 8).mean_number / 8),
    ("0.172414", qc.engset(0.5, 3, 6).call_congestion),
    ("9.6", 8 * 1.2),
    ("17", 100 * SMALL.blocking),
    ("17.0", 100 * SMALL.blocking),
    ("16.7", 100 * LARGE.blocking),
    ("195", LARGE.mean_number),
    ("31", 1000 * SMALL.mean_response),
    ("390", 1000 * LARGE.mean_response),
    ("1", ROUTER[0]),
    ("25", ROUTER[1]),
]
