"""Reports, formulas, all of a field's components, and a model's own arrays."""
import json
import subprocess
import unittest

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import patchray
from models import CORNERS, LEVER, PROGRAM, ROOT, SLOPE, cube

MODELS = ROOT / "tests" / "formats" / "models"


class Results(unittest.TestCase):
    def test_a_report_is_the_programs(self):
        call = [PROGRAM, "info", LEVER, "--field", "displacement:z", "--slice", "x", "--json"]
        self.assertEqual(patchray.load(LEVER).report("displacement", component="z", slice="x"),
                         json.loads(subprocess.check_output(call))["field"])
        with self.assertWarnsRegex(patchray.ModelWarning, "misses the model"):
            self.assertIsNone(cube().report("T", slice="x=2")["surface"]["max"])
        with self.assertRaisesRegex(patchray.InputError, "takes no notice of 'clip'"):
            cube().report("T", clip="x")

    def test_formulas_frames_and_all_components(self):
        model, point = cube(), (0.3, 0.4, 0.5)
        assert_allclose(model.probe(point, "b", define={"a": "T^2", "b": "a*y"}), 2.6**2 * 0.4)
        assert_allclose(model.gradient(point, "a", define="a=T^2+sin(x)"), 5.2 * SLOPE + [np.cos(0.3), 0, 0])
        assert_allclose(model.probe([point], "U", component="all", frame="cylindrical:z"), [[0.3, -0.4, 0]], atol=1e-15)
        assert_allclose(model.gradient(point, "U:all"), [[0, 0, 1], [0, 0, 0], [0, 0, 0]], atol=1e-15)
        assert_allclose(model.trace(point, (0, 0, 1), "U", component="all").value, [1, 0, 0])
        assert_allclose(model.probe(point, "U:b", components=["b", "c", "a"]), 0.5)
        assert_allclose(model.probe(field="T", line=((0, 0, 0), (1, 1, 1), 3)), [0, 3, 6])
        assert_allclose(model.report("T", define="v=x, 0, 0", warp="v")["measure"], 2)
        with self.assertRaisesRegex(patchray.InputError, "column 5"):
            model.probe(point, "a", define=["a=T+"])

    def test_a_flat_model_takes_two_coordinates(self):
        flat = patchray.from_cells(CORNERS[4:], {"quad": [[0, 1, 2, 3]]}, {"T": CORNERS[4:] @ SLOPE})
        assert_allclose(flat.probe([[0.5, 0.25]], "T"), [4])
        assert_allclose(flat.report("T", slice="x=0.5")["surface"]["integral"], 4.5)

    def test_arrays_make_the_same_model_again(self):
        for path in (MODELS / name for name in ("gmsh/bend_41.msh", "gmsh/cubic.msh", "abaqus/bend.inp")):
            model = patchray.load(path, define="e=x+2*y-z")
            values = model.node_values("e")
            assert_allclose(values, model.nodes @ [1, 2, -1], atol=1e-12)
            again = patchray.from_cells(model.nodes, model.cells, {"e": values})
            report = model.report("e")
            assert_allclose(again.report("e")["integral"], report["integral"], rtol=1e-9)
            self.assertEqual(len(model.elements), sum(len(cells) for _, cells in model.cells))
            self.assertIn(report["max"]["element"], model.elements)

    def test_values_at_the_nodes(self):
        model = cube()
        assert_array_equal(model.nodes, CORNERS)
        assert_array_equal(model.node_values("T"), CORNERS @ SLOPE)
        assert_array_equal(model.node_values("U"), CORNERS[:, 2:] * [1, 0, 0])
        assert_allclose(model.node_values("S:mises"), np.full(8, 5 * 3**0.5))
        self.assertFalse(model.nodes.flags.writeable)
        flat = patchray.from_cells(CORNERS[4:], {"quad": [[0, 1, 2, 3]]}, {"a:b": CORNERS[4:]})
        assert_array_equal(flat.node_values("a:b"), CORNERS[4:])

    def test_beams_are_lines(self):
        model = patchray.from_cells(CORNERS, [("quad", [[0, 1, 2, 3]]), ("line", [[0, 4]]), ("line3", [[2, 6, 5]])])
        self.assertEqual([(kind, cells.tolist()) for kind, cells in model.vary(beams=True).cells],
                         [(3, [[0, 4]]), (21, [[2, 6, 5]]), (9, [[0, 1, 2, 3]])])
