"""Patches of any degree from arrays, and the keywords of trace."""
import unittest

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import patchray

# z = x^3 over the unit square, and over half of it.
QUAD = np.array([[(i / 3, j, i == 3) for j in range(2)] for i in range(4)], float)
TRIANGLE = np.array([(i / 3, j / 3, i == 3) for i in range(4) for j in range(4 - i)], float)
DOWN = (0, 0, -1)


class Degree(unittest.TestCase):
    def test_quads_and_triangles_are_exact_and_give_their_own_parameters(self):
        for face in QUAD, TRIANGLE:
            model = patchray.from_patches([face + (5, 0, 0), face])
            hit = model.trace((0.61, 0.23, 1), DOWN, faces=True)
            assert_allclose([hit.t, hit.patch, hit.u, hit.v], [1 - 0.61**3, 1, 0.61, 0.23], rtol=0, atol=1e-12)

    def test_weights_make_a_cylinder_of_cubic_rulings(self):
        arc = [(1, 0, 1), (1, 1, 0.5**0.5), (0, 1, 1)]
        model = patchray.load(np.array([[[(x, y, z * z, weight) for z in range(4)] for x, y, weight in arc]]))
        assert_allclose(model.trace((0, 0, 1), (0.6, 0.8, 0)).t, 1, rtol=1e-13)

    def test_what_cannot_be_taken_is_named(self):
        for shape, saying in (((1, 17, 2, 3), "degree in u is 16"), ((1, 4, 4, 4), "the weight 0"),
                              ((1, 11, 3), "expected the shape")):
            with self.assertRaisesRegex(patchray.InputError, saying):
                patchray.from_patches(np.zeros(shape))

    def test_all_crossings_past_tmin(self):
        model = patchray.from_patches([QUAD - (0, 0, depth) for depth in range(10)])
        hits = model.trace([(0.5, 0.5, 1), (2, 2, 1)], DOWN, all=True, tmin=1, faces=True)
        assert_allclose(hits.t, [np.arange(1, 10) + 0.875, [np.inf] * 9])
        assert_array_equal(hits.patch, [range(1, 10), [-1] * 9])
        self.assertEqual(hits.normal.shape, (2, 9, 3))
        assert_allclose(model.trace((0.5, 0.5, 1), DOWN, tmin=1).t, 1.875)


if __name__ == "__main__":
    unittest.main()
