"""An OBJ file's materials and vertex colours, and --flat."""
import unittest

import numpy as np

from looks import ACROSS, UP, LookTest, png, ramps

SQUARE = "v -2 0 -2\nv 2 0 -2\nv 2 0 2\nv -2 0 2\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n"
FACE = "f 1/1 2/2 3/3 4/4\n"
HALVES = "o lower\nusemtl red\nf 1 2 3\no upper\nusemtl dull green\nf 1 3 4\n"
LOWER, UPPER = ACROSS - UP > 0.2, UP - ACROSS > 0.2
RED, GREEN, BLUE = np.eye(3)
MODEL = {"file": "a.obj"}
LIT = {"image": {"samples": 2}, "lights": [{"type": "point", "position": [1, -3, 1], "intensity": 9}],
       "background": 0.3}


class Materials(LookTest):
    def look_at_material(self, statements, **keys):
        self.write("a.obj", f"mtllib a.mtl\n{SQUARE}usemtl m\n{FACE}")
        self.write("a.mtl", f"newmtl m\n{statements}\n")
        return self.look(MODEL, **keys)

    def test_the_scene_comes_before_the_file(self):
        self.write("a.obj", "mtllib one.mtl two.mtl\n" + SQUARE + HALVES)
        self.write("one.mtl", "newmtl red\n\tKd 1 0 0 # pure\nnewmtl unused\nmap_Kd lost.png\n")
        self.write("two.mtl", "newmtl dull green\r\nkd 0 1 0\r\n")
        blue = {"type": "diffuse", "color": [0, 0, 1]}
        for keys, lower, upper in ({}, RED, GREEN), ({"material": blue}, BLUE, BLUE), \
                                  ({"groups": {"lower": {"material": blue}}}, BLUE, GREEN):
            seen = self.look({**MODEL, **keys})
            self.assert_shows(seen, lower, LOWER)
            self.assert_shows(seen, upper, UPPER)
            self.assertEqual(self.warnings, "")

    def test_each_kind_is_the_scenes_own(self):
        for statements, material in (
                ("Kd .5 .2 .1\nKs 0 0 0", {"type": "diffuse", "color": [0.5, 0.2, 0.1]}),
                ("Kd .5\nNs 250\nNi 1.4", {"type": "plastic", "color": 0.5, "roughness": 0.5, "ior": 1.4}),
                ("Kd .5\nPm 1\nPr .25", {"type": "metal", "color": 0.5, "roughness": 0.25}),
                ("Kd 0 0 0\nKs .9 .9 .9\nillum 5", {"type": "metal", "color": 0.9}),
                ("Kd .5\nillum 4\nNi 1.5\nTf 1 1 1", {"type": "plastic", "color": 0.5}),
                ("illum 7\nNi 2\nTf .5 1 1", {"type": "glass", "ior": 2, "color": [0.5, 1, 1]}),
                ("Kd .1 .1 .1\nKe .5 .2 0", {"type": "emitter", "color": [0.5, 0.2, 0]})):
            with self.subTest(statements):
                self.assert_shows(self.look_at_material(statements, **LIT),
                                  self.look({**MODEL, "material": material}, **LIT), within=0.005)

    def test_blender_has_its_metalness_in_ka(self):
        self.write("a.obj", f"mtllib a.mtl\n{SQUARE}usemtl m\n{FACE}")
        for statements, kind in ("Ka .1\nillum 3", "plastic"), ("Ka .1\nillum 6", "plastic"), \
                                ("Ka 1\nillum 3", "metal"):
            self.write("a.mtl", f"# Blender 5.0.1 MTL File\nnewmtl m\nKd .5\nNs 250\nNi 1.5\n{statements}\n")
            material = {"type": kind, "color": 0.5, "roughness": 0.5}
            self.assert_shows(self.look(MODEL, **LIT), self.look({**MODEL, "material": material}, **LIT), within=0.005)

    def test_an_image_that_is_damaged_or_has_no_coordinates_gets_a_warning(self):
        self.write("cut.png", ramps()[:60])
        self.assert_shows(self.look_at_material("map_Kd cut.png"), [1, 1, 1])
        self.assertIn("a texture is left out: cut.png", self.warnings)
        self.write("cut.png", ramps())
        self.write("a.obj", f"mtllib a.mtl\n{SQUARE}usemtl m\nf 1 2 3 4\n")
        self.look(MODEL)
        self.assertIn("no texture coordinates", self.warnings)
        self.assertIn("materials of its files are not written", self.patchray("convert", "a.obj").stderr)

    def test_a_texture_with_its_options_and_a_foreign_path(self):
        self.write("my ramps.png", ramps())
        seen = self.look_at_material("Kd 0 0 0\nmap_Kd -blendu on -s 0.5 1 1 -o 0.25 C:\\maps\\my ramps.png")
        self.assert_shows(seen, np.dstack([0.5 + ACROSS / 8, 0.5 + UP / 4, 0 * UP]))

    def test_a_bump_map_of_normals_is_told_from_one_of_heights(self):
        self.write("lean.png", png([[[204, 128, 230]]]))
        sun = {"type": "distant", "direction": [-0.6, 0, 0.8], "intensity": 3}
        keys = {"image": {"mode": "fast", "samples": 1}, "lights": [{**sun, "direction": [-1, 1e-3, 0]}]}
        self.assertGreater(self.look_at_material("Kd 1\nillum 1\nmap_Bump lean.png", **keys).min(), 0.7)
        self.write("lean.png", png([[[204, 204, 204]]]))
        self.assertLess(self.look_at_material("Kd 1\nillum 1\nmap_Bump lean.png", **keys).max(), 0.05)

    def test_what_is_left_out_is_named(self):
        self.write("a.tga", "not an image")
        for statements, saying in (("map_Kd lost.png", "lost.png: can't open"), ("map_Kd a.tga", "a.tga is not PNG"),
                                   ("Ns many", "a.mtl:3: expected a"), ("disp a.png", "'m' loses its disp"),
                                   ("Ke .1 0 0", "its glow is left out")):
            self.assert_shows(self.look_at_material("Kd 1 0 0\n" + statements), RED)
            self.assertIn(saying, self.warnings)
        self.write("a.mtl", "newmtl other\n")
        self.assertIn("no .mtl file has the material 'm'", self.patchray("info", "a.obj").stderr)
        (self.folder / "a.mtl").unlink()
        self.assertIn("a.mtl: can't open", self.patchray("info", "a.obj").stderr)

    def test_no_output_replaces_a_texture(self):
        self.write("wood.png", ramps())
        self.look_at_material("map_Kd wood.png")
        self.refuses("render", "a.obj", "-o", "wood.png", saying="wood.png", status=2)

    def test_vertex_colors(self):
        for white in 1, 255:
            self.write("a.obj", "".join(f"v {x} 0 {z} {white * (x > 0)} {white * (z > 0)} {white * 0.4}\n"
                                        for x, z in ((-2, -2), (2, -2), (2, 2), (-2, 2))) + "f 1 2 3 4\n")
            encoded = [1.055 * (0.5 + x / 4) ** (1 / 2.4) - 0.055 for x in (ACROSS, UP)]
            self.assert_shows(self.look(MODEL), np.dstack([*encoded, 0.4 + 0 * UP]))

    def test_a_files_lamp_leaves_the_studio_on(self):
        self.write("a.obj", "mtllib a.mtl\n" + SQUARE + HALVES)
        self.write("a.mtl", "newmtl red\nKe 1 0 0\nnewmtl dull green\nKd 0 1 0\n")
        self.assertGreater(self.look(MODEL, image={"mode": "fast"})[UPPER][:, 1].min(), 0.5)


