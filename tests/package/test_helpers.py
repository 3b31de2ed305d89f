"""An installed tree, wherever it is, and programs that are linked to it, all read HDF5, netCDF, STL and STEP."""
import re
import shutil
import subprocess

import test_installed
from test_installed import LIBRARIES, PREFIX, ROOT

RESULTS = ROOT / "tests" / "formats" / "results"
FILES = {"hdf5": RESULTS / "med" / "complete.med", "netcdf": RESULTS / "exodus" / "hex27.e",
         "assimp": ROOT / "tests" / "formats" / "models" / "stl" / "tetra.stl",
         "occt": ROOT / "tests" / "cli" / "data" / "cad" / "split.step"}
LOADER = """#include <patchray/patchray.h>
#include <stdio.h>
int main(int count, char **words)
{
    pr_world *world = NULL;
    pr_error error;
    puts(pr_world_load(words[count - 1], NULL, &world, &error) == PR_OK ? "read" : error.message);
    pr_world_destroy(world);
    return 0;
}
"""


class Helpers(test_installed.Outside):
    def setUp(self):
        super().setUp()
        (self.folder / "load.c").write_text(LOADER)
        self.moved = self.folder / "moved"
        shutil.copytree(PREFIX, self.moved, symlinks=True, ignore=shutil.ignore_patterns("share", "*.a"))

    def spoil(self, name, script):
        helper, = self.moved.glob(f"**/patchray-{name}")
        helper.write_text(f"#!/bin/sh\n{script}\n")

    def complaint(self, name):
        done = subprocess.run([self.moved / "bin" / "patchray", "info", FILES[name]], capture_output=True, text=True)
        self.assertEqual(done.returncode, 1)
        return done.stderr

    def test_the_program_and_the_library_run_the_helpers_of_their_own_tree(self):
        self.compile("load", *self.flags("patchray"))
        libraries = str(self.moved / LIBRARIES.relative_to(PREFIX))
        for name, path in FILES.items():
            self.call(self.moved / "bin" / "patchray", "info", path)
            self.assertEqual(self.call("./load", path, LD_LIBRARY_PATH=libraries), "read\n")
            self.spoil(name, "kill -SEGV $$")
            saying = f"{path}: the helper program patchray-{name} crashed (signal 11)"
            self.assertIn(saying, self.complaint(name))
            self.assertIn(saying, self.call("./load", path, LD_LIBRARY_PATH=libraries))

    def test_a_helper_that_lacks_its_library_names_it(self):
        self.spoil("hdf5", "exit 127")
        self.assertIn("the file needs libhdf5", self.complaint("hdf5"))
        self.spoil("occt", "exit 127")
        self.assertIn("libocct-data-exchange", self.complaint("occt"))

    def test_a_static_program_needs_no_file_of_ours_and_no_heavy_library(self):
        self.compile("load", *(re.sub("^-lpatchray$", "-l:libpatchray.a", flag)
                               for flag in self.flags("--static", "patchray")))
        self.assertNotRegex(self.call("ldd", "load", PREFIX / "bin" / "patchray"), "libhdf5|libnetcdf|libassimp|libTK")
        for path in FILES.values():
            self.assertEqual(self.call("./load", path, PATH=""), "read\n")
