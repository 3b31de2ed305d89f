"""Surfaces of degree 3 and more, against the sums that define them; and the options of trace that go with them."""
import json
import unittest
from math import comb, pi, sqrt

import numpy as np

from support import ROOT, CommandTest, box

MODELS = ROOT / "tests" / "formats" / "models"
DOWN = [0, 0, -1]


def bernstein(degree, t):
    return np.array([comb(degree, i) * t**i * (1 - t)**(degree - i) for i in range(degree + 1)])


def point_of(rows, u, v):
    """Of a quad or a triangle whose rows hold x, y, z and a weight."""
    n = len(rows) - 1
    if len(rows[-1]) == 1:
        shares = [comb(n, i) * comb(n - i, j) * u**i * v**j * (1 - u - v)**(n - i - j)
                  for i in range(n + 1) for j in range(n + 1 - i)]
    else:
        shares = np.outer(bernstein(n, u), bernstein(len(rows[0]) - 1, v)).ravel()
    controls = np.concatenate(rows)
    return (shares * controls[:, 3]) @ controls[:, :3] / (shares @ controls[:, 3])


def sheet(degree_u, degree_v, triangle=False, weighted=False, seed=1):
    """A bumpy graph over the unit square, or over half of it."""
    random = np.random.default_rng(seed)
    return [[[i / degree_u, j / degree_v, random.uniform(0, 0.3), random.uniform(0.8, 1.25) if weighted else 1]
             for j in range(degree_v + 1 - triangle * i)] for i in range(degree_u + 1)]


def bpt(*quads):
    return f"{len(quads)}\n" + "".join(
        f"{len(rows) - 1} {len(rows[0]) - 1}\n" + lines(np.concatenate(rows)) for rows in quads)


def lines(rows):
    return "".join(" ".join(map(repr, map(float, row))) + "\n" for row in rows)


def spline_obj(rows, degrees, knots):
    """`rows` go with u. OBJ has u running fastest."""
    points = np.transpose(rows, (1, 0, 2)).reshape(-1, 4)
    ranges = " ".join(f"{k[0]} {k[-1]}" for k in knots)
    return ("".join("v " + line + "\n" for line in lines(points).splitlines())
            + f"cstype rat bspline\ndeg {degrees[0]} {degrees[1]}\nsurf {ranges} "
            + " ".join(map(str, range(-len(points), 0)))
            + f"\nparm u {lines([knots[0]])}parm v {lines([knots[1]])}end\n")


def with_knot(rows, t):
    """The control points of a cubic on [0,1] once it has a knot at t, by Boehm's rule."""
    rows = np.array(rows, float)
    return np.concatenate([rows[:1], (1 - t) * rows[:-1] + t * rows[1:], rows[-1:]])


def pillow_half(height):
    """Its rim is a wavy square in z = 0."""
    wave = [0, -0.4, 0.4, 0]
    return np.array([[[i + wave[j] * (i in (0, 3)), j + wave[i] * (j in (0, 3)), height * (0 < i < 3 and 0 < j < 3), 1]
                      for j in range(4)] for i in range(4)])


class DegreeTest(CommandTest):
    def trace(self, *arguments, rays):
        self.patchray("trace", *arguments, "-o", "hits.npy", stdin=lines(rays))
        return np.load(self.folder / "hits.npy")

    def assert_exact(self, model, rows, face=0, to_own=lambda u, v: (u, v)):
        places = [(0.11, 0.23), (0.52, 0.37), (0.03, 0.91), (0.7, 0.1)]
        hits = self.trace(model, "--faces", rays=[[*point_of(rows, *at) + [0, 0, 2], *DOWN] for at in places])
        for hit, (u, v) in zip(hits, places):
            normal = np.cross(point_of(rows, u + 1e-6, v) - point_of(rows, u - 1e-6, v),
                              point_of(rows, u, v + 1e-6) - point_of(rows, u, v - 1e-6))
            np.testing.assert_allclose(hit[:5], [2, 0, face, *to_own(u, v)], rtol=0, atol=1e-11)
            np.testing.assert_allclose(hit[5:], normal / np.linalg.norm(normal), rtol=0, atol=1e-8)


