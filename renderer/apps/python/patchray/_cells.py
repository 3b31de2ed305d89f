"""Cells and fields from NumPy, meshio and PyVista, as the arrays of a VTU file."""
import ctypes
import operator
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Optional, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Floats, Indices, floats, indices
from ._library import InputError, encode, pr_cell_arrays, pr_field_array, sized, warn

Kind = Union[str, int]
Blocks = Union[Mapping[Any, ArrayLike], Iterable[tuple[Kind, ArrayLike]]]
Names = Mapping[str, Sequence[str]]

# meshio's names for the cells whose nodes it has in VTK's order.
_VTK_TYPES = {
    "vertex": 1, "line": 3, "triangle": 5, "polygon": 7, "pixel": 8, "quad": 9, "tetra": 10, "hexahedron": 12,
    "wedge": 13, "pyramid": 14, "line3": 21, "triangle6": 22, "quad8": 23, "tetra10": 24, "hexahedron20": 25,
    "wedge15": 26, "pyramid13": 27, "quad9": 28, "hexahedron27": 29, "quad6": 30, "wedge12": 31, "wedge18": 32,
    "hexahedron24": 33, "line4": 35,
    **{f"VTK_{basis}_{shape}": first + i for basis, first in (("LAGRANGE", 68), ("BEZIER", 75))
       for i, shape in enumerate(("CURVE", "TRIANGLE", "QUADRILATERAL", "TETRAHEDRON", "HEXAHEDRON", "WEDGE"))},
}


class Cells(NamedTuple):
    types: NDArray[np.uint8]
    offsets: Indices
    connectivity: Indices


class Field(NamedTuple):
    name: str
    rows: Floats
    component_names: Sequence[str]


class Grid(NamedTuple):
    nodes: Floats
    cells: Cells
    point_fields: list[Field]
    cell_fields: list[Field]


def _vtk_type(kind: Kind) -> int:
    number = _VTK_TYPES.get(kind, -1) if isinstance(kind, str) else operator.index(kind)
    if not 0 <= number < 256:
        raise InputError(f"{kind!r} is no cell type that is taken; give VTK's number, or a name such as 'tetra10'")
    return number


def _join_blocks(blocks: Blocks) -> Cells:
    if isinstance(blocks, np.ndarray):
        raise TypeError("cells: give their type too, as in {'tetra10': cells}")
    pairs = blocks.items() if isinstance(blocks, Mapping) else blocks
    tables = [(_vtk_type(kind), indices("cells", table)) for kind, table in pairs]
    if not tables:
        raise InputError("there are no cells")
    for _, table in tables:
        if table.ndim != 2:
            raise InputError(f"cells: expected a row of nodes for each cell, not the shape {table.shape}")
    counts = np.array([len(table) for _, table in tables], np.intp)
    widths = np.repeat(np.array([table.shape[1] for _, table in tables], np.int64), counts)
    return Cells(np.repeat(np.array([kind for kind, _ in tables], np.uint8), counts),
                 indices("offsets", np.concatenate([[0], np.cumsum(widths)])),
                 indices("cells", np.concatenate([table.ravel() for _, table in tables])))


def _nodes(given: ArrayLike) -> Floats:
    nodes = floats("nodes", given)
    if nodes.ndim != 2 or nodes.shape[1] not in (2, 3):
        raise InputError(f"nodes: expected the shape (N, 3) or (N, 2), not {nodes.shape}")
    return nodes if nodes.shape[1] == 3 else floats("nodes", np.pad(nodes, ((0, 0), (0, 1))))


def _field(name: str, given: ArrayLike, component_names: Optional[Sequence[str]] = None) -> Field:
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


def _is_real(name: str, values: ArrayLike) -> bool:
    dtype = np.asarray(values).dtype
    if dtype.kind not in "biuf":
        warn(f"the field {name!r} is left out, since it holds {dtype} and not real numbers")
    return dtype.kind in "biuf"


