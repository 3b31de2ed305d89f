#!/usr/bin/env python3
"""Draws the race with Embree from the table that bench_rays writes: plot_rays.py RAYS.tsv OUT.svg"""
import csv
import sys
from pathlib import Path

COLOURS = {"patchray": "#1f6fb4", "Embree at 1e-4": "#e8820c", "Embree at 1e-6": "#f3c48b"}
RAY_SETS = ["incoherent", "camera", "occlusion"]
LEFT, TOP, PANEL, LONGEST_BAR, BAR, GROUP = 64, 56, 260, 205, 15, 58

Rates = dict[tuple[str, str], float]  # by model and tracer


def text(x: float, y: float, words: str, style: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}"{style}>{words}</text>'


def bar(x: float, y: float, length: float, tracer: str) -> str:
    return f'<rect x="{x:.1f}" y="{y:.1f}" width="{length:.1f}" height="{BAR - 1}" fill="{COLOURS[tracer]}"/>'


def panel(left: int, title: str, models: list[str], rates: Rates) -> list[str]:
    parts = [text(left, TOP - 10, f"{title.capitalize()}, Mray/s", ' font-weight="bold"')]
    for (model, tracer), rate in rates.items():
        y = TOP + GROUP * models.index(model) + BAR * list(COLOURS).index(tracer)
        length = LONGEST_BAR * rate / max(rates.values())
        parts += [bar(left, y, length, tracer), text(left + length + 4, y + 11, f"{rate:.1f}")]
    return parts


def main() -> None:
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    lines = Path(sys.argv[1]).read_text().splitlines()
    rows = [row for row in csv.DictReader(lines, delimiter="\t") if row["tracer"] in COLOURS]
    models = list(dict.fromkeys(row["model"] for row in rows))
    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{LEFT + PANEL * len(RAY_SETS)}" '
             f'height="{TOP + GROUP * len(models)}" font-family="sans-serif" font-size="12">',
             '<rect width="100%" height="100%" fill="white"/>']
    for i, tracer in enumerate(COLOURS):
        parts += [bar(LEFT + 140 * i, 8, BAR, tracer), text(LEFT + 140 * i + 20, 19, tracer)]
    parts += [text(8, TOP + GROUP * i + 26, model) for i, model in enumerate(models)]
    for i, name in enumerate(RAY_SETS):
        parts += panel(LEFT + PANEL * i, name, models, {(r["model"], r["tracer"]): float(r[name]) for r in rows})
    Path(sys.argv[2]).write_text("\n".join(parts) + "\n</svg>\n")


if __name__ == "__main__":
    main()
