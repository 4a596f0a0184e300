"""Lesson 05: the laws of a chain that is given by its rates."""

from collections.abc import Callable

import numpy as np
from scipy.linalg import expm

from queuecraft.checking import Cases, Close, Edge, Exercise, Mistake, Statistical, case
from queuecraft.checking.cases import Case
from queuecraft.simulation import occupancy, sample_birth_death
from queuecraft.solvers.chains import birth_death_generator, birth_death_stationary, ctmc_transient

Rates = list[float]


def _chain(rng: np.random.Generator) -> Case:
    births, deaths = rng.integers(1, 10, (2, rng.integers(2, 7))).tolist()
    return case(birth_rates=births, death_rates=deaths)


def _shares(weights: np.ndarray) -> np.ndarray:
    return weights / weights.sum()


def _weights(births: Rates, deaths: Rates) -> np.ndarray:
    return np.append(1, np.cumprod(np.divide(births, deaths)))


def _off_by_one(births: Rates, deaths: Rates) -> Rates:
    weights = [1.0]
    for n in range(len(births)):
        weights.append(weights[-1] * births[n] / deaths[n - 1])
    return [weight / sum(weights) for weight in weights]


_SMALL = case(birth_rates=[6, 2], death_rates=[3, 4])
_SLOW = case(birth_rates=[1.5, 0.5, 2.75], death_rates=[2.5, 1.25, 3.5])
_UPSIDE_DOWN = Mistake(
    "ratio-upside-down",
    "In your distribution, fast births make the higher state rarer. Solve the cut equation again.",
    lambda births, deaths: birth_death_stationary(deaths, births),
)

law = Exercise(
    "05-birth-death/law",
    reference=birth_death_stationary,
    compare=Close(atol=1e-7),
    groups=[
        Cases("short chains", [_SMALL, _SLOW], _chain, count=6),
        Edge(
            "a birth rate of 0, or twenty lines",
            [
                case(birth_rates=[3, 0, 5], death_rates=[1, 2, 4]),
                case(birth_rates=[15] * 20, death_rates=list(range(12, 132, 6))),
            ],
        ),
    ],
    mistakes=[
        Mistake(
            "death-rates-off-by-one",
            "Each birth rate is paired with the death rate of the wrong cut. `death_rates[n]` is "
            "already the rate out of state n + 1.",
            _off_by_one,
        ),
        _UPSIDE_DOWN,
        Mistake(
            "state-0-left-out",
            "Your shares add up to more than 1. The empty state has a weight too.",
            lambda births, deaths: _weights(births, deaths) / _weights(births, deaths)[1:].sum(),
        ),
        Mistake(
            "not-normalised",
            "These are the weights, each relative to state 0. Shares of time add up to 1.",
            _weights,
        ),
        Mistake(
            "ratios-not-multiplied",
            "A cut compares a state with its neighbour, and you compare each with state 0.",
            lambda births, deaths: _shares(np.append(1, np.divide(births, deaths))),
        ),
        Mistake(
            "shares-of-jumps",
            "These are the shares of the visits to each state. Shares of time also depend on how "
            "long a visit lasts, and the weights already allow for that.",
            lambda births, deaths: _shares(
                _weights(births, deaths) * np.add([*births, 0], [0, *deaths])
            ),
        ),
        Mistake(
            "integer-products",
            "Your products of whole rates pass the largest integer that numpy can hold, about 9 × "
            "10¹⁸, and wrap round without a warning. The ratios themselves are modest.",
            lambda births, deaths: _shares(np.append(1, np.cumprod(births) / np.cumprod(deaths))),
        ),
    ],
    hints=[
        "Give state 0 the weight 1. What weight does the first cut then give to state 1?",
        "Each weight is the last one times `birth_rates[n] / death_rates[n]`. Divide by the total.",
    ],
    meaning="With the right two lists, this function solves every queue in lessons 06 to 08 that "
    "has a top state.",
    reasoning="Each cut fixes the ratio of two neighbours. Multiplying the ratios gives every "
    "state relative to state 0, and dividing by the total turns weights into shares.",
)