class Inputs(DegreeTest):
    def test_a_scene_takes_quads_and_triangles_of_any_degree(self):
        for degrees, triangle in ((1, 1), False), ((3, 3), False), ((1, 5), False), ((15, 4), False), \
                ((1, 1), True), ((2, 2), True), ((4, 4), True), ((15, 15), True):
            for weighted in False, True:
                with self.subTest(degrees=degrees, triangle=triangle, weighted=weighted):
                    rows = sheet(*degrees, triangle, weighted)
                    self.assert_exact(self.scene(box((5, 5, 5), (6, 6, 6)) + [rows]), rows, face=6)
        self.assert_exact(self.scene([sum(sheet(3, 3), [])]), sheet(3, 3))

    def test_a_patch_that_cannot_be_taken_is_named(self):
        uneven, heavy = sheet(3, 3), sheet(3, 3)
        uneven[2].pop()
        heavy[1][2][3] = -2
        for patch, saying in ((sheet(16, 3), "not 16 and 3"), (uneven, "patches[0][2]: this row of a quad needs 4"),
                              (heavy, "must be positive, not -2"), (sum(sheet(4, 4), []), "list of rows")):
            self.refuses("info", self.scene([patch]), saying=saying)
        self.refuses("info", self.scene({"lathe": {"degree": 3, "profile": [[0, 0], [1, 0], [1, 1]]}}),
                     saying="degree 3 has 4, 7, 10")

    def test_bpt_gives_its_own_patch_and_parameters(self):
        rows = sheet(5, 2, weighted=True)
        self.assert_exact(self.write("two.bpt", bpt(np.add(sheet(3, 3), [2, 0, 0, 0]), rows)), rows, face=1)

    def test_a_bpt_that_is_turned_outward_keeps_its_parameters(self):
        top = pillow_half(2)[::-1]
        hit, = self.trace(self.write("in.bpt", bpt(top, pillow_half(-2))), "--faces",
                          rays=[[*point_of(top, 0.3, 0.2) + [0, 0, 2], *DOWN]])
        np.testing.assert_allclose(hit[:5], [2, 0, 0, 0.3, 0.2], rtol=0, atol=1e-11)
        self.assertGreater(hit[7], 0)

    def test_a_spline_gives_the_parameters_of_its_knots(self):
        rows = sheet(3, 4)
        text = "v 5 0 0\nv 6 0 0\nv 6 1 0\nv 5 1 0\nf 1 2 3 4\n" + spline_obj(
            with_knot(rows, 0.25), (3, 4), ([2] * 4 + [3] + [6] * 4, [-1] * 5 + [1] * 5))
        self.assert_exact(self.write("spline.obj", text), rows, 1, lambda u, v: (2 + 4 * u, 2 * v - 1))

    def test_a_cubic_leaves_the_other_faces_of_its_file_whole(self):
        half = sqrt(0.5)
        arc = [[[x + 5, y, z, w] for z in (0, 1)] for x, y, w in ((1, 0, 1), (1, 1, half), (0, 1, 1))]
        cubic = spline_obj(sheet(3, 3), (3, 3), [[0] * 4 + [1] * 4] * 2)
        triangle = "v 0 0 0\nv 1 0 0\nv 0 -1 0\nvt 0 0\nvt 2 0\nvt 0 2\nf 1/1 3/3 2/2\n"
        self.write("mixed.obj", triangle + spline_obj(arc, (2, 1), ([0, 0, 0, 1, 1, 1], [0, 0, 1, 1])) + cubic)
        done = self.patchray("convert", "mixed.obj")
        forms = [np.shape(patch) for patch in json.loads(done.stdout)["objects"][0]["patches"]]
        self.assertEqual((forms[:2], set(forms[2:]), done.stderr), ([(6, 3), (9, 4)], {(9, 3)}, ""))
        self.assertAlmostEqual(self.trace("mixed.obj", rays=[[5, 0, 0.5, 0.6, 0.8, 0]])[0, 0], 1, delta=1e-14)

    def test_an_aspheric_lens_is_exact(self):
        """z = r^2 / 4 + r^4 / 10 for r up to 1, under a flat top."""
        sag = [comb(i, 2) / comb(4, 2) / 4 + comb(i, 4) / 10 for i in range(5)]
        profile = [[i / 4, sag[i]] for i in range(5)] + [[1 - i / 4, sag[4]] for i in range(1, 5)]
        lens = self.scene({"lathe": {"degree": 4, "profile": profile}})
        radii = np.array([0, 1e-5, 0.3, 0.77, 0.999])
        hits = self.trace(lens, rays=[[0.6 * r, 0.8 * r, -1, 0, 0, 1] for r in radii])
        np.testing.assert_allclose(hits[:, 0], 1 + radii**2 / 4 + radii**4 / 10, rtol=0, atol=1e-12)
        np.testing.assert_allclose(hits[:, 5] / hits[:, 7], -0.6 * (radii / 2 + 0.4 * radii**3), rtol=0, atol=1e-8)
        self.assertAlmostEqual(self.info(lens)["volume"], pi * (0.35 - 1 / 8 - 1 / 30), delta=1e-9)

    def test_a_warp_of_order_three_bends_a_flat_triangle_exactly(self):
        """Gmsh's monomials 1, u^3 and u v^2 have the displacements 0, 1/2 and 1/4 in z."""
        self.write("flat.msh", """$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes
$Elements\n1\n1 2 0 1 2 3\n$EndElements\n$InterpolationScheme\n"cubic"\n1\n3\n2\n3 3\n1 0 0 0 1 0 0 0 1
3 3\n0 0 0 3 0 0 1 2 0\n$EndInterpolationScheme\n$ElementNodeData\n2\n"d"\n"cubic"\n1\n0\n3\n0\n3\n1
1 3 0 0 0 0 0 0.5 0 0 0.25\n$EndElementNodeData\n""")
        hit, = self.trace("flat.msh", "--warp", "d:1", rays=[[0.41, 0.33, 1, *DOWN]])
        self.assertAlmostEqual(hit[0], 1 - 0.41**3 / 2 - 0.41 * 0.33**2 / 4, delta=1e-12)


