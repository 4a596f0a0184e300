"""The cheapest improvements to a desk."""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from queuecraft.checking import Cases, Edge, Exercise, Mistake, Verify, case
from queuecraft.checking.cases import Case

Times = Sequence[float]
Kinds = Sequence[tuple[float, float, float, float]]


def _estimate(rate: float, arrival_scv: float, kinds: Kinds, bought: Times) -> float:
    jobs = [(kind[0], kind[2 if buy else 1]) for kind, buy in zip(kinds, bought, strict=True)]
    mean, square = sum(p * t for p, t in jobs), sum(p * t * t for p, t in jobs)
    if rate * mean >= 1:
        return math.inf
    return rate * (square + (arrival_scv - 1) * mean**2) / (2 * (1 - rate * mean))


def _price(kinds: Kinds, bought: Times) -> float:
    return sum(kind[3] * buy for kind, buy in zip(kinds, bought, strict=True))


def _choices(kinds: Kinds) -> list[tuple[int, ...]]:
    return sorted(itertools.product([0, 1], repeat=len(kinds)), key=lambda b: _price(kinds, b))


def _fixes(rate: float, scv: float, kinds: Kinds, target: float) -> tuple[int, ...]:
    good = (b for b in _choices(kinds) if _estimate(rate, scv, kinds, b) <= target)
    return next(good, (1,) * len(kinds))


def _old_scv(rate: float, scv: float, kinds: Kinds, target: float) -> tuple[int, ...]:
    shares, minutes, improved, prices = np.array(kinds).T
    spread = shares @ minutes**2 / (shares @ minutes) ** 2 - 1
    for bought in sorted(itertools.product([0, 1], repeat=len(kinds)), key=lambda b: prices @ b):
        mean = shares @ np.where(bought, improved, minutes)
        if rate * mean < 1 and (scv + spread) / 2 * rate * mean**2 / (1 - rate * mean) <= target:
            return bought
    return (1,) * len(kinds)


def _cheapest_first(rate: float, scv: float, kinds: Kinds, target: float) -> list[int]:
    bought = [0] * len(kinds)
    for index in sorted(range(len(kinds)), key=lambda index: kinds[index][3]):
        bought[index] = int(_estimate(rate, scv, kinds, bought) > target)
    return bought


def _overload_unseen(rate: float, scv: float, kinds: Kinds, target: float) -> tuple[int, ...]:
    overloaded = math.isinf(_estimate(rate, scv, kinds, nothing := (0,) * len(kinds)))
    return nothing if overloaded else _fixes(rate, scv, kinds, target)


def _fixes_objection(
    bought: np.ndarray,
    best: np.ndarray,
    arrival_rate: float,
    arrival_scv: float,
    kinds: Kinds,
    target: float,
) -> str | None:
    if not np.isin(bought, (0, 1)).all():
        return "That should hold a 0 or a 1 for each kind."
    wait = _estimate(arrival_rate, arrival_scv, kinds, bought.tolist())
    if math.isinf(wait):
        return "With that choice the desk is overloaded."
    if wait > target:
        return f"With that choice the estimated wait is {wait:.5g} minutes."
    price, least = _price(kinds, bought.tolist()), _price(kinds, best.tolist())
    if price > least:
        return f"That meets the target for {price:g} dollars, but {least:g} is enough."
    return None


def _offers(rng: np.random.Generator, low: float = 0.7, high: float = 0.93) -> Case:
    count = int(rng.integers(4, 7))
    shares = np.sort(1 + rng.multinomial(20 - count, rng.dirichlet(np.ones(count))))[::-1] / 20
    minutes = np.sort(rng.choice(np.arange(2, 30), count, replace=False))
    kinds = [
        (share, time, round(time * rng.uniform(0.4, 0.75), 1), 10 * int(rng.integers(10, 90)))
        for share, time in zip(shares.tolist(), minutes.tolist(), strict=True)
    ]
    rate = round(rng.uniform(low, high) / float(shares @ minutes), 4)
    scv = float(rng.choice([0.2, 0.5, 1.5, 2, 3]))
    while any(abs(rate * _mean_after(kinds, b) - 1) < 1e-6 for b in _choices(kinds)):
        rate = round(rate + 1e-4, 4)  # no choice may leave ρ within rounding of 1
    waits = np.array([_estimate(rate, scv, kinds, b) for b in _choices(kinds)])
    target = math.ceil(10 * waits.min() * rng.uniform(1.2, 2)) / 10
    while (abs(waits - target) < 1e-6).any():  # nor a wait within rounding of the target
        target = round(target + 0.1, 1)
    return case(arrival_rate=rate, arrival_scv=scv, kinds=kinds, target=target)


