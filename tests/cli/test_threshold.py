"""Hiding cells by their values, on cubes whose volumes and areas can be counted."""
import unittest

import numpy as np

from renders import read_png
from support import ROOT, CommandTest
from test_inside import HEXAHEDRON, TETRAHEDRA, block, vtu

SIDE = 2 / 3  # of each of the 27 cubes


class ThresholdTest(CommandTest):
    def setUp(self):
        super().setUp()
        cells = block([HEXAHEDRON])
        self.model = self.write("cubes.vtu", vtu(cells, X=cells[..., 0], U=cells, N=np.arange(27.0),
                                                 Some=np.where(np.arange(27) < 2, np.nan, 1.0)))

    def check(self, cubes, squares, *options):
        found = self.info(*options)
        self.assertAlmostEqual(found["volume"], cubes * SIDE ** 3, 9)
        self.assertAlmostEqual(found["area"], squares * SIDE ** 2, 9)

    def test_the_cells_behind_show_their_faces(self):
        self.check(1, 6, self.model, "--threshold", "N=13:13")
        self.check(18, 42, self.model, "--threshold", "X=-0.1:")
        self.check(9, 30, self.model, "--threshold", "U:z=:-0.1")
        self.check(26, 60, self.model, "--threshold", "U=0.1:")
        self.check(6, 36, self.model, "--define", "r=x*x+y*y+z*z", "--threshold", "r=0.4:0.5")
        self.check(8, 24, self.scene({"file": self.model}, threshold="N=13:13", warp="U"))

    def test_cells_that_share_no_nodes_do_too(self):
        cells = block(TETRAHEDRA)
        self.check(9, 30, self.write("apart.vtu", vtu(cells, shared=False, X=cells[..., 0])), "--threshold", "X=0.34:")

    def test_a_polyhedron_stays_or_goes_whole(self):
        model = ROOT / "tests/formats/models/vtu/polyhedra.vtu"
        bounds = np.reshape(self.info(model)["bounds"], (2, 3))
        for share in 0.3, 0.5, 0.7:
            self.assertTrue(self.info(model, "--define", "f=x", "--threshold",
                                      f"f=:{np.interp(share, [0, 1], bounds[:, 0])}")["closed"])

    def test_probes_and_sections_find_no_hidden_cell(self):
        options = (self.model, "--threshold", "X=0.1:", "--field", "X")
        values = self.patchray("probe", *options, stdin="0 0 0\n0.5 0 0\n").stdout.split()
        self.assertEqual(values, ["outside", "0.5"])
        hits = self.patchray("trace", *options, "--slice", "z=0", stdin="0 0 5 0 0 -1\n0.5 0 5 0 0 -1\n").stdout
        self.assertEqual([line.split()[0] for line in hits.splitlines()], ["miss", "5"])

    def test_what_it_leaves_alone_or_takes_all_of_is_said(self):
        for threshold, saying in (("X=-5:", "hides nothing; at the cells' centres, \"X\" runs from -0.666667 to 0.6"),
                                  ("X=5:", "hides every cell"), ("Some=:0", "no value in 2 cells, which are kept")):
            self.assertIn(saying, self.patchray("info", self.model, "--threshold", threshold).stderr)
        for more in [], ["--clip", "x", "--warp", "U:auto"], ["--streamlines", "U", "--mode", "figure"]:
            self.patchray("render", self.model, "--threshold", "X=5:", "--field", "X", "--size", "8x8", "--transparent",
                          *more)
            self.assertFalse(read_png(self.folder / "cubes.png")[..., 3].any())
        self.refuses("info", self.model, "--threshold", "Y=0:1", saying='there is no field "Y"')
        for text in "X", "X=1", "X=:", "=1:2", "X=2:1", "X=1:2:3", "X=nan:":
            self.refuses("info", self.model, "--threshold", text, saying="the range to keep", status=2)


if __name__ == "__main__":
    unittest.main()