class Seams(DegreeTest):
    def assert_tight(self, model, inside, targets):
        self.assertTrue(self.info(model)["closed"])
        hits = self.trace(model, rays=[[*inside, *np.subtract(target, inside)] for target in targets])
        np.testing.assert_allclose(hits[:, 0], 1, rtol=0, atol=1e-4)

    def assert_pillow(self, lower, degrees, knots, offset=0):
        shift = np.array([offset, offset, offset, 0])
        self.write("pillow.obj", spline_obj(pillow_half(2) + shift, (3, 3), [[0] * 4 + [1] * 4] * 2)
                   + spline_obj(lower + shift, degrees, knots))
        rim = [point_of(pillow_half(2) + shift, *at) for t in np.linspace(0, 1, 101) for at in ((t, 0), (t, 1), (0, t))]
        self.assert_tight("pillow.obj", np.array([1.5, 1.5, 0]) + offset, rim)

    def test_neighbours_with_other_knots(self):
        for offset in 0, 1e6:
            self.assert_pillow(with_knot(pillow_half(-2)[:, ::-1], 0.3), (3, 3),
                               ([0] * 4 + [0.3] + [1] * 4, [0] * 4 + [1] * 4), offset)

    def test_neighbours_of_other_degrees_in_six_digits(self):
        lower = pillow_half(-2)[:, ::-1]
        for n in 4, 5, 6, 7:
            lower = np.array([(i * lower[i - 1] + (n - i) * lower[i % n]) / n for i in range(n + 1)])
        self.assert_pillow(lower.round(6), (7, 3), ([0] * 8 + [1] * 8, [0] * 4 + [1] * 4))

    def test_straight_faces_follow_a_cubic_neighbour(self):
        """A tetrahedron of four surface cells, of which one is cubic, with bent edges."""
        self.write("mixed.vtk", "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 11 double\n"
                   "0 0 0 3 0 0 0 3 0 1 0 .1 2 0 -.1 2.1 1.1 0 1 2 0 0 2 0 -.1 1 0 1 1 .2 1 1 -3\nCELLS 4 23\n"
                   "10 0 1 2 3 4 5 6 7 8 9\n3 1 0 10\n3 2 1 10\n3 0 2 10\nCELL_TYPES 4\n69 5 5 5\n")
        edge = [[3 * t, 0, 0.1 * 13.5 * t * (1 - t) * (1 - 2 * t)] for t in np.linspace(0, 1, 101)]
        self.assert_tight("mixed.vtk", [1, 1, -1], edge)


class Queries(DegreeTest):
    def test_voxels_follow_the_true_surface_however_coarse_the_fit(self):
        """z = r^6 for r up to 1, under a flat top."""
        profile = [[i / 6, int(i == 6)] for i in range(7)] + [[1 - i / 6, 1] for i in range(1, 7)]
        bowl = self.scene({"lathe": {"degree": 6, "profile": profile}})
        self.patchray("voxelize", bowl, "--resolution", 40, "--tolerance", 0.5, "-o", "cells.npy")
        x, y, z = (np.indices((40, 40, 20)) + 0.5) / 20
        np.testing.assert_array_equal(np.load(self.folder / "cells.npy"), z > ((x - 1)**2 + (y - 1)**2)**3)

    def test_each_layer_of_a_folded_face_is_crossed(self):
        """x = 10 u^3 - 15 u^2 + 6 u turns back twice, and z = u."""
        fold = self.scene([[[[x, y, i / 3] for y in (0, 1)] for i, x in enumerate((0, 2, -1, 1))]])
        crest = (5 + sqrt(5)) / 10
        for x, count in (0.1, 1), (0.5, 3), (crest - 1e-7, 3), (crest + 1e-8, 1):
            roots = np.roots([10, -15, 6, -x])
            hits = self.trace(fold, "--all", rays=[[x, 0.4, -1, 0, 0, 1]])
            self.assertEqual(len(hits), count)
            np.testing.assert_allclose(hits[:, 0] - 1, np.sort(roots[roots.imag == 0].real), rtol=0, atol=1e-9)


