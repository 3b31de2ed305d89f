"""A field's report, and a model's nodes and cells, from the library's structs."""
import ctypes
import math
from dataclasses import dataclass
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats, Indices
from ._library import (Handle, Warn, call, interruptibly, library, pr_cell_arrays, pr_field_report, pr_report_options,
                       sized, warn)
from ._settings import Spelt, make_options


def _number(value: float) -> Optional[float]:
    return value if math.isfinite(value) else None


def _extreme(found: Any) -> Optional[dict[str, Any]]:
    if math.isnan(found.value):
        return None
    return {"value": found.value, "point": list(found.point), "element": None if found.element == -1 else found.element,
            "object": found.object}


def _statistics(found: Any) -> dict[str, Any]:
    return {"min": _extreme(found.min), "max": _extreme(found.max), "dimension": found.dimension,
            "measure": _number(found.measure), "integral": _number(found.integral), "mean": _number(found.mean)}


def report(world: Handle, settings: Spelt) -> dict[str, Any]:
    messages: list[bytes] = []
    options, pointer = make_options(settings), sized(pr_field_report)
    given = sized(pr_report_options, settings=options._as_parameter_, warn=Warn(lambda _, text: messages.append(text)))
    interruptibly(call, library.pr_world_report, world, given, pointer)
    for message in messages:
        warn(message.decode(errors="replace"))
    found = pointer.contents
    return {**_statistics(found.cells), "surface": {**_statistics(found.surface), "flux": _number(found.surface.flux)},
            "node_sum": _number(found.node_sum),
            "resultant": None if math.isnan(found.resultant[0]) else list(found.resultant)}


@dataclass(frozen=True, eq=False)
class Mesh:
    nodes: Floats
    cells: list[tuple[int, Indices]]
    elements: Indices
    reduced: int


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


def _copy(address: int, count: int, dtype: Any) -> NDArray[Any]:
    array = np.empty(count, dtype)
    if count > 0:
        ctypes.memmove(array.ctypes.data, address, array.nbytes)
    return array


def read_mesh(world: Handle) -> Mesh:
    """The cells come in one block for each type and number of nodes."""
    handle = Handle(library.pr_world_cells, library.pr_cell_arrays_destroy, world)
    arrays = ctypes.cast(handle._as_parameter_, ctypes.POINTER(pr_cell_arrays)).contents
    types = _copy(arrays.types, arrays.cell_count, np.uint8)
    offsets = _copy(arrays.offsets, arrays.cell_count + 1, np.int64)
    connectivity = _copy(arrays.connectivity, arrays.connectivity_count, np.int64)
    kinds = 256 * np.diff(offsets) + types
    cells = [(int(kind % 256), _frozen(connectivity[offsets[:-1][kinds == kind, None] + np.arange(kind // 256)]))
             for kind in np.unique(kinds)]
    numbers = _copy(arrays.cell_fields[0].values, arrays.cell_count, np.float64).astype(np.int64)
    return Mesh(_frozen(_copy(arrays.nodes, 3 * arrays.node_count, np.float64).reshape(-1, 3)), cells,
                _frozen(numbers[np.argsort(kinds, kind="stable")]), arrays.groups[0].cell_count)