def grid_of_arrays(nodes: ArrayLike, blocks: Blocks, point_data: Mapping[str, ArrayLike],
                   cell_data: Mapping[str, ArrayLike], names: Names) -> Grid:
    for name in names:
        if name not in point_data and name not in cell_data:
            raise InputError(f"component_names: there is no field {name!r}")
    return Grid(_nodes(nodes), _join_blocks(blocks),
                *([_field(name, data[name], names.get(name)) for name in data] for data in (point_data, cell_data)))


def _refuse_gmsh_order(kinds: Iterable[str], cell_data: Any) -> None:
    """meshio leaves Gmsh's wedges of 18 nodes, and its cells that VTK has no name for, as they are in the file."""
    for kind in kinds:
        if kind not in _VTK_TYPES or (kind == "wedge18" and "gmsh:geometrical" in cell_data):
            raise InputError(f"meshio's {kind!r} cells are not taken, since their nodes may not be in VTK's order; "
                             "load the file itself")


def grid_of_meshio(mesh: Any) -> Grid:
    _refuse_gmsh_order((block.type for block in mesh.cells), mesh.cell_data)
    cell_data = {name: np.concatenate(parts) for name, parts in mesh.cell_data.items() if len(parts) > 0}
    return Grid(_nodes(mesh.points), _join_blocks([(block.type, block.data) for block in mesh.cells]),
                *([_field(name, values) for name, values in data.items() if _is_real(name, values)]
                  for data in (mesh.point_data, cell_data)))


def _pyvista_fields(data: Any) -> list[Field]:
    """VTK marks degrees and weights whatever they are called, and the library knows them by their usual names."""
    marked = {role: getattr(data.VTKObject, f"Get{role}")() for role in ("HigherOrderDegrees", "RationalWeights")}
    usual_names = {array.GetName(): role for role, array in marked.items() if array is not None}
    fields = []
    for name in data.keys():
        if _is_real(name, data[name]):
            array = data.VTKObject.GetAbstractArray(name)
            names = [array.GetComponentName(i) or "" for i in range(array.GetNumberOfComponents())]
            fields.append(_field(usual_names.get(name, name), data[name], names if any(names) else None))
    return fields


def grid_of_pyvista(dataset: Any) -> Grid:
    grid = dataset.combine() if hasattr(dataset, "combine") else dataset.cast_to_unstructured_grid()
    if grid.n_cells == 0:
        raise InputError("the grid has no cells")
    cells = Cells(np.array(grid.celltypes, np.uint8), indices("offsets", np.array(grid.GetCells().GetOffsetsArray())),
                  indices("cells", np.array(grid.GetCells().GetConnectivityArray())))
    if _VTK_TYPES["wedge18"] in cells.types:  # PyVista reads Gmsh's files with meshio
        _refuse_gmsh_order(["wedge18"], grid.cell_data)
    return Grid(_nodes(grid.points), cells, _pyvista_fields(grid.point_data), _pyvista_fields(grid.cell_data))


def _field_arrays(fields: list[Field]) -> Any:
    return (pr_field_array * len(fields))(*(
        pr_field_array(encode(name), rows.ctypes.data, *rows.shape,
                       (ctypes.c_char_p * len(names))(*map(encode, names)) if names else None)
        for name, rows, names in fields))


def cell_arrays(grid: Grid) -> Any:
    """A pr_cell_arrays, which points into the grid."""
    types, offsets, connectivity = grid.cells
    if len(offsets) != len(types) + 1:
        raise InputError(f"there are {len(offsets) - 1} cells, but {len(types)} cell types")
    return sized(pr_cell_arrays, nodes=grid.nodes.ctypes.data, node_count=len(grid.nodes), types=types.ctypes.data,
                 offsets=offsets.ctypes.data, cell_count=len(types), connectivity=connectivity.ctypes.data,
                 connectivity_count=len(connectivity),
                 point_fields=_field_arrays(grid.point_fields), point_field_count=len(grid.point_fields),
                 cell_fields=_field_arrays(grid.cell_fields), cell_field_count=len(grid.cell_fields))
