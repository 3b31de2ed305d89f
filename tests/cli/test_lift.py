"""Warps by a scalar, which lift a flat model."""
import unittest

import numpy as np

from renders import read_png, square_mesh
from support import CommandTest


def hill(x, y):
    return 300 + x * x - 2 * x * y


class LiftTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.model = self.write("square.msh", square_mesh(T=[hill], U=[lambda x, y: (7, hill(x, y), 0)]))

    def height(self, *options, model=None):
        return 1000 - float(self.patchray("trace", model or self.model, *options,
                                          stdin="0.3 0.6 1000 0 0 -1").stdout.split()[0])

    def test_the_height_is_the_value_between_the_nodes_too(self):
        for options in ["--warp", "T:2"], ["--warp", "U:y:2"], ["--define", "h=2*T", "--warp", "h"]:
            self.assertAlmostEqual(self.height(*options), 2 * hill(0.3, 0.6), 9)

    def test_a_defined_vector_moves_the_model(self):
        self.assertAlmostEqual(self.height("--define", "v=0.1, 0, T", "--warp", "v"), hill(0.2, 0.6), 9)

    def test_auto_makes_the_heights_span_a_fifth_of_the_diagonal(self):
        self.assertAlmostEqual(self.height("--warp", "T:auto"), hill(0.3, 0.6) * 0.2 * 2 ** 0.5 / 2, 9)

    def test_auto_keeps_the_undeformed_outline_within_that_span(self):
        hot = self.write("hot.msh", square_mesh(T=[lambda x, y: 300 + 3 * x]))
        bounds = self.info(self.scene({"file": hot}, undeformed=True), "--warp", "T:auto")["bounds"]
        self.assertAlmostEqual(bounds[1][2], 0.2 * 2 ** 0.5)

    def test_a_slanting_plane_is_lifted_along_its_normal_and_a_cell_by_its_own_value(self):
        text = ("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 -8 -9 -6\n2 8 -9 6\n3 0 9 0\n$EndNodes\n$Elements\n"
                '1\n1 2 0 1 2 3\n$EndElements\n$ElementData\n1\n"T"\n0\n3\n0\n1\n1\n1 0.4\n$EndElementData\n')
        self.assertAlmostEqual(self.height("--warp", "T", model=self.write("slant.msh", text)), 0.75 * 0.3 + 0.5, 9)

    def test_streamlines_are_lifted_with_it(self):
        call = ["render", self.model, "--mode", "figure", "--size", "100x100", "--view", "top", "--projection",
                "orthographic", "--no-caption", "--define", "v=1, 0", "--streamlines", "v", "--streamline-seeds",
                "0.5,0.5", "--set", "streamlines.color=ff0000", "--set", "streamlines.width=0.015", "--warp",
                "T", "-o", "out.png"]
        self.patchray(*call)
        picture = read_png(self.folder / "out.png")
        rows, columns = np.nonzero(picture[..., 0] > picture[..., 2] + 40)
        self.assertLess(abs(rows - 49.5).max(), 5)
        self.assertGreater(np.ptp(columns), 85)

    def test_a_model_that_is_not_flat_is_refused(self):
        bent = self.write("bent.msh", square_mesh(T=[hill]).replace("\n5 0.5 0 0\n", "\n5 0.5 0 0.01\n"))
        self.refuses("info", bent, "--warp", "T", saying='unless the model is flat, and "T" is a scalar')


if __name__ == "__main__":
    unittest.main()
