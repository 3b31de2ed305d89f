"""Cells, groups and fields, as the arrays of a VTU file."""
import ctypes
import itertools
import operator
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Floats, Indices, floats, indices
from ._library import InputError, encode, pr_cell_arrays, pr_cell_group, pr_field_array

Kind = Union[str, int]
Blocks = Union[Mapping[Any, ArrayLike], Iterable[tuple[Kind, ArrayLike]]]
Names = Mapping[str, Sequence[str]]

# meshio's names for the cells whose nodes it has in VTK's order.
_VTK_TYPES = {
    "vertex": 1, "line": 3, "triangle": 5, "polygon": 7, "pixel": 8, "quad": 9, "tetra": 10, "hexahedron": 12,
    "wedge": 13, "pyramid": 14, "line3": 21, "triangle6": 22, "quad8": 23, "tetra10": 24, "hexahedron20": 25,
    "wedge15": 26, "pyramid13": 27, "quad9": 28, "hexahedron27": 29, "quad6": 30, "wedge12": 31, "wedge18": 32,
    "hexahedron24": 33, "triangle7": 34, "line4": 35, "penta_prism": 15, "hexa_prism": 16, "empty": 0,
    **{f"VTK_{basis}_{shape}": first + i for basis, first in (("LAGRANGE", 68), ("BEZIER", 75))
       for i, shape in enumerate(("CURVE", "TRIANGLE", "QUADRILATERAL", "TETRAHEDRON", "HEXAHEDRON", "WEDGE"))},
}
# Its other names, such as "triangle10", are of Gmsh's Lagrange cells, which it leaves in Gmsh's order.
_LAGRANGE_TYPES = {"line": 68, "triangle": 69, "quad": 70, "tetra": 71, "hexahedron": 72, "wedge": 73}
POLYHEDRON = 42


class Cells(NamedTuple):
    types: NDArray[np.uint8]
    offsets: Indices
    connectivity: Indices
    in_gmsh_order: bool = False


class Field(NamedTuple):
    name: str
    rows: Floats
    component_names: Sequence[str]


class Grid(NamedTuple):
    nodes: Floats
    cells: Cells
    point_fields: list[Field]
    cell_fields: list[Field]
    groups: Sequence[tuple[str, Indices]] = ()


def _lagrange_type(kind: Kind) -> Optional[int]:
    match = re.fullmatch(r"([a-z]+)\d\d+|(line)\d", kind) if isinstance(kind, str) and kind not in _VTK_TYPES else None
    return _LAGRANGE_TYPES.get(match[1] or match[2]) if match else None


def _vtk_type(kind: Kind) -> int:
    number = _VTK_TYPES.get(kind, _lagrange_type(kind) or -1) if isinstance(kind, str) else operator.index(kind)
    if not 0 <= number < 256:
        raise InputError(f"{kind!r} is no cell type that is taken; give VTK's number, or a name such as 'tetra10'")
    return number


def _block(kind: Kind, given: Any) -> tuple[int, Indices, Indices]:
    """The type, each cell's count of numbers, and those. A polyhedron is a list of faces, as in meshio."""
    if isinstance(kind, str) and kind.startswith("polyhedron"):
        rows = [[len(cell), *(number for face in cell for number in (len(face), *face))] for cell in given]
        return POLYHEDRON, indices("cells", list(map(len, rows))), indices("cells", list(itertools.chain(*rows)))
    table = indices("cells", given)
    if table.ndim != 2:
        raise InputError(f"cells: expected a row of nodes for each cell, not the shape {table.shape}")
    return _vtk_type(kind), np.full(len(table), table.shape[1], np.int64), table.ravel()


