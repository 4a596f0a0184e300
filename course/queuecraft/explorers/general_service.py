"""Figures and explorers for lesson 09."""

import numpy as np
from matplotlib.figure import Figure

from queuecraft.explorers.kit import (
    GREEN,
    GREY,
    INK,
    PURPLE,
    RED,
    SIMULATION,
    SKY,
    THEORY,
    Slider,
    Steps,
    blank,
    draw_arrow,
    draw_graph,
    explorer,
    note,
    picture,
    plot_shares,
)
from queuecraft.simulation import simulate_queue
from queuecraft.solvers.general import (
    Exponential,
    fit_two_moments,
    gm1,
    kingman,
    kingman_bound,
    mg1,
)

MINUTES = 5  # the help desk's mean service time
SCVS = [0, 0.25, 0.5, 1, 2, 4, 8]


@picture("The time left of the job in service: one triangle for each job", size=(8.6, 2.8))
def sawtooth(figure: Figure) -> None:
    axes, end = figure.subplots(), 60
    run = simulate_queue([1, 5, 6, 12, 17, 25, 31, 40, 53, 57], [2, 2, 2, 32, 2, 2, 2, 2, 2, 2])
    for start, size in zip(run.start, run.size, strict=True):
        axes.fill([start, start, start + size], [0, size, 0], facecolor=SKY, edgecolor=THEORY)
    mean = (run.size**2 / 2).sum() / end
    axes.axhline(mean, color=RED, linestyle="--", label="mean height over this hour")
    axes.plot(run.arrival, np.full(10, -1.5), "^", color=INK, markersize=5, label="an arrival")
    axes.text(20, 12, "area S² / 2", ha="center")
    axes.set(xlim=(0, end), ylim=(-3, 34), title="An hour at the desk: nine short jobs, one long")
    axes.set(xlabel="time t (minutes)", ylabel="residual R(t) (minutes)")
    axes.legend(loc="upper right")


@explorer(
    "The waits of successive requests, and the mean wait against the SCV of the service times",
    load=Slider("Utilization ρ", 0.3, 0.85, 0.05, 0.7),
    scv=Steps("SCV of service times", SCVS, 1),
)
def variability(figure: Figure, load: float, scv: float, rng: np.random.Generator) -> str:
    rate, law, count = load / MINUTES, fit_two_moments(MINUTES, scv), 100_000
    arrivals = np.cumsum(rng.exponential(1 / rate, count))
    run = simulate_queue(arrivals, law.sample(rng, count))
    waits, means = figure.subplots(1, 2, width_ratios=[3, 2])

    some = run.wait[1000:1600]
    waits.fill_between(np.arange(len(some)), some, step="mid", color=SIMULATION, linewidth=0)
    waits.set(xlim=(0, 600), ylim=(0, 300), title="600 requests, with a mean service of 5 minutes")
    waits.set(xlabel="request, in order of arrival", ylabel="wait (minutes)")

    line = [mg1(rate, fit_two_moments(MINUTES, end)).mean_wait for end in (0, 8)]
    means.plot([0, 8], line, color=THEORY, label="Pollaczek-Khinchine")
    means.plot(scv, run.wait.mean(), "o", color=SIMULATION, markersize=8, label="simulation")
    means.set(xlim=(-0.3, 8.3), ylim=(0, 180), title="Over 100,000 requests")
    means.set(xlabel="SCV of service times", ylabel="mean wait Wq (minutes)")
    means.legend(loc="upper left")
    return (
        f"The formula gives {mg1(rate, law).mean_wait:.1f} minutes and this run "
        f"{run.wait.mean():.1f}. The longest job took {run.size.max():.0f} minutes."
    )


