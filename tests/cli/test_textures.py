"""Where textures lie on surfaces, against arithmetic; their alpha; bumps; and the short forms of scene files."""
import unittest

import numpy as np

from looks import ACROSS, UP, LookTest, decode, png, ramps
from renders import read_png
from support import flat_quad

CUBE = {"box": {"min": [-2, -2, -2], "max": [2, 2, 2]}}
SHEET = {"patches": [flat_quad([-2, 0, -2], [4, 0, 0], [0, 0, 4])]}
CAN = {"cylinder": {"from": [0, 0, -2], "to": [0, 0, 2], "radius": 2}}
BALL = {"sphere": {"radius": 2}}
ROUND_CAN = 0.5 + np.arcsin(ACROSS / 2) / (2 * np.pi)
ROUND_BALL = 0.5 + np.arcsin(ACROSS / np.sqrt(4 - UP ** 2)) / (2 * np.pi)
UP_BALL = 0.5 + np.arcsin(UP / 2) / np.pi
FLAT_U, FLAT_V = 0.5 + ACROSS / 4, 0.5 + UP / 4
WHITE = np.ones(3)


def textured(shape, file="ramps.png", **keys):
    return {**shape, "material": {"type": "diffuse", "color": {"type": "image", "file": file, **keys}}}


class Mappings(LookTest):
    def setUp(self):
        super().setUp()
        self.write("ramps.png", ramps())

    def assert_lies(self, shape, u, v, view="front", where=True, **keys):
        self.assert_shows(self.look(textured(shape, **keys), view=view), np.dstack([u, v, 0 * u]), where)

    def test_an_image_wraps_once_round_a_shape(self):
        self.assert_lies(CAN, ROUND_CAN, FLAT_V)
        self.assert_lies(CAN, ROUND_CAN + 0.25, FLAT_V, view="right")
        self.assert_lies(CAN, ROUND_CAN - 0.25, FLAT_V, view="left")
        self.assert_lies(CAN, FLAT_U, FLAT_V, view="top")
        self.assert_lies(BALL, ROUND_BALL, UP_BALL)

    def test_it_goes_by_the_length_of_a_profile(self):
        uneven = [[2, -2], [2, -1.9], [2, -0.5], [2, 1.5], [2, 2]]
        for profile in uneven, uneven[::-1]:
            self.assert_lies({"lathe": {"profile": profile}}, ROUND_CAN, FLAT_V)

    def test_it_is_upright_on_each_side_of_a_box(self):
        for view in "front", "back", "left", "right", "top":
            self.assert_lies(CUBE, FLAT_U, FLAT_V, view=view)

    def test_it_spans_a_spline_surface(self):
        points = "".join(f"v {x} 0 {z}\n" for z in (-2, 2) for x in (-2, -0.5, 2))
        self.write("a.obj", points + "cstype bspline\ndeg 1 1\nsurf 2 10 0 1 1 2 3 4 5 6\n"
                                     "parm u 2 2 5 10 10\nparm v 0 0 1 1\nend\n")
        self.assert_lies({"file": "a.obj"}, FLAT_U, FLAT_V)

    def test_a_shape_that_shares_its_mesh_looks_the_same(self):
        others = [{"torus": {"center": [0, 9, 0], "radius": 1, "tube_radius": 0.1 + i / 100}} for i in range(65)]
        for keys in {}, {"mapping": "planar", "axis": [0, 0, 1]}:
            can = textured({"cylinder": {"from": [-2, 0, -1], "to": [2, 0, 1], "radius": 2}}, **keys)
            self.assert_shows(self.look(*others, can), self.look(can))

    def test_the_projections(self):
        self.assert_lies(BALL, FLAT_U, FLAT_V, mapping="planar", axis=[0, -1, 0])
        self.assert_lies(BALL, FLAT_U, FLAT_V, view="top", mapping="planar")
        self.assert_lies(BALL, ROUND_BALL, FLAT_V, mapping="cylindrical")
        self.assert_lies(CUBE, 0.5 + np.arctan(ACROSS / 2) / (2 * np.pi),
                         0.5 + np.arctan(UP / np.hypot(ACROSS, 2)) / np.pi, mapping="spherical")

    def test_each_direction_has_a_scale_and_an_offset(self):
        self.assert_lies(SHEET, 1.5 * FLAT_U - 0.25, 0.8 - 0.5 * FLAT_V, scale=[1.5, -0.5], offset=[-0.25, 0.8])

    def test_a_checker_keeps_to_each_patch_unless_it_is_told_to_wrap(self):
        def squares(**keys):
            checker = {"type": "checker", "colors": [0, 1], "scale": 2, **keys}
            row = self.look({**CAN, "transform": {"scale": 0.55}, "material": {"type": "diffuse", "color": checker}})[9]
            return 1 + np.count_nonzero(np.diff(row[:, 0] > 0.5))
        self.assertEqual((squares(), squares(mapping="wrap")), (4, 2))

    def test_an_image_that_does_not_repeat(self):
        keys = {"repeat": False, "background": [0, 0, 1]}
        seen = self.look(textured(SHEET, scale=4, offset=[-1.5, -1.5], **keys))
        self.assert_shows(seen, np.dstack([ACROSS + 0.5, UP + 0.5, 0 * UP]), np.maximum(abs(ACROSS), abs(UP)) < 0.45)
        self.assert_shows(seen, [0, 0, 1], np.maximum(abs(ACROSS), abs(UP)) > 0.55)
        self.assert_shows(self.look(textured(CAN, **keys), view="top"), [0, 0, 1])