class Flat(LookTest):
    def test_normals_that_swell_a_shape_get_a_warning_that_names_the_cure(self):
        corners = [(1, 0, 0), (0, 1, 0), (-1, 0, 0), (0, -1, 0), (0, 0, 1), (0, 0, -1)]
        faces = [face for i in range(4) for face in ((i + 1, (i + 1) % 4 + 1, 5), ((i + 1) % 4 + 1, i + 1, 6))]
        self.write("a.obj", "".join("v {0} {1} {2}\nvn {0} {1} {2}\n".format(*corner) for corner in corners) +
                   "".join("f {0}//{0} {1}//{1} {2}//{2}\n".format(*face) for face in faces))
        self.assertRegex(self.patchray("info", "a.obj").stderr, r"by up to 5\.1% of its size; --flat")
        self.assertEqual(self.patchray("info", "a.obj", "--flat").stderr, "")
        self.assertAlmostEqual(self.info("a.obj", "--flat")["volume"], 4 / 3)
        both = self.info(self.scene(MODEL, {**MODEL, "flat": True, "transform": {"translate": [5, 0, 0]}}))
        self.assertAlmostEqual(both["volume"], 4 / 3 + self.info("a.obj")["volume"])
        shades = self.look({**MODEL, "flat": True}, image={"mode": "fast"})[14:18, 22:28, 2]
        self.assertGreater(np.ptp(shades), 0.03)


if __name__ == "__main__":
    unittest.main()
