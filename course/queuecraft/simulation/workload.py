"""The customers offered to one station: when they come, their classes and their sizes."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import ArrayLike

from queuecraft.simulation.arrivals import sample_renewal
from queuecraft.simulation.draws import require_few_events
from queuecraft.simulation.paths import IntArray, ordered_times
from queuecraft.solvers.general.law import Law, random_source, require_law
from queuecraft.solvers.inputs import (
    FloatArray,
    non_negative_array,
    positive,
    require_entries,
    whole_number,
)

# One law, a law for each class, or a value for each customer.
Times = Law | Sequence[Law] | Mapping[int, Law] | ArrayLike


class Workload(NamedTuple):
    times: FloatArray
    gaps: FloatArray
    classes: IntArray
    sizes: FloatArray
    horizon: float


def draw_workload(
    arrivals: Times,
    service: Times,
    customers: int | None,
    horizon: float | None,
    classes: ArrayLike | None,
    rng: np.random.Generator | None,
) -> Workload:
    """Draw all arrivals, then all sizes, so that one seed gives every discipline the same work."""
    gap_laws, size_laws = _laws("arrivals", arrivals), _laws("service", service)
    trace = None if gap_laws else ordered_times("arrivals", cast(ArrayLike, arrivals))
    sizes = None if size_laws else non_negative_array("service", cast(ArrayLike, service))
    labels = None if classes is None else _labels(classes)
    if labels is not None and len(gap_laws) > 1:
        raise ValueError("classes is given, but arrivals has a law for each class; give one only.")
    given = {"arrivals": trace, "service": sizes, "classes": labels}
    lengths = {name: len(values) for name, values in given.items() if values is not None}
    count = _count(customers, horizon, lengths)

    gaps = None
    if trace is not None:
        times, streams = trace[:count], np.zeros(len(trace[:count]), dtype=np.int64)
    elif count is not None and len(gap_laws) == 1:
        ((label, law),) = gap_laws.items()
        gaps = law.sample(random_source(rng), count)
        times, streams = np.cumsum(gaps), np.full(count, label)
    else:
        times, streams = _merge(gap_laws, count, horizon, random_source(rng))
    if horizon is not None:
        times = times[: np.searchsorted(times, horizon, side="right")]
    count = len(times)
    gaps = np.diff(times, prepend=0.0) if gaps is None else gaps[:count]
    labels = (streams if labels is None else labels)[:count]

    if sizes is None:
        single = isinstance(service, Law)
        sizes = (
            size_laws[0].sample(random_source(rng), count)
            if single
            else _sizes(size_laws, labels, rng)
        )
    end = float(times[-1] if horizon is None else horizon)
    return Workload(times, gaps, labels, sizes[:count], end)


def _laws(name: str, value: Times) -> dict[int, Law]:
    """The laws by class, or none if the value is an array."""
    if isinstance(value, Mapping):
        items = list(value.items())
    elif isinstance(value, list | tuple) and value and isinstance(value[0], Law):
        items = list(enumerate(value))
    elif isinstance(value, Law) or np.isscalar(value) or value is None:
        return {0: require_law(name, value)}
    else:
        return {}
    return {whole_number(f"a class in {name}", k): require_law(f"{name}[{k}]", v) for k, v in items}


def _labels(classes: ArrayLike) -> IntArray:
    labels = non_negative_array("classes", classes)
    require_entries("classes", labels, labels % 1 == 0, "a whole number")
    return labels.astype(np.int64)


def _count(customers: int | None, horizon: float | None, lengths: dict[str, int]) -> int | None:
    """How many customers there are at most, or None if only the horizon says."""
    if horizon is not None:
        positive("horizon", horizon)
    listed = ", ".join(f"{name} has {length} entries" for name, length in lengths.items())
    if len(set(lengths.values())) > 1 or 0 in lengths.values():
        raise ValueError(f"{listed}; each must have one for every customer, and at least one.")
    available = min(lengths.values(), default=None)
    if customers is None:
        if available is None and horizon is None:
            raise ValueError("Give customers or horizon, to say when the arrivals stop.")
        return available
    customers = whole_number("customers", customers, 1)
    if available is not None and customers > available:
        raise ValueError(f"customers is {customers}, but {listed}; it must be at most that.")
    require_few_events(customers, "fewer customers")
    return customers


def _merge(
    laws: dict[int, Law], count: int | None, horizon: float | None, rng: np.random.Generator
) -> tuple[FloatArray, IntArray]:
    """The first `count` arrivals of all the classes together, or else all up to the horizon."""
    streams = [
        np.cumsum(law.sample(rng, count)) if count else sample_renewal(law, horizon or 0, rng=rng)
        for law in laws.values()
    ]
    times = np.concatenate(streams)
    order = np.argsort(times, kind="stable")[:count]
    return times[order], np.repeat(list(laws), [len(stream) for stream in streams])[order]


def _sizes(laws: dict[int, Law], labels: IntArray, rng: np.random.Generator | None) -> FloatArray:
    sizes = np.empty(len(labels))
    for label in np.unique(labels).tolist():
        if label not in laws:
            raise ValueError(f"service has no law for class {label}; it must have one for each.")
        members = labels == label
        sizes[members] = laws[label].sample(random_source(rng), int(members.sum()))
    return sizes