class Alpha(LookTest):
    def setUp(self):
        super().setUp()
        self.write("half.png", png([[[0, 0, 0, 0]] * 64 + [[255, 0, 0, 255]] * 64]))

    def test_clear_pixels_are_holes_even_in_front_of_a_surface_that_they_touch(self):
        wall = {**SHEET, "material": {"type": "diffuse", "color": [0, 1, 0]}}
        self.assert_shows(self.look(textured(SHEET, "half.png"), wall), [0, 1, 0], ACROSS < -0.15)
        seen = self.look(textured(SHEET, "half.png"))
        self.assert_shows(seen, WHITE, ACROSS < -0.15)
        self.assert_shows(seen, [1, 0, 0], ACROSS > 0.15)

    def test_a_section_has_no_holes(self):
        self.write("clear.png", png([[[0, 255, 0, 0]]]))
        self.look(textured(CUBE, "clear.png", repeat=False))
        self.patchray("render", "look.json", "--clip", "-y", "-o", "cut.png")
        self.assert_shows(read_png(self.folder / "cut.png")[..., :3] / 255, [0, 1, 0])

    def test_the_alpha_of_an_exr_image(self):
        lamp = {**SHEET, "material": {"type": "emitter", "color": [1, 0, 0]}, "transform": {"translate": [2, 0, 0]}}
        self.look(lamp, image={"transparent": True, "samples": 16})
        self.patchray("render", "look.json", "-o", "half.exr")
        seen = self.look(textured(SHEET, "half.exr", background=[0, 0, 1]))
        self.assert_shows(seen, [0, 0, 1], ACROSS < -0.2)
        self.assert_shows(seen, [1, 0, 0], ACROSS > 0.2)

    def test_a_background_shows_through_with_no_dark_fringe(self):
        self.assert_shows(self.look(textured(SHEET, "half.png", background=[1, 0, 0])), [1, 0, 0])

    def shadow(self, file, samples):
        """Of a sheet that stands beside the view, on a wall that would otherwise be white."""
        blind = textured({**SHEET, "transform": {"translate": [5, -5, 0]}}, file)
        sun = {"type": "distant", "direction": [-1, 1, 0], "intensity": np.pi * 2 ** 0.5}
        return decode(self.look(blind, {**SHEET, "material": {"type": "diffuse", "color": 1}}, lights=[sun],
                                image={"max_depth": 1, "samples": samples}))

    def test_light_passes_as_much_as_the_alpha_lets_it(self):
        seen = self.shadow("half.png", 1)
        self.assert_shows(seen, WHITE, ACROSS < -0.15)
        self.assert_shows(seen, 0 * WHITE, ACROSS > 0.15)
        self.assertAlmostEqual(self.shadow(self.write("veil.png", png([[[0, 0, 0, 153]]])), 16).mean(), 0.4, delta=0.01)


