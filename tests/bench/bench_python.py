#!/usr/bin/python3 -B
"""A million rays and probes from Python, beside the same from C: bench_python.py QUERIES_FROM_C FOLDER"""
import subprocess
import sys
import timeit
from pathlib import Path

import numpy as np
import patchray
from elbow import write_elbow

COUNT, THREADS, TURNS, ROUNDS = 1_000_000, 2, 6, 3


def main(peer: str, folder: Path) -> None:
    path, rows = folder / "elbow.vtu", folder / "elbow-points.bin"
    print(f"\nA million queries of {write_elbow(path):,} ten-node cells\n")
    model = patchray.load(path)
    low, high = np.array(model.info["bounds"])
    random = np.random.default_rng(1)
    points, away = random.uniform(low, high, (COUNT, 3)), random.normal(size=(COUNT, 3))
    origins = (low + high) / 2 + away * np.linalg.norm(high - low) / np.linalg.norm(away, axis=1, keepdims=True)
    directions = points - origins
    np.stack([origins, directions, points]).tofile(rows)
    calls = [lambda: model.trace(origins, directions, threads=THREADS).t,
             lambda: model.probe(points, "stress", threads=THREADS)]
    from_c = from_python = np.full(2, np.inf)
    for _ in range(TURNS):
        from_c = np.minimum(from_c, [float(word) for word in subprocess.check_output([peer, path, rows]).split()])
        from_python = np.minimum(from_python, [min(timeit.repeat(call, number=1, repeat=ROUNDS)) for call in calls])
    print("| Query | Python, s | C, s | Python over C |\n|---|--:|--:|--:|")
    for name, ours, theirs in zip(("trace", "probe"), from_python, from_c):
        print(f"| `{name}` | {ours:.3f} | {theirs:.3f} | {ours / theirs:.2f}x |")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
