"""Lesson 05: modelling the help desk, and running it."""

from collections.abc import Callable

import numpy as np

from queuecraft.checking import Cases, Edge, Exercise, Mistake, Verify, case
from queuecraft.checking.cases import Case
from queuecraft.solvers.chains import birth_death_stationary

Rates = list[float]


def _staff(rng: np.random.Generator, agents: int, lines: int) -> Case:
    mu, theta = int(rng.integers(8, 20)), int(rng.integers(2, 8))
    return case(service_rate=mu, hangup_rate=theta, agents=agents, lines=lines)


rates = Exercise(
    "05-birth-death/rates",
    reference=lambda mu, theta, c, lines: [
        min(n, c) * mu + max(n - c, 0) * theta for n in range(1, lines + 1)
    ],
    groups=[
        Cases(
            "desks with callers on hold",
            [
                case(service_rate=12, hangup_rate=5, agents=2, lines=4),
                case(service_rate=7.5, hangup_rate=2.25, agents=3, lines=5),
            ],
            lambda rng: _staff(rng, int(rng.integers(1, 5)), int(rng.integers(6, 10))),
        ),
        Edge("more agents than lines", draw=lambda rng: _staff(rng, 5, int(rng.integers(2, 5)))),
    ],
    mistakes=[
        Mistake(
            "idle-agents-serve",
            "All your agents finish calls, even when there are fewer callers than agents.",
            lambda mu, theta, c, k: [c * mu + max(n - c, 0) * theta for n in range(1, k + 1)],
        ),
        Mistake(
            "everyone-hangs-up",
            "You give a hang-up clock to every caller. Those who have reached an agent stay.",
            lambda mu, theta, c, k: [min(n, c) * mu + n * theta for n in range(1, k + 1)],
        ),
        Mistake(
            "one-clock-for-the-line",
            "Your hang-ups come no faster with five on hold than with one. Each has a clock.",
            lambda mu, theta, c, k: [min(n, c) * mu + (n > c) * theta for n in range(1, k + 1)],
        ),
        Mistake(
            "all-but-one-on-hold",
            "You put every caller but one on hold. With several agents, several are talking.",
            lambda mu, theta, c, k: [min(n, c) * mu + (n - 1) * theta for n in range(1, k + 1)],
        ),
        Mistake(
            "starts-at-state-0",
            "Your list starts with state 0, which nobody can leave. The first entry is μ₁.",
            lambda mu, theta, c, k: [min(n, c) * mu + max(n - c, 0) * theta for n in range(k)],
        ),
        Mistake(
            "talkers-hang-up-with-a-queue",
            "Once anyone is on hold, you give a hang-up clock to every caller. Those who have "
            "reached an agent stay.",
            lambda mu, theta, c, k: [min(n, c) * mu + (n > c) * n * theta for n in range(1, k + 1)],
        ),
    ],
    hints=[
        "With n callers present, how many are talking, and how many are on hold?",
        "min(n, agents) are talking. Add one rate for each running clock, for n = 1 to `lines`.",
    ],
    meaning="Counting the running clocks is all the modelling that a birth-death chain needs.",
    reasoning="Each of the min(n, agents) conversations ends at rate μ, each of the other callers "
    "hangs up at rate θ, and the rates of competing clocks add.",
)


def _wary_law(lam: float, mu: float, theta: float, joins: Rates, talking: int = 1) -> np.ndarray:
    deaths = mu + theta * (np.arange(1, len(joins) + 1) - talking)
    return birth_death_stationary(lam * np.array(joins), deaths)


def _wary_desk(rng: np.random.Generator, patient: bool = False) -> Case:
    joins = np.sort(rng.integers(2, 11, rng.integers(2, 7)))[::-1] / 10
    lam, mu, theta = rng.integers([5, 5, 1], [30, 20, 9]).tolist()
    return case(
        arrival_rate=lam, service_rate=mu, hangup_rate=0 if patient else theta, joins=joins.tolist()
    )


throughput = Exercise(
    "05-birth-death/throughput",
    reference=lambda lam, mu, theta, joins: mu * (1 - _wary_law(lam, mu, theta, joins)[0]),
    allows=[birth_death_stationary],
    groups=[
        Cases(
            "callers who refuse and hang up",
            [
                case(arrival_rate=12, service_rate=6, hangup_rate=6, joins=[1, 0.5]),
                case(arrival_rate=7.5, service_rate=4.5, hangup_rate=1.5, joins=[0.9, 0.5, 0.75]),
            ],
            _wary_desk,
        ),
        Edge("nobody hangs up", draw=lambda rng: _wary_desk(rng, patient=True)),
    ],
    mistakes=[
        Mistake(
            "always-busy",
            "You take the lesser of demand and capacity. Even an overloaded agent is sometimes "
            "idle, and even a quiet desk loses callers.",
            lambda lam, mu, theta, joins: min(lam, mu),
        ),
        Mistake(
            "joined-for-served",
            "That is the rate at which callers join, and also at which they leave. Some of them "
            "leave by hanging up.",
            lambda lam, mu, theta, joins: lam * _wary_law(lam, mu, theta, joins)[:-1] @ joins,
        ),
        Mistake(
            "everyone-hangs-up",
            "In your chain the caller who is talking to the agent may hang up too.",
            lambda lam, mu, theta, joins: mu * (1 - _wary_law(lam, mu, theta, joins, 0)[0]),
        ),
        Mistake(
            "first-always-joins",
            "In your chain a caller who finds the desk empty always joins. That chance is "
            "`joins[0]`, which may be below 1.",
            lambda lam, mu, theta, joins: mu * (1 - _wary_law(lam, mu, theta, [1, *joins[1:]])[0]),
        ),
    ],
    hints=[
        "Write the two lists of rates first. The chain has len(joins) + 1 states.",
        "In which states are calls being finished, and at what rate?",
        "The births are λ × joins[n] and the deaths μ + nθ, for n from 0. Calls are finished at "
        "rate μ whenever the desk is not empty.",
    ],
    meaning="What is offered and not served is lost, so you also have the losses of both kinds.",
    reasoning="Finished calls occur at rate μ in every state but 0, so their long-run rate is "
    "μ(1 − p₀). Hang-ups and refusals enter only through p₀.",
)


