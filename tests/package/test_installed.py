"""Uses patchray from outside, as a user would, with the examples in docs/library.md.

PATCHRAY_PREFIX is an installed tree. PATCHRAY_URL, if it is set, is a git repository for FetchContent.
"""
import json
import os
import re
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from released import COMPILER, command_facts

ROOT = Path(__file__).resolve().parents[2]
PREFIX = Path(os.environ["PATCHRAY_PREFIX"])
PROGRAM = PREFIX / "bin" / "patchray"
LIBRARIES = next(PREFIX.glob("lib*/**/libpatchray.so")).parent
ENVIRONMENT = {**os.environ, "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}", "LD_LIBRARY_PATH": str(LIBRARIES),
               "PKG_CONFIG_PATH": str(LIBRARIES / "pkgconfig")}
MANUAL = (ROOT / "docs" / "library.md").read_text()

# z = 4 u (1 - u) over the unit square, whose ridge is at z = 1.
ARCH = {"objects": [{"patches": [[[i / 2, j / 2, 2 * (i == 1)] for i in range(3) for j in range(3)]]}]}


class Outside(unittest.TestCase):
    def setUp(self):
        temporary = tempfile.TemporaryDirectory()
        self.addCleanup(temporary.cleanup)
        self.folder = Path(temporary.name)
        (self.folder / "arch.json").write_text(json.dumps(ARCH))
        for text, name in re.findall(r"```\w+\n((?:/\*|#) ([\w.]+).*?)```", MANUAL, re.DOTALL):
            (self.folder / name).write_text(text)

    def call(self, *words, stdin="", **variables):
        done = subprocess.run([str(word) for word in words], cwd=self.folder, env={**ENVIRONMENT, **variables},
                              input=stdin, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        self.assertEqual(done.returncode, 0, done.stdout)
        return done.stdout

    def flags(self, *arguments):
        return shlex.split(self.call("pkg-config", "--cflags", "--libs", *arguments))

    def compile(self, name, *flags):
        self.call(COMPILER, "-std=c11", "-Wall", "-Wextra", "-Wpedantic", "-Werror", f"{name}.c", "-o", name, *flags)

    def needed(self, program):
        return set(re.findall(r"NEEDED.*\[lib([\w+]+)", self.call("readelf", "--dynamic", program)))

    def check_shoot(self, program, **variables):
        self.assertEqual(self.call(program, "arch.json", "library.png", **variables), "hit at z = 1.000000\n")
        self.call(PROGRAM, "render", "arch.json", "--size", "160x120", "--samples", 8)
        self.assertEqual((self.folder / "library.png").read_bytes(), (self.folder / "arch.png").read_bytes())

    def check_patch(self, program):
        self.assertEqual(self.call(program), re.search(r"It prints `(.*)`", MANUAL)[1] + "\n")
        self.assertLessEqual(self.needed(program), {"c", "m", "gomp", "omp", "pthread"})

    def build_with_cmake(self, *options):
        with open(self.folder / "CMakeLists.txt", "a") as lists:
            lists.write("add_executable(still shoot.c)\ntarget_link_libraries(still PRIVATE patchray::static)\n")
        self.call("cmake", "-S", ".", "-B", "build", *options)
        self.call("cmake", "--build", "build", "--parallel", os.cpu_count())
        self.assertIn("patchray", self.needed("build/shoot") - self.needed("build/still"))
        self.check_patch("build/patch")


class Library(Outside):
    def test_pkg_config(self):
        self.compile("shoot", *self.flags("patchray"))
        self.assertIn("patchray", self.needed("shoot"))
        self.check_shoot("./shoot")
        version = self.call("pkg-config", "--modversion", "patchray")
        self.assertIn(f"patchray {version}", self.call(PROGRAM, "--version"))

    def test_results_from_arrays(self):
        self.compile("inside", *self.flags("patchray"))
        self.assertEqual(self.call("./inside"), re.search(r"This prints `(.*)`", MANUAL)[1] + "\n")
        self.assertEqual((self.folder / "level.png").read_bytes()[:4], b"\x89PNG")

    def test_pkg_config_for_the_static_library(self):
        self.compile("shoot", *(re.sub("^-lpatchray$", "-l:libpatchray.a", flag)
                                for flag in self.flags("--static", "patchray")))
        self.assertNotIn("patchray", self.needed("shoot"))
        self.check_shoot("./shoot")

    def test_all_of_the_geometry_needs_only_libm_and_openmp(self):
        self.compile("patch", *self.flags("patchray-geometry"))
        self.check_patch("./patch")
        self.compile("patch", "-I", PREFIX / "include", "-Wl,--whole-archive", LIBRARIES / "libpatchray-geometry.a",
                     "-Wl,--no-whole-archive", "-fopenmp", "-lm")
        self.check_patch("./patch")

    def test_the_cmake_package(self):
        self.build_with_cmake(f"-DCMAKE_PREFIX_PATH={PREFIX}")
        self.check_shoot("build/shoot", LD_LIBRARY_PATH="")
        self.check_shoot("build/still", LD_LIBRARY_PATH="")

    def test_each_header_stands_alone_in_c_and_in_cxx(self):
        headers = sorted((PREFIX / "include" / "patchray").glob("*.h"))
        self.assertEqual(len(headers), len(list((ROOT / "lib" / "include" / "patchray").glob("*.h"))))
        for language in (("c", "-std=c11"), ("c++", "-std=c++11")):
            self.call(COMPILER, "-fsyntax-only", "-Wall", "-Wextra", "-Wpedantic", "-Werror", "-x", *language, *headers)

    def test_cxx_links_and_the_versions_agree(self):
        source = ('#include <patchray/patchray.h>\n#include <stdio.h>\nint main() { printf("%s %d.%d.%d", '
                  "pr_version(), PR_VERSION_MAJOR, PR_VERSION_MINOR, PR_VERSION_PATCH); }")
        self.call(COMPILER, "-x", "c++", "-", "-o", "version", *self.flags("patchray"), stdin=source)
        self.assertRegex(self.call("./version"), r"^(\d+\.\d+\.\d+) \1$")

    def test_numpy(self):
        self.assertEqual(self.call(sys.executable, "heights.py", "arch.json"),
                         "10201 hits, the middle one at z = 1.000000\n")

    def test_no_file_leads_back_to_the_source(self):
        for path in [*LIBRARIES.glob("cmake/patchray/*"), *LIBRARIES.glob("pkgconfig/*")]:
            self.assertNotIn(f"{ROOT}/", path.read_text())
        for path in (PROGRAM, LIBRARIES / "libpatchray.so"):
            self.assertNotRegex(self.call("readelf", "--dynamic", path), "RPATH|RUNPATH")


class Program(Outside):
    def options(self):
        return [fact.split()[1:] for fact in command_facts(PROGRAM) if fact.startswith("option ")]

    def complete(self, *words):
        script = 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _patchray; echo "${COMPREPLY[@]}"'
        return self.call("bash", "-c", script, PREFIX / "share/bash-completion/completions/patchray", "patchray",
                         *words).split()

    def test_the_example_scenes_render(self):
        scenes = list((PREFIX / "share" / "patchray" / "scenes").glob("*.json"))
        self.assertIn("showcase.json", [scene.name for scene in scenes])
        for scene in scenes:
            self.call(PROGRAM, "render", scene, "--size", "16x12", "--samples", 1)
        self.assertIn("properties", json.loads((PREFIX / "share" / "patchray" / "scene.schema.json").read_text()))

    def test_the_man_page_is_sound_and_has_every_option(self):
        page = self.call("groff", "-man", "-ww", "-Tascii", "-P-cbou", PREFIX / "share/man/man1/patchray.1")
        self.assertNotIn("warning:", page)
        sections = dict(re.findall(r"^   patchray (\w+)(.*?)(?=^ {0,3}\S)", page, re.MULTILINE | re.DOTALL))
        for command, option in self.options():
            self.assertRegex(sections[command], rf" {option}\b")

    def test_completion(self):
        options = self.options()
        for command in {command for command, _ in options}:
            self.assertIn(command, self.complete(""))
            self.assertCountEqual(self.complete(command, "-"), [name for owner, name in options if owner == command])
        self.assertEqual(self.complete("ren"), ["render"])
        self.assertEqual(self.complete("render", "a.msh", "--mode", "f"), ["fast", "figure"])
        self.assertEqual(self.complete("trace", "--isa", "=", "a"), ["avx2", "avx512"])
        self.assertEqual(self.complete("render", "a"), [])


@unittest.skipUnless("PATCHRAY_URL" in os.environ, "it builds the library again; .ci/run does")
class Fetched(Outside):
    def test_fetch_content(self):
        self.build_with_cmake(f"-DPATCHRAY_URL={os.environ['PATCHRAY_URL']}")
        self.check_shoot("build/shoot", LD_LIBRARY_PATH="")
        self.assertFalse((self.folder / "build" / "_deps" / "patchray-build" / "patchray").exists())

    def test_the_geometry_alone_looks_for_no_other_library(self):
        lists = self.folder / "CMakeLists.txt"
        lists.write_text(re.sub(r".*\(shoot .*\n", "", lists.read_text()))
        self.call("cmake", "-S", ".", "-B", "build", f"-DPATCHRAY_URL={os.environ['PATCHRAY_URL']}",
                  "-DPATCHRAY_GEOMETRY_ONLY=ON", "-DCMAKE_DISABLE_FIND_PACKAGE_PkgConfig=ON")
        self.call("cmake", "--build", "build", "--parallel", os.cpu_count())
        self.check_patch("build/patch")
