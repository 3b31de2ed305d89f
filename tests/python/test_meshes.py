"""What meshio and PyVista hold keeps its shape, its values and its names."""
import itertools
import unittest

import numpy as np
import patchray
from models import CORNERS, HEXAHEDRON, SLOPE
from numpy.testing import assert_allclose, assert_array_equal
from test_inputs import MODELS, needs

EXODUS_HEX27 = ("000 200 220 020 002 202 222 022 100 210 120 010 001 201 221 021 102 212 122 012 "
                "111 110 112 011 211 101 121")
GMSH_WEDGE18 = "000 200 020 002 202 022 100 010 001 110 201 021 102 012 112 101 011 111"
GMSH_QUAD16 = "000 300 330 030 100 200 310 320 230 130 020 010 110 210 220 120"
GMSH_TETRA20 = "000 300 030 003 100 200 210 120 020 010 002 001 012 021 102 201 110 101 011 111"
CUBE_FACES = [[0, 3, 2, 1], [4, 5, 6, 7], [0, 1, 5, 4], [1, 2, 6, 5], [2, 3, 7, 6], [3, 0, 4, 7]]


def lattice(digits, degree):
    return np.array([list(map(int, node)) for node in digits.split()]) / degree


def quadratic(points):
    x, y, z = np.transpose(points)
    return x * x + 2 * x * y + 3 * y * z + 5 * z


class Meshes(unittest.TestCase):
    def assert_in_order(self, model, points=((0.2, 0.3, 0.15), (0.1, 0.1, 0.7))):
        assert_allclose(model.probe(points, "f"), quadratic(points))

    @needs("meshio")
    def test_the_shape_tells_the_order_of_quadratic_cells(self):
        import meshio
        for kind, nodes in (("hexahedron27", lattice(EXODUS_HEX27, 2)), ("hexahedron20", lattice(EXODUS_HEX27, 2)[:20]),
                            ("wedge18", lattice(GMSH_WEDGE18, 2))):
            cells = np.array([range(len(nodes))])
            self.assert_in_order(patchray.load(meshio.Mesh(nodes, [(kind, cells)], {"f": quadratic(nodes)})))
            assert_array_equal(cells, [range(len(nodes))])

    @needs("meshio")
    def test_a_thin_shell_that_is_bent_further_than_it_is_thick(self):
        import meshio
        u, v, w = lattice(EXODUS_HEX27, 2).T
        nodes = np.column_stack([u, v, 0.01 * w + 2 * u * (1 - u)])
        assert_allclose(patchray.load(meshio.Mesh(nodes, [("hexahedron27", [range(27)])])).info["volume"], 0.01)

    def test_gmshs_cells_of_the_third_order(self):
        def model(kind, nodes):
            return patchray.from_cells(nodes, {kind: [range(len(nodes))]}, {"f": quadratic(nodes)})
        self.assert_in_order(model("tetra20", lattice(GMSH_TETRA20, 3)))
        self.assert_in_order(model("quad16", lattice(GMSH_QUAD16, 3)), [(0.2, 0.7, 0)])
        base = lattice(GMSH_TETRA20, 3)[[0, 1, 2, *range(4, 10), 16]]
        self.assert_in_order(model("triangle10", base), [(0.2, 0.7, 0)])

    @needs("meshio")
    def test_a_file_of_gmshs_reads_alike_through_meshio(self):
        import meshio
        path = MODELS / "gmsh" / "cubic.msh"
        assert_allclose(patchray.load(meshio.read(path, "gmsh")).info["area"], patchray.load(path).info["area"])

    @needs("meshio")
    def test_sets_are_groups_and_polyhedra_are_cells(self):
        import meshio
        mesh = meshio.Mesh(CORNERS, [("tetra", [[0, 1, 3, 4]]), ("tetra", [[6, 7, 5, 2]])],
                           cell_sets={"far": [None, [0]], "gmsh:bounding_entities": [[-1], [3]], "stale": [[0], [5]]})
        with self.assertWarnsRegex(patchray.ModelWarning, "'stale' is left out"):
            self.assertEqual(patchray.load(mesh).info["groups"], ["far"])
        model = patchray.load(meshio.Mesh(CORNERS, [("polyhedron8", [CUBE_FACES])], {"T": CORNERS @ SLOPE}))
        assert_allclose(model.probe((0.2, 0.3, 0.6), "T"), np.dot((0.2, 0.3, 0.6), SLOPE))

    @needs("pyvista")
    def test_blocks_keep_their_names_and_their_own_fields(self):
        import pyvista
        left, middle, right = (pyvista.ImageData(dimensions=(2, 2, 2), origin=(x, 0, 0)) for x in (0, 2, 4))
        for value, part in enumerate((left, middle, right)):
            part.cell_data["all"] = [value]
        right.point_data["own"] = [7] * 8
        blocks = pyvista.MultiBlock({"left": left, "none": None, "rest": pyvista.MultiBlock([middle, right])})
        model, points = patchray.load(blocks), [(x, 0.5, 0.5) for x in (0.5, 2.5, 4.5)]
        self.assertCountEqual(model.info["groups"], ["left", "rest", "Block-00", "Block-01"])
        assert_allclose(model.probe(points, "all"), [0, 1, 2])
        assert_allclose(model.probe(points, "own"), [np.nan, np.nan, 7])
        assert_allclose(patchray.load(pyvista.PartitionedDataSet([middle, right])).info["volume"], 2)

    @needs("pyvista")
    def test_pyvistas_polyhedra(self):
        import pyvista
        stream = [6, *itertools.chain(*([4, *face] for face in CUBE_FACES))]
        grid = pyvista.UnstructuredGrid([len(stream), *stream], [pyvista.CellType.POLYHEDRON], CORNERS.astype(float))
        assert_allclose(patchray.load(grid).info["volume"], 1)

    def test_a_keyword_that_a_call_has_no_use_for_is_an_error(self):
        model, point = patchray.from_cells(CORNERS, HEXAHEDRON, {"T": CORNERS @ SLOPE}), (0.5, 0.5, 0.5)
        for keywords in ({"factor": 1000}, {"clip": "x"}, {"camera": {"fov": 20}}, {"set": "field.factor=2"}):
            for query in (model.probe, model.gradient):
                self.assertRaisesRegex(patchray.InputError, "takes no notice", query, point, "T", **keywords)
        self.assertRaisesRegex(patchray.InputError, "'samples'", model.trace, point, (1, 0, 0), samples=4)
        assert_allclose(model.probe(point, factor=None, set="field.name=T", tolerance=1e-3), np.dot(point, SLOPE))
        assert_allclose(model.trace((0.1, 0.5, 0.5), (1, 0, 0), clip="x").t, 0.4)
