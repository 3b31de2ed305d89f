"""Figures with streamlines and arrows beside a plain one: bench_flow.py PATCHRAY FOLDER"""
import subprocess
import sys
from pathlib import Path

from elbow import ELBOWS, cell_count, write_elbow
from rounds import THREADS, print_head, print_row, ratios, seconds_of, spread

ROUNDS = 5
LINES = ["--streamlines", "velocity", "--streamline-count", "100"]
CUT = ["--clip", "z=0.7"]
FIGURES: dict[str, list[str]] = {
    "Plain": [], "100 streamlines in the volume": LINES, "Arrows in the volume": ["--arrows", "velocity"],
    "Plain, with a section": CUT, "100 streamlines on that": [*CUT, *LINES]}


def main(patchray: str, folder: Path) -> None:
    times: dict[tuple[str, str], list[float]] = {(model, name): [] for model in ELBOWS for name in FIGURES}
    for model, blocks in ELBOWS.items():
        if not (folder / f"flow-{model}").exists():
            write_elbow(folder / f"flow-{model}", blocks, flows=True)
    for model, name in list(times) * ROUNDS:
        call = [patchray, "render", str(folder / f"flow-{model}"), "--mode", "figure", "--field", "velocity",
                "--threads", str(THREADS), "-o", str(folder / "flow.png"), *FIGURES[name]]
        times[model, name].append(seconds_of(subprocess.check_call, call))
    small, large = ELBOWS
    print_head("From a .vtu of ten-node cells to a figure of the default size", "", f"{cell_count(small):,} cells, s",
               "Over its plain figure", f"{cell_count(large):,} cells, s", "Over the smaller model")
    plain = ""
    for name in FIGURES:
        plain = name if name.startswith("Plain") else plain
        print_row(name, spread(times[small, name]),
                  spread(ratios(times[small, name], times[small, plain]), unit="x") if name != plain else "",
                  spread(times[large, name]), spread(ratios(times[large, name], times[small, name]), ".1f", "x"))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
