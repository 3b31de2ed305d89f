"""A figure's title, the undeformed outline, and options that have no effect."""
import unittest

import numpy as np
from numpy.testing import assert_array_equal

from renders import RenderTest, read_png, square_mesh

CAMERA = "--camera", "0.5,0.5,4:0.5,0.5,0:0,1,0", "--projection", "orthographic", "--set", "camera.height=3"


class PageTest(RenderTest):
    def setUp(self):
        super().setUp()
        self.write("square.msh", square_mesh(T=[lambda x, y: x], U=[lambda x, y: (0.5, 0.5, 0.5)]))

    def render(self, *arguments, name="out.png"):
        return self.patchray("render", "square.msh", "--mode", "figure", "--size", "320x240", *arguments, "-o", name)

    def picture(self, *arguments):
        self.assertEqual(self.render(*arguments).stderr, "")
        return read_png(self.folder / "out.png")


def bands(picture):
    """The first and last row of each run of rows that has ink."""
    return np.flatnonzero(np.diff(np.pad((picture < 250).any((1, 2)), 1))).reshape(-1, 2)


class Title(PageTest):
    def test_it_is_centred_over_the_model(self):
        picture = self.picture("--title", "HIH")
        title, _ = bands(picture)
        columns = np.flatnonzero((picture[slice(*title)] < 128).any((0, 2)))
        self.assertAlmostEqual((columns[0] + columns[-1]) / 2, 159.5, delta=1.5)

    def test_it_wraps_and_takes_line_feeds(self):
        for title in "HHHH " * 10, "H\nH":
            self.assertEqual(len(bands(self.picture("--title", title))), 3)

    def test_it_pushes_a_bar_or_a_caption_down(self):
        for side in "top", "bottom":
            common = "--field", "T", "--legend-side", side, "--warp", "U"
            self.assertEqual(len(bands(self.picture(*common, "--title", "H"))), len(bands(self.picture(*common))) + 1)

    def test_a_scene_file_gives_the_same(self):
        expected = self.picture("--title", "σ_vM")
        scene = self.scene({"file": "square.msh"}, image={"title": "σ_vM"})
        self.patchray("render", scene, "--mode", "figure", "--size", "320x240", "-o", "scene.png")
        assert_array_equal(read_png(self.folder / "scene.png"), expected)

    def test_what_is_left_out_is_said(self):
        self.assertIn("U+6881 in the title", self.render("--title", "梁").stderr)
        self.assertIn("too long", self.render("--title", "i" * 500).stderr)
        self.assertIn("too small", self.render("--title", "H", "--size", "20x20", "--mode", "fast").stderr)


class Undeformed(PageTest):
    """At 80 pixels to the unit, the square lies from (120, 80) to (200, 160) before it moves."""

    def ink(self, *arguments):
        common = *CAMERA, "--no-caption", "--backdrop", "white", "--ground", "off", *arguments
        return np.abs(self.picture(*common, "--undeformed") - self.picture(*common)).max(-1)

    def test_the_outline_is_where_the_model_was(self):
        for mode in "figure", "fast":
            ink = self.ink("--warp", "U", "--mode", mode)
            for line in ink[150, 117:123], ink[157:163, 150], ink[77:83, 140], ink[140, 197:203]:
                self.assertGreater(line.sum(), 40)
            ink[78:82, 118:202] = ink[158:162, 118:202] = ink[78:162, 118:122] = ink[78:162, 198:202] = 0
            self.assertEqual(ink.max(), 0)

    def test_it_is_faint_behind_the_model_and_strong_before_it(self):
        behind, before = self.ink("--warp", "U")[77:83, 180].sum(), self.ink("--warp", "U:-1")[157:163, 140].sum()
        self.assertTrue(0 < behind < 0.4 * before)

    def test_both_shapes_are_framed(self):
        rows = bands(self.picture("--warp", "U:4", "--undeformed", "--no-caption", "--view", "top"))
        self.assertEqual(len(rows), 2)
        self.assertTrue(0 < rows[0, 0] < 12 and 228 < rows[1, 1] < 240)


class UnusedOptions(PageTest):
    def test_each_says_why(self):
        for arguments, reason in ((["--undeformed"], "without a --warp"), (["--denoise"], "in a figure"),
                                  (["--skin", "outline"], "without a --clip"), (["--caption"], "with no time steps"),
                                  (["--colormap", "turbo"], "without a --field"),
                                  (["--shading", "0.5", "--mode", "normal"], "without --mode figure"),
                                  (["--label", "T", "--field", "T", "--no-legend"], "without a colour bar")):
            self.assertIn(f"warning: {arguments[0]} has no effect {reason}", self.render(*arguments).stderr)
        self.assertIn("--title has no effect on an EXR file", self.render("--title", "H", name="out.exr").stderr)

    def test_a_scenes_own_keys_say_nothing(self):
        scene = self.scene({"file": "square.msh"}, image={"denoise": True, "exposure": 1}, undeformed=True)
        self.assertEqual(self.patchray("render", scene, "--mode", "figure", "--size", "32x24").stderr, "")


if __name__ == "__main__":
    unittest.main()