def _naive(births: Rates, deaths: Rates) -> Rates:
    weights = [1.0]
    for birth, death in zip(births, deaths, strict=True):
        weights.append(weights[-1] * birth / death)
    total = sum(weights)
    return [weight / total for weight in weights]


def _rescaled(births: Rates, deaths: Rates) -> np.ndarray:
    weights = np.ones(len(births) + 1)
    for n, ratio in enumerate(np.divide(births, deaths)):
        weights[n + 1] = weights[n] * ratio
        weights[: n + 2] /= weights[: n + 2].max()
    return _shares(weights)


long_law = Exercise(
    "05-birth-death/long-law",
    reference=birth_death_stationary,
    compare=Close(atol=1e-7),
    groups=[
        Cases(
            "weights that overflow",
            [
                case(birth_rates=[3] * 700, death_rates=[1] * 700),
                # The largest weight is in the middle, out of range of both ends.
                case(
                    birth_rates=[10_000] * 170 + [1] * 170, death_rates=[1] * 170 + [10_000] * 170
                ),
                _SLOW,
            ],
            lambda rng: case(
                birth_rates=[int(rng.integers(760, 900))] * 900, death_rates=list(range(1, 901))
            ),
            count=2,
        ),
        Edge(
            "weights that vanish and recover",
            [case(birth_rates=[1] * 200 + [10_000] * 210, death_rates=[100] * 410)],
        ),
    ],
    mistakes=[
        Mistake(
            "overflow",
            "A weight passed the largest float and became `inf`, and `inf / inf` is `nan`. The "
            "weights must be scaled down, by the largest of them, before they are ever formed.",
            _naive,
            lambda got, **_: bool(np.isnan(got).any()),
        ),
        Mistake(
            "underflow",
            "A weight became too small for a float and was rounded to 0. No later factor can "
            "bring it back, so the states beyond it were lost.",
            _rescaled,
        ),
        Mistake(
            "not-normalised",
            "Your largest weight is 1. It is their sum that must be.",
            lambda births, deaths: (p := birth_death_stationary(births, deaths)) / p.max(),
        ),
        _UPSIDE_DOWN,
        Mistake(
            "logarithms-added",
            "You divide the weights by their product, not by their sum. The logarithm of a sum is "
            "not the sum of the logarithms.",
            lambda births, deaths: np.exp(
                (logs := np.append(0, np.cumsum(np.log(births) - np.log(deaths)))) - logs.sum()
            ),
        ),
    ],
    hints=[
        "The logarithm of 3 to the power 700 is only 769. Products become sums.",
        "Dividing all weights by one number changes nothing. Which number makes them all safe?",
        "Add up the logarithms of the ratios, subtract the largest result from all of them, and "
        "only then take `np.exp` and normalise.",
    ],
    meaning="Any distribution known up to a constant can be computed this way, those of networks "
    "included.",
    reasoning="Logarithms of the weights stay small. Subtracting the largest makes the biggest "
    "weight 1, so nothing overflows, and whatever underflows was negligible beside it.",
)


def _counts_visits(births: Rates, deaths: Rates, horizon: float, rng: np.random.Generator) -> Rates:
    ups, downs = [*births, 0], [0, *deaths]
    visits, state, now = [0] * len(ups), 0, 0.0
    while now < horizon:
        visits[state] += 1
        now += rng.exponential(1 / (ups[state] + downs[state]))
        state += 1 if rng.random() * (ups[state] + downs[state]) < ups[state] else -1
    return [count / sum(visits) for count in visits]


def _walker(flaw: str) -> Callable[..., np.ndarray]:
    """A simulator with the one named flaw."""

    def walk(births: Rates, deaths: Rates, horizon: float, rng: np.random.Generator) -> np.ndarray:
        ups, downs = [*births, 0], [0, *deaths]
        spent, state, now = np.zeros(len(ups)), 0, 0.0
        while now < horizon:
            total = ups[state] + downs[state]
            after = state + (1 if rng.random() * total < ups[state] else -1)
            rate = {
                "scale": 1 / total,
                "one arrow": ups[state] if after > state else downs[state],
                "next rate": ups[after] + downs[after],
            }.get(flaw, total)
            stay = (1 if flaw == "mean" else rng.exponential()) / rate
            counted = stay if flaw in ("overrun", "stretch") else min(stay, horizon - now)
            spent[after if flaw == "late" else state] += counted
            state, now = after, now + stay
        return spent / (now if flaw == "stretch" else horizon)

    return walk


