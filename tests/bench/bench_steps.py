"""Ten frames from a short run and from a long one: bench_steps.py PATCHRAY

One frame takes one pass over the index of steps, and so do eleven. The difference is the cost of ten frames.
"""
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from rounds import print_head, print_row, ratios, spread
from runs import WRITERS, Run

LENGTHS, ROUNDS = (100, 1000), 5


def processor_seconds(program: str, path: Path, frames: int) -> float:
    """It includes the helper program's, and no thread's waiting."""
    call = [program, "render", str(path), "--field", "T", "--steps", f"50:{49 + frames}", "--size", "64x64", "--mode",
            "fast", "--samples", "4", "--threads", "1", "-o", str(path.with_name("frame.png"))]
    _, status, usage = os.wait4(subprocess.Popen(call).pid, 0)
    if status != 0:
        sys.exit(f"{path.name} could not be rendered")
    return float(usage.ru_utime + usage.ru_stime)


def main(program: str) -> None:
    print_head("Ten more frames of 216 cells, in milliseconds of the processor", "Format", "Of 100 steps", "Of 1,000",
               "Ratio")
    for extension, write in WRITERS.items():
        with tempfile.TemporaryDirectory() as scratch:
            tens: dict[Path, list[float]] = {Path(scratch, f"run{length}.{extension}"): [] for length in LENGTHS}
            for length, path in zip(LENGTHS, tens):
                write(Run(6, length), path)
            for path in list(tens) * ROUNDS:
                tens[path].append(1e3 * (processor_seconds(program, path, 11) - processor_seconds(program, path, 1)))
        short, long = tens.values()
        print_row(extension, spread(short, ".0f"), spread(long, ".0f"), spread(ratios(long, short), unit="x"))


if __name__ == "__main__":
    main(sys.argv[1])