def _costs(
    lam: float,
    mu: float,
    fast: float,
    theta: float,
    lines: int,
    wage: float,
    loss: float,
    flaw: str = "",
) -> np.ndarray:
    """The hourly cost of each threshold from 1 to lines + 1."""
    present, costs = np.arange(1, lines + 1), []
    for threshold in range(1, lines + 2):
        helped = present >= threshold
        hangups = theta * (present - 1)
        p = birth_death_stationary([lam] * lines, np.where(helped, fast, mu) + hangups)[1:]
        lost = p @ hangups + (0 if flaw == "no busy tone" else lam * p[-1])
        paid = helped.any() if flaw == "full wage" else p @ helped
        costs.append(wage * paid + loss * lost)
    return np.array(costs)


def _cheapest(flaw: str = "", shift: int = 0) -> Callable[..., int]:
    return lambda *desk: int(_costs(*desk, flaw=flaw).argmin()) + 1 + shift  # type: ignore[misc]


def _threshold_objection(threshold: float, best: int, **desk: float) -> str | None:
    if threshold == best:
        return None
    costs = _costs(*desk.values())  # type: ignore[arg-type]
    if threshold not in range(1, len(costs) + 1):
        return f"The threshold should be a whole number from 1 to {len(costs)}."
    cost = costs[int(threshold) - 1]
    if cost > costs.min() * (1 + 1e-6):
        return f"That costs {cost:.6g} dollars an hour, and {costs.min():.6g} is possible."
    return None


def _shift(rng: np.random.Generator) -> Case:
    lam, mu, gain, theta, lines, loss = rng.integers([12, 8, 5, 2, 4, 4], [22, 14, 14, 7, 8, 12])
    return case(
        arrival_rate=int(lam),
        service_rate=int(mu),
        helped_rate=int(mu + gain),
        hangup_rate=int(theta),
        lines=int(lines),
        wage=int(gain * loss * rng.uniform(0.45, 0.8)),
        loss=int(loss),
    )


_DESK = case(
    arrival_rate=15, service_rate=12, helped_rate=24, hangup_rate=6, lines=8, wage=40, loss=5
)

backup = Exercise(
    "05-birth-death/backup",
    reference=_cheapest(),
    compare=Verify(_threshold_objection),
    allows=[birth_death_stationary],
    groups=[
        Cases(
            "help is worth it sometimes",
            [
                _DESK,
                case(**{**_DESK, "hangup_rate": 1, "lines": 4, "wage": 30}),
                case(
                    arrival_rate=2.75,
                    service_rate=1.5,
                    helped_rate=4.75,
                    hangup_rate=1.5,
                    lines=6,
                    wage=4.5,
                    loss=1.5,
                ),
            ],
            _shift,
            count=3,
            weight=4,
        ),
        Edge(
            "help is always, or never, worth it",
            [
                case(**{**_DESK, "lines": lines, "wage": wage})
                for lines, wage in ((4, 5), (11, 100), (2, 100))
            ],
        ),
    ],
    mistakes=[
        Mistake(
            "losses-only",
            "Calling for help at once loses the fewest calls, but the colleague's time has a "
            "price too.",
            lambda lam, mu, fast, theta, lines, wage, loss: 1,
        ),
        Mistake(
            "threshold-off-by-one",
            "Your threshold is one too low. Help comes with k or more present, counting the one "
            "who is talking, and a list of costs for k = 1, 2, … starts at index 0.",
            _cheapest(shift=-1),
        ),
        Mistake(
            "never-not-tried",
            "Your search stops at `lines`. One more threshold, `lines + 1`, means never calling "
            "for help.",
            lambda *desk: int(_costs(*desk)[:-1].argmin()) + 1,
        ),
        Mistake(
            "busy-tone-forgotten",
            "You count the callers who hang up. Those who find every line taken are lost too.",
            _cheapest("no busy tone"),
        ),
        Mistake(
            "wage-all-the-time",
            "Help comes out too dear. The wage is due only for the share of the hour spent in "
            "the states where calls end at `helped_rate`.",
            _cheapest("full wage"),
        ),
        Mistake(
            "costs-rounded",
            "You round the costs before comparing them. Rules that differ only when the desk is "
            "crowded then seem to tie.",
            lambda *desk: int(_costs(*desk).round(2).argmin()) + 1,
        ),
    ],
    hints=[
        "Each threshold is a chain of its own. Write a helper that gives the cost of one.",
        "In state n, calls finish at `helped_rate` if n ≥ k and otherwise at `service_rate`. "
        "Hang-ups add (n − 1)θ to the death rate.",
        "Lost calls an hour are λ less the throughput. The wage is paid for a share P(N ≥ k) of "
        "the time. Try each k from 1 to `lines` + 1.",
    ],
    meaning="A rule that reacts to the queue is only another list of rates, so it is no harder "
    "to evaluate than a fixed staff.",
    reasoning="For each k, the product formula gives the distribution. The wage is weighted by "
    "the share of time at k or above, and every call that is offered but not finished costs "
    "`loss`.",
)
