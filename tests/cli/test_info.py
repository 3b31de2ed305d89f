"""`info`."""
import math
import unittest

import numpy as np

from support import ROOT, CommandTest, ball, box, flat_quad

TET = ROOT / "tests" / "cli" / "data" / "tet10.msh"
# z = 1 - x^2 - y^2 for x and y from -1 to 1
DOME = [[x, y, 1 - (1 if x else -1) - (1 if y else -1)] for x in (-1, 0, 1) for y in (-1, 0, 1)]


def turned(quad):
    return [quad[3 * j + i] for i in range(3) for j in range(3)]


class Info(CommandTest):
    def check(self, info, **expected):
        for key, value in expected.items():
            np.testing.assert_allclose(info[key], value, rtol=1e-10, atol=1e-14, err_msg=key)

    def test_a_mesh_with_a_field(self):
        info = self.info(TET)
        self.check(info, triangles=4, quads=0, bounds=[[0, 0, 0], [1, 1, 1]], area=1.5 + 0.75 ** 0.5, volume=1 / 6)
        self.assertEqual((info["closed"], info["fitted"], info["open_at"]), (True, False, None))
        self.assertEqual(info["fields"], [{"name": "heat \\ K", "location": "point", "components": 1,
                                           "component_names": [], "steps": 1, "range": [0, 1], "choices": []}])
        self.assertIn("volume     0.166666667\nfield      heat \\ K (point)\n", self.patchray("info", TET).stdout)

    def test_a_scene_of_any_name_is_told_from_other_files_with_comments(self):
        for start in "", "// a\n /* { */ ", "\ufeff// a\r\n", "// a\r":
            self.assertEqual(self.info(self.write("scene.txt", start + '{"objects": []}'))["objects"], 0)
        for text in "// {\nSphere(1) = {0, 0, 0, 1};\n", "/* {":
            self.refuses("info", self.write("ball.geo", text), saying="ball.geo: not a known format")

    def test_bounds_are_of_the_surface_and_not_of_its_control_points(self):
        self.check(self.info(self.scene([DOME])), bounds=[[-1, -1, -1], [1, 1, 1]])

    def test_the_area_of_a_parabolic_cylinder(self):
        trough = [[x, y, 1 if x else -1] for x in (-1, 0, 1) for y in (0, 1, 2)]
        self.check(self.info(self.scene([trough])), area=2 * (5 ** 0.5 + math.asinh(2) / 2))

    def test_an_open_surface_says_where(self):
        scene = self.scene(ball(), box()[:5])
        info = self.info(scene)
        self.assertEqual((info["closed"], info["volume"], info["open_at"]["object"]), (False, None, 1))
        self.assertEqual(info["open_at"]["point"][2], 1)
        self.assertIn("object 1 is open at", self.patchray("info", scene).stdout)

    def test_volume_does_not_depend_on_which_way_patches_face(self):
        faces = box(high=(1, 2, 3))
        for count in (1, 3, 6):
            self.check(self.info(self.scene([turned(face) for face in faces[:count]] + faces[count:])), volume=6)

    def test_shells_inside_shells_are_cavities(self):
        nested = [face for size in (3, 2, 1) for face in box([-size] * 3, [size] * 3)]
        self.check(self.info(self.scene(nested + box((5, 5, 5), (6, 6, 6)))), volume=216 - 64 + 8 + 1)

    def test_an_edge_may_meet_two_halves_of_itself(self):
        halves = [flat_quad([x, 0, 1], [0.5, 0, 0], [0, 1, 0]) for x in (0, 0.5)]
        self.check(self.info(self.scene(box()[:5] + halves)), volume=1)
        self.assertFalse(self.info(self.scene(box()[:5] + halves[:1]))["closed"])

    def test_transforms(self):
        for scale, area, volume in [(2, 24, 8), ([1, 2, -3], 22, 6), (1e-9, 6e-18, 1e-27)]:
            transform = [{"scale": scale}, {"translate": [1e9, 0, 0]}]
            info = self.info(self.scene({"patches": box(), "transform": transform}))
            np.testing.assert_allclose([info["area"], info["volume"]], [area, volume], rtol=1e-12)

    def test_a_fitted_model_gives_its_error(self):
        points = "".join(f"{i} {j} {(i == 1) * (j + 1)}\n" for i in range(4) for j in range(4))
        cubic = self.write("cubic.bpt", "1\n3 3\n" + points)
        info = self.info(cubic, "--tolerance", 1e-3)
        self.assertTrue(info["fitted"])
        self.assertTrue(0 < info["fit_error"] <= 1e-3 * math.dist((0, 0, 0), (3, 3, 4)))
        self.assertIn("fitted", self.patchray("info", cubic).stdout)

    def test_a_folded_element_is_warned_of(self):
        folded = self.write("folded.msh", TET.read_text().replace("5 0.5 0 0", "5 0.5 1.5 0", 1))
        self.assertIn("element 1", self.info(folded)["warnings"][0])
        self.assertIn("warning: folded.msh", self.patchray("info", folded).stderr)


if __name__ == "__main__":
    unittest.main()
