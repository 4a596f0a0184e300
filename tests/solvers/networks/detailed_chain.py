"""A multi-class network as a Markov chain that knows each customer's place, class and phase."""

from collections import defaultdict

import numpy as np

import queuecraft as qc


def speeds(discipline, servers, present):
    """The share of a server that each place in the line receives."""
    if discipline == "fcfs":
        return [float(place < servers) for place in range(present)]
    if discipline == "lcfs_pr":
        return [float(place == present - 1) for place in range(present)]
    return [1.0 if discipline == "is" else min(1, servers / present) for _ in range(present)]


def count_law(routing, rates, disciplines, servers, start, arrivals):
    """P(counts by [class][node]). Service is exponential at FCFS nodes and Coxian elsewhere.

    `start` lists the classes at each node, and `arrivals(counts)` gives the external rates.
    The Coxian law spends half its mean in phase 0, and goes on to phase 1 one time in four.
    """
    classes, nodes = rates.shape

    def counts(state):
        return tuple(tuple(sum(r == s for s, _ in line) for line in state) for r in range(classes))

    def with_line(state, i, line):
        kept = tuple(line if disciplines[i] in ("fcfs", "lcfs_pr") else sorted(line))
        return (*state[:i], kept, *state[i + 1 :])

    def join(state, r, i):
        return with_line(state, i, (*state[i], (r, 0)))

    def moves(state):
        for (r, i), rate in np.ndenumerate(arrivals(np.array(counts(state)))):
            yield join(state, r, i), rate
        for i, line in enumerate(state):
            for place, speed in enumerate(speeds(disciplines[i], servers[i], len(line))):
                r, phase = line[place]
                before, after, rate = line[:place], line[place + 1 :], speed * rates[r, i]
                if disciplines[i] != "fcfs" and phase == 0:
                    yield with_line(state, i, (*before, (r, 1), *after)), rate * 0.5
                    rate *= 1.5
                elif phase == 1:
                    rate *= 0.5
                left = with_line(state, i, before + after)
                yield left, rate * round(1 - routing[r, i].sum(), 12)
                for s, j in np.argwhere(routing[r, i]).tolist():
                    yield join(left, s, j), rate * routing[r, i, s, j]

    states = [tuple(tuple((r, 0) for r in start[i]) for i in range(nodes))]
    index, entries = {states[0]: 0}, defaultdict(float)
    for state in states:
        for target, rate in moves(state):
            if rate > 0 and target != state:
                if target not in index:
                    index[target] = len(states)
                    states.append(target)
                entries[index[state], index[target]] += rate
    generator = np.zeros((len(states), len(states)))
    for position, rate in entries.items():
        generator[position] = rate
    stationary = qc.ctmc_stationary(generator - np.diag(generator.sum(axis=1)))
    law = defaultdict(float)
    for state, probability in zip(states, stationary, strict=True):
        law[counts(state)] += probability
    return law
