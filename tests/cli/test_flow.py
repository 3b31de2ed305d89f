"""Arrows and streamlines in pictures. tests/scene/test_streamlines.c has their accuracy."""
import re
import shlex
import unittest

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from renders import read_png, square_mesh
from support import ROOT, CommandTest

MODELS = ROOT / "assets" / "models"
FROM_ABOVE = ("--mode", "figure", "--size", "200x200", "--camera", "0.5,0.5,3:0.5,0.5,0:0,1,0", "--projection",
              "orthographic", "--set", "camera.height=1", "--no-caption")  # on the unit square
RED = ("--set", "arrows.color=ff0000", "--set", "streamlines.color=ff0000")


def is_red(picture):
    return picture[..., 0] > picture[..., 2] + 40


class FlowTest(CommandTest):
    def picture(self, *arguments, warning=None):
        complaint = self.patchray("render", *arguments, "-o", "out.png").stderr
        self.assertIn(warning, complaint) if warning else self.assertEqual(complaint, "")
        return read_png(self.folder / "out.png")

    def square(self, *steps):
        return self.write("square.msh", square_mesh(U=steps, T=[lambda x, y: x] * len(steps)))

    def test_the_commands_of_the_manual_draw_something(self):
        commands = re.findall(r"^patchray render (.*) -o \S+$", (ROOT / "docs" / "flow.md").read_text(), re.M)
        self.assertEqual(len(commands), 5)
        for command in commands:
            model, *options = shlex.split(command)
            small = [MODELS / model, "--size", "96x72", "--samples", 1]
            place = next(i for i, word in enumerate(options) if word in ("--arrows", "--streamlines"))
            plain = [word for word in options[:place] + options[place + 2:] if "-seeds" not in word]
            changed = abs(self.picture(*small, *options) - self.picture(*small, *plain)).max(2) > 30
            self.assertGreater(changed.mean(), 0.02, command)

    def test_a_streamline_is_drawn_where_it_runs(self):
        model = self.square(lambda x, y: (0.5 - y, x - 0.5, 0))
        picture = self.picture(model, *FROM_ABOVE, *RED, "--streamlines", "U", "--streamline-seeds", "0.8,0.5")
        rows, columns = np.nonzero(is_red(picture))
        radii, angles = np.hypot(rows - 99.5, columns - 99.5), np.arctan2(rows - 99.5, columns - 99.5)
        self.assertAlmostEqual(np.median(radii), 60, delta=0.3)
        self.assertLess(abs(radii - 60).max(), 5)
        self.assertTrue(np.histogram(angles, 60)[0].all())

    def test_an_arrow_has_the_length_and_the_direction_of_its_vector(self):
        model = self.square(lambda x, y: (0, 2, 0))
        red = is_red(self.picture(model, *FROM_ABOVE, *RED, "--arrows", "U", "--arrow-count", 1, "--arrow-scale", 0.3))
        rows = np.flatnonzero(red.any(1))
        assert_allclose([rows[0], rows[-1]], [40, 160], atol=3)
        self.assertLess(red.sum(1).argmax(), 100)  # the head is at the top

    def test_arrows_stand_on_a_grid_and_share_a_scale_over_time(self):
        model = self.square(lambda x, y: (2, 0, 0), lambda x, y: (1, 0, 0))
        self.patchray("render", model, *FROM_ABOVE, *RED, "--arrows", "U", "--arrow-count", 4, "--steps", "all")
        first, second = (read_png(self.folder / f"square-000{step}.png")[:, 3:-3, 2] < 150 for step in range(2))
        assert_array_equal(first[50], first[150])
        self.assertAlmostEqual(first[50].sum() / second[50].sum(), 2, delta=0.15)

    def test_a_tube_has_the_colours_of_the_field_along_it(self):
        call = [MODELS / "bend.vtu", "--mode", "figure", "--size", "100x100", "--field", "pressure", "--shading", 0,
                "--camera=-0.7,-1.2,3:-0.7,-1.2,0:0,1,0", "--projection", "orthographic", "--set", "camera.height=1.2",
                "--no-legend", "--skin", "none", "--range", "1.5:3"]
        tube = self.picture(*call, "--streamlines", "velocity", "--streamline-seeds=-0.7,-1.2,0", "--set",
                            "streamlines.width=0.2")
        section = self.picture(*call, "--slice", "z=0")
        self.assertGreater(abs(section[50, 5] - section[50, 95]).max(), 30)
        self.assertLessEqual(np.median(abs(tube[50] - section[50]).max(1)), 1)
        self.assertEqual(tube[20, 50].min(), 255)  # and the pipe's wall is gone

    def test_a_defined_vector_gives_the_same_picture(self):
        model = self.square(lambda x, y: (1, x, 0))
        for options in ["--arrows"], ["--streamline-seeds", "0.1,0.1:0.1,0.9:9", "--streamlines"]:
            stored = self.picture(model, *FROM_ABOVE, *RED, *options, "U")
            defined = self.picture(model, *FROM_ABOVE, *RED, "--define", "v=1,T", *options, "v")
            self.assertGreater(is_red(stored).mean(), 0.03)
            self.assertLess((is_red(stored) != is_red(defined)).mean(), 0.002)

    def test_they_are_path_traced_but_no_query_hits_them(self):
        scene = self.scene({"file": self.square(lambda x, y: (0, 0, 1))}, arrows={"name": "U", "count": 1})
        picture = self.picture(scene, *RED, "--size", "40x30", "--samples", 4, "--view", "iso")
        self.assertGreater(is_red(picture).sum(), 8)
        self.assertEqual(float(self.patchray("trace", scene, stdin="0.5 0.5 5 0 0 -1").stdout.split()[0]), 5)

    def test_an_arrow_keeps_the_part_that_is_across_a_lifted_model(self):
        call = [self.square(lambda x, y: (0, 0, 1)), *RED, "--mode", "figure", "--size", "80x60", "--view", "front"]
        picture = self.picture(*call, "--warp", "T:0.2", "--arrows", "U", "--arrow-count", 9)
        self.assertGreater(is_red(picture).sum(), 40)

    def test_what_may_mislead_gets_a_warning_or_is_refused(self):
        model = self.square(lambda x, y: (0.5 - y, x - 0.5, 0))
        small = [model, "--size", "40x40", "--mode", "figure"]
        self.picture(*small, "--warp", "U:0.5", "--streamlines", "U", warning="change with the warp's scale")
        self.picture(*small, "--define", "f=1+9*(x>0.9),0", "--arrows", "f", "--arrow-count", 4, warning="only 1,")
        defined = ["--frame", "world", "--define", "g=x,0,0"]
        for option in "--streamlines", "--warp":
            self.refuses("render", *small, *defined, option, "g", saying="--frame file")
        report = self.patchray("info", model, *defined, "--field", "g")
        self.assertIn("flux of a defined vector is left out", report.stderr)

    def test_what_has_no_effect_says_so(self):
        call = [self.square(lambda x, y: (0, 0, 0), lambda x, y: (0, 0, 1), lambda x, y: (1, 0, 0)), "--size", "8x8"]
        self.picture(*call, "--step", 0, "--arrows", "U", warning="there are no arrows")
        self.picture(*call, "--step", 1, "--streamlines", "U", warning="or runs straight through it")
        self.picture(*call, "--arrows", "U", "--flow-on", "volume", warning="--flow-on has no effect")
        seeded = [*call, "--streamlines", "U", "--streamline-seeds", "0.5,0.5:0.5,2.5:3"]
        self.picture(*seeded, warning="2 of the 3 seeds give no streamline")
        self.picture(*seeded, "--streamline-count", 3, warning="--streamline-count has no effect")
        for options, saying, status in [
                (["--arrows", "T"], '"T" is no vector', 1), (["--streamlines", "U:x"], '"U:x" is no vector', 1),
                (["--arrows", "V"], 'there is no field "V"', 1), (["--arrow-count", 5], "needs --arrows", 2),
                (["--streamline-length", 5], "needs --streamlines", 2), (["--flow-on", "surface"], "needs --arrows", 2),
                (["--arrows", "U", "--arrow-scale", 1e9], "an arrow is 1e+09 long", 1),
                (["--streamline-seeds", "0,0,0:1,1,1:1"], "2 or more points in a row", 2),
                (["--streamline-seeds", "0,0,0:1,1,1:1e9"], "2000 seeds at most", 2)]:
            self.refuses("render", *call, *options, saying=saying, status=status)
        self.refuses("render", MODELS / "bend.vtu", "--arrows", "velocity", "--flow-on", "section",
                     saying="needs a --slice or a --clip")


if __name__ == "__main__":
    unittest.main()
