"""Figures and explorers for lesson 10."""

import numpy as np
from matplotlib.figure import Figure

from queuecraft.explorers.kit import (
    BLUE,
    GREEN,
    GREY,
    INK,
    ORANGE,
    PURPLE,
    RED,
    SIMULATION,
    THEORY,
    Choice,
    Slider,
    Steps,
    explorer,
    picture,
)
from queuecraft.simulation import simulate_queue
from queuecraft.solvers.general import (
    Exponential,
    fit_two_moments,
    mg1,
    mg1_priority,
    mg1_ps,
    mg1_spt,
    mg1_srpt,
)
from queuecraft.solvers.general.law import Law

_ARRIVALS = np.array([0, 1, 2, 4.5, 10.5, 12])
_SIZES = np.array([7, 3, 1, 2, 4, 0.5])
_RULES = ["FCFS", "LCFS", "LCFS-PR", "round robin", "PS", "SPT", "SRPT"]
_LOOKS = {"FCFS": (RED, "-"), "PS": (BLUE, "--"), "SPT": (PURPLE, "-."), "SRPT": (GREEN, "-")}
_TICK = 0.25  # every arrival, size and quantum of the timeline is a multiple of it


def _speeds(rule: str, quantum: float, departures: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The times at which anything may change, and each customer's speed between them."""
    times = np.union1d(np.arange(0, _SIZES.sum() + _TICK, _TICK), departures.round(9))
    middles = (times[:-1] + times[1:]) / 2
    present = (_ARRIVALS[:, None] < middles) & (middles < departures[:, None])
    if rule == "PS":
        return times, present / present.sum(axis=0)
    speeds, left = np.zeros(present.shape), _SIZES.copy()
    line: list[int] = []
    served, turn = -1, 0.0
    for step, now in enumerate(times[:-1]):
        if served >= 0 and (not left[served] or (rule == "round robin" and turn >= quantum)):
            line.remove(served)
            line += [served] if left[served] else []
            served = -1
        line += np.flatnonzero(now == _ARRIVALS).tolist()
        if served < 0 or rule in ("LCFS-PR", "SRPT"):
            newest = line[-1] if rule.startswith("LCFS") else line[0]
            served, turn = min(line, key=lambda k: left[k]) if "PT" in rule else newest, 0.0
        speeds[served, step] = 1
        left[served] -= _TICK
        turn += _TICK
    return times, speeds


@explorer(
    "Who is served when under each discipline, and the work present, split by customer",
    rule=Choice("Discipline", _RULES),
    quantum=Steps("Round robin's quantum (min)", [0.25, 0.5, 1, 2, 4, 8], 1),
)
def timeline(figure: Figure, rule: str, quantum: float) -> str:
    turn = quantum if rule == "round robin" else None
    run = simulate_queue(_ARRIVALS, _SIZES, discipline=rule.lower().replace(" ", "-"), quantum=turn)
    times, speeds = _speeds(rule, quantum, run.departure)
    colours = [BLUE, ORANGE, GREEN, RED, PURPLE, GREY]
    rows, work = figure.subplots(1, 2)
    rows.hlines(range(6), _ARRIVALS, run.departure, colors=INK, linewidth=0.8, zorder=0)
    edges = np.repeat(times, 2)[1:-1]
    for k, colour in enumerate(colours):
        half = 0.38 * np.repeat(speeds[k], 2)
        rows.fill_between(edges, k - half, k + half, color=colour, linewidth=0)
    rows.set(xlim=(0, 18), ylim=(5.6, -0.6), title="Line: present. Bar: served, at that speed")
    rows.set(xlabel="time (min)", ylabel="customer", xticks=range(0, 19, 3))

    done = np.cumsum(speeds * np.diff(times), axis=1)
    ends = np.stack([done - speeds * np.diff(times), done], axis=2).reshape(6, -1)
    left = (_SIZES[:, None] - ends) * np.repeat(_ARRIVALS[:, None] <= times[:-1], 2, axis=1)
    work.stackplot(edges, left, colors=colours, linewidth=0)
    work.plot(edges, left.sum(axis=0), color=INK, linewidth=1.2)
    work.set(xlim=(0, 18), ylim=(0, 10), title="The work present, and whose it is")
    work.set(xlabel="time (min)", ylabel="work left (min)", xticks=range(0, 19, 3))
    return (
        f"Under {rule} the mean response is {run.response.mean():.2f} minutes, and the last "
        f"customer leaves at {run.departure.max():.1f}."
    )


@picture("The number present, and the tail of the wait, under three blind orders")
def blind_orders(figure: Figure) -> None:
    numbers, tails = figure.subplots(1, 2)
    times, states = np.linspace(0, 60, 121), np.arange(13)
    numbers.bar(states, 0.2 * 0.8**states, color=GREY, alpha=0.35, label="(1 − ρ) ρⁿ")
    orders = [("FCFS", RED, "o", "-"), ("random", BLUE, "x", "--"), ("LCFS", GREEN, "+", "-.")]
    for name, colour, marker, dashes in orders:
        rng = np.random.default_rng(1)
        laws = Exponential(0.8), Exponential(1)
        run = simulate_queue(*laws, 120_000, rng=rng, discipline=name.lower())
        numbers.plot(states, run.occupancy()[:13], marker, color=colour, mfc="none", label=name)
        shares = 1 - np.searchsorted(np.sort(run.wait), times, "right") / len(run.wait)
        label = f"{name}: mean {run.wait.mean():.1f}"
        tails.plot(times, shares, dashes, color=colour, label=label)
    numbers.set(title="Simulated M/M/1 at ρ = 0.8: the same crowd", xticks=states[::2])
    numbers.set(xlabel="number present, n", ylabel="share of time")
    tails.set(yscale="log", xlim=(0, 60), ylim=(1e-3, 1), title="Very different luck")
    tails.set(xlabel="t (mean sizes)", ylabel="share who wait longer than t")
    numbers.legend()
    tails.legend(loc="upper right")


@explorer(
    "The waits that two classes can have, and the overall mean wait under each order",
    share=Slider("Class 0's share of the load", 0.08, 0.92, 0.04, 0.36),
    ratio=Steps("Class 1's size ÷ class 0's", [0.25, 0.5, 1, 2, 4, 8, 16], 16),
)
def trade(figure: Figure, share: float, ratio: float) -> str:
    loads, means = 5 / 6 * np.array([share, 1 - share]), np.array([1, ratio])
    rates, laws = loads / means, [Exponential(1 / mean) for mean in means]
    fcfs = loads @ means / (1 - loads.sum())
    points = {
        "class 0 first": mg1_priority(rates, laws).mean_wait / fcfs,
        "FCFS": np.ones(2),
        "class 1 first": mg1_priority(rates[::-1], laws[::-1]).mean_wait[::-1] / fcfs,
    }
    overall = [rates @ waits / rates.sum() for waits in points.values()]
    colours = [GREEN, INK, RED]
    line, bars = figure.subplots(1, 2)
    line.plot(*np.transpose(list(points.values())), color=THEORY, label="conservation law")
    for (name, waits), colour, marker in zip(points.items(), colours, "^os", strict=True):
        line.plot(*waits, marker, color=colour, markersize=8, label=name)
    line.set(xlim=(0, 4.5), ylim=(0, 4.5), title="What each class can get, at ρ = 5/6")
    line.set(xlabel="class 0's mean wait ÷ FCFS wait", ylabel="class 1's mean wait ÷ FCFS wait")
    line.legend(loc="upper right", edgecolor=GREY)
    bars.bar_label(bars.bar(list(points), overall, color=colours, width=0.6), fmt="%.2f")
    bars.set(xlim=(-0.6, 2.6), ylim=(0, 3), title="Averaged over all customers")
    bars.set(xlabel="order of service", ylabel="mean wait ÷ FCFS wait")
    first, second = points["class 0 first"]
    return (
        f"Class 0 is {rates[0] / rates.sum():.0%} of the customers. Going first cuts its wait by "
        f"{1 - first:.0%}, and adds {second - 1:.0%} to that of class 1."
    )


def _by_size(load: float, law: Law, sizes: np.ndarray) -> dict[str, tuple[np.ndarray, float]]:
    """Each discipline's mean response at these sizes, and over all sizes. The mean size is 1."""
    fcfs = mg1(load, law)
    curves = {"FCFS": (fcfs.mean_wait + sizes, fcfs.mean_response)}
    for name, solve in ("PS", mg1_ps), ("SPT", mg1_spt), ("SRPT", mg1_srpt):
        queue = solve(load, law)
        curves[name] = queue.response_given(sizes), queue.mean_response
    return curves


@picture("Mean response time by size under five disciplines, exact and simulated", (8.6, 3.6))
def response_by_size(figure: Figure) -> None:
    axes, law = figure.subplots(), fit_two_moments(1, 4)
    sizes, edges = np.geomspace(0.05, 20, 100), np.geomspace(0.05, 20, 15)
    for name, (curve, _) in _by_size(0.7, law, sizes).items():
        colour, dashes = _LOOKS[name]
        axes.plot(sizes, curve, dashes, color=colour, label=name.replace("PS", "PS and LCFS-PR"))
    for name in [*_LOOKS, "LCFS-PR"]:
        rng = np.random.default_rng(10)
        run = simulate_queue(Exponential(0.7), law, 80_000, rng=rng, discipline=name.lower())
        counts, size, response = (
            np.histogram(run.size, edges, weights=w)[0] for w in (None, run.size, run.response)
        )
        marker = "x" if name == "LCFS-PR" else "o"
        label = {"FCFS": "simulation", "LCFS-PR": "simulation of LCFS-PR"}.get(name)
        colour = INK if name == "LCFS-PR" else SIMULATION
        axes.plot(size / counts, response / counts, marker, color=colour, ms=4, label=label)
    axes.set(xscale="log", yscale="log", title="ρ = 0.7, and sizes of mean 1 and SCV 4")
    axes.set(xlabel="size x", ylabel="mean response time at size x")
    axes.legend(loc="lower right", ncols=2)


@explorer(
    "Mean slowdown by size under four disciplines, and their mean response times",
    load=Slider("Utilization ρ", 0.3, 0.95, 0.05, 0.8),
    scv=Steps("SCV of the sizes", [0.25, 0.5, 1, 2, 4, 8, 16], 4),
)
def slowdown(figure: Figure, load: float, scv: float) -> str:
    law = fit_two_moments(1, scv)
    sizes = np.geomspace(0.003, 200, 240)
    ranks = 100 * law.cdf(sizes)
    curves = _by_size(load, law, sizes)
    lines, bars = figure.subplots(1, 2, width_ratios=[3, 2])
    shown = ranks < 99.99
    for name, (curve, _) in curves.items():
        colour, dashes = _LOOKS[name]
        lines.plot(ranks[shown], np.log10(curve / sizes)[shown], dashes, color=colour, label=name)
    lines.set(xlim=(0, 101), ylim=(-0.1, 3.7), title="Who is slowed, and by how much")
    lines.set_yticks(range(4), ["1", "10", "100", "1,000"])
    lines.set(xlabel="percentile of size", ylabel="mean slowdown")
    lines.legend(loc="upper right", ncols=4, columnspacing=1)
    means = [mean for _, mean in curves.values()]
    drawn = bars.bar(list(curves), np.log10(means), color=[_LOOKS[name][0] for name in curves])
    bars.bar_label(drawn, [f"{mean:.1f}" for mean in means])
    bars.set(xlim=(-0.6, 3.6), ylim=(0, 2.5), title="Over all customers")
    bars.set_yticks(range(3), ["1", "10", "100"])
    bars.set(xlabel="discipline", ylabel="mean response (mean sizes)")
    worse = curves["SRPT"][0] > curves["PS"][0]
    share = -np.diff(law.tail(sizes)) @ worse[1:]
    if not worse.any():
        return "Every size does at least as well under SRPT as under PS."
    amount = f"About {share:.1%}" if share >= 0.001 else "Under 0.1%"
    return f"{amount} of customers have a size that does worse under SRPT than under PS."


@picture("Simulations with a cost of switching, with guessed sizes, and with bursty arrivals")
def small_print(figure: Figure) -> None:
    rng, count, law = np.random.default_rng(10), 30_000, fit_two_moments(1, 4)
    arrivals, sizes = np.cumsum(rng.exponential(1 / 0.7, count)), law.sample(rng, count)
    sizes /= sizes.mean()
    switching, guessing, bursts = figure.subplots(1, 3, sharey=True)

    def response(times: np.ndarray, work: np.ndarray, **rule: object) -> float:
        return float(simulate_queue(times, work, **rule).response.mean())  # type: ignore[arg-type]

    quanta, cost = [0.2, 0.4, 1, 3, 10], 0.05
    delays = [
        response(
            arrivals, sizes + cost * np.ceil(sizes / q), discipline="round-robin", quantum=q + cost
        )
        for q in quanta
    ]
    switching.plot(quanta, delays, "o-", color=SIMULATION, label="round robin")
    switching.set(xscale="log", xlabel="quantum", title=f"Each turn costs {cost}")
    switching.set_xticks([0.2, 1, 3, 10], ["0.2", "1", "3", "10"])
    switching.set(ylabel="simulated mean response", ylim=(0, 14))

    factors, errors = [1, 2, 4, 8, 16], rng.standard_normal(count)
    guesses = (np.argsort(np.argsort(sizes * factor**errors)) * 50 // count for factor in factors)
    delays = [response(arrivals, sizes, discipline="priority", classes=g) for g in guesses]
    guessing.plot(factors, delays, "o-", color=SIMULATION, label="SPT on guesses")
    guessing.axhline(response(arrivals, sizes), color=RED, linewidth=1.2, label="FCFS")
    guessing.set(xscale="log", xlabel="typical factor of error", title="Sizes are guessed")
    guessing.set_xticks(factors, map(str, factors))

    scvs, bursty = [0, 1, 2, 4, 8], np.cumsum(fit_two_moments(1 / 0.7, 6).sample(rng, count))
    bursty *= count / 0.7 / bursty[-1]
    samples = (fit_two_moments(1, scv).sample(rng, count) for scv in scvs)
    delays = [response(bursty, work / work.mean(), discipline="ps") for work in samples]
    bursts.plot(scvs, delays, "o-", color=SIMULATION, label="PS, gaps of SCV 6")
    bursts.set(xlabel="SCV of the sizes", title="Arrivals are bursty")
    for axes in switching, bursts:
        axes.axhline(1 / 0.3, linestyle="--", color=THEORY, linewidth=1.2, label="PS formula")
    for axes in switching, guessing, bursts:
        axes.minorticks_off()
        axes.legend(loc="lower left")
