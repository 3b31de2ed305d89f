#!/usr/bin/python3
"""Ten frames from a short run and from a long one: bench_steps.py PATCHRAY FOLDER

One frame takes one pass over the index of steps, and so do eleven. The difference is the cost of ten frames.
It also writes the runs of 100,000 cells that bench_preview opens.
"""
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from runs import WRITERS, Run

LENGTHS, ROUNDS = (100, 1000), 5


def processor_seconds(program: str, path: Path, frames: int) -> float:
    """The least of some rounds. It includes the helper program's, and no thread's waiting."""
    call = [program, "render", str(path), "--field", "T", "--steps", f"50:{49 + frames}", "--size", "64x64", "--mode",
            "fast", "--samples", "4", "--threads", "1", "-o", str(path.with_name("frame.png"))]
    seconds = []
    for _ in range(ROUNDS):
        _, status, usage = os.wait4(subprocess.Popen(call).pid, 0)
        if status != 0:
            sys.exit(f"{path.name} could not be rendered")
        seconds.append(usage.ru_utime + usage.ru_stime)
    return float(min(seconds))


def main(program: str, folder: str) -> None:
    print("\nFrames of 216 cells, in milliseconds of the processor\n")
    print("| Format | The first, of 100 steps | Of 1,000 | Ten more, of 100 steps | Of 1,000 | Ratio |")
    print("|---|--:|--:|--:|--:|--:|")
    for extension, write in WRITERS.items():
        firsts, tens = [], []
        for length in LENGTHS:
            with tempfile.TemporaryDirectory() as scratch:
                path = Path(scratch, f"run.{extension}")
                write(Run(6, length), path)
                firsts.append(processor_seconds(program, path, 1))
                tens.append(processor_seconds(program, path, 11) - firsts[-1])
        times = " | ".join(f"{1e3 * seconds:.1f}" for seconds in firsts + tens)
        print(f"| {extension} | {times} | {tens[1] / tens[0]:.2f} |", flush=True)
        write(Run(47, 3), Path(folder, f"cube.{extension}"))


if __name__ == "__main__":
    main(*sys.argv[1:])
