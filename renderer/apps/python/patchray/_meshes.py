"""The meshes of meshio and PyVista, as grids."""
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats, Indices, indices
from ._cells import POLYHEDRON, Cells, Field, Grid, as_field, as_nodes, join_blocks
from ._library import InputError, warn

_HEXAHEDRON = "01 12 23 30 45 56 67 74 04 15 26 37 0374 1265 0154 3267 0123 4567 01234567".split()
_WEDGE = "01 12 20 34 45 53 03 14 25 0143 1254 2035".split()
_EXODUS_HEXAHEDRON = [*range(12), 16, 17, 18, 19, 12, 13, 14, 15, 23, 24, 25, 26, 21, 22, 20]
_EXODUS_WEDGE = [*range(9), 12, 13, 14, 9, 10, 11, 15, 16, 17]
_GMSH_WEDGE = [*range(6), 6, 9, 7, 12, 14, 13, 8, 10, 11, 15, 17, 16]

# By VTK's type: its number of nodes, the corners that each node after the corners lies between, and the other orders
# in which meshio leaves such cells, as the place of each of VTK's nodes.
_OTHER_ORDERS = {25: (20, _HEXAHEDRON[:12], [_EXODUS_HEXAHEDRON[:20]]), 29: (27, _HEXAHEDRON, [_EXODUS_HEXAHEDRON]),
                 26: (15, _WEDGE[:9], [_EXODUS_WEDGE[:15]]), 32: (18, _WEDGE, [_EXODUS_WEDGE, _GMSH_WEDGE])}
_SAMPLED_CELLS = 1000


def _bending(positions: Floats, between: list[str]) -> float:
    """How far the cells' further nodes are from where straight cells have them."""
    middles = np.stack([positions[:, list(map(int, corners))].mean(axis=1) for corners in between], axis=1)
    return float(np.linalg.norm(positions[:, -len(between):] - middles, axis=2).sum())


def _in_vtk_order(nodes: Floats, cells: Cells) -> Cells:
    """meshio doesn't say which format a mesh came from, and PyVista reads through it, so the shape must decide. In a
    wrong order, nodes lie on other edges than their own. Cells that are wrong are left for the library to refuse."""
    numbers = cells.connectivity
    for kind, (width, between, others) in _OTHER_ORDERS.items():
        places = cells.offsets[:-1][(cells.types == kind) & (np.diff(cells.offsets) == width), None] + np.arange(width)
        sample = numbers[places[::1 + len(places) // _SAMPLED_CELLS]]
        if sample.size > 0 and 0 <= sample.min() and sample.max() < len(nodes):
            order = min([list(range(width)), *others], key=lambda order: _bending(nodes[sample[:, order]], between))
            numbers[places] = numbers[places[:, order]]
    return cells


def _is_real(name: str, values: ArrayLike) -> bool:
    dtype = np.asarray(values).dtype
    if dtype.kind not in "biuf":
        warn(f"the field {name!r} is left out, since it holds {dtype} and not real numbers")
    return dtype.kind in "biuf"


def _meshio_groups(mesh: Any) -> Iterator[tuple[str, Indices]]:
    """A set has an array for each block of cells. What meshio notes of Gmsh's entities is no set."""
    counts = [len(block.data) for block in mesh.cells]
    for name, given in mesh.cell_sets.items():
        parts = [np.ravel([] if part is None else part) for part in given]
        if not name or str(name).startswith("gmsh:"):
            continue
        if len(parts) == len(counts) and all(part.dtype.kind in "iuf" and ((0 <= part) & (part < count)).all()
                                             for part, count in zip(parts, counts)):
            yield str(name), np.concatenate([part.astype(np.int64) + sum(counts[:i]) for i, part in enumerate(parts)])
        else:
            warn(f"the set {name!r} is left out, since it doesn't fit the mesh's cells")


def grid_of_meshio(mesh: Any) -> Grid:
    if any(block.type == "pyramid14" for block in mesh.cells):
        raise InputError("meshio's 'pyramid14' cells are not taken, since VTK has none; load the file itself")
    nodes = as_nodes(mesh.points)
    cell_data = {name: np.concatenate(parts) for name, parts in mesh.cell_data.items() if len(parts) > 0}
    point_fields, cell_fields = ([as_field(name, values) for name, values in data.items() if _is_real(name, values)]
                                 for data in (mesh.point_data, cell_data))
    cells = _in_vtk_order(nodes, join_blocks([(block.type, block.data) for block in mesh.cells]))
    return Grid(nodes, cells, point_fields, cell_fields, list(_meshio_groups(mesh)))


def _pyvista_fields(data: Any) -> list[Field]:
    """VTK marks degrees and weights whatever they are called, and the library knows them by their usual names."""
    marked = {role: getattr(data.VTKObject, f"Get{role}")() for role in ("HigherOrderDegrees", "RationalWeights")}
    usual_names = {array.GetName(): role for role, array in marked.items() if array is not None}
    fields = []
    for name in data.keys():
        if _is_real(name, data[name]):
            array = data.VTKObject.GetAbstractArray(name)
            names = [array.GetComponentName(i) or "" for i in range(array.GetNumberOfComponents())]
            fields.append(as_field(usual_names.get(name, name), data[name], names if any(names) else None))
    return fields


def _pyvista_cells(grid: Any) -> Cells:
    """A polyhedron's nodes give way to its faces."""
    types = np.array(grid.celltypes, np.uint8)
    offsets, numbers = np.array(grid.GetCells().GetOffsetsArray()), np.array(grid.GetCells().GetConnectivityArray())
    if POLYHEDRON in types:
        rows = np.split(numbers, offsets[1:-1])
        faces = type(grid.GetCell(0).GetPointIds())()
        for cell in np.flatnonzero(types == POLYHEDRON):
            grid.GetFaceStream(cell, faces)
            rows[cell] = np.array([faces.GetId(i) for i in range(faces.GetNumberOfIds())])
        offsets, numbers = np.cumsum([0, *map(len, rows)]), np.concatenate(rows)
    return Cells(types, indices("offsets", offsets), indices("cells", numbers))


def is_of_pyvista(source: object) -> bool:
    return any(hasattr(source, name) for name in ("cast_to_unstructured_grid", "n_blocks", "n_partitions"))


def grids_of_pyvista(dataset: Any, names: tuple[str, ...] = ()) -> Iterator[Grid]:
    """Each block is a group, and so is each that holds it. Partitions are only the pieces of one."""
    if hasattr(dataset, "n_blocks"):
        for i, name in enumerate(dataset.keys()):
            yield from grids_of_pyvista(dataset[i], (*names, name) if name else names)
    elif hasattr(dataset, "n_partitions"):
        for i in range(dataset.n_partitions):
            yield from grids_of_pyvista(dataset[i], names)
    elif hasattr(dataset, "cast_to_unstructured_grid") and dataset.n_cells > 0:
        grid = dataset.cast_to_unstructured_grid()
        nodes, everything = as_nodes(grid.points), np.arange(grid.n_cells, dtype=np.int64)
        yield Grid(nodes, _in_vtk_order(nodes, _pyvista_cells(grid)), _pyvista_fields(grid.point_data),
                   _pyvista_fields(grid.cell_data), [(name, everything) for name in names])
