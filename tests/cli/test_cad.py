"""STEP, IGES and BREP files, against the equations of the shapes in them.

In data/cad, each "pins" file and split.step hold the assembly "top". It has two of the assembly "pair", each with two
of the part "pin", and two of the part "ball". A pin is red, with a blue top; a ball is orange, but one is placed green.
pins.step is in inches, pins.igs has loose faces, and split.step has its parts in files of their own.
hollow.igs is a cube of side 10 round a cavity of radius 3, and ring.igs is a torus of radii 3 and 1. Both have loose
faces, which are splines.
"""
import json
import re
import shutil
import unittest
from math import pi, sqrt

import numpy as np
from PIL import Image

from support import ROOT, CommandTest

DATA = ROOT / "tests" / "cli" / "data" / "cad"
HOUSING = ROOT / "assets" / "models" / "housing.step"
PINS = [(0, 0), (10, 0), (0, 10), (0, 20)]  # of radius 2, from z = 0 to 10
BALLS = [(10, 10), (10, 20)]  # of radius 3, at z = 5
RANDOM = np.random.default_rng(5)


def loose_pin(radius):
    """Its side has this radius, and its ends still have 2."""
    return re.sub(r"(CYLINDRICAL_SURFACE\('',#\d+),2\.", rf"\1,{radius}", (DATA / "split-pin.stp").read_text())


