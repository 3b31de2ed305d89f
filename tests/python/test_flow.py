"""Streamlines and thresholds, through the package."""
import unittest
from pathlib import Path

import numpy as np
from numpy.testing import assert_array_equal

import patchray

WAKE = Path(__file__).resolve().parents[2] / "assets/models/wake.vtu"


class Flow(unittest.TestCase):
    def test_seeds_are_points_or_rows(self):
        model = patchray.load(WAKE)

        def picture(seeds):
            return np.asarray(model.render(size=(90, 60), mode="figure", streamlines="velocity",
                                           streamline_seeds=seeds))

        row = picture("-2,-1:-2,1:2")
        assert_array_equal(picture([(-2, -1), (-2, 1)]), row)
        assert_array_equal(picture([(-2, -1), (-2, 1), 2]), row)
        self.assertTrue((picture((-2, -1)) != row).any())

    def test_a_threshold_may_be_open_at_one_end(self):
        model = patchray.load(WAKE)
        values = model.probe([(-0.7, 0, 0), (5, 0, 0)], field="pressure", threshold=("pressure", 0.4, None))
        assert_array_equal(np.isnan(values), [False, True])


if __name__ == "__main__":
    unittest.main()
