"""Messages between the judge and a worker.

The judge sends pickles. A worker answers in JSON with tags for Python's other plain types,
followed by the bytes of any arrays, so that reading its answer can never run code.
"""

import collections
import functools
import json
import math
import pickle
import struct
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import IO, Any

import numpy as np

HEADER = struct.Struct("!QQ")
MOST_JSON = 8 << 20  # decoded, JSON can take thirty times its size
ARRAY_KINDS = "biufc"
COLLECTIONS: dict[str, Any] = {kind.__name__: kind for kind in (list, tuple, set, frozenset)}


@dataclass(frozen=True)
class Reference:
    """An object that is not plain data, and so stays in the worker."""

    number: int


class WireError(Exception):
    """A worker's message is too large, or is not a message."""


def send_request(stream: IO[bytes], request: bytes) -> None:
    stream.write(HEADER.pack(len(request), 0) + request)
    stream.flush()


def receive_request(stream: IO[bytes]) -> Any:
    size, _ = HEADER.unpack(_read(stream, HEADER.size))
    return pickle.loads(_read(stream, size))


def pack(value: Any, keep: Callable[[Any], Reference]) -> bytes:
    """A worker's message. `keep` is given each object that cannot be sent."""
    arrays = bytearray()

    def encode(item: Any) -> Any:
        if item is None or type(item) in (bool, float, str):
            return item
        if isinstance(item, np.ndarray | np.generic) and item.dtype.kind in ARRAY_KINDS:
            start = len(arrays)
            arrays.extend(np.asarray(item).tobytes())
            return ["array", item.dtype.str, list(item.shape), start]
        if isinstance(item, int):
            return int(item) if item.bit_length() < 64 else ["int", hex(item)]
        if isinstance(item, float | str):
            return item
        if isinstance(item, dict):
            return ["dict", *([encode(key), encode(part)] for key, part in item.items())]
        if type(item) in COLLECTIONS.values():
            return [type(item).__name__, *map(encode, item)]
        if isinstance(item, tuple) and hasattr(item, "_fields"):
            return ["record", list(item._fields), *map(encode, item)]
        if isinstance(item, complex):
            return ["complex", item.real, item.imag]
        if isinstance(item, Fraction):
            return ["fraction", encode(item.numerator), encode(item.denominator)]
        return ["reference", keep(item).number]

    text = json.dumps(encode(value), separators=(",", ":")).encode()
    return HEADER.pack(len(text), len(arrays)) + text + arrays


def receive(stream: IO[bytes], most_bytes: float) -> tuple[Any, int]:
    """A worker's next message, and its size."""
    text_size, arrays_size = HEADER.unpack(_read(stream, HEADER.size))
    if text_size > MOST_JSON or text_size + arrays_size > most_bytes:
        raise WireError("sent back more data than the limit allows (c.Judge.result_mb)")
    text, arrays = _read(stream, text_size), _read(stream, arrays_size)
    try:
        return _Decoder(arrays).decode(json.loads(text)), text_size + arrays_size
    except (ValueError, TypeError, ArithmeticError, RecursionError) as error:
        raise WireError("wrote into the grader's connection") from error


class _Decoder:
    def __init__(self, arrays: bytes) -> None:
        self.arrays = arrays
        self.used = 0

    def decode(self, item: Any) -> Any:
        match item:
            case None | bool() | int() | float() | str():
                return item
            case ["dict", *pairs]:
                return {self.decode(key): self.decode(part) for key, part in pairs}
            case [str(kind), *parts] if kind in COLLECTIONS:
                return COLLECTIONS[kind](map(self.decode, parts))
            case ["array", str(code), list(shape), self.used] if len(code) < 6 and len(shape) < 33:
                return self._array(np.dtype(code), shape)
            case ["record", list(fields), *parts]:
                return _record(*fields[:100])(*map(self.decode, parts))
            case ["int", str(digits)] if len(digits) < 100_000:
                return int(digits, 16)
            case ["complex", float(real), float(imaginary)]:
                return complex(real, imaginary)
            case ["fraction", int() | ["int", _] as above, int() | ["int", _] as below]:
                return Fraction(self.decode(above), self.decode(below))
            case ["reference", int(number)]:
                return Reference(number)
        raise ValueError("not an encoded value")

    def _array(self, dtype: np.dtype, shape: list[Any]) -> Any:
        """The next array. No bytes are used twice, so a short message cannot unpack large."""
        # An array without items can still claim 10**18 rows for a comparison to loop over.
        if dtype.kind not in ARRAY_KINDS or not all(type(n) is int and n >= 0 for n in shape):
            raise ValueError("not an array of numbers")
        if math.prod(n or 1 for n in shape) > max(len(self.arrays), 100_000):
            raise ValueError("more items than bytes")
        array = np.frombuffer(self.arrays, dtype, math.prod(shape), self.used)
        self.used += array.nbytes
        return array.reshape(shape).copy()[()]


@functools.lru_cache(maxsize=64)
def _record(*fields: str) -> Any:
    return collections.namedtuple("Record", fields, rename=True)


def _read(stream: IO[bytes], size: int) -> bytes:
    data = stream.read(size)
    if len(data) < size:
        raise EOFError
    return data
