"""Probes, sections and isosurfaces of results as solvers leave them: rounded, noisy, diverged, or with gaps."""
import base64
import itertools
import re
import struct

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from support import ROOT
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


class Planes(RoughTest):
    def test_a_cut_along_noisy_faces_is_clean(self):
        """Below z = 0 the cells fill x < 0 only, so the plane runs along inner faces and along a step's underside."""
        cells = block([BRICK], 4)
        cells = cells[(cells[..., 2].mean(1) > 0) | (cells[..., 0].mean(1) < 0)]
        levels = np.sign(cells[..., 2].mean(1))
        self.model(cells + 8e-7 * np.sin(1e3 * cells @ [[1, 2, 3], [4, 5, 6], [7, 8, 10]]), f=levels)
        scene = self.scene({"file": "model.vtu"}, clip=[{"point": [0, 0, 0], "normal": [0, 0, 1]}])
        hits, _ = self.rays_down("--clip", "z=0", "--field", "f", count=3000)
        from_scene = self.patchray("trace", scene, "rows.npy", "--field", "f", "-o", "answers.npy")
        self.assertEqual(from_scene.stderr, "")
        is_kept = np.load(self.folder / "rows.npy")[:, 0] < 0
        for answers in hits, np.load(self.folder / "answers.npy"):
            assert_allclose(answers[:, 0], np.where(is_kept, 3, np.inf), atol=1e-5)
            assert_allclose(answers[is_kept, 8], -1)
        self.assertAlmostEqual(self.info(scene)["volume"], 2, 4)
        hits, _ = self.rays_down("--slice", "z=0", "--field", "f", count=3000)
        assert_allclose(hits[:, 8], np.sign(np.load(self.folder / "rows.npy")[:, 0]))

    def test_a_plane_that_misses_says_where_the_model_is(self):
        self.model(block([BRICK], 1) + [0, 3, 0])
        for cut, saying in (("--clip y=5", "cuts nothing away; in the model, y runs from 2 to 4"),
                            ("--clip -y=2", "cuts nothing away; in the model, y runs from 2 to 4"),
                            ("--clip y=1", "cuts all of the model away"), ("--slice z=2", "misses the model"),
                            ("--clip 9,9,9:1,1,1", "along its normal"), ("--up y --clip y=3", "turned")):
            self.rays_down(*cut.split(), count=1)
            self.assertIn(saying, self.done.stderr)
        for cut in "--clip y=3.999", "--slice y=4", "--slice -x":
            self.rays_down(*cut.split(), count=1)
            self.assertEqual(self.done.stderr, "")
        scene = self.scene({"file": "model.vtu"}, clip=[{"point": [0, 5, 0], "normal": [0, 1, 0]}])
        self.assertIn("cuts nothing away", self.patchray("info", scene).stderr)

    def test_planes_that_together_leave_nothing_say_so(self):
        self.model(block([BRICK], 2))
        for cuts in "--clip x=-0.1 --clip -x=0.1", "--clip z=0 --slice z=0.5", "--clip x=-0.5 --clip 0,0,0:-1,-0.2,0":
            self.rays_down(*cuts.split(), count=1)
            self.assertIn("together leave nothing", self.done.stderr)
        cage = " ".join(f"--clip {axis}=0.1 --clip -{axis}=-0.1" for axis in "xyz")
        for cuts in "--clip x=0.001 --clip -x=0", "--clip z=0 --slice z=-0.5", cage, cage + " --slice z":
            self.rays_down(*cuts.split(), count=1)
            self.assertEqual(self.done.stderr, "")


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
            assert_allclose(self.probe([[-0.7, -0.7, 0.9], [-0.7, -0.7, -1.1]]), [0.9, np.nan])
            self.assertIn("cells have a node that has flown", self.done.stderr)

    def test_no_point_falls_between_a_warped_quad_and_two_triangles(self):
        """A brick lies on tetrahedra. One corner of the face between them is raised, or lowered."""
        for shift, is_quadratic in itertools.product((0.2, -0.2), (False, True)):
            cells = [HEXAHEDRON + [0, 0, 1], *(cell.copy() for cell in TETRAHEDRA)]
            x, y, z = HEXAHEDRON.T
            cells[0][:, 2] += shift * x * y * (1 - z)
            for cell in cells[1:]:
                cell[:, 2] += shift * cell.min(1)
            if not is_quadratic:
                cells = [cells[0][:8], *(cell[:4] for cell in cells[1:])]
            self.model(cells, f=[cell[:, 0] for cell in cells])
            points = self.random.uniform([0, 0, 0.8], [1, 1, 1.2], (3000, 3))
            assert_allclose(self.probe(points), points[:, 0], atol=1e-9)
            beyond = points + [1.001, 0, 0]
            self.assertTrue(np.isnan(self.probe(beyond)).all())
            self.assertTrue(np.isfinite(self.trace(points * [1, 1, 0], [0, 0, 1], "--slice", "z=1.02")[0][:, 0]).all())

    def test_subdivided_cells_have_a_value_wherever_their_surface_holds_a_point(self):
        """NGSolve wrote these curved tetrahedra as small cells, among which halves of warped quads meet."""
        self.write("model.vtu", (ROOT / "tests" / "cli" / "subdivided-tets.vtu").read_bytes())
        points = self.random.uniform(*self.info("model.vtu")["bounds"], (20000, 3))
        is_outside = self.ask("contains", points).ravel() > 0
        assert_array_equal(np.isnan(self.probe(points, field="T")), is_outside)

    def test_a_probes_tolerance_follows_the_precision_of_the_nodes(self):
        cells = bend(block([HEXAHEDRON], 2)) + 100
        nodes = cells.reshape(-1, 3)
        doubles = np.nextafter(cells.astype(np.float32).astype(float), 0)  # as far off as floats, but no floats
        text = vtu(doubles, shared=False, f=cells[..., 0])
        self.write("model.vtu", text)
        self.assertTrue(np.isnan(self.probe(nodes)).any())
        floats = base64.b64encode(struct.pack(f"<I{nodes.size}f", 4 * nodes.size, *nodes.ravel())).decode()
        points = f'<Points><DataArray type="Float32" NumberOfComponents="3" format="binary">{floats}</DataArray>'
        self.write("model.vtu", re.sub("<Points>.*?</DataArray>", points, text))
        assert_allclose(self.probe(nodes), nodes[:, 0], atol=1e-4)
        corner = nodes[nodes.sum(1).argmax()]
        self.assertTrue(np.isnan(self.probe([corner + 1e-3])).all())
