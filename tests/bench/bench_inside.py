#!/usr/bin/python3
"""Probes beside VTK, and sections and isosurfaces beside the bare surface: bench_inside.py PATCHRAY FOLDER"""
import subprocess
import sys
import time
import timeit
from pathlib import Path
from typing import Any

import numpy as np
import vtk
from numpy.typing import NDArray
from vtk.util.numpy_support import numpy_to_vtk, vtk_to_numpy

from elbow import BLOCKS, place, stress_at, write_elbow

POINTS, ROUNDS = 200_000, 3
LARGE = (13, 86, 150)  # ten times the cells
CUTS: list[list[str]] = [[], ["--clip", "z=0.1"], ["--slice", "z=0.1"], ["--iso", "stress=70"]]


def run(*words: object, rounds: int = ROUNDS) -> float:
    """The best time in seconds."""
    return min(timeit.repeat(lambda: subprocess.check_call([str(word) for word in words]), repeat=rounds, number=1))


def peak_megabytes(*words: object) -> float:
    """A child starts with its parent's peak, so a small parent stands between."""
    script = ("import resource, subprocess, sys; subprocess.check_call(sys.argv[1:]);"
              "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)")
    return int(subprocess.check_output([sys.executable, "-c", script, *map(str, words)])) / 1024


def probe_with_vtk(model: Path, points: NDArray[np.float64]) -> tuple[float, NDArray[Any]]:
    start = time.perf_counter()
    reader, probe = vtk.vtkXMLUnstructuredGridReader(), vtk.vtkProbeFilter()
    where, cloud = vtk.vtkPoints(), vtk.vtkPolyData()
    reader.SetFileName(str(model))
    where.SetData(numpy_to_vtk(points))
    cloud.SetPoints(where)
    probe.SetInputData(cloud)
    probe.SetSourceConnection(reader.GetOutputPort())
    probe.SetCellLocatorPrototype(vtk.vtkStaticCellLocator())
    probe.Update()
    seconds, data = time.perf_counter() - start, probe.GetOutput().GetPointData()
    found = vtk_to_numpy(data.GetArray("vtkValidPointMask")) > 0
    return seconds, np.where(found, vtk_to_numpy(data.GetArray("stress")), np.nan)


def race_probes(patchray: str, folder: Path) -> None:
    small, large, asked, answers = (folder / name for name in ("elbow.vtu", "elbow-1m.vtu", "points.npy", "values.npy"))
    counts = write_elbow(small, BLOCKS), write_elbow(large, LARGE)
    where = np.random.default_rng(1).uniform((0.601, 0, 0.001), (0.999, 2 * np.pi, 1.57), (POINTS, 3)).T
    np.save(asked, place(*where))
    print(f"From the file to {POINTS:,} probed values\n")
    print("| | Cells | Seconds | MB | Missed | Largest error |\n|---|--:|--:|--:|--:|--:|")

    def report(name: str, count: int, seconds: float, memory: str, values: NDArray[Any]) -> float:
        error = np.nanmax(np.abs(values - stress_at(*where)))
        print(f"| {name} | {count:,} | {seconds:.3f} | {memory} | {np.isnan(values).sum()} | {error:.2g} |", flush=True)
        return seconds

    ours = []
    for model, count in zip((small, large), counts):
        call = patchray, "probe", model, asked, "--field", "stress", "-o", answers
        seconds, memory = run(*call), peak_megabytes(*call)
        ours.append(report("patchray", count, seconds, f"{memory:.0f}", np.load(answers)))
    seconds, values = min((probe_with_vtk(small, np.load(asked)) for _ in range(ROUNDS)), key=lambda race: race[0])
    report("VTK", counts[0], seconds, "", values)
    print(f"\npatchray is {seconds / ours[0]:.1f}x as fast as VTK; {counts[1] / counts[0]:.1f}x the cells cost "
          f"{ours[1] / ours[0]:.1f}x\n")


def race_cuts(patchray: str, folder: Path) -> None:
    print("| From the file to a PNG | Mode | Seconds | Over the surface |\n|---|---|--:|--:|")
    for mode, rounds in ("path", 1), ("figure", ROUNDS):
        times = [run(patchray, "render", folder / "elbow.vtu", "--field", "stress", "--mode", mode, *cut, "-o",
                     folder / "cut.png", rounds=rounds) for cut in CUTS]
        for cut, seconds in zip(CUTS, times):
            name = " ".join(cut) or "The surface"
            print(f"| {name} | {mode} | {seconds:.2f} | {seconds / times[0]:.2f}x |", flush=True)


if __name__ == "__main__":
    race_probes(sys.argv[1], Path(sys.argv[2]))
    race_cuts(sys.argv[1], Path(sys.argv[2]))
