"""Formulas, frames, the names of components, lines of probes, and what the colour bar makes of the true extremes."""
import csv
import math

import numpy as np
from numpy.testing import assert_allclose
from PIL import Image

from blocks import block, msh
from support import CommandTest

POINT = x, y, z = 0.3, 0.7, 0.45
TENSOR = np.array([[1, 2, 3], [4, 5, 6], [7, 8, 10.0]])


class Quantities(CommandTest):
    def setUp(self):
        super().setUp()
        kind, nodes, cells = block("Hexahedron", 2, 1)
        hill = 1 - 16 * (nodes[:, 0] - 0.25) ** 2  # 0 at the nodes beside its top
        self.write("cube.msh", msh(nodes, [(kind, "all", cells)], T=nodes @ [1, 2, 3], u=nodes * [1, 2, 3],
                                   S=np.tile(TENSOR.ravel(), (27, 1)), hill=hill, **{"a b": nodes[:, 1]}))

    def probe(self, *options, file="cube.msh", at=POINT):
        done = self.patchray("probe", file, *options, stdin=" ".join(map(str, at)))
        return [float(word) for word in done.stdout.split()]

    def test_formulas(self):
        cases = {"T-sin(2*x)*u[2]": x + 2 * y + 3 * z - math.sin(2 * x) * 3 * z, "-2^2": -4, "2**-1": 0.5,
                 "2^3^2": 512, "8/2/2-1-1": 0, "1.5-103": -101.5, "1e-1+.5E+1": 5.1, ' "a b" * S[ yx ]': 4 * y,
                 "S[pressure]": -16 / 3, "U[magnitude]": math.hypot(x, 2 * y, 3 * z), "t+pi": math.pi,
                 "min(x,y)+max(x,y)": 1, "(x<y)+2*(x>y)+4*(1<=1)+8*(1>=2)+16*(1<1)": 5, "x+1>y": 1,
                 **{f"{name}(y)": getattr(math, name)(y) for name in
                    "sqrt exp log log10 cos tan asin acos atan sinh cosh tanh".split()},
                 **{f"{name}(y, x)": getattr(math, name)(y, x) for name in ("atan2", "hypot", "pow")}, "abs(-x)": x}
        for formula, value in cases.items():
            assert_allclose(self.probe("--define", f"e={formula}", "--field", "e"), value, 0, 1e-13, err_msg=formula)
        chain = ["--define", "v=-y, x", "--define", "v=v[0], v[y], 2", "--define", "T=2*T", "--define", "w=v[2]*T"]
        assert_allclose(self.probe(*chain, "--field", "v:all"), [-y, x, 2])
        assert_allclose(self.probe(*chain, "--field", "w"), [4 * (x + 2 * y + 3 * z)])

    def test_a_mistake_gets_its_column_and_cause(self):
        cases = {"e=T-sin(2*x": "column 12: expected ')'", "é=sine(x)": 'column 3: there is no function "sine"',
                 "e=2x": "column 4: expected an operator", "e=1+u": 'column 5: "u" has 3 components',
                 "e=u[w]": 'no component "w"', "e=u[0": "column 4: this [ is never closed",
                 "e=": "column 3: expected a number", "e=0<x<1": "column 6: comparisons can't be chained",
                 "e=e+1": 'column 3: there is no field "e"', "e=0,5*T": "column 4: this seems to be a decimal comma",
                 "e=T−1": "column 4: this character", "e=atan2(x)": "column 10: expected ','",
                 "e=1.2.3": "no finite number", "e=x, y, z, t": "3 components at most",
                 "e=" + "(" * 100: "nested 64 deep",
                 "e=" + "+".join(map(str, range(600))): "1000 terms"}
        for definition, saying in cases.items():
            self.refuses("probe", "cube.msh", "--define", definition, "--field", "T", saying=saying)
        for definition in "x=1", "T", "2=1":
            self.refuses("probe", "cube.msh", "--define", definition, "--field", "T", saying="--define", status=2)
        self.assertIn("no effect", self.patchray("info", "cube.msh", "--define", "e=1").stderr)

    def test_all_components_in_each_frame(self):
        turn = np.array([[0, 1, 0], [1, 0, 0], [0, 0, 1]])  # a mirror, and then a quarter turn
        scene = self.scene({"file": "cube.msh", "transform": [{"translate": [9, 0, 0]}]},
                           {"file": "cube.msh", "transform": [{"scale": [2, -3, 4]}, {"rotate": {"angle": 90}}]})
        at, vector = turn @ np.multiply(POINT, [2, 3, 4]), np.multiply(POINT, [1, 2, 3])
        axis = np.array([0, 0.6, 0.8])
        around = np.cross(axis, at - [1, 0, 0]) / np.linalg.norm(np.cross(axis, at - [1, 0, 0]))
        cylinder = np.array([np.cross(around, axis), around, axis]) @ turn
        for frame, axes in {"file": np.eye(3), "world": turn, "cylindrical:1,0,0:0,3,4": cylinder}.items():
            for field, wanted in {"u": axes @ vector, "S": axes @ TENSOR @ axes.T}.items():
                assert_allclose(self.probe("--field", field, "--component", "all", "--frame", frame, file=scene, at=at),
                                wanted.ravel(), atol=1e-13, err_msg=frame)
        assert_allclose(self.probe("--field", "S:rt", "--frame", frame, file=scene, at=at), wanted[0, 1])
        for options, saying in (("u:x", "turned differently"), ("u:z", ""), ("u", ""), ("u:x --frame file", ""),
                                ("S:mises --frame world", "no effect")):
            warnings = self.patchray("probe", scene, "--field", *options.split()).stderr
            self.assertEqual((saying in warnings, bool(warnings)), (True, bool(saying)), options)
        self.refuses("trace", scene, "--iso", "u:x=1", "--frame", "world", saying="share their isosurfaces")

    def test_all_components_warn_of_any_axis_and_of_those_that_a_plane_field_lacks(self):
        kind, nodes, cells = block("Triangle", 1)
        file = self.write("flat.msh", msh(nodes, [(kind, "all", cells)], u=nodes))
        scene = self.scene({"file": file}, {"file": file, "transform": [{"rotate": {"angle": 90, "axis": [1, 0, 0]}}]})
        for options, saying in ("", "turned differently"), ("--frame world --components x,y,p", "no column for"):
            self.assertIn(saying, self.patchray("probe", scene, "--field", "u:all", *options.split()).stderr)

    def test_the_time_hides_a_field_of_its_name(self):
        kind, nodes, cells = block("Triangle", 1)
        file = self.write("flat.msh", msh(nodes, [(kind, "all", cells)], t=nodes[:, 0]))
        for formula, warns in ("t", True), ('"t"', False):
            said = self.patchray("probe", file, "--define", f"e={formula}", "--field", "e").stderr
            self.assertEqual("t is the time" in said, warns)

    def test_names_of_components(self):
        names = "xx,yx,zx,xy,yy,zy,xz,yz,zz"
        self.assertEqual(self.probe("--field", "S:xy", "--components", names), [4])
        self.assertEqual(self.probe("--define", "e=S[xy]", "--field", "e", "--components", f"S={names}"), [4])
        self.refuses("probe", "cube.msh", "--field", "u", "--components", "a,b", saying="has 3 components")
        self.refuses("probe", "cube.msh", "--field", "u", "--components", "a,b,a", saying="twice", status=2)
        self.refuses("probe", "cube.msh", "--field", "u:x", "--component", "y", saying="names its component")

    def test_trace_gives_all_components_and_defined_isosurfaces(self):
        words = self.patchray("trace", "cube.msh", "--field", "u:all", "--all", stdin=".5 .25 2 0 0 -1").stdout.split()
        assert_allclose(np.array(words, float).reshape(2, 11)[:, 8:], [[0.5, 0.5, 3], [0.5, 0.5, 0]], atol=1e-14)
        done = self.patchray("trace", "cube.msh", "--define", "r=x^2+y^2+z^4", "--iso", "r=0.5625",
                             stdin="0.5 0.5 2 0 0 -1")
        assert_allclose(float(done.stdout.split()[0]), 1.5)
        self.assertIn("polynomial of degree 4", done.stderr)
        done = self.patchray("trace", "cube.msh", "--field", "u:z", "--iso", "u=0.75", stdin="0.5 0.5 2 0 0 -1")
        assert_allclose(float(done.stdout.split()[0]), 1.75)

    def test_a_line_is_csv(self):
        done = self.patchray("probe", "cube.msh", "--field", "u:all", "--components", 'a,"b,c',
                             "--line", "0,0,0:0,0,1.5:4")
        rows = list(csv.reader(done.stdout.splitlines()))
        self.assertEqual(rows[0], ["distance", "x", "y", "z", "u:a", 'u:"b', "u:c"])
        assert_allclose(np.array(rows[1:], float)[:, [0, 3, 6]],
                        [[0, 0, 0], [.5, .5, 1.5], [1, 1, 3], [1.5, 1.5, np.nan]])
        self.refuses("probe", "cube.msh", "--field", "T", "--line", "0,0,0:1,1,1:1", saying="from 2", status=2)
        self.refuses("probe", "cube.msh", "--field", "T", "--line", "0,0:1,1:5", saying="not flat")
        self.refuses("probe", "cube.msh", "--field", "T", stdin="0.5 0.5", saying="found 2")

    def test_two_coordinates_on_a_flat_model(self):
        kind, nodes, cells = block("Triangle", 1)
        file = self.write("flat.msh", msh(nodes + [0, 0, 7], [(kind, "all", cells)], T=nodes @ [1, 2, 0]))
        np.save(self.folder / "points.npy", [[0.25, 0.5]])
        for points in self.write("a.txt", "0.25 0.5"), self.write("b.csv", "id,y,x\n1,0.5,0.25"), "points.npy":
            self.assertEqual(self.probe(points, "--field", "T", file=file), [1.25])
        self.assertEqual(self.patchray("probe", file, "--field", "T", "--line", "0,0:0,1:2").stdout,
                         "distance,x,y,z,T\n0,0,0,7,0\n1,0,1,7,2\n")

    def picture(self, *options, view="front"):
        self.said = self.patchray("render", "cube.msh", "--mode", "figure", "--size", "240x180", "--view", view,
                                  *options, "-o", "p.png").stderr
        return np.asarray(Image.open(self.folder / "p.png"), int)

    def assert_alike(self, a, b):
        self.assertLessEqual(np.abs(a - b).max(), 1)

    def test_ranges_and_levels(self):
        hill = ["--field", "hill"]
        self.assert_alike(self.picture(*hill, "--range", "exact"), self.picture(*hill, "--range", "-8:1"))
        self.assert_alike(self.picture(*hill, "--range", "symmetric"), self.picture(*hill, "--range", "-8:8"))
        self.assert_alike(self.picture("--field", "S:mises"), self.picture("--field", "S", "--component", "mises"))
        self.assert_alike(self.picture(*hill, "--levels", "-2,-6,-4"), self.picture(*hill, "--contours", 3))
        self.assert_alike(self.picture(*hill),
                          self.picture("--define", "e=1-(4*x-1)^2", "--field", "e", "--label", "hill"))
        self.picture(*hill, "--levels", "0.5,2")
        self.assertEqual(self.said.count("never reaches"), 1)

    def test_a_mark_is_at_the_peak_and_says_when_that_is_hidden(self):
        def mark(*more, view="front"):
            options = ["--define", "e=1-(x-0.3)^2-y-(z-0.7)^2", "--field", "e", "--no-legend", *more]
            plain = self.picture(*options, view=view)
            return plain, np.any(self.picture(*options, "--mark", "max", view=view) != plain, axis=2)

        plain, seen = mark("--projection", "orthographic")
        rows, columns = np.nonzero(np.any(plain < 250, axis=2))
        across, down = (round(0.7 * min(span) + 0.3 * max(span)) for span in (columns, rows))
        self.assertFalse(seen[down, across])
        self.assertTrue(all(seen[down + 4 * i, across + 4 * k] for i, k in ((0, 1), (0, -1), (1, 0), (-1, 0))))
        for _, hidden in mark(view="back"), mark("--clip", "-y"):  # their labels are longer
            self.assertGreater(np.ptp(np.nonzero(hidden)[1]), np.ptp(np.nonzero(seen)[1]) + 15)
