"""Lesson 02's exercises on the exponential and Poisson laws."""

import itertools
import math

import numpy as np
from scipy.special import ndtri, pdtrik

from queuecraft.checking import Cases, Edge, Exercise, Mistake, Verify, case
from queuecraft.checking.cases import Case
from queuecraft.solvers.chains import poisson_merge, poisson_pmf, poisson_tail


def _next_free(means: list[float], elapsed: list[float]) -> tuple[float, np.ndarray]:
    race = poisson_merge(1 / np.array(means))
    return 1 / race.rate, race.shares


def _calls(rng: np.random.Generator, agents: int, age: tuple[float, float] = (0.1, 0.8)) -> Case:
    means = rng.choice(np.arange(2, 20), agents, replace=False)
    return case(means=means.tolist(), elapsed=(means * rng.uniform(*age, agents)).round(1).tolist())


def _busy_desk(rng: np.random.Generator) -> Case:
    return _calls(rng, int(rng.integers(2, 5)))


_TWO_AGENTS = [
    case(means=[3, 6], elapsed=[1, 4]),
    case(means=[1.5, 4.5, 2.25], elapsed=[0.5, 2, 1]),
]

next_free = Exercise(
    "02-poisson-processes/next-free",
    reference=_next_free,
    groups=[
        Cases("the mean wait", _TWO_AGENTS, _busy_desk, 4, only=[0]),
        Cases("who is free first", _TWO_AGENTS, _busy_desk, 4, only=[1]),
        Edge("a single agent", draw=lambda rng: _calls(rng, 1), weight=0.5),
        Edge("calls past their mean", draw=lambda rng: _calls(rng, 3, (1.2, 3)), weight=0.5),
    ],
    mistakes=[
        Mistake(
            "means-as-rates",
            "You treat the means as rates, which makes the slowest agent the likeliest to finish.",
            lambda means, elapsed: (1 / sum(means), [mean / sum(means) for mean in means]),
        ),
        Mistake(
            "elapsed-subtracted",
            "You take the time already spent off each mean. An exponential call gets no nearer "
            "to its end by lasting.",
            lambda means, elapsed: _next_free(np.subtract(means, elapsed).tolist(), elapsed),
        ),
        Mistake(
            "shortest-mean",
            "That is the wait for the quickest agent alone. Sometimes another one finishes sooner.",
            lambda means, elapsed: (min(means), _next_free(means, elapsed)[1]),
        ),
        Mistake(
            "rate-for-wait",
            "Your wait is a rate: the number of calls that end per minute.",
            lambda means, elapsed: (sum(1 / m for m in means), _next_free(means, elapsed)[1]),
        ),
        Mistake(
            "winners-mean",
            "You average the agents' means, each weighted by the chance of being first. But a "
            "call that wins the race is shorter than that agent's usual call.",
            lambda means, elapsed: ((chances := _next_free(means, elapsed)[1]) @ means, chances),
        ),
        Mistake(
            "others-share-of-the-means",
            "You give each agent the others' share of the means. That agrees with a race between "
            "two clocks, but not between more.",
            lambda means, elapsed: (
                _next_free(means, elapsed)[0],
                [(1 - mean / sum(means)) / (len(means) - 1) for mean in means]
                if means[1:]
                else [1],
            ),
        ),
    ],
    hints=[
        "What is the distribution of the rest of an exponential call that has lasted four minutes?",
        "Each agent is a clock. Turn the means into rates before you race them.",
    ],
    meaning="You never needed `elapsed`. Who is busy is all there is to know, which is what makes "
    "queues with exponential times solvable.",
    reasoning="The rest of each call is exponential with rate 1/mean, however long it has lasted. "
    "The first to end does so at the sum of those rates, and each agent wins in proportion to "
    "their own.",
)


def _count_case(rng: np.random.Generator, rate: float, duration: float) -> Case:
    mean = rate * duration
    n = max(0, round(mean + rng.uniform(-2, 2) * math.sqrt(mean)))
    return case(rate=rate, duration=duration, n=n)


def _factor_by_factor(rate: float, duration: float, n: int) -> float:
    probability = math.exp(-rate * duration)
    for k in range(1, n + 1):
        probability *= rate * duration / k
    return probability


def _normal_density(n: int, mean: float) -> float:
    return math.exp(-((n - mean) ** 2) / (2 * mean)) / math.sqrt(2 * math.pi * mean)


