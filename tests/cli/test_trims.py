"""OBJ's trimmed surfaces through the commands, against plane geometry."""
import unittest
from math import pi, sqrt

import numpy as np

from renders import read_png
from support import CommandTest, flat_quad

HALF = sqrt(0.5)
CIRCLE = [(1, 0, 1), (1, 1, HALF), (0, 1, 1), (-1, 1, HALF), (-1, 0, 1), (-1, -1, HALF), (0, -1, 1), (1, -1, HALF),
          (1, 0, 1)]
CIRCLE_KNOTS = "0 0 0 1 1 2 2 3 3 4 4 4"
RANDOM = np.random.default_rng(24)


def latest(count):
    return " ".join(map(str, range(-count, 0)))


def circle(u, v, radius):
    """A rational curve, over 0 to 4."""
    points = "".join(f"vp {u + radius * x} {v + radius * y} {w}\n" for x, y, w in CIRCLE)
    return f"{points}cstype rat bspline\ndeg 2\ncurv2 {latest(9)}\nparm u {CIRCLE_KNOTS}\nend\n"


def polyline(*corners):
    """With the parameter k at its k-th corner."""
    points = "".join(f"vp {u} {v}\n" for u, v in corners)
    knots = " ".join(map(str, range(len(corners))))
    return f"{points}cstype bezier\ndeg 1\ncurv2 {latest(len(corners))}\nparm u {knots}\nend\n"


def sheet(loops, heights=(0, 0), spans="-4 4"):
    """x = u and y = v, from -4 to 4. `heights` are the control values of z along u."""
    count = len(heights)
    points = "".join(f"v {-4 + 8 * i / (count - 1)} {y} {z}\n" for y in (-4, 4) for i, z in enumerate(heights))
    degree = (count - 1) // (len(spans.split()) - 1)
    return (f"{points}cstype bezier\ndeg {degree} 1\nsurf -4 4 -4 4 {latest(2 * count)}\nparm u {spans}\n"
            f"parm v -4 4\n{loops}\nend\n")


def tube(loops, radius=1, heights=(0, 2)):
    points = "".join(f"v {radius * x} {radius * y} {z} {w}\n" for z in heights for x, y, w in CIRCLE)
    return (f"{points}cstype rat bspline\ndeg 2 1\nsurf 0 4 0 1 {latest(18)}\nparm u {CIRCLE_KNOTS}\n"
            f"parm v 0 0 1 1\n{loops}\nend\n")


WASHER = circle(0, 0, 3) + circle(1, 0, 1) + sheet("trim 0 4 1\nhole 4 0 -1", (0, 0, 0), "-4 0 4")
WHOLE_TUBE = polyline((0, 0), (4, 0), (4, 1), (0, 1), (0, 0)) + tube("trim 0 4 1")


def can(radius=1, heights=(0, 2), gap=0):
    """Both ends face up, and the side has no loop."""
    ends = "".join(sheet("trim 0 4 -1", (z, z)) for z in heights)
    return circle(0, 0, radius - gap) + ends + tube("", radius, heights)


def in_washer(x, y):
    return (np.hypot(x, y) < 3) & (np.hypot(x - 1, y) > 1)


