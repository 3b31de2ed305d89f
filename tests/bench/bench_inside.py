"""Sections and isosurfaces beside the bare surface: bench_inside.py PATCHRAY FOLDER"""
import subprocess
import sys
from pathlib import Path

from rounds import THREADS, print_head, print_row, ratios, seconds_of, spread

ROUNDS = 3
MODES = ("path", "figure")
CUTS: dict[str, list[str]] = {
    "The surface": [], "`--clip`": ["--clip", "z=0.1"], "`--slice`": ["--slice", "z=0.1"],
    "`--iso`": ["--iso", "stress=70"]}


def main(patchray: str, folder: Path) -> None:
    call = [patchray, "render", str(folder / "elbow.vtu"), "--field", "stress", "--threads", str(THREADS), "-o",
            str(folder / "cut.png")]
    times: dict[tuple[str, str], list[float]] = {(mode, name): [] for mode in MODES for name in CUTS}
    for mode, name in list(times) * ROUNDS:
        times[mode, name].append(seconds_of(subprocess.check_call, [*call, "--mode", mode, *CUTS[name]]))
    print_head("From the file to a PNG of the default size", "", "Path traced, s", "Over the surface", "As a figure, s",
               "Over the surface")
    for name in CUTS:
        cells = []
        for mode in MODES:
            cells += [spread(times[mode, name]),
                      spread(ratios(times[mode, name], times[mode, "The surface"]), unit="x") if CUTS[name] else ""]
        print_row(name, *cells)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
