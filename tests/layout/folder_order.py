"""Checks that the folders of lib, scene and renderer stand in the order that docs/architecture.md gives them.

Usage: folder_order.py ROOT. It prints each fault, and exits with 1 if there is any.
"""
import os
import re
import sys
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

PAGE = "docs/architecture.md"
LAYERS = ("lib", "scene", "renderer")


def listed_folders(page: str) -> list[Path]:
    """The folders in the first column of each layer's table, in order."""
    return [Path(layer, name)
            for layer in LAYERS
            for table in re.findall(rf"^\| In `{layer}` \|.*\n((?:\|.*\n)+)", page, re.MULTILINE)
            for row in table.splitlines()
            for name in re.findall(r"`([^`]+)`", row.split("|")[1])]


def table_faults(order: list[Path], present: set[Path]) -> Iterator[str]:
    for folder in sorted(present.difference(order)):
        yield f"{PAGE}: no table names the folder {folder}"
    for folder in order:
        if folder not in present:
            yield f"{PAGE}: there is no code in {folder}"
        if order.count(folder) > 1:
            yield f"{PAGE}: {folder} is named more than once"
    # With another folder between two of its parts, a folder could both include that one and be included by it.
    for parent in sorted({parent for folder in order for parent in folder.parents}):
        if sum(is_part for is_part, _ in groupby(order, lambda folder: folder.is_relative_to(parent))) > 1:
            yield f"{PAGE}: the parts of {parent} do not stand together"


def include_faults(root: Path, source: Path, order: list[Path]) -> Iterator[str]:
    later = order[order.index(source.parent) + 1:]
    for name in re.findall(r'^\s*#\s*include "(.+?)"', (root / source).read_text("utf-8"), re.MULTILINE):
        header = Path(os.path.normpath(source.parent / name if (root / source.parent / name).exists() else name))
        if header.parent in later:
            yield f"{source}: includes {header}, but {header.parent} stands after {source.parent} in {PAGE}"


def faults(root: Path) -> Iterator[str]:
    order = listed_folders((root / PAGE).read_text("utf-8"))
    sources = sorted(path.relative_to(root) for layer in LAYERS for path in (root / layer).rglob("*")
                     if path.suffix in (".c", ".h", ".cpp", ".py"))
    yield from table_faults(order, {source.parent for source in sources if len(source.parts) > 2})
    for source in sources:
        if len(source.parts) == 2:
            yield f"{source}: a module belongs in a folder of {source.parent}"
        elif source.parent in order:
            yield from include_faults(root, source, order)


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or None)