count = Exercise(
    "02-poisson-processes/count",
    reference=lambda rate, duration, n: poisson_pmf(n, rate * duration),
    groups=[
        Cases(
            "small means",
            [
                case(rate=1.5, duration=2, n=4),
                case(rate=0.5, duration=3, n=0),
                case(rate=2.5, duration=0.75, n=3),
            ],
            lambda rng: _count_case(rng, round(rng.uniform(0.5, 4), 1), int(rng.integers(2, 7))),
            count=4,
        ),
        Cases(
            "means in the thousands",
            [case(rate=500, duration=2, n=1000)],
            lambda rng: _count_case(rng, 10 * int(rng.integers(50, 100)), int(rng.integers(2, 6))),
            count=4,
        ),
        Edge(
            "a mean of zero",
            [
                case(rate=3, duration=0, n=0),
                case(rate=3, duration=0, n=2),
                case(rate=0, duration=5, n=0),
                case(rate=0, duration=5, n=1),
            ],
        ),
    ],
    mistakes=[
        Mistake(
            "overflow",
            "The probability is an ordinary number, but the power and the factorial on the way "
            "to it are too large for a float.",
            lambda rate, duration, n: (
                math.exp(-rate * duration) * (rate * duration) ** n / math.factorial(n)
            ),
        ),
        Mistake(
            "factor-out-of-range",
            "One factor left the range of a float before the others could balance it: "
            "exp(−1000) is stored as 0, and a huge power as infinity.",
            _factor_by_factor,
            symptom=lambda got, rate, duration, n: (
                rate * duration > 700 and (got == 0 or not math.isfinite(got))
            ),
        ),
        Mistake(
            "rate-for-mean",
            "That is the probability for one second. The mean count depends on how long you watch.",
            lambda rate, duration, n: poisson_pmf(n, rate),
        ),
        Mistake(
            "logarithm-of-zero",
            "A mean of 0 has no logarithm. In that case the count is not random at all.",
            lambda rate, duration, n: math.exp(
                n * math.log(rate * duration) - rate * duration - math.lgamma(n + 1)
            ),
        ),
        Mistake(
            "nothing-is-possible",
            "With a rate of 0, you give every count the probability 0. One count is then certain.",
            lambda rate, duration, n: poisson_pmf(n, rate * duration) if rate else 0,
        ),
        Mistake(
            "bell-curve",
            "That is the normal approximation. It is close for a large mean, but the Poisson "
            "distribution is skewed, and the task asks for its own probability.",
            lambda rate, duration, n: (_normal_density if rate * duration > 100 else poisson_pmf)(
                n, rate * duration
            ),
            symptom=lambda got, rate, duration, n: (
                rate * duration > 100
                and math.isclose(got, _normal_density(n, rate * duration), rel_tol=2e-4)
                and not math.isclose(got, poisson_pmf(n, rate * duration), rel_tol=1e-5)
            ),
        ),
    ],
    hints=[
        "The three factors are huge or tiny, but their logarithms are modest.",
        "Write the logarithm of the formula as a sum of three terms, and call `math.exp` once, at "
        "the end. Treat a mean of 0 separately.",
    ],
    meaning="Even the likeliest count is rare when the mean is large. Powers over factorials fill "
    "queueing theory, and logarithms will rescue them again.",
    reasoning="With m = rate × duration, the logarithm of the probability is n ln m − m − ln n!. "
    "Those terms nearly cancel, so the result fits in a float. With m = 0 the count is surely 0.",
)


def _lowest_limit(mean: float, false_alarm: float) -> int:
    return max(0, math.ceil(pdtrik(1 - false_alarm, mean)))


def _alarm(normal: float, surge: float, false_alarm: float, detection: float) -> tuple[int, int]:
    plans = ((w, _lowest_limit(normal * w, false_alarm)) for w in itertools.count(1))
    return next((w, limit) for w, limit in plans if poisson_tail(limit, surge * w) >= detection)


def _alarm_objection(
    plan: np.ndarray,
    best: np.ndarray,
    normal_rate: float,
    surge_rate: float,
    false_alarm: float,
    detection: float,
) -> str | None:
    window, limit = plan
    if not np.isfinite(plan).all() or window < 1 or limit < 0 or window % 1 or limit % 1:
        return "That should be a whole number of seconds, 1 or more, then a whole limit, 0 or more."
    if window > best[0]:
        return f"A window of {best[0]:g} s is enough."
    if (rings := poisson_tail(limit, normal_rate * window)) > false_alarm:
        return f"Normal traffic rings it with probability {rings:.6g}, above {false_alarm:g}."
    if (rings := poisson_tail(limit, surge_rate * window)) < detection:
        return f"A surge rings it with probability {rings:.6g}, below {detection:g}."
    return None


def _surge_at_its_mean(normal: float, surge: float, false_alarm: float, detection: float) -> tuple:
    window = 0
    while True:
        window += 1
        mean, limit = normal * window, 0
        term = covered = math.exp(-mean)
        while 1 - covered > false_alarm:
            limit += 1
            term *= mean / limit
            covered += term
        if surge * window > limit:
            return window, limit


def _bell_curve(normal: float, surge: float, false_alarm: float, detection: float) -> tuple:
    for window in itertools.count(1):
        limit = math.ceil(normal * window - ndtri(false_alarm) * math.sqrt(normal * window))
        if limit <= surge * window - ndtri(detection) * math.sqrt(surge * window):
            break
    return window, limit


