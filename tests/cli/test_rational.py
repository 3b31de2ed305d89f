"""Shapes, weights and rational files through every command, against each shape's own equation."""
import json
import os
import shutil
import subprocess
import unittest
from math import pi, sqrt

import numpy as np

from support import PAPER_TRIANGLE, CommandTest

try:
    import pyopencl
except ImportError:
    pyopencl = None

RANDOM = np.random.default_rng(3)
SPHERE = {"sphere": {"center": [1, 2, 3], "radius": 2}}
TORUS = {"torus": {"axis": [0, 1, 0], "radius": 1, "tube_radius": 0.25}}
HALF = sqrt(0.5)
CIRCLE = [(1, 0, 1), (1, 1, HALF), (0, 1, 1), (-1, 1, HALF), (-1, 0, 1), (-1, -1, HALF), (0, -1, 1), (1, -1, HALF),
          (1, 0, 1)]


def rod(start, end, radius):
    return {"cylinder": {"from": start, "to": end, "radius": radius}}


def lines(rows):
    return "".join(" ".join(map(repr, map(float, row))) + "\n" for row in rows)


def tube_obj(heights, degree, knots, span="0 4 0 1", more=""):
    vertices = "".join(f"v {x} {y} {z} {w}\n" for z in heights for x, y, w in CIRCLE)
    indices = " ".join(str(i + 1) for i in range(9 * len(heights)))
    return (f"{vertices}cstype rat bspline\ndeg 2 {degree}\nsurf {span} {indices}\nparm u 0 0 0 1 1 2 2 3 3 4 4 4\n"
            f"parm v {knots}\n{more}end\n")


def quarter_ring_vtu():
    """One hexahedron of degree 2, from radius 1 to 2, with the field u = 1 + x - 2y + z/2."""
    lattice = "000 200 220 020 002 202 222 022 100 210 120 010 102 212 122 012 001 201 221 021 011 211 101 121 110 " \
              "112 111"
    nodes = [(1 + int(i) / 2, CIRCLE[int(j)], int(k) / 2) for i, j, k in lattice.split()]
    points = [(r * x, r * y, z) for r, (x, y, _), z in nodes]

    def array(name, values, kind="Float64", more=""):
        return f'<DataArray type="{kind}" Name="{name}" {more}>{" ".join(map(str, values))}</DataArray>'

    return ('<VTKFile type="UnstructuredGrid" version="2.2"><UnstructuredGrid>'
            '<Piece NumberOfPoints="27" NumberOfCells="1"><PointData RationalWeights="w">'
            + array("w", [w for _, (_, _, w), _ in nodes]) + array("u", [1 + x - 2 * y + z / 2 for x, y, z in points])
            + "</PointData><Points>" + array("p", np.ravel(points), more='NumberOfComponents="3"') + "</Points><Cells>"
            + array("connectivity", range(27), "Int64") + array("offsets", [27], "Int64")
            + array("types", [79], "UInt8") + "</Cells></Piece></UnstructuredGrid></VTKFile>")


