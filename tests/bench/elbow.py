"""A pipe's elbow of curved ten-node tetrahedra, with a smooth field, as VTK saves it by default.

    elbow.py FOLDER
"""
import itertools
import sys
from pathlib import Path
from typing import Any

import numpy as np
import vtk
from numpy.typing import NDArray
from vtk.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray

# Blocks of six tetrahedra: through the wall, round the pipe and along it.
ELBOWS = {"elbow.vtu": (6, 40, 70), "elbow-1m.vtu": (13, 86, 150)}
EDGES = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)]


def place(radius: NDArray[Any], around: NDArray[Any], along: NDArray[Any]) -> NDArray[Any]:
    out = 3 + radius * np.cos(around)
    return np.stack([out * np.cos(along), out * np.sin(along), radius * np.sin(around)], 1)


def stress_at(radius: NDArray[Any], around: NDArray[Any], along: NDArray[Any]) -> NDArray[Any]:
    stress: NDArray[Any] = 60 + 50 * radius * np.cos(2 * around) * np.sin(5 * along)
    return stress


def velocity_at(radius: NDArray[Any], around: NDArray[Any], along: NDArray[Any]) -> NDArray[Any]:
    """A flow between the two walls, which winds half round the pipe on its way along it."""
    heading = (place(radius, around + 2e-6, along + 1e-6) - place(radius, around, along)) * 1e6
    velocity: NDArray[Any] = heading * (25 * (radius - 0.6) * (1 - radius))[:, None]
    return velocity


def tetrahedra(blocks: tuple[int, int, int]) -> NDArray[np.int64]:
    """The ten nodes of each, on a grid with two steps to a block that closes on itself round the pipe."""
    corners = np.stack(np.meshgrid(*map(np.arange, blocks), indexing="ij"), -1).reshape(-1, 1, 3)
    cells = []
    for order in itertools.permutations(np.eye(3, dtype=np.int64)):
        path = np.cumsum([[0, 0, 0], *order], 0)
        path = path if np.linalg.det(path[1:]) > 0 else path[[0, 2, 1, 3]]
        cells.append(2 * corners + np.array([*2 * path, *(path[a] + path[b] for a, b in EDGES)]))
    i, j, k = np.stack(cells, 1).reshape(-1, 10, 3).transpose(2, 0, 1)
    nodes: NDArray[np.int64] = (i * 2 * blocks[1] + j % (2 * blocks[1])) * (2 * blocks[2] + 1) + k
    return nodes


def cell_count(name: str) -> int:
    return 6 * int(np.prod(ELBOWS[name]))


def write_elbow(path: Path, blocks: tuple[int, int, int], flows: bool = False) -> None:
    radius, around, along = (axis.ravel() for axis in np.meshgrid(
        np.linspace(0.6, 1, 2 * blocks[0] + 1), np.linspace(0, -2 * np.pi, 2 * blocks[1], endpoint=False),
        np.linspace(0, np.pi / 2, 2 * blocks[2] + 1), indexing="ij"))
    points, grid, cells = vtk.vtkPoints(), vtk.vtkUnstructuredGrid(), vtk.vtkCellArray()
    nodes = tetrahedra(blocks)
    points.SetData(numpy_to_vtk(place(radius, around, along), True))
    grid.SetPoints(points)
    cells.SetData(10, numpy_to_vtkIdTypeArray(nodes.ravel(), True))
    grid.SetCells(vtk.VTK_QUADRATIC_TETRA, cells)
    field = numpy_to_vtk((velocity_at if flows else stress_at)(radius, around, along), True)
    field.SetName("velocity" if flows else "stress")
    grid.GetPointData().SetScalars(field)
    writer = vtk.vtkXMLUnstructuredGridWriter()
    writer.SetFileName(str(path))
    writer.SetInputData(grid)
    writer.Write()


if __name__ == "__main__":
    for file_name, block_counts in ELBOWS.items():
        write_elbow(Path(sys.argv[1], file_name), block_counts)