class Tolerance(DegreeTest):
    def test_it_changes_only_which_patch_a_hit_names(self):
        rows = sheet(3, 3)
        self.write("sheet.bpt", bpt(rows))
        target = point_of(rows, 0.83, 0.61)
        for tolerance in 1e-2, 1e-4, 1e-6:
            hit, = self.trace("sheet.bpt", "--tolerance", tolerance, rays=[[*target + [0, 0, 1], *DOWN]])
            self.assertAlmostEqual(hit[0], 1, delta=1e-12)
            written = json.loads(self.patchray("convert", "sheet.bpt", "--tolerance", tolerance).stdout)
            patch = np.insert(written["objects"][0]["patches"][int(hit[2])], 3, 1, 1).reshape(3, 3, 4)
            self.assertLess(np.linalg.norm(point_of(patch, *hit[3:5]) - target), 1.5 * tolerance)

    def test_a_tiny_one_costs_a_picture_nothing_and_stops_only_convert(self):
        model = MODELS / "bpt" / "cushion.bpt"
        sizes = []
        for tolerance in 1e-4, 1e-9:
            self.patchray("render", model, "--size", "8x8", "--samples", 1, "--tolerance", tolerance, "-o", "out.png",
                          "--stats", "stats.json")
            sizes.append(json.loads((self.folder / "stats.json").read_text())["geometry_bytes"])
        self.assertEqual(*sizes)
        self.assertIn("numbered as for 0.0001", self.patchray("trace", model, "--tolerance", 1e-14).stderr)
        self.refuses("convert", model, "--tolerance", 1e-14, saying="raise the tolerance")


class Crossings(DegreeTest):
    def test_tmin_passes_over_near_hits(self):
        cube = self.scene(box())
        for start, t in (-5, -0.25), (0, 0.75), (0.8, np.inf):
            self.assertEqual(self.trace(cube, "--tmin", start, rays=[[0.25, 0.5, 0.5, 1, 0, 0]])[0, 0], t)

    def test_all_gives_each_ray_one_line_and_each_crossing_one_row(self):
        row = self.scene(*(box((i, 0, 0), (i + 1, 1, 1)) for i in range(20)))
        rays = [[-1, 0.5, 0.5, 1, 0, 0], [-1, 5, 5, 1, 0, 0], [0.5, 0.5, -1, 0, 0, 2]]
        hits = self.trace(row, "--all", rays=rays)
        np.testing.assert_allclose(hits[:, 0], [*np.repeat(range(1, 22), 2)[1:-1], np.inf, 0.5, 1])
        self.assertEqual(list(hits[:, 8]), [0] * 40 + [1, 2, 2])
        text = self.patchray("trace", row, "--all", stdin=lines(rays)).stdout.splitlines()
        self.assertEqual([len(line.split()) for line in text], [8 * 40, 1, 8 * 2])
        np.testing.assert_array_equal(np.array(text[2].split(), float), hits[-2:, :8].ravel())

    def test_all_finds_sections_and_level_sets_with_their_values(self):
        self.write("cube.vtk", "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 8 double\n"
                   "0 0 0 1 0 0 1 1 0 0 1 0 0 0 1 1 0 1 1 1 1 0 1 1\nCELLS 1 9\n8 0 1 2 3 4 5 6 7\nCELL_TYPES 1\n12\n"
                   "POINT_DATA 8\nSCALARS x double\n0 1 1 0 0 1 1 0\n")
        for options, places in ((["--clip", "x=0.75"], [0, 0.75]), (["--clip", "-x=0.25"], [0.25, 1]),
                                (["--iso", "x=0.2,0.6", "--slice", "x=0.4"], [0.2, 0.4, 0.6])):
            hits = self.trace("cube.vtk", "--all", "--field", "x", *options, rays=[[-1, 0.3, 0.4, 1, 0, 0]])
            np.testing.assert_allclose([hits[:, 0] - 1, hits[:, 8]], [places, places], rtol=0, atol=1e-9)


if __name__ == "__main__":
    unittest.main()