class Rational(CommandTest):
    def answers(self, *arguments, rows):
        return [line.split() for line in self.patchray(*arguments, stdin=lines(rows)).stdout.splitlines()]

    def column(self, *arguments, rows, index=0):
        return np.array([float(row[index]) for row in self.answers(*arguments, rows=rows)])

    def check_measures(self, name, area, volume):
        info = self.info(name)
        self.assertAlmostEqual(info["area"], area, delta=1e-8 * area)
        self.assertEqual(info["closed"], volume is not None)
        if volume is not None:
            self.assertAlmostEqual(info["volume"], volume, delta=1e-8 * volume)

    def test_shapes_have_their_areas_and_volumes_and_face_outward(self):
        for shape, area, volume in [
                (SPHERE, 16 * pi, 32 * pi / 3), (TORUS, pi * pi, pi * pi / 8),
                (rod([1, 1, 1], [2, 3, 3], 2), 20 * pi, 12 * pi),
                ({"cone": {"to": [0, 4, 0], "radius": 3}}, 24 * pi, 12 * pi),
                ({"cone": {"to": [4, 0, 0], "radius": 1, "top_radius": 4}}, 42 * pi, 28 * pi),
                ({"box": {"min": [-1, -1, -1], "max": [0, 1, 2]}}, 22, 6),
                ({"lathe": {"profile": [[0, 0], [0.5, 0], [1, 0], [1, 1, HALF], [0, 1]]}}, 3 * pi, 2 * pi / 3)]:
            with self.subTest(shape):
                self.check_measures(self.scene(shape), area, volume)
                origins = 20 * RANDOM.normal(size=(300, 3))
                rays = np.hstack([origins, RANDOM.uniform(-1, 2, (300, 3)) - origins])
                self.patchray("trace", "scene.json", "-o", "hits.txt", stdin=lines(rays))
                hits = [line.split() for line in (self.folder / "hits.txt").read_text().splitlines()]
                facing = [ray[3:] @ np.array(hit[5:8], float) for ray, hit in zip(rays, hits) if hit[0] != "miss"]
                self.assertLess(max(facing), 0)

    def test_distances_and_insides(self):
        points = np.vstack([RANDOM.uniform(-2, 4, (200, 3)), [[0, 0, 0], [1, 2, 3], [0, 1, 0], [1, 0, 0], [1, 2, 9]]])
        x, y, z = points.T
        for shape, signed in ((SPHERE, np.linalg.norm(points - [1, 2, 3], axis=1) - 2),
                              (TORUS, np.hypot(np.hypot(x, z) - 1, y) - 0.25)):
            np.testing.assert_allclose(self.column("distance", self.scene(shape), rows=points), signed, atol=1e-11)
            self.assertEqual([row[0] for row in self.answers("contains", "scene.json", rows=points)],
                             ["inside" if d < 0 else "outside" for d in signed])

    def test_solids_of_shapes(self):
        ball, height = {"sphere": {"radius": 1}}, 1.6
        for hole in rod([0, 0, -2], [0, 0, 2], 0.6), rod([-1, -2, -3], [1, 2, 3], 0.6):
            self.check_measures(self.scene({"difference": [ball, hole]}), 2 * pi * height * 1.6, pi * height ** 3 / 6)
        lens = {"intersection": [ball, {"sphere": {"center": [0.6, 0, 0.8], "radius": 1}}]}
        self.check_measures(self.scene(lens), 2 * pi, 5 * pi / 12)

    def test_solids_whose_surfaces_touch(self):
        crossed = {"intersection": [rod([-2, 0, 0], [2, 0, 0], 1), rod([0, 0, -2], [0, 0, 2], 1)]}
        self.check_measures(self.scene(crossed), 16, 16 / 3)
        askew = {"intersection": [rod([-2, -2, -1], [2, 2, 1], 1), rod([-1, 2, -2], [1, -2, 2], 1)]}
        self.check_measures(self.scene(askew), 16, 16 / 3)

    def test_a_solid_is_bounded_by_its_creases(self):
        lens = {"intersection": [{"sphere": {"radius": 5}}, {"sphere": {"center": [3.6, 0, 4.8], "radius": 5}}]}
        bounds = [[-1.4, -4, -0.2], [5, 4, 5]]
        np.testing.assert_allclose(self.info(self.scene(lens))["bounds"], bounds, atol=1e-12)

    def test_curves_lie_on_both_surfaces(self):
        self.scene({"sphere": {"center": [1, 0.1, 0.2], "radius": 0.5}}, name="ball.json")
        for command in ("intersect", self.scene(TORUS), "ball.json"), ("wireframe", "scene.json"):
            self.patchray(*command, "-o", "curves.obj")
            text = (self.folder / "curves.obj").read_text().splitlines()
            x, y, z = np.array([line.split()[1:] for line in text if line.startswith("v ")], float).T
            np.testing.assert_allclose(np.hypot(np.hypot(x, z) - 1, y), 0.25, atol=1e-11)
            if command[0] == "intersect":
                np.testing.assert_allclose(np.sqrt((x - 1) ** 2 + (y - 0.1) ** 2 + (z - 0.2) ** 2), 0.5, atol=1e-11)
                self.assertEqual(sum(line.startswith("l ") for line in text), 2)

    def test_degrees(self):
        for shape, degree in (SPHERE, 2), (TORUS, 4):
            equation = json.loads(self.patchray("implicit", self.scene(shape), "--format", "json").stdout)
            self.assertEqual(equation["degree"], degree)

    def test_conversions_keep_the_weights(self):
        for name in "out.json", "out.vtu":
            self.patchray("convert", self.scene(rod([0, 0, 0], [0, 3, 0], 1)), "-o", name)
            self.check_measures(name, 8 * pi, 3 * pi)

    def test_bad_shapes_and_weights_are_refused_with_their_place(self):
        for shape, saying in [({"patches": [PAPER_TRIANGLE[:5] + [[0, 1, 1, 0]]]}, "patches[0][5][3]"),
                              ({"patches": [PAPER_TRIANGLE[:5] + [[0, 1, 1, 1e-12]]]}, "control point 5"),
                              ({"sphere": {"radius": -1}}, "sphere.radius"), ({"sphere": {}}, '"radius" is missing'),
                              (rod([1, 1, 1], [1, 1, 1], 1), "the same point"),
                              ({"lathe": {"profile": [[0, 0], [1, 1]]}}, "an odd number"),
                              ({**SPHERE, **TORUS}, "exactly one of")]:
            self.refuses("info", self.scene(shape), saying=saying)

    def test_free_form_surfaces(self):
        for text, area in [(tube_obj([0, 2], 1, "0 0 1 1"), 4 * pi),
                           (tube_obj([0, 2], 1, "0 0 1 1", "1 3 0.25 1"), 1.5 * pi),
                           (tube_obj([0, 1, 3, 4], 2, "0 0 0 0.3 1 1 1"), 8 * pi),
                           (tube_obj([0, 1, 2, 3, 4], 2, "-2 -1 0 1 2 3 4 5", "0 4 0 3"), 6 * pi),
                           (tube_obj([0, 2], 1, "0 1").replace("bspline", "bezier")
                            .replace("0 0 0 1 1 2 2 3 3 4 4 4", "0 1 2 3 4"), 4 * pi)]:
            self.check_measures(self.write("tube.obj", text), area, None)
            self.assertFalse(self.info("tube.obj")["fitted"])
        self.write("cubic.obj", tube_obj([0, 1, 2, 3, 4], 3, "0 0 0 0 0.5 1 1 1 1"))
        self.assertTrue(self.info("cubic.obj")["fitted"])
        rays = [[0, 0, 1 + a / 4, np.cos(a), np.sin(a), 0] for a in np.arange(0, 6.3, 0.1)]
        np.testing.assert_allclose(self.column("trace", "cubic.obj", rows=rays), 1, atol=5e-4)
        self.refuses("info", self.write("a.obj", tube_obj([0, 2], 1, "0 0 1 1", more="trim 0 1 1\n")),
                     saying="a.obj:24: the index 1 is out of range")
        self.refuses("info", self.write("a.obj", tube_obj([0, 2], 1, "0 0 0.5 1 1")), saying="call for 9 by 3")

    def test_a_fourth_number_in_bpt_is_a_weight(self):
        points = "".join(f"{x} {y} {z} {w}\n" for x, y, w in CIRCLE[:3] for z in (0, 2))
        self.check_measures(self.write("a.bpt", "1\n2 1\n" + points), pi, None)

    def test_fields_probes_and_sections_in_a_rational_cell(self):
        self.check_measures(self.write("ring.vtu", quarter_ring_vtu()), 3 * pi + 2, 0.75 * pi)
        radius, angle, z = RANDOM.uniform([1, 0, 0], [2, pi / 2, 1], (200, 3)).T
        radius[:20], radius[20:40] = 2 - 1e-6, 1 + 1e-6
        x, y = radius * np.cos(angle), radius * np.sin(angle)
        u = 1 + x - 2 * y + z / 2
        np.testing.assert_allclose(self.column("probe", "ring.vtu", "--field", "u", rows=zip(x, y, z)), u, atol=1e-10)
        beyond = [(r * np.cos(a), r * np.sin(a), 0.5) for r in (0.9999, 2.0001) for a in angle]
        self.assertEqual(self.answers("probe", "ring.vtu", "--field", "u", rows=beyond), [["outside"]] * 400)
        self.patchray("convert", "ring.vtu", "-o", "skin.vtu")
        rays = [(a, b, 5, 0, 0, -1) for a, b in zip(x, y)]
        for arguments, top in (["ring.vtu", "--slice", "z=0.5"], 0.5), (["ring.vtu"], 1), (["skin.vtu"], 1):
            np.testing.assert_allclose(self.column("trace", *arguments, "--field", "u", rows=rays, index=-1),
                                       u + (top - z) / 2, atol=1e-10)
        depths = [row[0] for row in self.answers("trace", "ring.vtu", "--iso", "u=0.3", rows=rays)]
        heights = z - 2 * (u - 0.3)
        self.assertEqual([depth != "miss" for depth in depths], [0 < height < 1 for height in heights])
        np.testing.assert_allclose([5 - float(depth) for depth in depths if depth != "miss"],
                                   heights[(heights > 0) & (heights < 1)], atol=1e-10)

    @unittest.skipUnless(pyopencl, "needs pyopencl")
    def test_the_opencl_function_agrees_with_eval(self):
        os.environ["POCL_CACHE_DIR"] = str(self.folder)
        weighted = [[*point, w] for point, w in zip(PAPER_TRIANGLE, [1, 2, 0.7, 1.3, 0.9, 1.1])]
        far = {"torus": {"center": [1000.1, 0, 0], "radius": 1, "tube_radius": 0.25}}
        cases = [({"patches": [weighted]}, [0.5, 0.5, 0.5]), (SPHERE, [2, 3, 2]), (far, [1000.9, 0.8, -0.1])]
        context = pyopencl.Context(pyopencl.get_platforms()[0].get_devices()[:1])
        queue = pyopencl.CommandQueue(context)
        for shape, centre in cases:
            points = (centre + RANDOM.uniform(-0.3, 0.3, (200, 3))).astype(np.float32)
            source = self.patchray("implicit", self.scene(shape), "--format", "opencl").stdout
            self.assertNotIn("double", source)
            source += "kernel void run(global float *p) { p += 3 * get_global_id(0); *p = implicit(*p, p[1], p[2]); }"
            buffer = pyopencl.Buffer(context, pyopencl.mem_flags.COPY_HOST_PTR, hostbuf=points)
            pyopencl.Program(context, source).build().run(queue, (len(points),), None, buffer)
            results = np.empty_like(points)
            pyopencl.enqueue_copy(queue, results, buffer)
            expected = self.column("eval", "scene.json", rows=points)
            np.testing.assert_allclose(results[:, 0], expected, atol=1e-5 * np.abs(expected).max())

    @unittest.skipUnless(shutil.which("glslangValidator"), "needs glslang")
    def test_the_glsl_function_compiles(self):
        self.patchray("implicit", self.scene(TORUS), "-o", "f.glsl")
        main = "out vec4 c;\nvoid main() { c = vec4(implicit(gl_FragCoord.x, gl_FragCoord.y, 0.5)); }\n"
        for head in "#version 330 core\n", "#version 300 es\nprecision highp float;\n":
            self.write("f.frag", head + (self.folder / "f.glsl").read_text() + main)
            subprocess.run(["glslangValidator", "f.frag"], cwd=self.folder, check=True, capture_output=True)


if __name__ == "__main__":
    unittest.main()
