"""Lesson 06: second answers by other methods, and the numbers that its prose quotes."""

import itertools
import math

import numpy as np
from scipy.optimize import brentq

import queuecraft as qc

OFFICE = qc.mm1(500, qc.mm1_service_rate(500, 0.03))
TOY = qc.mm1(4, 6)

GIVEN = "500 4,000 4000 30 1,000 900 950 800 90 99 0.1 0.3 0.5 0.7 0.9 1.1 0.03 0.05"
GIVEN += " 0.99 60 110 25 98 120 150 64 0.01"
CLAIMS = [
    ("10", 1000 * qc.mm1(900, 1000).mean_response),
    ("100", 1000 - 900),
    ("50", 1000 - 950),
    ("1", 3 * TOY.pmf(0)),
    ("2", 9 * TOY.pmf(1)),
    ("4", 9 * TOY.tail(1)),
    ("2", TOY.mean_number),
    ("2", 4 * TOY.mean_response),
    ("1", 3 * TOY.mean_wait),
    ("4", 3 * TOY.mean_queue),
    ("2.3", TOY.response_percentile(0.99)),
    ("9", qc.mm1_service_rate(4, 1 / 5)),
    ("0.421875", qc.mm1(3, 4).tail(2)),
    ("2.25", qc.mm1(3, 4).mean_queue),
    ("0.75", qc.mm1(3, 4).mean_wait),
    ("9", 1e6 * (qc.mm1(0.9 * 1.000001, 1).mean_response / qc.mm1(0.9, 1).mean_response - 1)),
    ("4.6", qc.mm1(1, 2).response_percentile(0.99)),
    ("2.0149", qc.mm1(3, 4).wait_percentile(0.9)),
    ("97.2", 90 * 1.08),
    ("2.8", 100 - 90 * 1.08),
    ("3.6", qc.mm1(0.972, 1).mean_response / qc.mm1(0.9, 1).mean_response),
    ("5", qc.mm1(0.98, 1).mean_response / qc.mm1(0.9, 1).mean_response),
    ("3", 100 * (1 / 0.972 - 1)),
    ("2133333.3", 4000 * 500 / OFFICE.utilization),
    ("2.13", 4000 * 500 / OFFICE.utilization / 1e6),
    ("94", 100 * OFFICE.utilization),
    ("138", 1000 * OFFICE.response_percentile(0.99)),
]


def overflow_probability(arrival_rate, service_rate, room):
    rho = arrival_rate / service_rate
    return 1 - sum((1 - rho) * rho**n for n in range(room + 1))


def measures(arrival_rate, service_rate):
    if arrival_rate >= service_rate:
        return dict.fromkeys(["Wq", "W", "Lq", "L"], np.inf)
    n = np.arange(5000)
    law = (arrival_rate / service_rate) ** n
    number, queue = n @ law / law.sum(), n[:-1] @ law[1:] / law.sum()
    return {"L": number, "Lq": queue, "W": number / arrival_rate, "Wq": queue / arrival_rate}


def wait_percentile(arrival_rate, service_rate, fraction):
    low, high = 0, 1000
    for _ in range(80):
        t = (low + high) / 2
        late = arrival_rate / service_rate * math.exp((arrival_rate - service_rate) * t)
        low, high = (t, high) if late > 1 - fraction else (low, t)
    return high


def simulate_waits(arrival_rate, service_rate, packets, rng):
    uniform = rng.random((2, packets - 1))
    walk = np.append(
        0, np.cumsum(np.log(uniform[0]) / arrival_rate - np.log(uniform[1]) / service_rate)
    )
    return walk - np.minimum.accumulate(walk)


def link_speed(packet_rate, packet_bits, target):
    def excess(speed):
        return 1 / (speed / packet_bits - packet_rate) - target

    return brentq(excess, packet_rate * packet_bits + 1, 1e12)


def cheapest_plan(packet_rate, packet_bits, offers, deadline, fraction):
    plans = []
    for (index, (speed, price)), links in itertools.product(enumerate(offers), range(1, 121)):
        if packet_rate / links < speed / packet_bits:
            link = qc.mm1(packet_rate / links, speed / packet_bits)
            if link.response_percentile(fraction) <= deadline:
                plans.append((price * links, -index, links))
    _, index, links = min(plans)
    return [-index, links]
