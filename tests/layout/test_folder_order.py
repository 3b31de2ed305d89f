"""The check of the order of folders passes a small tree that is in order, and fails on each kind of fault."""
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

PAGE = """
| In `lib` | Job |
|---|---|
| `base` | Mentions `other` |

| In `scene` | Job |
|---|---|
| `formats/vtk`, `formats` | Readers |
| `world` | The rest |
"""
TREE = {
    "docs/architecture.md": PAGE,
    "lib/base/box.h": "",
    "scene/formats/vtk/vtk.h": '#include "lib/base/box.h"',
    "scene/formats/read.h": '#include "scene/formats/vtk/vtk.h"',
    "scene/world/world.h": '#include "scene/formats/read.h"',
}


class FolderOrder(unittest.TestCase):
    def check(self, changes):
        with tempfile.TemporaryDirectory() as root:
            for name, text in {**TREE, **changes}.items():
                Path(root, name).parent.mkdir(parents=True, exist_ok=True)
                Path(root, name).write_text(text)
            return subprocess.run([sys.executable, "folder_order.py", root], capture_output=True, text=True)

    def refuses(self, changes, saying):
        done = self.check(changes)
        self.assertEqual(done.returncode, 1)
        self.assertIn(saying, done.stderr)

    def test_a_tree_in_order_passes(self):
        done = self.check({})
        self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_an_include_of_a_later_folder(self):
        self.refuses({"lib/base/box.h": '#include "scene/world/world.h"'}, "scene/world stands after lib/base")
        for name in "scene/formats/read.h", "../read.h":
            self.refuses({"scene/formats/vtk/vtk.h": f'#include "{name}"'}, "vtk.h: includes scene/formats/read.h")

    def test_a_loose_module(self):
        self.refuses({"scene/loose.c": ""}, "scene/loose.c: a module belongs in a folder")

    def test_a_stale_page(self):
        self.refuses({"renderer/film/film.c": ""}, "no table names the folder renderer/film")
        self.refuses({"docs/architecture.md": PAGE + "| `gone` | |\n"}, "there is no code in scene/gone")
        self.refuses({"docs/architecture.md": PAGE + "| `world` | |\n"}, "scene/world is named more than once")

    def test_a_folder_split_by_another(self):
        self.refuses({"docs/architecture.md": PAGE + "| `formats/obj` | |\n", "scene/formats/obj/obj.c": ""},
                     "the parts of scene/formats do not stand together")