class Cad(CommandTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(DATA, self.folder, dirs_exist_ok=True)

    def trace(self, name, origins, directions):
        """Gives each ray's distance, or infinity; and its normal."""
        rays = np.hstack(np.broadcast_arrays(origins, directions)).astype(float)
        text = "".join(" ".join(map(repr, map(float, ray))) + "\n" for ray in rays)
        rows = [line.split() for line in self.patchray("trace", name, stdin=text).stdout.splitlines()]
        return (np.array([np.inf if row[0] == "miss" else float(row[0]) for row in rows]),
                np.array([[0, 0, 0] if row[0] == "miss" else list(map(float, row[5:8])) for row in rows]))

    def heights(self, name, places):
        return 50 - self.trace(name, [(x, y, 50) for x, y in places], (0, 0, -1))[0]

    def colour_at(self, target, direction, **keys):
        """The middle of a close picture, from 0 to 1 in its strongest channel."""
        camera = {"position": [t - 3 * d for t, d in zip(target, direction)], "look_at": target, "fov": 5}
        materials = {"yellow": {"type": "diffuse", "color": [1, 1, 0]}}
        scene = self.scene({"file": "pins.step", **keys}, camera=camera, materials=materials)
        self.patchray("render", scene, "--mode", "figure", "--size", "16x16", "-o", "close.png")
        colour = np.array(Image.open(self.folder / "close.png").convert("RGB"))[8, 8].astype(float)
        return tuple(np.round(colour / colour.max()).astype(int))

    def test_a_ray_that_chips_an_edge_enters_and_leaves(self):
        depths = 10.0 ** -np.arange(3, 10)
        rays = "".join(f"{1 - depth!r} 0 11 1 0 -1\n" for depth in map(float, depths))
        rows = self.patchray("trace", "split-pin.stp", "--all", stdin=rays).stdout
        self.assertEqual([len(row.split()) // 8 for row in rows.splitlines()], [2] * len(depths))

    def test_an_assembly_is_placed_in_millimetres(self):
        places = [(x + 1, y + 1) for x, y in PINS + BALLS] + [(1.5, 1.5), (5, 5)]
        for name in "pins.step", "pins.igs", "split.step":
            with self.subTest(name):
                np.testing.assert_allclose(self.heights(name, places), [10] * 4 + [5 + sqrt(7)] * 2 + [-np.inf] * 2,
                                           rtol=1e-7)
                info = self.info(name)
                self.assertEqual((info["objects"], info["faces"], info["warnings"]), (6, 14, []))
                self.assertTrue(info["closed"])
                self.assertAlmostEqual(info["volume"] / (4 * 40 * pi + 2 * 36 * pi), 1, 6)

    def test_each_kind_of_surface_is_exact_and_faces_out(self):
        def cone(x, y, z):
            return np.maximum(np.hypot(x, y) - (2 - z / 2), -z)

        # Each is 10 further along x, and has a point inside it.
        solids = [(cone, (0, 0, 1)),
                  (lambda x, y, z: np.hypot(np.hypot(x, y) - 1, z) - 2, (0, 0, 0)),  # a spindle torus
                  (lambda x, y, z: (x * x + y * y) / 4 + z * z / 9 - 1, (0, 0, 0)),  # a revolved ellipse
                  (lambda x, y, z: x * x + y * y + z * z - 4, (0, 0, 0)),  # a rational spline
                  (lambda x, y, z: np.hypot(np.hypot(x, y) - 3, z) - 1, (3, 0, 0)),
                  (lambda x, y, z: cone(x, y, -z), (0, 0, -1))]  # placed by a mirror
        directions = np.vstack([RANDOM.normal(size=(200, 3)), np.eye(3), -np.eye(3)])  # the last meet poles and seams
        for number, (equation, inside) in enumerate(solids):
            with self.subTest(number):
                distances, normals = self.trace("solids.brep", np.add(inside, (10 * number, 0, 0)), directions)
                np.testing.assert_allclose(equation(*(inside + distances[:, None] * directions).T), 0, atol=1e-6)
                if number < 5:
                    self.assertTrue(((normals * directions).sum(axis=1)[:200] > 0).all())
        info = self.info("solids.brep")
        spindle = 2 * pi * (8 * pi / 3 + 3 * sqrt(3))
        self.assertEqual(info["objects"], 6)
        self.assertAlmostEqual(info["volume"] / (2 * 16 * pi / 3 + spindle + 16 * pi + 32 * pi / 3 + 6 * pi * pi), 1, 6)

    def test_what_is_approximated_is_said_and_counted_in_the_tolerance(self):
        # A parabola and a hyperbola, extruded; the offset of an arch, by 0.5; and that arch at degree 17.
        heights = self.heights("sheets.brep", [(1.5, 0.5), (11, 0.5), (20, 0.5), (31, 0.5)])
        np.testing.assert_allclose(heights, [2.25, sqrt(2), 2.5, 1.5], atol=2e-6)
        info = self.info("sheets.brep")
        self.assertFalse(info["closed"])
        error = float(re.search(r"to within (\S+), on 3 of the faces", info["warnings"][0]).group(1))
        self.assertLessEqual(error, 1.0001 * info["tolerance"])

    def test_a_periodic_spline_of_one_span(self):
        info = self.info("loft.step")
        self.assertEqual((info["faces"], info["closed"], info["warnings"]), (4, True, []))
        self.assertAlmostEqual(info["volume"] / 24215.6247, 1, 4)

    def test_no_ray_leaks_at_an_edge(self):
        turn = RANDOM.uniform(0, 2 * pi, 3000)
        rim = np.column_stack([2 * np.cos(turn), 2 * np.sin(turn), RANDOM.choice([0, 10], len(turn))])
        origins = RANDOM.uniform((-1, -1, 1), (1, 1, 9), rim.shape)
        for name in "pins.step", "pins.igs":
            np.testing.assert_allclose(self.trace(name, origins, rim - origins)[0], 1, atol=1e-6)

    def test_colours_of_parts_faces_and_placements(self):
        self.assertEqual(self.colour_at([-2, 0, 5], [1, 0, 0]), (1, 0, 0))
        self.assertEqual(self.colour_at([0, 0, 10], [0, 0.6, -0.8]), (0, 0, 1))
        self.assertEqual(self.colour_at([13, 20, 5], [-1, 0, 0]), (0, 1, 0))

    def test_every_healed_face_of_iges_keeps_its_colour(self):
        for x, y in PINS:
            self.assertEqual(self.colour_at([x - 2, y, 5], [1, 0, 0], file="pins.igs"), (1, 0, 0))

    def test_a_scene_overrules_the_colours(self):
        for keys in ({"material": "yellow"}, *({"groups": {name: {"material": "yellow"}}}
                                               for name in ("pin", "pair", "#0000ff"))):
            self.assertEqual(self.colour_at([0, 0, 10], [0, 0.6, -0.8], **keys), (1, 1, 0), keys)

    def test_names_are_groups(self):
        self.assertEqual(sorted(self.info("pins.step")["groups"]), ["#0000ff", "ball", "pair", "pin", "top"])
        for name, left in ("ball", 4), ("pair", 2):
            scene = self.scene({"file": "pins.step", "groups": {name: {"hidden": True}}})
            self.assertEqual(self.info(scene)["objects"], left)
        for name, saying in ("top", "every part is hidden"), ("nut", "ball"), ("#0000ff", "but not the faces"):
            self.refuses("info", self.scene({"file": "pins.step", "groups": {name: {"hidden": True}}}), saying=saying)

    def test_names_may_be_latin_1_and_an_entitys_number_is_none(self):
        text = (DATA / "split-pin.stp").read_text().replace("'pin'", "'Träger'").replace("BREP(''", "BREP('#104233'")
        for encoding in "utf-8", "latin-1":
            self.assertEqual(sorted(self.info(self.write("a.step", text.encode(encoding)))["groups"]),
                             ["#0000ff", "Träger"])

    def test_loose_faces_close_round_a_cavity_and_along_a_seam(self):
        for name, volume, points in (("hollow.igs", 1000 - 36 * pi, "4 0 0\n0 0 2.9\n"),
                                     ("ring.igs", 6 * pi * pi, "3 0 0\n0 0 0\n")):
            info = self.info(name)
            self.assertEqual((info["objects"], info["closed"], info["warnings"]), (1, True, []))
            self.assertAlmostEqual(info["volume"] / volume, 1, 6)
            self.assertEqual(self.patchray("contains", name, stdin=points).stdout.split(), ["inside", "outside"])

    def test_a_solid_that_is_inside_out_is_turned(self):
        text, count = re.subn(r"\+1 0\s*$", "-1 0\n", (DATA / "solids.brep").read_text())
        answers = self.patchray("contains", self.write("a.brep", text), stdin="0 0 1\n50 0 -1\n5 0 0\n").stdout
        self.assertEqual((count, answers.split()), (1, ["inside", "inside", "outside"]))

    def test_wide_gaps_are_warned_of_and_double_no_edge(self):
        text = loose_pin(2.1)
        self.assertRegex(self.info(self.write("a.step", text))["warnings"][0], r"wide gaps .* up to 0\.1\d* in pin")
        self.assertEqual(self.patchray("wireframe", "a.step").stdout.count("\nl "), 2)

    def test_a_scene_places_and_cuts_a_whole_assembly(self):
        cut = {"file": "pins.step", "transform": [{"translate": [100, 0, 0]}],
               "clip": [{"point": [0, 0, 6], "normal": [0, 0, 1]}]}
        heights = self.heights(self.scene({"file": "pins.step"}, cut), [(0, 20), (100, 20), (110, 10), (105, 5)])
        np.testing.assert_allclose(heights, [10, 6, 6, -np.inf])

    def test_edges_outline_a_cap(self):
        """The first pin's section fills a circle of 40 pixels' radius, and its border is the only line."""
        camera = {"position": [0, 0, 30], "look_at": [0, 0, 0], "up": [0, 1, 0], "projection": "orthographic",
                  "height": 5}
        radius = np.hypot(*(np.mgrid[:100, :100] - 49.5))
        for keys, options in ({}, ["--clip", "z=4"]), ({"clip": ["z=4"]}, []):
            pictures = []
            for edges in [], ["--edges", "--edge-width", "6"]:
                self.patchray("render", self.scene({"file": "pins.step", **keys}, camera=camera), "--mode", "fast",
                              "--samples", "4", "--size", "100x100", "-o", "cap.png", *options, *edges)
                pictures.append(np.array(Image.open(self.folder / "cap.png").convert("RGB"), float)[..., 0])
            change = abs(pictures[1] - pictures[0])
            self.assertGreater(change[(radius > 38) & (radius < 39)].min(), 30)
            self.assertEqual(change[radius < 35].max(), 0)

    def test_files_of_parts_are_inputs(self):
        (self.folder / "out.png").symlink_to("split-pin.stp")
        self.refuses("render", "split.step", "-o", "out.png", saying="over an input", status=2)
        (self.folder / "split-ball.stp").unlink()
        info = self.info("split.step")
        self.assertEqual(info["objects"], 4)
        self.assertIn("1 file of parts is missing or can't be read: split-ball.stp", info["warnings"][0])

    def test_a_file_is_known_by_its_start(self):
        text = (DATA / "pins.step").read_text()
        for name, objects in ("split.step", 6), ("ring.igs", 1), ("sheets.brep", 1):
            self.write("part.1", (DATA / name).read_bytes())
            for path in "part.1", self.scene({"file": "part.1"}):
                self.assertEqual(self.info(path)["objects"], objects)
        self.assertEqual(self.info(self.write("windows.STP", "\ufeff" + text.replace("\n", "\r\n")))["faces"], 14)
        self.assertIn("faces      14", self.patchray("info", "-", stdin=text).stdout)

    def test_a_face_that_cannot_be_read_is_named(self):
        text = (DATA / "split-pin.stp").read_text()
        face, plane = re.search(r"(#\d+) = ADVANCED_FACE\('',\(#\d+\),(#\d+),\.F\.\)", text).groups()
        info = self.info(self.write("faulty.step", re.sub(plane + r" = PLANE", plane + " = PLAIN", text)))
        self.assertEqual((info["faces"], info["closed"]), (2, False))
        self.assertIn(f"1 face can't be read, and is left out: {face}", info["warnings"][0])

    def test_a_part_that_damage_cuts_off_is_not_lost_in_silence(self):
        text = re.sub(r"#\d+ = MANIFOLD_SOLID_BREP.*", "", (DATA / "pins.step").read_text(), count=1)
        self.assertIn("something may be missing", self.info(self.write("lost.step", text))["warnings"][0])

    def test_a_mesh_that_is_left_out_is_named(self):
        text = (DATA / "split-pin.stp").read_text().replace("DATA;", "DATA;\n#999 = TESSELLATED_SOLID('',(),$);")
        self.assertIn("1 mesh of triangles is left out: #999", self.info(self.write("mixed.step", text))["warnings"][0])

    def test_damaged_files_are_refused(self):
        for name in "pins.step", "pins.igs", "solids.brep":
            whole = (DATA / name).read_bytes()
            self.refuses("info", self.write("empty-" + name, b""), saying=f"empty-{name}: the file is empty")
            self.refuses("info", self.write("noise-" + name, RANDOM.bytes(5000)), saying="or is not")
            for share in 0.1, 0.5, 0.95:
                self.refuses("info", self.write("cut-" + name, whole[:int(share * len(whole))]), saying="is cut short")
        self.refuses("info", self.write("bare.step", "ISO-10303-21;\nEND-ISO-10303-21;\n"), saying="bare.step: the")
        self.refuses("info", "missing.step", saying="missing.step")

    def test_the_example_is_a_closed_solid(self):
        info = self.info(HOUSING)
        self.assertEqual((info["faces"], info["closed"], info["warnings"]), (57, True, []))

    def test_faces_may_coincide_where_they_run_into_fillets(self):
        """The top of the housing's base is at z = 12."""
        part = {"file": str(HOUSING)}
        whole = self.info(HOUSING)["volume"]
        halves = [self.info(self.scene({**part, "clip": [{"point": [0, 0, 12], "normal": [0, 0, up]}]}))["volume"]
                  for up in (1, -1)]
        self.assertAlmostEqual(sum(halves) / whole, 1, 6)

    def test_a_cut_that_leaves_a_thin_strip_is_sampled_with_a_warning(self):
        """The first plane crosses the pin's top at a fine angle. No volume is surer than tolerance times area."""
        pin = {"file": self.write("a.step", loose_pin(2.002))}
        for height, is_sampled in (9.99, True), (5, False):
            scene = self.scene({**pin, "clip": [{"point": [0, 0, height], "normal": [0.01, 0, 1]}]})
            done = self.patchray("info", scene, "--json")
            info = json.loads(done.stdout)
            self.assertAlmostEqual(info["volume"], 4 * pi * height, delta=0.002 * info["area"])
            self.assertEqual(done.stderr.count("are estimates"), is_sampled)
            self.assertEqual(len(info["warnings"]), is_sampled)

    def test_a_copy_adds_no_surface_beside_a_smooth_edge(self):
        """A solid is measured by points that are 12 tolerances from its edges. This one is at x = 60."""
        step = 12 * self.info(HOUSING)["tolerance"]
        rays = "".join(f"{x} 1 13 0 0 -1\n" for x in (60 - step, 60 + step))
        rows = self.patchray("trace", self.scene({"union": [{"file": str(HOUSING)}] * 2}), "--all", stdin=rays).stdout
        self.assertEqual([len(row.split()) // 8 for row in rows.splitlines()], [2, 2])

    def test_faces_that_cross_at_a_fine_angle_leave_no_point_on_the_wrong_side(self):
        pin = {"file": self.write("a.step", loose_pin(2.01))}
        scene = self.scene({"difference": [pin, {**pin, "transform": [{"translate": [0.1, 0, 0]}]}]})
        np.save(self.folder / "points.npy", RANDOM.uniform((-1, -1, 1), (1, 1, 9), (20000, 3)))
        self.assertEqual(set(self.patchray("contains", scene, "points.npy").stdout.split()), {"outside"})


if __name__ == "__main__":
    unittest.main()
