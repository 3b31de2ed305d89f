"""From a .vtu file to the values at many points, beside VTK: bench_probes.py PATCHRAY FOLDER"""
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import vtk
from numpy.typing import NDArray
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy

from elbow import ELBOWS, cell_count, place, stress_at
from rounds import THREADS, print_head, print_row, ratios, seconds_of, spread
from vtk_peer import start_vtk

POINTS, ROUNDS = 200_000, {"elbow.vtu": 7, "elbow-1m.vtu": 3}
LOCATORS = ["vtkStaticCellLocator", "vtkCellTreeLocator", "vtkCellLocator"]


def peak_megabytes(call: list[str]) -> float:
    """A child starts with its parent's peak, so a small parent stands between."""
    script = ("import resource, subprocess, sys; subprocess.check_call(sys.argv[1:]);"
              "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)")
    return int(subprocess.check_output([sys.executable, "-c", script, *call])) / 1024


def probe_with_vtk(model: Path, points: NDArray[np.float64], locator: str) -> tuple[float, NDArray[Any]]:
    start = time.perf_counter()
    reader, probe = vtk.vtkXMLUnstructuredGridReader(), vtk.vtkProbeFilter()
    where, cloud = vtk.vtkPoints(), vtk.vtkPolyData()
    reader.SetFileName(str(model))
    where.SetData(numpy_to_vtk(points))
    cloud.SetPoints(where)
    probe.SetInputData(cloud)
    probe.SetSourceConnection(reader.GetOutputPort())
    (getattr(probe, "SetCellLocator", None) or probe.SetCellLocatorPrototype)(getattr(vtk, locator)())
    probe.Update()
    seconds, data = time.perf_counter() - start, probe.GetOutput().GetPointData()
    found = vtk_to_numpy(data.GetArray("vtkValidPointMask")) > 0
    return seconds, np.where(found, vtk_to_numpy(data.GetArray("stress")), np.nan)


def check_values(ours: NDArray[Any], theirs: NDArray[Any]) -> None:
    """Every point is inside the pipe. VTK misses a few, and takes some from a cell that they are just outside."""
    different = int(np.sum(~(np.abs(ours - theirs) <= 1e-3 * np.ptp(ours))))
    if different > 1e-3 * POINTS:
        sys.exit(f"VTK disagrees with patchray at {different} points of {POINTS}")


def main(patchray: str, folder: Path) -> None:
    peer = start_vtk()
    where = np.random.default_rng(1).uniform((0.601, 0, 0.001), (0.999, 2 * np.pi, 1.57), (POINTS, 3)).T
    points, asked, answers = place(*where), folder / "points.npy", folder / "values.npy"
    np.save(asked, points)
    locator = min(LOCATORS * 2, key=lambda name: probe_with_vtk(folder / "elbow.vtu", points, name)[0])
    print_head(f"From the file to {POINTS:,} probed values, against {peer} with its quickest locator, {locator}",
               "Cells", "patchray, s", "VTK, s", "Faster by", "patchray's peak, MB", "Largest errors", "VTK's misses")
    for name in ELBOWS:
        call = [patchray, "probe", str(folder / name), str(asked), "--field", "stress", "--threads", str(THREADS),
                "-o", str(answers)]
        ours, theirs = [], []
        for _ in range(ROUNDS[name]):
            ours.append(seconds_of(subprocess.check_call, call))
            seconds, their_values = probe_with_vtk(folder / name, points, locator)
            theirs.append(seconds)
        check_values(np.load(answers), their_values)
        errors = (np.nanmax(np.abs(values - stress_at(*where))) for values in (np.load(answers), their_values))
        print_row(f"{cell_count(name):,}", spread(ours, ".3f"), spread(theirs, ".3f"),
                  spread(ratios(theirs, ours), ".1f", "x"), f"{peak_megabytes(call):.0f}",
                  " and ".join(f"{error:.2g}" for error in errors), str(np.isnan(their_values).sum()))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
