"""Turn what an answer returns into plain data, so that only its value is ever compared."""

import dataclasses
import itertools
import math
from collections.abc import Iterable, Mapping
from numbers import Integral
from typing import Any

import numpy as np

MOST_ITEMS = 2_000_000
DEEPEST = 12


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
    if value is None:
        return None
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


def _key(key: Any) -> Any:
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