def _simulated(
    births: Rates, deaths: Rates, horizon: float, rng: np.random.Generator
) -> np.ndarray:
    shares = occupancy(*sample_birth_death(births, deaths, 0, horizon, rng=rng))
    return np.append(shares, np.zeros(len(births) + 1 - len(shares)))


def _share_of(state: int) -> dict[str, Callable[[np.ndarray], float]]:
    return {f"share of time in state {state}": lambda shares: shares[state]}


# A climb visits each state once, so its shares show the single stays, and with them their law.
_CLIMB_STATISTICS: dict[str, Callable[[np.ndarray], object]] = {
    "sum of the shares": np.sum,
    "share of time in the top state": lambda shares: shares[-1],
    "share of time in the states 1, 3, 5, …": lambda shares: shares[1::2].sum(),
    "number of the states 0, 2, 4, … with a share below 0.002": lambda shares: np.sum(
        shares[::2] < 0.002
    ),
    "share of runs that were never in state 0": lambda shares: shares[0] == 0,
}


simulate = Exercise(
    "05-birth-death/simulate",
    reference=_simulated,
    allows=[occupancy],  # an earlier lesson's, and not what is asked
    groups=[
        Statistical(
            "a long run",
            case(birth_rates=[0.75, 6, 1.5], death_rates=[1.5, 4.5, 9], horizon=60),
            _share_of(0) | _share_of(1) | _share_of(2) | _share_of(3),
        ),
        Statistical(
            "a climb that ends in the middle of a long stay",
            case(birth_rates=[60, 240] * 50, death_rates=[0.001] * 99 + [0.1], horizon=2.5),
            _CLIMB_STATISTICS,
            weight=1,
        ),
    ],
    mistakes=[
        Mistake(
            "visits-for-time",
            "You count visits. A state that is left quickly can have many visits and little time.",
            _counts_visits,
        ),
        Mistake(
            "rate-as-scale",
            "Your chain lingers where its rates are high. `rng.exponential` takes a mean.",
            _walker("scale"),
        ),
        Mistake(
            "time-to-next-state",
            "Each stay is credited to the state that the chain jumps to, not the one it was in.",
            _walker("late"),
        ),
        Mistake(
            "past-the-horizon",
            "Your shares add up to more than 1: the last stay is counted beyond the horizon.",
            _walker("overrun"),
        ),
        Mistake(
            "run-stretched",
            "Your run goes on until the last stay is over, which favours states with long stays.",
            _walker("stretch"),
        ),
        Mistake(
            "one-arrows-rate",
            "You choose the jump first, and then wait at the rate of that arrow alone. Both "
            "clocks run during a stay, so it ends at the sum of the two rates.",
            _walker("one arrow"),
        ),
        Mistake(
            "next-states-rate",
            "Each of your stays is drawn at the rate of the state that comes next. How long the "
            "chain stays depends on the state that it is in.",
            _walker("next rate"),
        ),
        Mistake(
            "mean-stay",
            "Each of your stays lasts exactly its mean. A stay is random, and exponential.",
            _walker("mean"),
        ),
        Mistake(
            "death-rates-off-by-one",
            "Your chain leaves state n at the rate `death_rates[n]`. That entry is for the arrow "
            "from n + 1 down to n.",
            lambda births, deaths, horizon, rng: _walker("")(
                births, [*deaths[1:], deaths[-1]], horizon, rng
            ),
        ),
    ],
    hints=[
        "Pad the lists, so that every state has a rate up and a rate down, one of them perhaps 0.",
        "In each round, draw the length of the stay, add it to the state's total, then jump.",
        "With total = up + down, the stay is `rng.exponential(1 / total)`, cut to the time left. "
        "Go up if `rng.random() < up / total`. At the end, divide the totals by the horizon.",
    ],
    meaning="Your loop knows nothing of cuts or products, so it is an independent test of them.",
    reasoning="The first of two exponential clocks rings at the sum of their rates, and is the "
    "birth with probability up/(up + down). Only the part of a stay before the horizon counts.",
)


