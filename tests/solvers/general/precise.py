"""Each law beside its phase-type form (α, T) in mpmath, built from the same parameters."""

import mpmath
import pytest

import queuecraft as qc

mp = mpmath.mp.clone()
mp.dps = 60


class Precise:
    def __init__(self, initial, subgenerator):
        with mp.workdps(150):
            self.alpha = mp.matrix([initial]) / mp.fsum(initial)
        self.t, self.ones = mp.matrix(subgenerator), mp.ones(len(initial), 1)
        self.exits, self.eye = -self.t * self.ones, mp.eye(len(initial))

    def moment(self, k):
        return mp.factorial(k) * (self.alpha * (-self.t) ** -k * self.ones)[0]

    def laplace(self, s):
        return (self.alpha * mp.lu_solve(s * self.eye - self.t, self.exits))[0]

    def tail_and_pdf(self, x):
        phases = self.alpha * mp.expm(self.t * x)
        return (phases * self.ones)[0], (phases * self.exits)[0]


class PreciseConstant:
    def __init__(self, value):
        self.value = mp.mpf(value)

    def moment(self, k):
        return self.value**k

    def laplace(self, s):
        return mp.exp(-s * self.value)


LOOP = [0.25, 0.75, 0], [[-3, 1, 0.7], [0.25, -1, 0.75], [2, 0, -5]]
STIFF = [1, 0], [[-1e6, 1e6], [1e3, -1e3 - 1e-6]]
SMOOTH = {
    "exponential": (qc.Exponential(3), Precise([1], [[-3]])),
    "erlang": (qc.Erlang(3, 7), Precise([1, 0, 0], [[-7, 7, 0], [0, -7, 7], [0, 0, -7]])),
    "hyper": (qc.Hyperexponential([0.1, 0.9], [0.3, 7]), Precise([0.1, 0.9], [[-0.3, 0], [0, -7]])),
    "mixture": (
        qc.ErlangMixture([0.3, 0.7], [1, 2], [0.7, 3]),
        Precise([0.3, 0.7, 0], [[-0.7, 0, 0], [0, -3, 3], [0, 0, -3]]),
    ),
    "coxian": (qc.Coxian([3, 0.7], [0.3]), Precise([1, 0], [[-3, 3 * mp.mpf(0.3)], [0, -0.7]])),
    "loop": (qc.PhaseType(*LOOP), Precise(*LOOP)),
    "stiff": (qc.PhaseType(*STIFF), Precise(*STIFF)),
}
EVERY = SMOOTH | {"constant": (qc.Deterministic(0.3), PreciseConstant(0.3))}
LOADS = [1e-12, 0.01, 0.5, 0.95, 1 - 1e-10]

smooth_laws = pytest.mark.parametrize(("law", "precise"), SMOOTH.values(), ids=SMOOTH)
every_law = pytest.mark.parametrize(("law", "precise"), EVERY.values(), ids=EVERY)


def close(expected, rel=1e-10):
    return pytest.approx(float(expected), rel=rel, abs=1e-300)