def _bisected(
    normal: float, surge: float, false_alarm: float, detection: float, high: int = 64
) -> tuple:
    def works(window: int) -> bool:
        limit = _lowest_limit(normal * window, false_alarm)
        return bool(poisson_tail(limit, surge * window) >= detection)

    low = 0
    while not works(high):
        low, high = high, 2 * high
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if works(middle) else (middle, high)
    return high, _lowest_limit(normal * high, false_alarm)


def _limit_from_one(normal: float, surge: float, false_alarm: float, detection: float) -> tuple:
    plans = ((w, max(1, _lowest_limit(normal * w, false_alarm))) for w in itertools.count(1))
    return next((w, limit) for w, limit in plans if poisson_tail(limit, surge * w) >= detection)


def _service(rng: np.random.Generator) -> Case:
    normal = round(rng.uniform(3, 9), 1)
    return case(
        normal_rate=normal,
        surge_rate=round(normal * rng.uniform(2, 2.6), 1),
        false_alarm=float(rng.choice([0.01, 0.001, 0.0001])),
        detection=float(rng.choice([0.9, 0.95, 0.99])),
    )


alarm = Exercise(
    "02-poisson-processes/alarm",
    reference=_alarm,
    compare=Verify(_alarm_objection),
    allows=[poisson_pmf, poisson_tail],
    groups=[
        Cases(
            "busy services",
            [
                case(normal_rate=5.5, surge_rate=10, false_alarm=0.001, detection=0.99),
                # Only one limit works here, so a limit that is off by one cannot pass.
                case(normal_rate=4.9, surge_rate=10.1, false_alarm=0.001, detection=0.9),
            ],
            _service,
            count=2,
            weight=4,
        ),
        Edge(
            "one second is enough, or the limit is 0",
            [
                case(normal_rate=4, surge_rate=40, false_alarm=0.001, detection=0.99),
                case(normal_rate=0.002, surge_rate=1, false_alarm=0.01, detection=0.9),
            ],
        ),
        # 3 seconds work in the first case, but not 4; in the second, 1 but not 2.
        Edge(
            "a window works, and the next does not",
            [
                case(normal_rate=0.04, surge_rate=1.3, false_alarm=0.01, detection=0.9),
                case(normal_rate=0.009, surge_rate=1, false_alarm=0.01, detection=0.6),
            ],
        ),
        Edge(
            "a long window, or a high limit",
            [
                case(normal_rate=0.02, surge_rate=0.1, false_alarm=0.01, detection=0.9),
                case(normal_rate=40, surge_rate=70, false_alarm=0.0001, detection=0.95),
            ],
            weight=0.5,
        ),
    ],
    mistakes=[
        Mistake(
            "surge-at-its-mean",
            "Your limit is just below the surge's mean count. That count is random too, and "
            "often falls short of its mean.",
            _surge_at_its_mean,
        ),
        Mistake(
            "at-least-for-more-than",
            "Your limit is for an alarm that rings on reaching it. This one rings only above it.",
            lambda *targets: np.add(_alarm(*targets), (0, 1)),
        ),
        Mistake(
            "limit-never-zero",
            "You never try a limit of 0. Where normal traffic is rare enough, a single request "
            "is reason to ring.",
            _limit_from_one,
        ),
        Mistake(
            "bell-curve",
            "You approximate the counts by a normal distribution. The Poisson distribution is "
            "skewed, and that matters in the tails, where both targets lie.",
            _bell_curve,
        ),
        Mistake(
            "longer-always-works",
            "Your search assumes that every window longer than a good one is good. When the "
            "limit has to step up by a whole request, detection can fall.",
            _bisected,
        ),
        Mistake(
            "shorter-never-works",
            "Your search skips windows, as if all those shorter than a bad one were bad. When the "
            "limit has to step up by a whole request, detection can fall.",
            lambda normal, surge, false_alarm, detection: _bisected(
                normal, surge, false_alarm, detection, high=1
            ),
        ),
    ],
    hints=[
        "Fix the window first. What are the distributions of its count in normal traffic and in a "
        "surge?",
        "Raising the limit helps the first target and hurts the second. So which single limit is "
        "worth trying for a given window?",
        "For windows of 1, 2, 3, … seconds, find the lowest limit that meets `false_alarm`. Stop "
        "at the first window in which that limit also meets `detection`.",
    ],
    meaning="The difference between the mean counts grows like the window, and the noise like its "
    "square root. So a surge half as large takes roughly four times as long to see.",
    reasoning="In a window of w seconds the count is Poisson, with mean w times the rate. The "
    "lowest limit that keeps false alarms rare enough detects the most, so it alone decides "
    "whether w works. Trying w = 1, 2, 3, … in order finds the shortest.",
)