def _law_at(births: Rates, deaths: Rates, start: int, time: float) -> np.ndarray:
    initial = np.eye(len(births) + 1)[start]
    return ctmc_transient(birth_death_generator(births, deaths), initial, time)


def _entrywise(births: Rates, deaths: Rates, start: int, time: float) -> np.ndarray:
    moves = np.diag(births, 1) + np.diag(deaths, -1)
    return np.exp((moves - np.diag(moves.sum(axis=1))) * time)[start]


def _short_series(births: Rates, deaths: Rates, start: int, time: float) -> np.ndarray:
    step = birth_death_generator(births, deaths) * time
    term = total = np.eye(len(step))[start]
    for power in range(1, 60):
        term = term @ step / power
        total = total + term
    return total


def _last_diagonal_missing(births: Rates, deaths: Rates, start: int, time: float) -> np.ndarray:
    generator = birth_death_generator(births, deaths)
    generator[-1, -1] = 0
    return expm(generator * time)[start]


transient = Exercise(
    "05-birth-death/transient",
    reference=_law_at,
    compare=Close(atol=2e-3),
    allows=[ctmc_transient],  # an earlier lesson's, and not what is asked
    groups=[
        Cases(
            "chains on their way to equilibrium",
            [
                case(**_SMALL, start=0, time=0.2),
                case(**_SMALL, start=2, time=0.1),
                case(**_SLOW, start=1, time=0.6),
            ],
            lambda rng: case(
                **_chain(rng), start=int(rng.integers(3)), time=int(rng.integers(1, 8)) / 20
            ),
            count=4,
        ),
        Edge("no time has passed", [case(**_SMALL, start=1, time=0)]),
        Edge("pure death", [case(birth_rates=[0, 0, 0], death_rates=[1, 2, 3], start=3, time=0.5)]),
        Edge("a long time", [case(**_SMALL, start=0, time=5)]),
    ],
    mistakes=[
        Mistake(
            "entrywise-exponential",
            "`np.exp` takes the exponential of each entry by itself. That is not the matrix "
            "exponential, which is a series of matrix products.",
            _entrywise,
        ),
        Mistake(
            "column-for-row",
            "You have the chance of reaching `start` from each state. A distribution is a row "
            "vector, and multiplies the matrix from the left.",
            lambda births, deaths, start, t: expm(birth_death_generator(births, deaths) * t)[
                :, start
            ],
        ),
        Mistake(
            "no-diagonal",
            "Probability flows into your states and never out of them. Look at the diagonal.",
            lambda births, deaths, start, t: expm((np.diag(births, 1) + np.diag(deaths, -1)) * t)[
                start
            ],
        ),
        Mistake(
            "stationary-for-transient",
            "That is the long-run distribution. After so short a time the start still matters.",
            lambda births, deaths, start, t: birth_death_stationary(births, deaths),
        ),
        Mistake(
            "long-time-in-one-stride",
            "Over a long time your numbers stop being probabilities. A series or a step that "
            "suits a short time blows up when rate × time is large. Cover the time in short "
            "pieces.",
            _short_series,
            symptom=lambda got, time, **_: time > 1 and not (abs(got - 0.5) <= 0.5).all(),
        ),
        Mistake(
            "top-state-never-left",
            "The last row of your Q does not add up to 0: its diagonal entry is missing. There is "
            "one more state than there are cuts.",
            _last_diagonal_missing,
        ),
    ],
    hints=[
        "Build Q first, and check that each row adds up to 0.",
        "Cut n puts `birth_rates[n]` at Q[n, n + 1] and `death_rates[n]` at Q[n + 1, n].",
        "The starting distribution is 1 at `start` and 0 elsewhere, so it picks a row of "
        "`expm(Q * time)`.",
    ],
    meaning="Try a long time: whatever the start, you get the product formula back.",
    reasoning="The births stand above the diagonal of Q and the deaths below it, and the diagonal "
    "makes each row add up to 0. Row `start` of the matrix exponential solves p′ = pQ.",
)
