"""Turn what an answer returns into plain data, so that only its value is ever compared."""

import copy
import dataclasses
import itertools
import math
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

MOST_ITEMS = 2_000_000
DEEPEST = 12
ATOMS = frozenset([int, float, bool, str, type(None), np.float64, np.int64])


class NotPlainError(TypeError):
    """The value is not made of numbers, strings, sequences and dicts."""


def plain(value: Any, depth: int = 0) -> Any:
    """The same value as None, a bool, int, float or str, a float array, a list or a dict.

    Every rectangular collection of numbers becomes an array, whatever held it.

    >>> plain((1, np.float32(2.5)))
    array([1. , 2.5])
    >>> plain({"L": np.int64(3), "names": ("a", "b")})
    {'L': 3, 'names': ['a', 'b']}
    """
    if depth > DEEPEST:
        raise NotPlainError(f"a value nested more than {DEEPEST} deep")
    if value is None or type(value) in (float, str):
        return value
    if type(value) is np.ndarray:
        return _from_array(value, depth)
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, str):
        return "".join(value)
    if isinstance(value, Integral):
        whole = int(value)
        return whole if whole.bit_length() < 1000 else (math.inf if whole > 0 else -math.inf)
    if isinstance(value, complex | np.complexfloating):
        return float(_real_part(np.asarray(value)))
    if isinstance(value, Mapping):
        return {_key(key): plain(item, depth + 1) for key, item in value.items()}
    if isinstance(value, type):
        raise NotPlainError(f"the class {value.__name__}")
    if dataclasses.is_dataclass(value):
        return plain({f.name: getattr(value, f.name) for f in dataclasses.fields(value)}, depth)
    if hasattr(value, "toarray"):  # a scipy sparse matrix
        value = value.toarray()
    if hasattr(value, "__array__"):
        return _from_array(np.asarray(value), depth)
    if isinstance(value, Iterable):
        return _from_items(list(itertools.islice(value, MOST_ITEMS + 1)), depth)
    try:
        return float(value)  # also Fraction, Decimal, and mpmath's and sympy's numbers
    except (TypeError, ValueError):
        raise NotPlainError(f"an object of type {type(value).__name__}") from None


def identical(one: Any, other: Any) -> bool:
    """Whether two plain values are the same, but for the last digits."""
    if isinstance(one, dict) and isinstance(other, dict):
        return one.keys() == other.keys() and all(identical(one[k], other[k]) for k in one)
    if isinstance(one, list) and isinstance(other, list):
        return len(one) == len(other) and all(map(identical, one, other))
    if isinstance(one, np.ndarray | float) and isinstance(other, np.ndarray | float):
        if np.shape(one) != np.shape(other):
            return False
        return bool(np.all(one == other) or np.allclose(one, other, 1e-9, 0, equal_nan=True))
    return type(one) is type(other) and bool(one == other)


def fresh(value: Any) -> Any:
    """A copy of some arguments, which an answer is free to spoil."""
    if type(value) in ATOMS:
        return value
    if type(value) in (list, tuple):
        return type(value)([item if type(item) in ATOMS else fresh(item) for item in value])
    if type(value) is np.random.Generator:  # `deepcopy` would seed a new one from the system first
        bits: Any = value.bit_generator
        twin = type(bits)(copy.copy(bits.seed_seq))
        twin.state = bits.state
        return np.random.Generator(twin)
    return copy.deepcopy(value)


def first_changed(given: tuple, used: tuple) -> int:
    """Which of the `given` arguments differs in the copy that was `used`, from 1; or 0."""
    for position, (before, after) in enumerate(zip(given, used, strict=True), start=1):
        if before is not after and not _same(before, after):
            return position
    return 0


def _same(before: Any, after: Any) -> bool:
    if isinstance(before, np.ndarray):
        return before.shape == np.shape(after) and before.tobytes() == np.asarray(after).tobytes()
    if not isinstance(before, list | tuple | dict | set):
        return True  # a generator is there to be drawn from
    try:
        if before == after:
            return True
    except ValueError:  # there are arrays inside
        pass
    if isinstance(before, set) or type(before) is not type(after) or len(before) != len(after):
        return False
    pairs = zip(*(v.items() if isinstance(v, dict) else v for v in (before, after)), strict=True)
    return all(
        a is b or (np.array_equal(a, b) if type(a) in ATOMS else _same(a, b)) for a, b in pairs
    )


def _key(key: Any) -> Any:
    if type(key) is int and abs(key) < MOST_ITEMS:
        return key
    if isinstance(key, tuple):
        return tuple(_key(part) for part in key)
    if not isinstance(simple := plain(key), str | int | float):
        raise NotPlainError(f"a dict with a key of type {type(key).__name__}")
    return simple


def _real_part(array: np.ndarray) -> np.ndarray:
    """Eigenvalue routines return real answers with a complex type."""
    if np.any(np.abs(array.imag) > 1e-9 * np.abs(array.real) + 1e-12):
        raise NotPlainError("a complex number")
    return array.real


def _from_array(array: np.ndarray, depth: int) -> Any:
    if array.size > MOST_ITEMS:
        raise NotPlainError(f"more than {MOST_ITEMS:,} items")
    if array.dtype.kind == "c":
        array = _real_part(array)
    if array.ndim and array.dtype.kind in "biuf":
        return array.astype(float)
    return plain(float(array) if array.dtype.kind == "f" else array.tolist(), depth + 1)


def _from_items(items: list[Any], depth: int) -> Any:
    if len(items) > MOST_ITEMS:
        raise NotPlainError(f"more than {MOST_ITEMS:,} items")
    # A simulator's long list of floats needs no item-by-item conversion.
    if set(map(type, items)) <= {float, np.float64, np.int64}:
        return np.array(items, dtype=float)
    if set(map(type, items)) <= {float, np.float64, int} and max(map(abs, items)) < 1e300:
        return np.array(items, dtype=float)
    items = [plain(item, depth + 1) for item in items]
    numeric = all(isinstance(item, int | float | np.ndarray) for item in items)
    if numeric and len({np.shape(item) for item in items}) == 1:
        return np.array(items, dtype=float)
    return items
