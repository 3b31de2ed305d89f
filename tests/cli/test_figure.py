"""Figure mode: its colours against the bar, the bar's range, its lines, and what stands round the model."""
import itertools
import struct
import unittest

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from renders import png_chunks, read_png, square_mesh
from support import ROOT, CommandTest, ball, box, flat_quad
from test_inside import HEXAHEDRON, block, vtu

LEVER = ROOT / "assets" / "models" / "lever.msh"
COLORMAPS = "viridis", "inferno", "turbo", "coolwarm", "gray"
SIDE = 256  # pixels across the unit square, seen from ABOVE at a size of 480x320
ABOVE = {"position": [0.5, 0.5, 9], "look_at": [0.5, 0.5, 0], "projection": "orthographic", "height": 320 / SIDE}
LEFT, TOP = 112, 32


def lab(codes):
    encoded = np.asarray(codes)[..., :3] / 255
    linear = np.where(encoded < 0.04045, encoded / 12.92, ((encoded + 0.055) / 1.055) ** 2.4)
    matrix = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])
    xyz = linear @ matrix.T / matrix.sum(1)
    x, y, z = np.moveaxis(np.where(xyz > 216 / 24389, np.cbrt(xyz), xyz * 841 / 108 + 4 / 29), -1, 0)
    return np.stack([116 * y - 16, 500 * (x - y), 200 * (y - z)], -1)


def delta_e(a, b):
    return np.linalg.norm(lab(a) - lab(b), axis=-1)


def bar_of(picture):
    """The colours inside the frame of a bar on the right, from its low end; and whether each end has an arrow."""
    strip = picture[:, LEFT + SIDE + 4:]
    black = (strip == 0).all(-1)
    frame = np.flatnonzero(black.sum(0) > 100)
    top, bottom = np.flatnonzero(black[:, frame[0]])[[0, -1]]
    middle = (frame[0] + frame[-1]) // 2
    return strip[top + 1:bottom, middle][::-1], [bool(strip[row, middle].min() < 250) for row in (bottom + 2, top - 2)]


class FigureTest(CommandTest):
    def figure(self, *arguments, size="480x320"):
        self.done = self.patchray("render", *arguments, "--mode", "figure", "--size", size, "-o", "figure.png")
        return read_png(self.folder / "figure.png")

    def square(self, function, *arguments):
        self.write("square.msh", square_mesh(f=[function]))
        return self.figure(self.scene({"file": "square.msh"}, camera=ABOVE), "--field", "f", *arguments)


