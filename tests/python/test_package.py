"""The package as a whole: its manual, its program, its view of the C API, and what a wheel carries."""
import ctypes
import importlib.metadata
import os
import re
import subprocess
import sys
import tempfile
import unittest
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import patchray
from models import INSTALLED, PROGRAM, ROOT
from patchray import _library

EXAMPLES = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.DOTALL)


class Manual(unittest.TestCase):
    def run_examples(self, examples, picture):
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "assets").symlink_to(ROOT / "assets")
            subprocess.check_call([sys.executable, "-B", "-W", "error::UserWarning", "-c", "\n".join(examples)],
                                  cwd=folder)
            self.assertEqual(Path(folder, picture).read_bytes()[:4], b"\x89PNG")

    def test_the_examples(self):
        self.run_examples([text for text in EXAMPLES if "skfem" not in text], "lever.png")

    @unittest.skipUnless(INSTALLED == "wheel" or find_spec("skfem"), "there is no scikit-fem")
    def test_the_example_with_scikit_fem(self):
        self.run_examples([text for text in EXAMPLES if "skfem" in text], "poisson.png")


class Package(unittest.TestCase):
    def test_structs_and_functions_are_as_the_headers_have_them(self):
        facts = [f"{name} == {getattr(_library, '_' + name)}" for name in ("PR_NO_MEMORY", "PR_IO_ERROR")]
        for name, kind in vars(_library).items():
            if isinstance(kind, np.dtype):
                size, offsets = kind.itemsize, {member: kind.fields[member][1] for member in kind.names}
            elif name.startswith("pr_"):
                size = ctypes.sizeof(kind)
                offsets = {member: getattr(kind, member).offset for member, _ in kind._fields_}
            else:
                continue
            facts.append(f"sizeof({name}) {'>=' if 'size' in offsets else '=='} {size}")
            facts += [f"offsetof({name}, {member}) == {offset}" for member, offset in offsets.items()]
        source = "#include <patchray/patchray.h>\n" + "".join(f'_Static_assert({fact}, "{fact}");\n' for fact in facts)
        subprocess.run([os.environ.get("CC", "cc"), "-fsyntax-only", "-I", ROOT / "lib" / "include", "-x", "c", "-"],
                       input=source, text=True, check=True)
        headers = "".join(path.read_text() for path in (ROOT / "lib" / "include" / "patchray").glob("*.h"))
        for name, signature in _library._SIGNATURES.items():
            parameters = re.search(rf"{name}\((.*?)\);", headers, re.DOTALL)[1].split(",")
            kinds = {r"char \*\w": "s", r"\*": "p", "size_t": "z", "unsigned": "u", "void": ""}
            letters = [next(kinds[kind] for kind in kinds if re.search(kind, text)) for text in parameters]
            self.assertEqual("".join(letters), signature[:-2], name)

    def test_the_program_starts_without_numpy(self):
        done = subprocess.run([sys.executable, "-B", "-X", "importtime", "-m", "patchray", "--version"], text=True,
                              capture_output=True, check=True)
        self.assertIn(f"patchray {patchray.__version__}", done.stdout)
        self.assertNotIn("numpy", done.stderr)

    def test_every_public_name_is_there(self):
        for name in patchray.__all__:
            self.assertTrue(getattr(patchray, name).__doc__, name)
        self.assertFalse(hasattr(patchray, "render"))


@unittest.skipUnless(INSTALLED, ".ci/run installs the package")
class Installed(unittest.TestCase):
    def test_the_console_script_the_version_and_the_types(self):
        done = subprocess.run([Path(sys.executable).with_name("patchray"), "info", "absent.msh"], capture_output=True)
        self.assertEqual((done.returncode, b"absent.msh" in done.stderr), (1, True))
        self.assertEqual(importlib.metadata.version("patchray"), patchray.__version__)
        self.assertTrue(PROGRAM.with_name("py.typed").exists())

    def test_opencascade_is_found(self):
        self.assertEqual(patchray.load(ROOT / "tests" / "cli" / "data" / "cad" / "pins.step").info["objects"], 6)

    def test_hdf5_netcdf_and_assimp_are_found(self):
        for name in ("vtkhdf/two-parts.vtkhdf", "exodus/hex27.e", "../models/gltf/tetra_binary.glb"):
            path = ROOT / "tests" / "formats" / "results" / name
            self.assertTrue(patchray.load(path).info["closed"])
            subprocess.run([PROGRAM, "info", path], stdout=subprocess.DEVNULL, check=True)

    @unittest.skipUnless(INSTALLED == "wheel", "only a repaired wheel does")
    def test_it_carries_all_but_the_systems_own_libraries(self):
        files = [PROGRAM, *PROGRAM.parent.glob("*.so"), *PROGRAM.parent.glob("patchray-*")]
        files.remove(PROGRAM.with_name("patchray-occt"))
        self.assertEqual(len(files), 6)
        self.assertEqual(list(PROGRAM.parents[1].glob("patchray.libs/libTK*")), [])
        listing = subprocess.check_output(["ldd", *files], text=True)
        found = re.findall(r"lib([\w+]+)\S* => (\S+)", listing)
        outside = {name for name, path in found if "patchray.libs" not in path}
        self.assertLessEqual(outside, {"c", "m", "dl", "pthread", "resolv", "gcc_s", "stdc++", "z"})