def _mean_after(kinds: Kinds, bought: Times) -> float:
    return sum(kind[0] * kind[2 if buy else 1] for kind, buy in zip(kinds, bought, strict=True))


def _three_kinds(arrival_rate: float, arrival_scv: float, target: float) -> Case:
    kinds = [(0.7, 2, 1, 300), (0.2, 6, 4, 200), (0.1, 24, 17, 400)]
    return case(arrival_rate=arrival_rate, arrival_scv=arrival_scv, kinds=kinds, target=target)


def _cv_for_scv(rate: float, scv: float, kinds: Kinds, target: float) -> tuple[int, ...]:
    shares, minutes, improved, _ = np.array(kinds).T
    for bought in _choices(kinds):
        times = minutes + np.multiply(bought, improved - minutes)
        spread = max(shares @ times**2 / (shares @ times) ** 2 - 1, 0)
        if _estimate(rate, scv - spread + math.sqrt(spread), kinds, bought) <= target:
            break
    return bought


def _fewest(rate: float, scv: float, kinds: Kinds, target: float) -> tuple[int, ...]:
    return min((b for b in _choices(kinds) if _estimate(rate, scv, kinds, b) <= target), key=sum)


cheapest_fixes = Exercise(
    "09-general-service/cheapest-fixes",
    reference=_fixes,
    compare=Verify(_fixes_objection),
    groups=[
        Cases(
            "desks that miss the target",
            [
                _three_kinds(0.15, 1, 9),
                _three_kinds(0.15, 3, 12),
                _three_kinds(0.15, 1, 4.8),
                _three_kinds(0.15, 1, 14),
                case(
                    arrival_rate=0.13,
                    arrival_scv=1.5,
                    kinds=[
                        (0.4, 3, 1.7, 250),
                        (0.4, 5, 3.6, 300),
                        (0.15, 7, 4.9, 320),
                        (0.05, 26, 16.6, 860),
                    ],
                    target=4.8,
                ),
                # Four improvements cost less here than any three that would do.
                case(
                    arrival_rate=0.107,
                    arrival_scv=0.5,
                    kinds=[
                        (0.35, 3, 1.7, 760),
                        (0.2, 4, 1.6, 200),
                        (0.15, 9, 6.1, 250),
                        (0.15, 11, 4.7, 820),
                        (0.1, 18, 11.4, 170),
                        (0.05, 25, 15.1, 140),
                    ],
                    target=5.1,
                ),
            ],
            _offers,
            count=2,
            weight=4,
        ),
        Edge("an overloaded desk", [_three_kinds(0.21, 1, 20)], lambda r: _offers(r, 1.02, 1.15)),
        Edge("nothing needs improving", [_three_kinds(0.15, 1, 30)], weight=0.5),
    ],
    mistakes=[
        Mistake(
            "scv-not-updated",
            "You keep the old SCV of the service times. An improvement changes their spread as "
            "well as their mean, and not always downwards.",
            _old_scv,
        ),
        Mistake(
            "poisson-assumed",
            "Your choice is the best one for Poisson arrivals. These have an SCV of their own.",
            lambda rate, scv, kinds, target: _fixes(rate, 1, kinds, target),
        ),
        Mistake(
            "cheapest-first",
            "You buy from the cheapest improvement upwards. One dear improvement may do more than "
            "several cheap ones.",
            _cheapest_first,
        ),
        Mistake(
            "negative-wait-accepted",
            "With ρ above 1 the formula turns negative, and slips under any target.",
            _overload_unseen,
        ),
        Mistake(
            "cv-for-scv",
            "You use the service time's coefficient of variation. Kingman's formula takes its "
            "square: the variance over the squared mean.",
            _cv_for_scv,
        ),
        Mistake(
            "fewest-for-cheapest",
            "You buy as few improvements as will do. Several cheap ones can cost less than a dear "
            "one.",
            _fewest,
        ),
    ],
    hints=[
        "Six kinds make only 64 choices. `itertools.product([0, 1], repeat=n)` lists them.",
        "For each choice, work out E[S] and E[S²] afresh, weighting by the shares, and from them "
        "ρ and the SCV.",
        "Discard choices with ρ ≥ 1 or too long a wait, and return the cheapest of the rest.",
    ],
    meaning="Equal savings in the mean are not equally valuable. Minutes taken off the longest "
    "jobs also come off the second moment, and many times over.",
    reasoning="Improvements interact through ρ and the SCV, so they cannot be ranked one by one. "
    "There are few enough choices to try in order of price, stopping at the first that is stable "
    "and meets the target.",
)
