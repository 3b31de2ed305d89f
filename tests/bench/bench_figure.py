#!/usr/bin/python3
"""From a .vtu file to a figure, beside VTK's software rasteriser. Run it under Xvfb: bench_figure.py PATCHRAY FOLDER"""
import itertools
import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Callable

import numpy as np
import vtk
from numpy.typing import NDArray
from vtk.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray

BLOCKS = (6, 40, 70)  # through the wall, round the pipe and along it, of six tetrahedra each
EDGES = [(0, 1), (1, 2), (2, 0), (0, 3), (1, 3), (2, 3)]
WIDTH, HEIGHT, ROUNDS = 1024, 768, 5
POSITION, LOOK_AT = (-3.0, -3.0, 7.8), (2.1, 1.5, -0.2)  # from where the pipe fills the picture


def tetrahedra() -> NDArray[np.int64]:
    """The ten nodes of each, on a grid with two steps to a block that closes on itself round the pipe."""
    corners = np.stack(np.meshgrid(*map(np.arange, BLOCKS), indexing="ij"), -1).reshape(-1, 1, 3)
    cells = []
    for order in itertools.permutations(np.eye(3, dtype=np.int64)):
        path = np.cumsum([[0, 0, 0], *order], 0)
        path = path if np.linalg.det(path[1:]) > 0 else path[[0, 2, 1, 3]]
        cells.append(2 * corners + np.array([*2 * path, *(path[a] + path[b] for a, b in EDGES)]))
    i, j, k = np.stack(cells, 1).reshape(-1, 10, 3).transpose(2, 0, 1)
    nodes: NDArray[np.int64] = (i * 2 * BLOCKS[1] + j % (2 * BLOCKS[1])) * (2 * BLOCKS[2] + 1) + k
    return nodes


def write_elbow(path: Path) -> int:
    radius, around, along = (axis.ravel() for axis in np.meshgrid(
        np.linspace(0.6, 1, 2 * BLOCKS[0] + 1), np.linspace(0, -2 * np.pi, 2 * BLOCKS[1], endpoint=False),
        np.linspace(0, np.pi / 2, 2 * BLOCKS[2] + 1), indexing="ij"))
    out = 3 + radius * np.cos(around)
    points, grid, cells, nodes = vtk.vtkPoints(), vtk.vtkUnstructuredGrid(), vtk.vtkCellArray(), tetrahedra()
    points.SetData(numpy_to_vtk(np.stack([out * np.cos(along), out * np.sin(along), radius * np.sin(around)], 1), True))
    grid.SetPoints(points)
    cells.SetData(10, numpy_to_vtkIdTypeArray(nodes.ravel(), True))
    grid.SetCells(vtk.VTK_QUADRATIC_TETRA, cells)
    stress = numpy_to_vtk(60 + 50 * radius * np.cos(2 * around) * np.sin(5 * along), True)
    stress.SetName("stress")
    grid.GetPointData().SetScalars(stress)
    writer = vtk.vtkXMLUnstructuredGridWriter()
    writer.SetFileName(str(path))
    writer.SetInputData(grid)
    writer.Write()
    return len(nodes)


def skin_of(source: Any) -> Any:
    skin = vtk.vtkDataSetSurfaceFilter()
    skin.SetNonlinearSubdivisionLevel(3)
    skin.SetInputConnection(source.GetOutputPort())
    return skin


def lower_half(source: Any, clip: Any) -> Any:
    plane = vtk.vtkPlane()
    plane.SetOrigin(0, 0, 0.1)
    plane.SetNormal(0, 0, -1)
    clip.SetClipFunction(plane)
    clip.SetInputConnection(source.GetOutputPort())
    return clip


def whole(reader: Any) -> list[Any]:
    return [skin_of(reader)]


def clip_cells(reader: Any) -> list[Any]:
    """This splits each cell into straight ones, which leaves nothing to subdivide."""
    return [skin_of(lower_half(reader, vtk.vtkTableBasedClipDataSet()))]


def clip_skin_and_cap(reader: Any) -> list[Any]:
    skin, cap = lower_half(skin_of(reader), vtk.vtkClipPolyData()), vtk.vtkCutter()
    cap.SetCutFunction(skin.GetClipFunction())
    cap.SetInputConnection(reader.GetOutputPort())
    return [skin, cap]


def draw_with_vtk(window: Any, model: Path, surfaces_of: Callable[[Any], list[Any]], output: Path) -> None:
    reader, renderer, bar = vtk.vtkXMLUnstructuredGridReader(), vtk.vtkRenderer(), vtk.vtkScalarBarActor()
    reader.SetFileName(str(model))
    reader.Update()
    for surface in surfaces_of(reader):
        mapper, actor = vtk.vtkPolyDataMapper(), vtk.vtkActor()
        mapper.SetInputConnection(surface.GetOutputPort())
        mapper.SetScalarRange(reader.GetOutput().GetScalarRange())
        mapper.InterpolateScalarsBeforeMappingOn()
        actor.SetMapper(mapper)
        renderer.AddActor(actor)
        bar.SetLookupTable(mapper.GetLookupTable())
    renderer.AddActor2D(bar)
    renderer.SetBackground(1, 1, 1)
    camera = renderer.GetActiveCamera()
    camera.SetPosition(POSITION)
    camera.SetFocalPoint(LOOK_AT)
    camera.SetViewUp(0, 0, 1)
    renderer.ResetCameraClippingRange()
    window.AddRenderer(renderer)
    window.Render()
    pixels, writer = vtk.vtkWindowToImageFilter(), vtk.vtkPNGWriter()
    pixels.SetInput(window)
    pixels.ShouldRerenderOff()
    writer.SetInputConnection(pixels.GetOutputPort())
    writer.SetCompressionLevel(1)
    writer.SetFileName(str(output))
    writer.Write()
    window.RemoveRenderer(renderer)


def seconds_of(work: Callable[..., object], *arguments: object) -> float:
    start = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - start


def main(patchray: str, folder: Path) -> None:
    os.environ["LIBGL_ALWAYS_SOFTWARE"] = "1"
    model = folder / "elbow.vtu"
    print(f"\nFrom a .vtu of {write_elbow(model):,} ten-node cells to a {WIDTH}x{HEIGHT} PNG\n")
    window = vtk.vtkRenderWindow()
    window.SetSize(WIDTH, HEIGHT)
    window.SetMultiSamples(0)
    window.SetOffScreenRendering(True)
    draw_with_vtk(window, model, whole, folder / "vtk.png")  # opens the window and compiles the shaders, off the clock
    camera = ":".join(",".join(map(str, point)) for point in (POSITION, LOOK_AT))
    command = [patchray, "render", str(model), "--mode", "figure", "--field", "stress", "--camera", camera]
    print("| Figure | patchray, s | VTK, s | Faster by |\n|---|--:|--:|--:|")
    cut = ["--clip", "z=0.1"]
    for name, options, way in [("Whole", [], whole), ("Cut", cut, clip_skin_and_cap),
                               ("Cut, with VTK's cells made straight", cut, clip_cells)]:
        ours = theirs = float("inf")
        for _ in range(ROUNDS):
            output = str(folder / f"figure-{way.__name__}.png")
            ours = min(ours, seconds_of(subprocess.check_call, [*command, *options, "-o", output]))
            theirs = min(theirs, seconds_of(draw_with_vtk, window, model, way, folder / f"vtk-{way.__name__}.png"))
        print(f"| {name} | {ours:.3f} | {theirs:.3f} | {theirs / ours:.1f}x |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
