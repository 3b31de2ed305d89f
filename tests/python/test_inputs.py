"""A model in memory gives what its file does."""
import unittest
from importlib.util import find_spec

import numpy as np
import patchray
from models import CORNERS, HEXAHEDRON, INSTALLED, LEVER, ROOT, SLOPE
from numpy.testing import assert_allclose, assert_array_equal

ARCH = np.array([[[i / 2, j / 2, 2 * (i == 1)] for i in range(3) for j in range(3)]])  # z = 4 x (1 - x)
MODELS = ROOT / "tests" / "formats" / "models"


def needs(module):
    return unittest.skipUnless(INSTALLED or find_spec(module), f"there is no {module}")


class Inputs(unittest.TestCase):
    def assert_is_lever(self, model):
        file = patchray.load(LEVER)
        points = np.random.default_rng(1).uniform(*file.info["bounds"], (2000, 3))
        expected = file.probe(points, "stress", component="mises", warp="displacement:10")
        self.assertGreater(np.isfinite(expected).sum(), 100)
        assert_array_equal(model.probe(points, "stress", component="mises", warp="displacement:10"), expected)
        self.assertEqual(model.info["volume"], file.info["volume"])

    def test_patches_and_scenes(self):
        for model in (patchray.from_patches(ARCH), *map(patchray.load, (ARCH, {"objects": [{"patches": ARCH}]}))):
            assert_allclose(model.trace((0.25, 0.5, 0), (0, 0, 1)).t, 0.75)
        self.assert_is_lever(patchray.load({"objects": [{"file": LEVER}]}))

    def test_weights_make_a_quarter_of_a_cylinder(self):
        arc = [(1, 0, 1), (1, 1, 0.5**0.5), (0, 1, 1)]
        model = patchray.from_patches([[(x, y, z, weight) for x, y, weight in arc for z in range(3)]])
        assert_allclose(model.trace((0, 0, 1), (0.6, 0.8, 0)).t, 1)

    def test_plane_cells_of_two_kinds_with_named_components(self):
        model = patchray.from_cells([[0, 0], [1, 0], [1, 1], [0, 1], [2, 0]],
                                    [(9, [range(4)]), ("triangle", [[1, 4, 2]])],
                                    cell_data={"S": [[1, 2, 3], [4, 5, 6]], "E": [[[1, 2], [2, 3]]] * 2},
                                    component_names={"S": ["xy", "xx", "yy"]})
        assert_allclose(model.probe([(0.5, 0.5, 0), (1.2, 0.2, 0)], "S", component="xx"), [2, 5])
        assert_allclose(model.probe((0.5, 0.5, 0), "E", component="yy"), 3)

    def test_arrays_are_copied_and_what_is_masked_has_no_value(self):
        nodes, values = CORNERS.copy(), CORNERS @ SLOPE
        model = patchray.from_cells(nodes, HEXAHEDRON, {"T": values, "U": nodes}, {"M": np.ma.array([1], mask=True)})
        nodes[:] = values[:] = 0
        assert_allclose(model.probe((1, 1, 1), "T", warp="U"), 3)
        assert_array_equal(model.probe((0.5, 0.5, 0.5), "M"), np.nan)

    @needs("meshio")
    def test_meshio(self):
        import meshio
        self.assert_is_lever(patchray.load(meshio.read(LEVER)))
        mesh = meshio.Mesh(CORNERS, [("tetra", [[0, 1, 3, 4]]), ("tetra", [[6, 7, 5, 2]])], {"z": np.ones(8, complex)},
                           {"p": [[1], [2]]})
        with self.assertWarnsRegex(patchray.ModelWarning, "'z' is left out"):
            assert_array_equal(patchray.load(mesh).probe([(0.1, 0.1, 0.1), (0.9, 0.9, 0.9)], "p"), [1, 2])
        with self.assertRaisesRegex(patchray.InputError, "load the file itself"):
            patchray.load(meshio.Mesh(CORNERS, [("pyramid14", [[0] * 14])]))

    @needs("pyvista")
    def test_pyvista(self):
        import pyvista
        self.assert_is_lever(patchray.load(pyvista.read(LEVER)))
        image = pyvista.ImageData(dimensions=(3, 3, 3))
        image["V"] = image.points * SLOPE
        for i, name in enumerate("abc"):
            image.GetPointData().GetArray("V").SetComponentName(i, name)
        assert_allclose(patchray.load(image).probe((0.5, 1.5, 1), "V", component="b"), 3)
        assert_allclose(patchray.load(pyvista.Cube()).info["area"], 6)
        assert_allclose(patchray.load(pyvista.MultiBlock([image, image.translate((5, 0, 0))])).info["volume"], 16)
        self.assertRaises(patchray.InputError, patchray.load, pyvista.UnstructuredGrid())
