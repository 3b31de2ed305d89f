"""Probes, sections and isosurfaces of results as solvers leave them: rounded, noisy, diverged, or with gaps."""
import base64
import re
import struct

import numpy as np
from numpy.testing import assert_allclose

from test_inside import HEXAHEDRON, TETRAHEDRA, InsideTest, bend, block, radius_squared, vtu

BRICK = HEXAHEDRON[:8]


class RoughTest(InsideTest):
    def rays_down(self, *arguments, count=200):
        """Gives the answers and the points that were hit, for rays that come down on the cube [-1,1]^3."""
        origins = np.c_[self.random.uniform(-0.99, 0.99, (count, 2)), np.full(count, 3)]
        return self.trace(origins, [0, 0, -1], *arguments)


class LevelSets(RoughTest):
    def test_values_of_any_size(self):
        cells = block([HEXAHEDRON])
        for size in 5e307, 1e-300:
            self.model(cells, f=(radius_squared(cells) - 0.64) * size)
            _, points = self.trace([0, 0, 0], self.random.normal(size=(200, 3)), "--iso", "f=0")
            assert_allclose(radius_squared(points), 0.64, atol=1e-10)

    def test_the_neutral_plane_of_a_bent_beam(self):
        """The stress is along one slanting direction, and changes its sign at z = 0.1."""
        cells = block([HEXAHEDRON])
        stress = 100 * (cells[..., 2:] - 0.1) * [0.36, 0.64, 0, 0.48, 0, 0]
        for noise in 0, 1e-13, 1e-9, 1e-5:
            self.model(cells, S=stress + noise * self.random.normal(size=stress.shape))
            for value in "p1", "p3":
                _, points = self.rays_down("--iso", f"S:{value}=0")
                assert_allclose(points[:, 2], 0.1, atol=1e-10 + noise)
                self.assertIn("all over 9 cells", self.done.stderr)

    def test_a_constant_with_rounding_noise_has_none(self):
        cells = block([HEXAHEDRON])
        self.model(cells, f=300 + 1e-12 * self.random.normal(size=cells.shape[:2]))
        self.assertTrue(np.isinf(self.rays_down("--iso", "f=300")[0][:, 0]).all())
        self.assertIn("all over 27 cells", self.done.stderr)


class Cells(RoughTest):
    def test_a_node_that_has_flown_is_told_of_and_spoils_only_its_own_cells(self):
        for node in [0.5, 0.5, 0.5], [0.5, 0.5, 1]:
            cells = block([BRICK], 4)
            heights = cells[..., 2].copy()
            cells[(cells == node).all(-1)] = 1e12
            self.model(cells, f=heights)
            for cut in ("--iso", "f=0.7"), ("--slice", "z=0.7"):
                _, points = self.trace([[-0.7, -0.7, 0.9], [0.4, 0.4, 0.9]], [0, 0, -1], *cut)
                self.assertIn("cells have a node that has flown", self.done.stderr)
                self.assertAlmostEqual(points[0, 2], 0.7)

    def test_no_point_falls_between_a_warped_quad_and_two_triangles(self):
        """A brick lies on tetrahedra. One corner of the face between them is raised, or lowered."""
        for shift in 0.2, -0.2:
            cells = [BRICK + [0, 0, 1], *(cell[:4].copy() for cell in TETRAHEDRA)]
            for cell in cells:
                cell[(cell == 1).all(-1), 2] += shift
            self.model(cells, f=[cell[:, 0] for cell in cells])
            points = self.random.uniform([0, 0, 0.8], [1, 1, 1.2], (3000, 3))
            assert_allclose(self.probe(points), points[:, 0], atol=1e-9)
            beyond = points + [1.001, 0, 0]
            self.assertTrue(np.isnan(self.probe(beyond)).all())
            self.assertTrue(np.isfinite(self.trace(points * [1, 1, 0], [0, 0, 1], "--slice", "z=1.02")[0][:, 0]).all())

    def test_a_probes_tolerance_follows_the_precision_of_the_nodes(self):
        cells = bend(block([HEXAHEDRON], 2)) + 100
        nodes = cells.reshape(-1, 3)
        text = vtu(cells.astype(np.float32).astype(float), shared=False, f=cells[..., 0])
        self.write("model.vtu", text)
        self.assertTrue(np.isnan(self.probe(nodes)).any())
        floats = base64.b64encode(struct.pack(f"<I{nodes.size}f", 4 * nodes.size, *nodes.ravel())).decode()
        points = f'<Points><DataArray type="Float32" NumberOfComponents="3" format="binary">{floats}</DataArray>'
        self.write("model.vtu", re.sub("<Points>.*?</DataArray>", points, text))
        assert_allclose(self.probe(nodes), nodes[:, 0], atol=1e-4)
        corner = nodes[nodes.sum(1).argmax()]
        self.assertTrue(np.isnan(self.probe([corner + 1e-3])).all())