def join_blocks(blocks: Blocks) -> Cells:
    if isinstance(blocks, np.ndarray):
        raise TypeError("cells: give their type too, as in {'tetra10': cells}")
    pairs = list(blocks.items() if isinstance(blocks, Mapping) else blocks)
    if not pairs:
        raise InputError("there are no cells")
    types, widths, numbers = zip(*(_block(kind, table) for kind, table in pairs))
    of_gmsh = {_lagrange_type(kind) is not None for (kind, _), number in zip(pairs, types) if 69 <= number <= 73}
    if len(of_gmsh) > 1:
        raise InputError("cells: Lagrange cells in Gmsh's order, such as 'triangle10', can't be mixed with VTK's")
    return Cells(np.repeat(np.array(types, np.uint8), [len(block) for block in widths]),
                 indices("offsets", np.concatenate([[0], np.cumsum(np.concatenate(widths))])),
                 indices("cells", np.concatenate(numbers)), True in of_gmsh)


def as_nodes(given: ArrayLike) -> Floats:
    nodes = floats("nodes", given)
    if nodes.ndim != 2 or nodes.shape[1] not in (2, 3):
        raise InputError(f"nodes: expected the shape (N, 3) or (N, 2), not {nodes.shape}")
    return nodes if nodes.shape[1] == 3 else floats("nodes", np.pad(nodes, ((0, 0), (0, 1))))


def as_field(name: str, given: ArrayLike, component_names: Optional[Sequence[str]] = None) -> Field:
    values = floats(f"the field {name!r}", given)
    if values.ndim == 0:
        raise InputError(f"the field {name!r}: expected a row for each node or cell, not one number")
    if component_names is None and values.shape[1:] in ((2, 2), (3, 3)):
        axes = "xyz"[:values.shape[1]]
        component_names = [row + column for row in axes for column in axes]
    rows = values.reshape(len(values), int(np.prod(values.shape[1:])))
    if component_names is not None and len(component_names) != rows.shape[1]:
        raise InputError(f"the field {name!r} has {rows.shape[1]} components, but {len(component_names)} names")
    return Field(name, rows, [] if component_names is None else list(component_names))


def grid_of_arrays(nodes: ArrayLike, blocks: Blocks, point_data: Mapping[str, ArrayLike],
                   cell_data: Mapping[str, ArrayLike], names: Names) -> Grid:
    for name in names:
        if name not in point_data and name not in cell_data:
            raise InputError(f"component_names: there is no field {name!r}")
    point_fields, cell_fields = ([as_field(name, data[name], names.get(name)) for name in data]
                                 for data in (point_data, cell_data))
    return Grid(as_nodes(nodes), join_blocks(blocks), point_fields, cell_fields)


def _field_arrays(fields: list[Field]) -> Any:
    return (pr_field_array * len(fields))(*(
        pr_field_array(encode(name), rows.ctypes.data, *rows.shape,
                       (ctypes.c_char_p * len(names))(*map(encode, names)) if names else None)
        for name, rows, names in fields))


def cell_arrays(grids: Sequence[Grid]) -> Any:
    """An array of pr_cell_arrays, each linked to the next, which point into the grids."""
    chain = (pr_cell_arrays * len(grids))()
    size = ctypes.sizeof(pr_cell_arrays)
    for i, grid in enumerate(grids):
        types, offsets, connectivity, in_gmsh_order = grid.cells
        if len(offsets) != len(types) + 1:
            raise InputError(f"there are {len(offsets) - 1} cells, but {len(types)} cell types")
        groups = (pr_cell_group * len(grid.groups))(*(pr_cell_group(encode(name), cells.ctypes.data, len(cells))
                                                      for name, cells in grid.groups))
        chain[i] = pr_cell_arrays(
            size=size, nodes=grid.nodes.ctypes.data, node_count=len(grid.nodes), types=types.ctypes.data,
            offsets=offsets.ctypes.data, cell_count=len(types), connectivity=connectivity.ctypes.data,
            connectivity_count=len(connectivity), in_gmsh_order=in_gmsh_order, groups=groups, group_count=len(groups),
            point_fields=_field_arrays(grid.point_fields), point_field_count=len(grid.point_fields),
            cell_fields=_field_arrays(grid.cell_fields), cell_field_count=len(grid.cell_fields),
            next=ctypes.addressof(chain) + (i + 1) * size if i + 1 < len(grids) else None)
    return chain