class Trims(CommandTest):
    def look_down(self, text, points, *options):
        """The row that `trace` gives from z = 10 over each point."""
        np.save(self.folder / "rays.npy", [(x, y, 10, 0, 0, -1) for x, y in points])
        self.patchray("trace", self.write("a.obj", text), "rays.npy", "-o", "hits.npy", *options)
        return np.load(self.folder / "hits.npy")

    def check_shape(self, text, inside, points=RANDOM.uniform(-4.5, 4.5, (2000, 2))):
        np.testing.assert_array_equal(np.isfinite(self.look_down(text, points)[:, 0]), inside(*points.T))

    def test_rational_loops_are_exact_in_either_direction(self):
        self.check_shape(WASHER, in_washer)
        angles = RANDOM.uniform(0, 2 * pi, 100)
        ring = np.stack([np.cos(angles), np.sin(angles)], 1)
        near = [radius * ring + (x, 0) for x, middle in ((0, 3), (1, 1)) for radius in (middle - 1e-7, middle + 1e-7)]
        self.check_shape(WASHER, in_washer, np.concatenate(near))

    def test_a_hole_alone_is_in_the_whole_surface(self):
        self.check_shape(circle(0, 0, 2) + sheet("hole 0 4 1"),
                         lambda x, y: (np.hypot(x, y) > 2) & (np.maximum(abs(x), abs(y)) < 4))

    def test_a_loop_joins_parts_of_curves_and_a_face_may_have_several(self):
        curves = circle(0, 0, 2) + polyline((-4, 0), (4, 0)) + circle(0, -2, 1)
        self.check_shape(curves + sheet("trim 2 0 1 0.75 0.25 2\ntrim 0 4 3"),
                         lambda x, y: (np.hypot(x, y) < 2) & (y > 0) | (np.hypot(x, y + 2) < 1))

    def test_a_hit_has_its_face_and_the_parameters_of_its_surface_at_any_degree(self):
        points = RANDOM.uniform(-2, 2, (200, 2))
        text = "v 9 9 0\nv 9 8 0\nv 8 9 0\nf 1 2 3\n" + circle(0, 0, 2) + sheet("trim 0 4 1", (-1, 1, -1, 1))
        hits, inside = self.look_down(text, points, "--faces"), np.hypot(*points.T) < 2
        np.testing.assert_array_equal(hits[:, 2], np.where(inside, 1, -1))
        np.testing.assert_allclose(hits[inside, 3:5], points[inside], atol=1e-11)
        np.testing.assert_allclose(hits[inside, 0], 10 - (points[inside, 0] / 4)**3, atol=1e-11)

    def test_faces_are_counted_for_each_placement(self):
        self.write("a.obj", WASHER + sheet("hole 0 4 1"))
        self.assertEqual(self.info(self.scene({"file": "a.obj"}, {"file": "a.obj"}))["faces"], 4)
        self.assertIn("faces      2\n", self.patchray("info", "a.obj").stdout)

    def test_a_gap_in_a_loop_is_closed_with_a_warning(self):
        text = circle(0, 0, 2) + sheet("trim 0 2 1")
        self.assertIn("face 0 don't meet", self.patchray("info", self.write("a.obj", text)).stderr)
        self.check_shape(text, lambda x, y: (np.hypot(x, y) < 2) & (y > 0))
        self.assertEqual(self.patchray("info", self.write("a.obj", WASHER)).stderr, "")

    def test_a_curve_with_very_uneven_weights_has_its_whole_area(self):
        """The circle is all but the square of its control points."""
        text = circle(0, 0, 2).replace(str(HALF), "1e7") + sheet("trim 0 4 1")
        self.assertAlmostEqual(self.info(self.write("a.obj", text))["area"], 16, 9)

    def test_faces_that_meet_are_a_solid_whichever_way_each_faces(self):
        points = "0 0 1\n0.9 0 1\n1.1 0 1\n"
        for text, volume, places in ((can(), 2, "inside inside outside"),
                                     (can(heights=(2, 0)), 2, "inside inside outside"),
                                     (can(0.5, (0.5, 1.5)) + can(), 1.75, "outside inside outside"),
                                     (can() + can(heights=(4, 3)), 3, "inside inside outside")):
            self.assertAlmostEqual(self.info(self.write("a.obj", text))["volume"], volume * pi, 8)
            self.assertEqual(self.patchray("contains", "a.obj", stdin=points).stdout.split(), places.split())

    def test_a_hole_that_is_flush_with_the_ends_opens_them(self):
        whole = {"file": self.write("a.obj", can()), "up": "z"}
        scene = self.scene({"difference": [whole, {**whole, "transform": [{"scale": [0.5, 0.5, 1]}]}]})
        self.assertAlmostEqual(self.info(scene)["volume"], 1.5 * pi, 8)

    def test_faces_that_are_apart_or_too_many_at_an_edge_are_open(self):
        for text in can(gap=1e-3), WASHER, can() + sheet("trim 0 4 1"), can() + "f 1 2 3\n":
            self.assertFalse(self.info(self.write("a.obj", text))["closed"])

    def test_a_small_gap_is_measured_and_covered(self):
        info = self.info(self.write("a.obj", can(gap=1e-5)))
        self.assertTrue(info["closed"])
        self.assertAlmostEqual(info["tolerance"], 1e-5, 12)
        angles = RANDOM.uniform(0, 2 * pi, 100)
        in_gap = (1 - 5e-6) * np.stack([np.cos(angles), np.sin(angles)], 1)
        np.testing.assert_allclose(self.look_down(can(gap=1e-5), in_gap)[:, 0], 8)

    def test_an_edge_of_very_short_curves_is_one_line(self):
        corners = [(1e-6 * k, 0) for k in range(200)] + [(1, 0), (0, 1), (0, 0)]
        text = polyline(*corners) + sheet(f"trim 0 {len(corners) - 1} 1")
        lines = self.patchray("wireframe", self.write("a.obj", text)).stdout.splitlines()
        (line,) = [row.split() for row in lines if row.startswith("l ")]
        self.assertEqual(line[1], line[-1])

    def test_faults_are_named_with_their_lines(self):
        for old, new, saying in (("trim 0 4 1", "trim 0 4 3", "a.obj:40: the index 3 is out of range"),
                                 ("trim 0 4 1", "trim 5 6 1", "a.obj:40: curve 1 has nothing between"),
                                 ("trim 0 4 1", "trim 0 4", "a.obj:40: expected"),
                                 ("trim 0 4 1", "end\ntrim 0 4 1", "a.obj:41: 'trim' must stand between"),
                                 ("curv2 -9", "curv2", "a.obj:12: the curve has 8 control points"),
                                 ("curv2 -9", "curv2 -10", "a.obj:12: the index -10 is out of range"),
                                 ("vp 3 0 1", "vp 3 0 -1", "a.obj:12: the curve's control point 1 has the weight -1"),
                                 ("vp 3 0 1", "vp 3 0 1e9", "a.obj:40: control point 1 has the weight 0.7"),
                                 ("rat bspline", "cardinal", "a.obj:10: curves of type 'cardinal'")):
            self.refuses("info", self.write("a.obj", WASHER.replace(old, new, 1)), saying=saying)

    def test_commands_that_cannot_heed_trims_say_so(self):
        self.refuses("convert", self.write("a.obj", WASHER), saying="a.obj: its faces are trimmed")
        self.assertIn("without its trims", self.patchray("implicit", "a.obj").stderr)

    def picture(self, text, position, *options, look_at=(0, 0, 0)):
        """The brightness in a square that is 8 across, and each pixel's place right of and above its middle."""
        camera = {"position": position, "look_at": look_at, "projection": "orthographic", "height": 8}
        scene = self.scene({"file": self.write("a.obj", text), "up": "z"}, camera=camera)
        self.patchray("render", scene, "--mode", "figure", "--size", "160x160", "-o", "a.png", *options)
        up, right = (np.mgrid[:160, :160] - 79.5) / 20
        return read_png(self.folder / "a.png")[..., :3].mean(-1), right, -up

    def test_a_picture_is_framed_by_what_the_loops_leave(self):
        for name, loops in ("whole", polyline((-4, -4), (4, -4), (4, 4), (-4, 4), (-4, -4))), \
                           ("part", polyline((1, 1), (2, 1), (2, 2), (1, 2), (1, 1))):
            self.patchray("render", self.write(name + ".obj", loops + sheet("trim 0 4 1")), "--mode", "fast",
                          "--size", "64x48", "--samples", "4")
        self.assertLess(abs(read_png(self.folder / "whole.png") - read_png(self.folder / "part.png")).mean(), 0.2)

    def test_an_emitter_shines_only_from_what_the_loops_leave(self):
        def light(text):
            lamp = {"file": self.write("a.obj", text), "up": "z", "material": "lamp"}
            floor = {"patches": [flat_quad((-9, -9, -2), (18, 0, 0), (0, 18, 0))], "material": "floor"}
            scene = self.scene(lamp, floor, background="#000000", lights=[],
                               materials={"lamp": {"type": "emitter"}, "floor": {"type": "diffuse"}},
                               camera={"position": [0, 0, -1], "look_at": [0, 0, -2]})
            self.patchray("render", scene, "--size", "16x16", "--samples", "256", "-o", "a.png")
            return read_png(self.folder / "a.png")[..., :3].mean()
        small = "v -2 -2 0\nv 2 -2 0\nv 2 2 0\nv -2 2 0\nf 1 2 3 4\n"
        square = polyline((-2, -2), (2, -2), (2, 2), (-2, 2), (-2, -2))
        self.assertAlmostEqual(light(square + sheet("trim 0 4 1")) / light(small), 1, delta=0.02)

    def test_a_figure_draws_an_edge_between_tangent_faces_but_no_cut(self):
        plugged = WASHER + sheet("trim 0 4 2")
        grey, x, y = self.picture(plugged, (0, 0, 9))
        from_edge = abs(np.hypot(x - 1, y) - 1)
        plain = grey[(from_edge > 0.15) & (np.hypot(x, y) < 2.8)]
        self.assertLess(np.ptp(plain), 2)
        self.assertLess(grey[from_edge < 0.015].max(), plain.min() - 15)

    def test_a_seam_is_no_edge(self):
        seam, _, z = self.picture(WHOLE_TUBE, (9, 0, 1), "--edges", look_at=(0, 0, 1))
        back, _, _ = self.picture(WHOLE_TUBE, (-6, -6, 1), "--edges", look_at=(0, 0, 1))
        np.testing.assert_allclose(seam[abs(z[:, 0]) < 0.8, 66:94], back[abs(z[:, 0]) < 0.8, 66:94], atol=2)


if __name__ == "__main__":
    unittest.main()