class Colours(FigureTest):
    XS = (np.arange(4, SIDE - 4) + 0.5) / SIDE

    def assert_places(self, picture, places):
        """A row across the square has the colours that the bar has at these places, to within one of its pixels."""
        bar, _ = bar_of(picture)
        row = picture[TOP + SIDE // 2, LEFT + 4:LEFT + SIDE - 4]
        beside = bar[np.clip((places * len(bar)).astype(int)[:, None] + [-1, 0, 1], 0, len(bar) - 1)]
        inner = (places > 1 / len(bar)) & (places < 1 - 1 / len(bar))
        self.assertTrue(((row >= beside.min(1) - 1) & (row <= beside.max(1) + 1))[inner].all())
        self.assertLess(delta_e(row, beside[:, 1]).max(), 4)

    def test_with_no_shading_a_pixel_has_its_values_colour_on_the_bar(self):
        for colormap in COLORMAPS:
            with self.subTest(colormap=colormap):
                self.assert_places(self.square(lambda x, y: 7 * x * x - 3, "--shading", 0, "--colormap", colormap),
                                   self.XS ** 2)

    def test_a_logarithmic_scale(self):
        self.assert_places(self.square(lambda x, y: 1 + 99 * x, "--log"), np.log10(1 + 99 * self.XS) / 2)

    def test_a_range_is_in_the_bars_units(self):
        picture = self.square(lambda x, y: 4e6 * x, "--factor", 1e-6, "--range", "1:3")
        self.assert_places(picture, np.clip(2 * self.XS - 0.5, 0, 1))

    def test_bands_are_the_bars_and_meet_smoothly(self):
        picture = self.square(lambda x, y: x, "--bands", 4)
        colours = [colour for colour, _ in itertools.groupby(map(tuple, bar_of(picture)[0]))]
        self.assertEqual(len(colours), 4)
        for x in range(6, SIDE - 4, 4):
            self.assertEqual(tuple(picture[160, LEFT + x]), colours[x * 4 // SIDE])
        slanted = self.square(lambda x, y: x + 0.1 * y, "--bands", 2)[TOP + 4:TOP + SIDE - 4, LEFT + 4:LEFT + SIDE - 4]
        self.assertGreater(len(np.unique(slanted.reshape(-1, 3), axis=0)), 6)

    def test_default_shading_keeps_close_to_the_bar_and_none_keeps_to_it(self):
        for colormap, view in zip(COLORMAPS * 2, ["auto", "iso", "top"] * 3):
            with self.subTest(colormap=colormap, view=view):
                call = LEVER, "--field", "stress", "--colormap", colormap, "--view", view, "--no-legend"
                shaded = self.figure(*call, "--aov", "albedo", size="320x240")
                exact = read_png(self.folder / "figure.albedo.png")
                on_model = exact[..., 3] > 0
                self.assertTrue(0.2 < np.percentile(delta_e(shaded, exact)[on_model], 70))
                self.assertLess(np.median(delta_e(shaded, exact)[on_model]), 4)
                flat = self.figure(*call, "--shading", 0, size="320x240")
                self.assertGreater((flat == exact[..., :3]).all(-1)[on_model].mean(), 0.6)  # the rest is lines

    def test_a_surface_with_no_value_looks_like_nothing_on_the_bar(self):
        self.write("square.msh", square_mesh(f=[lambda x, y: x]))
        cut = {"patches": box((0.1, 0.1, 1), (0.4, 0.4, 2)), "clip": [{"point": [0, 0, 1.5], "normal": [0, 0, 1]}]}
        scene = self.scene({"file": "square.msh"}, cut, camera=ABOVE)
        for colormap in COLORMAPS:
            picture = self.figure(scene, "--field", "f", "--colormap", colormap)
            self.assertGreater(delta_e(bar_of(picture)[0], picture[TOP + 3 * SIDE // 4, LEFT + SIDE // 4]).min(), 20)


class Range(FigureTest):
    def test_it_is_that_of_the_files_own_nodes(self):
        """The quad's corners are 1 and its sides 0, so its computed centre is -1."""
        def field(x, y):
            return float(0.5 not in (x, y))
        assert_array_equal(self.square(field), self.square(field, "--range", "0:1"))
        self.assertTrue((self.square(field) != self.square(field, "--range", "-1:1")).any())

    def test_a_solvers_rounding_is_not_spread_over_the_bar(self):
        constant = self.square(lambda x, y: 0.25)
        assert_array_equal(self.square(lambda x, y: 0.25 + 1e-13 * x), constant)
        self.assertTrue((self.square(lambda x, y: 0.25 + 1e-9 * x) != constant).any())

    def test_an_arrow_marks_each_end_that_values_pass(self):
        cases = {"0:1": [False, False], "-1:2": [False, False], "0.1:1": [True, False], "0:0.9": [False, True],
                 "0.1:0.9": [True, True]}
        for limits, arrows in cases.items():
            self.assertEqual(bar_of(self.square(lambda x, y: x, "--range", limits))[1], arrows, limits)

    def test_an_arrow_marks_what_passes_only_between_the_nodes(self):
        """Along x the nodes have 0, 1 and 1, and the parabola through them peaks at 1.125."""
        def field(x, y):
            return 3 * x - 2 * x * x
        for limits, arrows in ([], [False, True]), (["--range", "0:1.12"], [False, True]), (["--range", "0:1.125"],
                                                                                            [False, False]):
            self.assertEqual(bar_of(self.square(field, *limits))[1], arrows, limits)
        self.assertEqual(bar_of(self.square(lambda x, y: -field(y, x)))[1], [True, False])

    def test_a_peak_inside_a_cell_counts_only_if_the_inside_is_shown(self):
        """The vector's length is at least 1 on the brick's faces, and 0 at its centre."""
        cells = block([HEXAHEDRON[:8]], 1)
        self.write("brick.vtu", vtu(cells, u=cells))
        scene = self.scene({"file": "brick.vtu", "transform": [{"scale": 0.4}, {"translate": [0.5, 0.5, 0]}]},
                           camera=ABOVE)
        for options, arrow in (["--range", "1:2"], False), (["--range", "1.05:2"], True), (
                ["--range", "0.05:2", "--clip", "z"], True), (["--range", "0:2", "--clip", "z"], False):
            self.assertEqual(bar_of(self.figure(scene, "--field", "u", *options))[1], [arrow, False], options)

    def test_a_logarithm_starts_at_the_least_value_above_zero_and_says_so(self):
        picture = self.square(lambda x, y: x, "--log")
        self.assertIn("values of 0 or less", self.done.stderr)
        self.assertEqual(bar_of(picture)[1], [True, False])
        assert_array_equal(picture, self.square(lambda x, y: x, "--log", "--range", "0.5:1"))
        self.assertEqual(bar_of(self.square(lambda x, y: x + 1e-15, "--log", "--range", "1e-14:2"))[1], [True, False])
        self.refuses("render", "square.msh", "--field", "f", "--log", "--range", "0:1", saying="values above 0")
        self.write("square.msh", square_mesh(f=[lambda x, y: -x]))
        self.refuses("render", "square.msh", "--field", "f", "--log", saying="values above 0")

    def test_contour_levels_are_marked(self):
        bar, plain = (bar_of(self.square(lambda x, y: x, "--contours", count))[0] for count in (3, 0))
        marks = np.flatnonzero(delta_e(bar, plain) > 20)
        assert_allclose((marks + 0.5) / len(bar), [0.25, 0.5, 0.75], atol=1 / len(bar))


class Lines(FigureTest):
    def ink_across(self, patches, size, row=0.5):
        """The width of each dark line that a row of the picture crosses."""
        scene = self.scene({"patches": patches, "material": "white"}, camera=ABOVE,
                           materials={"white": {"type": "diffuse", "color": [1, 1, 1]}})
        picture = self.figure(scene, "--shading", 0, size=size)
        ink = 1 - (np.maximum((picture[int(row * len(picture)), :, 0] / 255 + 0.055) / 1.055, 0.052) ** 1.2)
        return [sum(run) for inked, run in itertools.groupby(ink, lambda share: share > 0.01) if inked]

    def test_outlines_have_their_full_width_anywhere_and_scale_with_the_picture(self):
        for shift in (0, 0.0007, 0.0021, 0.0625):  # the last is on the side of a tile
            roof = [flat_quad((shift, 0, 0), (0.5, 0, 0.5), (0, 1, 0)),
                    flat_quad((0.5 + shift, 0, 0.5), (0.5, 0, -0.5), (0, 1, 0))]
            assert_allclose(self.ink_across(roof, "480x320"), [1.25, 1, 1.25], atol=0.1)
        assert_allclose(self.ink_across(roof, "1920x1280"), [3, 2.1, 3], atol=0.15)

    def test_a_step_has_a_line_and_a_tight_curve_or_a_seam_has_none(self):
        floor = [flat_quad((x, 0, 0), (0.5, 0, 0), (0, 1, 0)) for x in (0, 0.5)]
        self.assertEqual(len(self.ink_across(floor, "480x320")), 2)
        step = flat_quad((0.2, 0, 0.01), (0.1, 0, 0), (0, 1, 0))
        self.assertEqual(len(self.ink_across([*floor, step], "480x320")), 4)
        ridge = [[x, y, z] for x, z in ((0.48, 0), (0.5, 0.06), (0.52, 0)) for y in (0, 0.5, 1)]
        self.assertEqual(len(self.ink_across([ridge], "480x320")), 2)

    def test_lines_show_on_any_colour(self):
        for level in (0.02, 0.15, 0.3, 0.9):
            limits = f"{0.5 - level}:{1.5 - level}"
            plain = self.square(lambda x, y: 0.5, "--colormap", "inferno", "--range", limits)[160, LEFT + 100]
            halves = [{"file": "square.msh", "transform": [{"scale": [0.5, 1, 1]}, {"translate": [x, 0, 0]}]}
                      for x in (0, 0.5)]
            joined = self.figure(self.scene(*halves, camera=ABOVE), "--field", "f", "--colormap", "inferno", "--range",
                                 limits)
            self.assertGreater(delta_e(joined[160, LEFT + 100:LEFT + 150], plain).max(), 15, level)

    def test_an_edge_that_its_own_face_hides_is_not_drawn(self):
        """From above, the face runs from x = 0 to a silhouette at 0.9, and then back under itself to 0.45."""
        curl = [[x, y, z] for x, z in ((0, 0.4), (1.54, 0.2), (0.45, 0)) for y in (0, 0.5, 1)]
        scene = self.scene({"patches": [curl]}, camera=ABOVE)
        plain, edged = (self.figure(scene, *options) for options in ([], ["--edges"]))
        assert_array_equal(*(picture[160, LEFT + 4:LEFT + 220] for picture in (plain, edged)))
        self.assertTrue((plain != edged).any())

    def test_an_edge_is_dark_all_along(self):
        """Two squares that share an edge along x = 0.5, where the field runs through all the colours."""
        self.write("pair.vtk", "# vtk DataFile Version 3.0\n\nASCII\nDATASET UNSTRUCTURED_GRID\nPOINTS 6 double\n"
                   "0 0 0 .502 0 0 1 0 0 0 1 0 .502 1 0 1 1 0\nCELLS 2 10\n4 0 1 4 3\n4 1 2 5 4\nCELL_TYPES 2\n9 9\n"
                   "POINT_DATA 6\nSCALARS f double\nLOOKUP_TABLE default\n0 0 0 1 1 1\n")
        picture = self.figure(self.scene({"file": "pair.vtk"}, camera=ABOVE), "--field", "f", "--edges")
        lightness = lab(picture[TOP + 4:TOP + SIDE - 4])[..., 0]
        self.assertLess((lightness[:, LEFT + SIDE // 2] - lightness[:, LEFT + 100]).max(), -4)

    def test_contours_are_stronger_than_edges(self):
        plain, edged, lined = (self.figure(LEVER, "--field", "displacement", "--colormap", "coolwarm", *options,
                                           "--no-legend") for options in ([], ["--edges"], ["--contours", 9]))
        edge, contour = (np.percentile(change[change > 1], 90) for change in delta_e([edged, lined], plain))
        self.assertTrue(15 < edge < 0.6 * contour)


class Skin(FigureTest):
    def cube(self, *arguments):
        """The unit cube in perspective, from above: its top spans 139 to 340, and its bottom 154 to 325."""
        camera = {"position": [0.5, 0.5, 7], "look_at": [0.5, 0.5, 0], "fov": 15.14}
        self.patchray("render", self.scene(box(), camera=camera, ground=False), "--size", "480x320", "--backdrop",
                      "white", "--samples", 1, *arguments, "-o", "cube.png")
        return read_png(self.folder / "cube.png")[160].mean(-1)

    def test_an_outline_shows_near_edges_and_the_far_ones_that_nothing_hides(self):
        cut = "--slice", "z=0.5", "--clip", "x=0.5"
        for mode in ("figure", "fast", "path"):
            with self.subTest(mode=mode):
                bare, outline, shell = (self.cube(*cut, "--mode", mode, "--skin", skin)
                                        for skin in ("none", "outline", "shell"))
                lines = np.flatnonzero(bare - outline > 10)
                self.assertEqual([edge for edge in (139.5, 153.5, 325.5, 339.5) if np.abs(lines - edge).min() < 1],
                                 [139.5, 325.5, 339.5])
                self.assertLessEqual(len(lines), 6)
                self.assertTrue(230 < shell[300] < 250 and shell[400] == 255 == outline[300])

    def test_what_is_shown_anyway_gets_no_second_outline(self):
        for skin in ("outline", "shell"):
            assert_array_equal(self.cube("--mode", "figure", "--skin", skin), self.cube("--mode", "figure"))

    def test_the_skin_is_framed_too(self):
        picture = self.figure(LEVER, "--slice", "x=56", "--skin", "outline")
        columns = np.flatnonzero((picture < 255).any((0, 2)))
        self.assertTrue(5 < columns[0] < 20 and 460 < columns[-1] < 475)


class Page(FigureTest):
    def test_the_model_fills_its_room_on_a_white_page_with_no_noise(self):
        scene = self.scene(ball())
        picture = self.figure(scene)
        rows = np.flatnonzero((picture < 255).any((1, 2)))
        self.assertTrue(2 <= rows[0] <= 10 and 310 <= rows[-1] <= 317)
        assert_array_equal(picture, self.figure(scene, "--seed", 5, "--threads", 1, "--tone", "filmic"))
        self.assertEqual(self.figure(scene, "--backdrop", "102030")[0, 0].tolist(), [16, 32, 48])
        clear = self.figure(scene, "--transparent")
        on_white = 255 + (clear[..., :3] - 255) * clear[..., 3:] / 255
        self.assertEqual(clear[0, 0, 3], 0)
        self.assertLess(np.abs(on_white - picture).max(), 16)

    def test_nothing_is_drawn_over_the_model(self):
        title = "von Mises stress σ_vM in the lever, under a load of 2 kN at its eye, in newtons to the mm^2"
        for side, label in itertools.product(("right", "left", "top", "bottom"), ("S", title)):
            with self.subTest(side=side, label=label):
                picture = self.figure(LEVER, "--field", "stress", "--legend-side", side, "--label", label, "--axes",
                                      "--warp", "displacement:auto", "--transparent", "--aov", "id")
                self.assertEqual(self.done.stderr, "")
                model = read_png(self.folder / "figure.id.png")[..., 3] > 0
                ys, xs = np.nonzero(model)
                near = np.any([np.roll(model, shift, (0, 1)) for shift in itertools.product(range(-2, 3), repeat=2)], 0)
                others = (picture[..., 3] > 0) & ~near
                self.assertTrue((picture[..., 3][model] > 100).all())
                self.assertGreater(others.sum(), 1500)
                self.assertFalse(others[ys.min() - 4:ys.max() + 5, xs.min() - 4:xs.max() + 5].any())
                self.assertFalse(others[[0, -1]].any() or others[:, [0, -1]].any())

    def test_a_camera_on_the_command_line_widens_only_to_clear_the_bar(self):
        def model(height, *arguments):
            self.write("square.msh", square_mesh(f=[lambda x, y: x]))
            self.figure("square.msh", "--field", "f", "--camera", f"0,0.5,{height}:0,0.5,0", "--aov", "id", *arguments)
            return np.flatnonzero(read_png(self.folder / "figure.id.png")[..., 3].any(0))[-1]
        for projection in (("--projection", "perspective"), ("--projection", "orthographic")):
            self.assertEqual(model(4, *projection), model(4, *projection, "--no-legend"))
            self.assertGreater(model(2.55, *projection, "--no-legend"), 470)
            right = model(2.55, *projection)
            gap = read_png(self.folder / "figure.png")[160, right + 2:].min(-1) == 255
            self.assertTrue(right > 400 and 5 < gap.argmin() < 20)

    def test_what_cannot_be_shown_gets_a_warning(self):
        self.figure(LEVER, "--field", "stress", "--label", "é γ ω Ж")
        self.assertEqual(self.done.stderr, "")
        self.figure(LEVER, "--field", "stress", "--label", "応力")
        self.assertIn("U+5FDC", self.done.stderr)
        self.figure(LEVER, "--field", "stress", size="40x30")
        self.assertIn("too small", self.done.stderr)

    def test_the_axes_turn_with_the_view_and_with_the_file(self):
        def directions(*arguments):
            corner = self.figure(LEVER, "--axes", *arguments)[-56:, :56]
            arrows = [np.argwhere(corner[..., axis] > np.delete(corner, axis, -1).max(-1) + 40) for axis in range(3)]
            return [np.sign(np.round((at.mean(0) - 27.5) / 8)).tolist() if len(at) else None for at in arrows]
        self.assertEqual(directions("--view", "front"), [[0, 1], None, [-1, 0]])
        self.assertEqual(directions("--view", "left"), [None, [0, -1], [-1, 0]])
        self.assertEqual(directions("--view", "front", "--up", "y"), [[0, 1], [-1, 0], None])

    def test_a_camera_a_backdrop_and_a_density_need_no_scene_file(self):
        scene = self.scene(box(), name="placed.json", backdrop="#ffeedd",
                           camera={"position": [3, -4, 2], "look_at": [0, 0, 0.5], "up": [1, 0, 1]})
        for mode in ("figure", "fast"):
            common = "--mode", mode, "--size", "96x64"
            self.patchray("render", scene, *common, "-o", "a.png")
            self.patchray("render", self.scene(box()), *common, "--camera", "3,-4,2:0,0,0.5:1,0,1", "--backdrop",
                          "ffeedd", "--dpi", 300, "-o", "b.png")
            assert_array_equal(read_png(self.folder / "a.png"), read_png(self.folder / "b.png"))
        chunks = dict(png_chunks((self.folder / "b.png").read_bytes()))
        self.assertEqual(struct.unpack(">IIB", chunks[b"pHYs"]), (11811, 11811, 1))
        self.refuses("render", scene, "--camera", "1,2,3", saying="a point to look at", status=2)
        self.refuses("render", scene, "--camera", "1,2,3:1,2,3", saying="own position", status=2)


if __name__ == "__main__":
    unittest.main()
