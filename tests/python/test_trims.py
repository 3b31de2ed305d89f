"""Trimmed faces, through the package."""
import unittest
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

import patchray

ROOT = Path(__file__).resolve().parents[2]
DOWN = (0, 0, -1)


class Trims(unittest.TestCase):
    def test_queries_heed_the_loops(self):
        model = patchray.load(ROOT / "tests/formats/models/obj/washer.obj")
        self.assertEqual(model.info["faces"], 1)
        assert_allclose(model.info["area"], 9 * np.pi - 0.5, rtol=1e-9)
        hits = model.trace([(-1, 2, 5), (1.2, 0.3, 5), (2.5, 2.5, 5)], DOWN, faces=True)
        assert_allclose(hits.t, [5, np.inf, np.inf])
        assert_allclose([hits.u[0], hits.v[0]], [-1, 2])
        assert_allclose(model.distance([(1.2, 0.3, 0), (3, 4, 0)]), [0.2, 2], atol=1e-7)

    def test_a_step_assembly_is_solid(self):
        """It has four pins of radius 2 and height 10, and two balls of radius 3."""
        model = patchray.load(ROOT / "tests/cli/data/cad/pins.step")
        assert_allclose(model.info["volume"], (4 * 40 + 2 * 36) * np.pi, rtol=1e-6)
        self.assertEqual(model.info["faces"], 4 * 3 + 2)
        self.assertEqual(model.info["groups"].count("pin"), 1)
        self.assertEqual(model.contains([(1.3, 1.3, 5), (1.5, 1.5, 5), (10, 10, 7.9)]).tolist(), [True, False, True])
        assert_allclose(model.trace([(1.3, 1.3, 12), (1.5, 1.5, 12)], DOWN).t, [2, np.inf])
