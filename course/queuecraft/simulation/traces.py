"""Two recorded streams of requests to language-model services."""

from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from queuecraft.simulation.paths import IntArray
from queuecraft.solvers.inputs import FloatArray

_CREDIT = (
    "Azure LLM inference trace 2023, CC BY 4.0, with timestamps changed to seconds from the "
    "first request. Pratyush Patel, Esha Choukse, Chaojie Zhang, Aashaka Shah, Íñigo Goiri, "
    'Saeed Maleki and Ricardo Bianchini, "Splitwise: Efficient generative LLM inference using '
    'phase splitting", ISCA 2024.'
)


@dataclass(frozen=True, eq=False)
class Trace:
    """An entry for each request. `arrival` is in seconds from the first request.

    A trace holds no service times: any that you derive from its tokens are your own model.
    Show `credit` wherever you show the data.
    """

    name: str
    arrival: FloatArray
    context_tokens: IntArray
    generated_tokens: IntArray
    credit: str = _CREDIT

    @property
    def duration(self) -> float:
        """Seconds from the first request to the last."""
        return float(self.arrival[-1])


def load_trace(name: str) -> Trace:
    """Nearly an hour of requests to a conversation service, "conv", or a coding one, "code".

    >>> len(load_trace("code").arrival)
    8819
    """
    if name not in ("conv", "code"):
        raise ValueError(f'name is {name!r}; it must be "conv" or "code".')
    arrival, context, generated = _columns(name)
    # Copies, so that a caller who rescales the times in place does not change the next load.
    return Trace(name, arrival.copy(), context.copy(), generated.copy())


@cache
def _columns(name: str) -> tuple[FloatArray, IntArray, IntArray]:
    path = files("queuecraft") / "data" / f"AzureLLMInferenceTrace_{name}.csv"
    lines = path.read_text(encoding="ascii").splitlines()[1:]
    stamps, context, generated = np.loadtxt(lines, "M8[ns],i8,i8", delimiter=",", unpack=True)
    return (stamps - stamps[0]) / np.timedelta64(1, "s"), context, generated
