"""From a .vtu file to a figure, beside VTK's software rasteriser. Run it under Xvfb: bench_figure.py PATCHRAY FOLDER"""
import os
import subprocess
import sys
from pathlib import Path
from typing import Any, Callable

import numpy as np
import vtk
from vtk.util.numpy_support import vtk_to_numpy

from elbow import cell_count
from rounds import THREADS, print_head, print_row, ratios, seconds_of, spread
from vtk_peer import start_vtk

WIDTH, HEIGHT, ROUNDS = 1024, 768, 5
POSITION, LOOK_AT = (-3.0, -3.0, 7.8), (2.1, 1.5, -0.2)  # from where the pipe fills the picture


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
    renderer.AddViewProp(bar)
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


def silhouette(path: Path) -> Any:
    """Where the picture is not the colour of its corner, left of the colour bars."""
    reader = vtk.vtkPNGReader()
    reader.SetFileName(str(path))
    reader.Update()
    pixels = vtk_to_numpy(reader.GetOutput().GetPointData().GetScalars()).reshape(HEIGHT, WIDTH, -1).astype(int)
    return np.abs(pixels - pixels[-1, 0]).max(axis=2)[:, :WIDTH * 4 // 5] > 16


def check_pictures(ours: Path, theirs: Path) -> None:
    a, b = silhouette(ours), silhouette(theirs)
    if not (a ^ b).sum() < 0.02 * (a | b).sum():
        sys.exit(f"{ours} and {theirs} differ in {(a ^ b).sum()} of the model's {(a | b).sum()} pixels")


def main(patchray: str, folder: Path) -> None:
    os.environ["LIBGL_ALWAYS_SOFTWARE"] = "1"
    model = folder / "elbow.vtu"
    print_head(f"From a .vtu of {cell_count(model.name):,} ten-node cells to a {WIDTH}x{HEIGHT} PNG, against "
               f"{start_vtk()}", "Figure", "patchray, s", "VTK, s", "Faster by")
    window = vtk.vtkRenderWindow()
    window.SetSize(WIDTH, HEIGHT)
    window.SetMultiSamples(0)
    window.SetOffScreenRendering(True)
    draw_with_vtk(window, model, whole, folder / "vtk.png")  # opens the window and compiles the shaders, off the clock
    camera = ":".join(",".join(map(str, point)) for point in (POSITION, LOOK_AT))
    command = [patchray, "render", str(model), "--mode", "figure", "--field", "stress", "--camera", camera,
               "--threads", str(THREADS)]
    cut = ["--clip", "z=0.1"]
    races: list[tuple[str, list[str], Callable[[Any], Any]]] = [
        ("Whole", [], whole), ("Cut", cut, clip_skin_and_cap), ("Cut, with VTK's cells made straight", cut, clip_cells)]
    for name, options, way in races:
        our_picture, their_picture = (folder / f"{side}-{way.__name__}.png" for side in ("figure", "vtk"))
        ours, theirs = [], []
        for _ in range(ROUNDS):
            ours.append(seconds_of(subprocess.check_call, [*command, *options, "-o", our_picture]))
            theirs.append(seconds_of(draw_with_vtk, window, model, way, their_picture))
        check_pictures(our_picture, their_picture)
        print_row(name, spread(ours, ".3f"), spread(theirs, ".3f"), spread(ratios(theirs, ours), ".1f", "x"))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