@picture("Waits when long jobs come in runs, and tails for two distributions with equal moments")
def beyond_two_moments(figure: Figure) -> None:
    order, tails = figure.subplots(1, 2)
    rng, rate, count = np.random.default_rng(9), 1 / 6, 600_000
    arrivals = np.cumsum(rng.exponential(1 / rate, count))
    desk = rng.choice([2.0, 32.0], count, p=[0.9, 0.1])
    smooth = fit_two_moments(MINUTES, 3.24)

    lengths = range(1, 6)
    waits = [simulate_queue(arrivals, np.repeat(desk[: count // n], n)).wait for n in lengths]
    order.plot(lengths, np.mean(waits, axis=1), "o", color=SIMULATION, label="simulation")
    order.axhline(mg1(rate, smooth).mean_wait, color=THEORY, label="Pollaczek-Khinchine")
    order.set(ylim=(0, None), xticks=lengths, title="The same mix of jobs, in another order")
    order.set(xlabel="jobs in a row that take the same time", ylabel="mean wait (minutes)")
    order.legend(loc="upper left")

    # A share p at a distance √((1 − p)/p) above the mean, in standard deviations, and the rest
    # at the reciprocal below it, keep both moments.
    times, deviation = np.linspace(0, 500, 26), smooth.variance**0.5
    for share, colour, marks in (0.1, GREEN, "o-"), (0.002, RED, "s-"):
        odds = ((1 - share) / share) ** 0.5
        short, long = MINUTES - deviation / odds, MINUTES + deviation * odds
        sizes = rng.permutation(np.where(np.arange(count) < share * count, long, short))
        wait = simulate_queue(arrivals, sizes).wait
        label = f"{short:.2g} minutes, or {long:.0f} for 1 in {1 / share:.0f}"
        tails.plot(times, [(wait > t).mean() for t in times], marks, c=colour, ms=3, label=label)
    tails.set(yscale="log", ylim=(1e-4, 1), title="The same mean wait, simulated")
    tails.set(xlabel="t (minutes)", ylabel="share who wait longer than t")
    tails.legend(loc="lower left")


@picture("Erlang, hyperexponential and Coxian distributions as phase diagrams", size=(8.6, 2.1))
def phase_diagrams(figure: Figure) -> None:
    series, parallel, coxian = figure.subplots(1, 3)
    titles = "Erlang, with k = 3", "Hyperexponential", "Coxian"
    for axes, title in zip(figure.axes, titles, strict=True):
        blank(axes, (-0.1, 4.7), (-1.3, 1.3)).set_title(title, loc="center")

    row = {n: (1.05 + 1.25 * n, 0.0) for n in range(3)}
    draw_graph(series, row, {(0, 1): "", (1, 2): ""}, dict.fromkeys(row, "3μ"), radius=0.35)
    draw_graph(coxian, row, {(0, 1): "q₀", (1, 2): "q₁"}, {0: "μ₀", 1: "μ₁", 2: "μ₂"}, radius=0.35)
    for axes in series, coxian:
        draw_arrow(axes, (0.1, 0), (0.7, 0))
        draw_arrow(axes, (3.9, 0), (4.5, 0))
    for n, label in enumerate(["1 − q₀", "1 − q₁"]):
        draw_arrow(coxian, (row[n][0], -0.35), (row[n][0], -1.15), label)

    draw_graph(parallel, {"μ₀": (2.3, 0.7), "μ₁": (2.3, -0.7)}, {}, radius=0.35)
    for side, label in (1, "α₀"), (-1, "α₁"):
        draw_arrow(parallel, (0.6, 0), (1.97, 0.58 * side), label, bend=0.01 * side)
        draw_arrow(parallel, (2.63, 0.58 * side), (4, 0.05 * side))


@explorer(
    "The density of a fitted service time, and the mean time left against the time spent",
    scv=Steps("SCV of service times", [0.05, 0.1, 0.25, 0.5, 1, 2, 4, 8], 0.5),
)
def ageing(figure: Figure, scv: float, rng: np.random.Generator) -> str:
    law, times = fit_two_moments(MINUTES, scv), np.linspace(0, 15, 151)
    draws = law.sample(rng, 100_000)
    density, left = figure.subplots(1, 2)

    counts, edges = np.histogram(draws, 30, (0, 15))
    heights = counts / len(draws) / np.diff(edges)
    density.stairs(heights, edges, fill=True, color=SIMULATION, label="simulation")
    density.plot(times, law.pdf(times), color=THEORY, label="formula")
    density.set(xlim=(0, 15), ylim=(0, 0.4), title="A mean of 5 minutes throughout")
    density.set(xlabel="service time (minutes)", ylabel="density")
    density.legend(loc="upper right")

    # The mean time left at age t is the area under the tail beyond t, over the tail at t.
    grid = np.append(times, np.geomspace(15.05, 1500, 1500))
    tail = law.tail(grid)
    areas = np.cumsum((np.diff(grid) * (tail[1:] + tail[:-1]) / 2)[::-1])[::-1]
    remaining = areas[: len(times)] / tail[: len(times)]
    left.axhline(MINUTES, color=GREY, linestyle=":", label="a new job")
    left.plot(times, remaining, color=THEORY, label="formula")
    ages = [age for age in range(0, 16, 2) if (draws > age).sum() >= 30]
    seen = [draws[draws > age].mean() - age for age in ages]
    left.plot(ages, seen, "o", color=SIMULATION, markersize=5, label="simulation")
    left.set(xlim=(-0.3, 15), yscale="log", ylim=(0.3, 150), title="What age says about a job")
    left.set_yticks([0.5, 1, 2, 5, 10, 20, 50], ["0.5", "1", "2", "5", "10", "20", "50"])
    left.minorticks_off()
    left.set(xlabel="time in service so far (minutes)", ylabel="mean time left (minutes)")
    left.legend(loc="upper left", ncols=3, columnspacing=1, handlelength=1.2)
    return f"After 10 minutes, the mean time left is {np.interp(10, times, remaining):.1f} minutes."


@explorer(
    "The two roots of the G/M/1 equation, and the number that arrivals find",
    load=Slider("Utilization ρ", 0.3, 1.1, 0.05, 0.7),
    scv=Steps("SCV of the gaps", SCVS, 0),
)
def root(figure: Figure, load: float, scv: float, rng: np.random.Generator) -> str:
    gaps, trials = fit_two_moments(1 / load, scv), np.linspace(0, 1, 60)
    equation, found = figure.subplots(1, 2)
    equation.plot([0, 1], [0, 1], color=GREY, linewidth=1, label="left side")
    equation.plot(trials, [gaps.laplace(1 - x) for x in trials], c=THEORY, label="right side")
    equation.plot(1, 1, "o", color=INK, fillstyle="none", label="the root at 1")
    equation.set(xlim=(0, 1.03), ylim=(0, 1.1), title="σ is where the two sides meet")
    equation.set(xlabel="trial value of σ", ylabel="value of each side")
    found.set(xlim=(-0.7, 10.7), ylim=(0, 1), title="What arrivals find")
    found.set(xlabel="number present, n", ylabel="probability")
    if load > 0.999:
        equation.legend(loc="upper left", ncols=2, columnspacing=1)
        note(found, "No root below 1,\nand no steady state")
        return "The curve stays above the diagonal all the way to 1: the queue is unstable."

    queue, states = gm1(gaps, 1), np.arange(11)
    equation.plot(queue.root, queue.root, "o", color=RED, label="our root")
    equation.legend(loc="upper left", ncols=2, columnspacing=1)
    run = simulate_queue(gaps, Exponential(1), 60_000, rng=rng)
    ahead = np.arange(len(run.arrival)) - np.searchsorted(run.departure, run.arrival, "right")
    shares = np.bincount(ahead, minlength=11)[:11] / len(ahead)
    plot_shares(found, shares)
    found.plot(states, (1 - queue.root) * queue.root**states, "o", c=THEORY, label="(1 − σ) σⁿ")
    found.plot(states, queue.pmf(states), "x", color=INK, label="time average, for comparison")
    found.legend(loc="upper right")
    return (
        f"σ = {queue.root:.3f}. In this run {np.mean(ahead > 0):.1%} of arrivals had to wait, "
        f"at a server with ρ = {load:.2f}."
    )


@picture("Simulated waits over Kingman's estimate, for independent and for clustered gaps")
def kingman_test(figure: Figure) -> None:
    independent, clustered = figure.subplots(1, 2)
    rng, count = np.random.default_rng(9), 1_000_000
    loads = np.array([0.2, 0.35, 0.5, 0.65, 0.8, 0.9])

    def draw(scv: float) -> np.ndarray:
        times = fit_two_moments(1, scv).sample(rng, count)
        return times / times.mean()

    def ratios(gaps: np.ndarray, sizes: np.ndarray, scvs: tuple[float, float]) -> list[float]:
        times = np.cumsum(gaps)
        return [
            simulate_queue(times / load, sizes).wait.mean() / kingman(load, 1, *scvs).mean_wait
            for load in loads
        ]

    for scvs, colour, marks in [
        ((0.25, 0.25), GREEN, "s-"),
        ((1, 4), PURPLE, "^-"),
        ((4, 1), SIMULATION, "o-"),
    ]:
        gaps, sizes = draw(scvs[0]), draw(scvs[1])
        heights, label = ratios(gaps, sizes, scvs), "Ca² = {}, Cs² = {}".format(*scvs)
        independent.plot(loads, heights, marks, color=colour, linewidth=1, label=label)
    independent.set(ylim=(0, 1.3), title="Independent gaps")

    in_order = np.sort(gaps.reshape(-1, 200)).ravel()
    bound = [kingman_bound(x, 1, 4, 1) / kingman(x, 1, 4, 1).mean_wait for x in loads]
    clustered.plot(loads, ratios(in_order, sizes, (4, 1)), "D-", color=RED, linewidth=1)
    clustered.lines[0].set_label("each 200 gaps sorted by length")
    clustered.plot(loads, bound, "--", color=INK, linewidth=1, label="Kingman's bound")
    clustered.plot(loads, heights, "o-", color=SIMULATION, linewidth=1, label="independent gaps")
    clustered.set(ylim=(0, 30), title="The same gaps, clustered (Ca² = 4, Cs² = 1)")
    for axes, place in (independent, "lower right"), (clustered, "upper right"):
        axes.axhline(1, color=THEORY, linewidth=1, zorder=0)
        axes.set(xlim=(0.1, 1), xlabel="utilization ρ", ylabel="simulated Wq ÷ estimate")
        axes.legend(loc=place)
