"""Past a scene's first shapes, the rest are placed copies of standard ones. They must be the same surfaces."""
import unittest

import numpy as np

from support import CommandTest

SHAPES = [{"sphere": {"center": [1, 2, 0], "radius": 0.7}},
          {"sphere": {"center": [-1, 2, 1], "radius": 0.3}, "transform": [{"scale": [1, 2, -1]}]},
          {"cylinder": {"from": [0, 0, 0], "to": [2, 1, 0.5], "radius": 0.4}},
          {"cylinder": {"from": [0, -2, 2], "to": [0, -2, 0], "radius": 0.6}},
          {"cone": {"from": [-2, 0, 0], "to": [-2, 1, 2], "radius": 0.8}},
          {"cone": {"from": [-2, -2, 0], "to": [-1, -2, 0], "radius": 0.3, "top_radius": 0.9}},
          {"torus": {"center": [2, -2, 1], "axis": [1, 1, 1], "radius": 0.8, "tube_radius": 0.2}},
          {"torus": {"center": [2, 2, 2], "radius": 0.8, "tube_radius": 0.5}},
          {"box": {"min": [-0.5, -1, -2], "max": [2, 0.5, -1.5]}}]
FAR = [{"box": {"min": [100 + 2 * i, 0, 0], "max": [101 + 2 * i, 1, 1]}} for i in range(64)]


class SharedShapes(CommandTest):
    def hits(self, objects):
        random = np.random.default_rng(1)
        origins = random.uniform(-4, 4, (600, 3))
        rays = np.hstack([origins, random.uniform(-2, 2, (600, 3)) - origins])
        rays[:, 3] = -abs(rays[:, 3])
        text = self.patchray("trace", self.scene(*objects), stdin="".join(" ".join(map(str, r)) + "\n" for r in rays))
        return np.array([line.split() for line in text.stdout.splitlines() if line != "miss"], float)

    def test_placed_shapes_are_hit_as_those_made_in_place(self):
        in_place, placed = self.hits(SHAPES + FAR), self.hits(FAR + SHAPES)
        self.assertEqual(set(in_place[:, 1]), set(range(len(SHAPES))))
        placed[:, 1] -= len(FAR)
        np.testing.assert_allclose(placed, in_place, atol=1e-10)

    def test_their_measures_are_the_same(self):
        in_place, placed = self.info(self.scene(*SHAPES, *FAR)), self.info(self.scene(*FAR, *SHAPES))
        for key in "area", "volume", "bounds":
            np.testing.assert_allclose(placed[key], in_place[key], atol=1e-9)


if __name__ == "__main__":
    unittest.main()
