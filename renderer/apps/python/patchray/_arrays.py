"""The caller's arrays, checked and laid out as the library reads them."""
import math
import weakref
from collections import deque
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._library import InputError

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]


def _convert(name: str, value: ArrayLike, kinds: str, what: str, dtype: Any) -> NDArray[Any]:
    try:
        array = np.asarray(value)
    except ValueError:
        raise InputError(f"{name}: the rows have different lengths") from None
    if array.dtype.kind not in kinds and array.size > 0:
        raise TypeError(f"{name}: expected {what}, not an array of {array.dtype}")
    return np.require(array, dtype, ["C", "A"])


def floats(name: str, value: ArrayLike) -> Floats:
    """What is masked becomes NaN."""
    array = _convert(name, value, "biuf", "real numbers", np.float64)
    return np.where(value.mask, np.nan, array) if isinstance(value, np.ma.MaskedArray) else array


def indices(name: str, value: ArrayLike) -> Indices:
    return _convert(name, value, "iu", "whole numbers", np.int64)


def vectors(name: str, value: ArrayLike) -> Floats:
    array = floats(name, value)
    if array.shape[-1:] != (3,):
        raise InputError(f"{name}: expected the shape (N, 3), not {array.shape}")
    return array


class ReusedMemory:
    """The system's clearing of new pages adds up to a third to the time of tracing. So the memory of the last array
    to be dropped, with all its views, serves the next one of that size."""
    MOST_BYTES = 1 << 27

    def __init__(self) -> None:
        self._spare: deque[NDArray[np.uint8]] = deque(maxlen=1)

    def empty(self, shape: tuple[int, ...], dtype: "np.dtype[Any]") -> NDArray[Any]:
        size = math.prod(shape) * dtype.itemsize
        if not 0 < size <= self.MOST_BYTES:
            return np.empty(shape, dtype)
        try:
            block = self._spare.pop()
        except IndexError:
            block = np.empty(0, np.uint8)
        if block.size != size:
            block = np.empty(size, np.uint8)
        array = np.frombuffer(block.data, dtype)  # the base of every view, since its own base is no array
        weakref.finalize(array, self._spare.append, block)
        return array.reshape(shape)