class Bumps(LookTest):
    def test_a_slope_is_lit_as_its_normal_says(self):
        self.write("slope.png", png([np.linspace(0, 65535, 257)[:-1]], np.uint16))
        sun = {"type": "distant", "direction": [-0.6, 0.8, 0], "intensity": np.pi / 2}
        for size, height in (1, 2), (1, -2), (2, 2):
            material = {"type": "diffuse", "color": 1, "bump_height": height,
                        "bump": {"type": "image", "file": "slope.png"}}
            seen = self.look({**SHEET, "material": material, "transform": {"scale": size}}, lights=[sun],
                             image={"mode": "fast", "samples": 1})
            slope = height / (4 * size)
            self.assert_shows(decode(seen), 0.5 * (0.8 - 0.6 * slope) / np.hypot(1, slope), within=0.006)


class Roughness(LookTest):
    def test_an_images_grey_is_the_roughness(self):
        def shine(roughness):
            return self.look({**SHEET, "material": {"type": "metal", "roughness": roughness}}, image={"samples": 1},
                             lights=[{"type": "point", "position": [0, -2, 0], "intensity": 1}])
        seen = shine({"type": "image", "file": self.write("two.png", png([[102] * 32 + [153] * 32]))})
        self.assert_shows(seen, shine(0.4), ACROSS < -0.1, within=0.02)
        self.assert_shows(seen, shine(0.6), ACROSS > 0.1, within=0.02)


class Writing(LookTest):
    def test_the_short_forms_mean_the_long_ones(self):
        def picture(transform, material, **keys):
            return self.look({**CUBE, "transform": transform, "material": material}, image={"samples": 2}, **keys)
        steps = [{"scale": [0.3, 0.1, 0.2]}, {"rotate": {"angle": 30}}, {"translate": [0.2, 0, 0]}]
        long = picture(steps, "m", materials={"m": {"type": "metal", "color": [0.8] * 3}}, background=[0.5] * 3)
        for material in "metal", {"type": "metal", "color": 0.8}:
            self.assertTrue((picture({**steps[2], **steps[1], **steps[0]}, material, background=0.5) == long).all())
        self.assertTrue((picture(steps, "glass", materials={"glass": "metal"}, background=0.5) == long).all())

    def test_a_bad_value_gets_its_line_and_column(self):
        for material, saying in (
                ('{"type": "diffuse",\n  "color": 1.5}', ":2:3: objects[0].material.color: expected a number from 0"),
                ('\n"glas"', 'there is no material "glas"; did you mean "glass"'),
                ('{"type": "metal", "color": {"type": "checker",\n"scale": [1, 0]}}', ":2:1: "),
                ('{"type": "metal", "color": {"type": "checker",\n"axis": [1, 0, 0]}}', ":2:1: "),
                ('{"type": "metal",\n"anisotropy": 1}', ":2:1: "), ('{"type": "metal",\n"bump_height": 1}', ":2:1: "),
                ('{"type": "metal", "color": {"type": "image",\n"file": "lost.png"}}', "lost.png: can't open")):
            self.write("s.json", '{"objects": [{"sphere": {"radius": 1}, "material": %s}]}' % material)
            self.refuses("render", "s.json", "-o", "s.png", saying=saying)

    def test_a_key_with_no_value_takes_its_default(self):
        def picture(*arguments, **keys):
            self.patchray("render", self.scene(BALL, **keys), "-o", "a.png", "--size", "16x12", *arguments)
            return (self.folder / "a.png").read_bytes()
        given = {"camera": {"fov": 80, "aperture": 1, "up": [1, 0, 0]}, "image": {"exposure": 2, "mode": "fast"}}
        drops = [word for section in given for key in given[section] for word in ("--set", f"{section}.{key}=")]
        self.assertNotEqual(picture(**given), picture())
        self.assertEqual(picture(*drops, "--set", "warp=", warp="U", **given), picture())

    def test_an_unknown_format_says_what_to_do(self):
        self.refuses("info", self.write("a.fbx", b"Kaydara FBX Binary"), saying="export it as glTF or OBJ")
        self.refuses("info", self.write("a.dat", "1 2 3"), saying="give it its format's extension")


if __name__ == "__main__":
    unittest.main()
