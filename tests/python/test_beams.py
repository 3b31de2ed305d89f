"""Lines in arrays are beams: one model has them in probes and pictures, and in other queries when it is asked."""
import math
import unittest

import numpy as np
import patchray
from numpy.testing import assert_allclose, assert_array_equal

NODES = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 2], [0, 0, 1]], float)
CELLS = {"triangle": [[0, 1, 2]], "line3": [[0, 3, 4]], "line": [[1, 2]]}


class Beams(unittest.TestCase):
    def load(self, **settings):
        return patchray.from_cells(NODES, CELLS, point_data={"f": NODES[:, 2] ** 2}, cell_data={"c": [1, 2, 3]},
                                   beam_radius=0.1, **settings)

    def test_only_probes_and_pictures_have_them_unasked(self):
        with self.assertWarnsRegex(Warning, "1 line element is not drawn or measured"):
            model = self.load()
        whole = self.load(beams=True)
        assert_allclose([model.probe([[0, 0, 1.5]], name)[0] for name in "fc"], [2.25, 2])
        assert_allclose([model.info["area"], whole.info["area"]], [0.5, 0.5 + 0.42 * math.pi])
        ray = [[-1, 0, 1]], [[1, 0, 0]]
        self.assertFalse(np.isfinite(model.trace(*ray).t[0]))
        assert_allclose([model.trace(*ray, beams=True).t, whole.trace(*ray).t], 0.9)
        pictures = [np.asarray(m.render(mode="normal", size=(32, 32))) for m in (model, whole)]
        assert_array_equal(*pictures)
