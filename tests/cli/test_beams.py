"""Beams with their sections, and shells with their thickness. CalculiX 2.20 wrote each .frd in data/beams."""
import math
import shutil

import numpy as np

from support import ROOT, CommandTest

JOBS = ROOT / "tests" / "cli" / "data" / "beams"


def deck(points, lines, section, kind="B31"):
    return ("*NODE\n" + "".join(f"{i + 1},{x:.17e},{y:.17e},{z:.17e}\n" for i, (x, y, z) in enumerate(points))
            + f"*ELEMENT,TYPE={kind},ELSET=B\n"
            + "".join(f"{i + 1},{','.join(map(str, nodes))}\n" for i, nodes in enumerate(lines)) + section)


def section(shape, sizes, direction="0,1,0", more=""):
    return f"*BEAM SECTION,ELSET=B,MATERIAL=M,SECTION={shape}{more}\n{sizes}\n{direction}\n"


class BeamTest(CommandTest):
    def probe(self, name, points, *options):
        done = self.patchray("probe", name, *options, stdin="\n".join(" ".join(map(str, p)) for p in points))
        return [math.nan if word == "outside" else float(word) for word in done.stdout.split()]

    def first_hit(self, name, ray, *options):
        word = self.patchray("trace", name, *options, stdin=" ".join(map(str, ray))).stdout.split()[0]
        return None if word == "miss" else float(word)

    def assert_body(self, about, volume, bounds=None, tolerance=1e-9):
        self.assertTrue(about["closed"])
        self.assertAlmostEqual(about["volume"] / volume, 1, delta=tolerance)
        if bounds is not None:
            np.testing.assert_allclose(about["bounds"], bounds, atol=tolerance * np.abs(bounds).max())

    def assert_warned(self, about, saying):
        self.assertEqual(sum(saying in warning for warning in about["warnings"]), 1, about["warnings"])


class Sections(BeamTest):
    def bar(self, given, **more):
        """Two beams along x, 10 long in all, whose first direction is y."""
        return self.info(self.write("a.inp", deck([[0, 0, 0], [4, 0, 0], [10, 0, 0]], [[1, 2], [2, 3]], given, **more)))

    def test_each_shape_has_its_area_its_outline_and_its_place(self):
        root = math.sqrt(3)
        for shape, sizes, area, outline, low, high in [
            ("RECT", "2,4", 8, 12, (-1, -2), (1, 2)),
            ("CIRC", "2,2", math.pi, 2 * math.pi, (-1, -1), (1, 1)),
            ("PIPE", "2,0.5", 1.75 * math.pi, 7 * math.pi, (-2, -2), (2, 2)),
            ("BOX", "4,2,1,0.5,0.25,0.125", 8 - 2.75 * 1.375, 12 + 8.25, (-2, -1), (2, 1)),
            ("HEX", f"2,{root / 2}", 4.5 * root, 18, (-2, -root), (2, root)),
            ("I", "1,4,3,2,0.5,0.25,0.2", 1.5 + 0.5 + 0.65, 8 + 10 - 0.4, (-1.5, -1), (1.5, 3)),
            ("I", "3,4,0,2,0,0.25,0.2", 0.5 + 0.75, 12, (-1, -3), (1, 1)),
            ("L", "2,3,0.5,0.25", 1 + 0.625, 10, (0, 0), (2, 3)),
            ("TRAPEZOID", "8,4,2,1", 20, 20, (-4, -1), (4, 3)),
        ]:
            with self.subTest(shape):
                about = self.bar(section(shape, sizes))
                self.assert_body(about, 10 * area, [[0, *low], [10, *high]])
                self.assertAlmostEqual(about["area"], 2 * area + 10 * outline, 6)
                self.assertEqual(about["warnings"], [])

    def test_what_is_approximated_is_warned_of(self):
        for given, volume, saying in [
            (section("CIRC", "1"), 10 * math.pi, "taken as a radius"),
            ("*BEAM GENERAL SECTION,ELSET=B\n8,10.667,0,2.667,7\n0,1,0\n1,1\n", 80, "shown as a rectangle"),
            ("*SOLID SECTION,ELSET=B,MATERIAL=M\n0.5\n", 5, "a circle of its area"),
            (section("RECT", "2,4") + "*BEAM SECTION OFFSET\n1,1\n", 80, "without its *BEAM SECTION OFFSET"),
            (section("ARBITRARY", "2,0,0,1,0,0.1"), 0.036 * math.pi, "not supported: ARBITRARY"),
            (section("BOX", "2,2,1,1,1,1"), 0.036 * math.pi, "its sizes make no BOX"),
            (section("RECT", "<width>,2"), 0.036 * math.pi, "a.inp:9"),
        ]:
            with self.subTest(saying):
                about = self.bar(given)
                self.assert_body(about, volume)
                self.assert_warned(about, saying)

    def test_the_direction_comes_from_a_normal_a_further_node_or_the_section(self):
        points, upright = [[0, 0, 0], [10, 0, 0], [5, 0, 7]], [[0, -2, -1], [10, 2, 1]]
        for lines, given in [([[1, 2, 3]], section("RECT", "2,4")), ([[1, 2]], section("RECT", "2,4", direction="")),
                             ([[1, 2]], section("RECT", "2,4") + "*NORMAL\n1,1,0,1,0\n")]:
            self.assert_body(self.info(self.write("a.inp", deck(points, lines, given))), 80, upright)

    def test_an_instance_turns_the_section(self):
        part = deck([[0, 0, 0], [10, 0, 0]], [[1, 2]], section("L", "2,3,0.5,0.25"))
        about = self.info(self.write("a.inp", f"*PART,NAME=P\n{part}*END PART\n"
                                     "*INSTANCE,NAME=I,PART=P\n0,0,0\n0,0,0,1,0,0,90\n*END INSTANCE\n"))
        self.assert_body(about, 16.25, [[0, -3, 0], [10, 0, 2]])
        self.assertEqual(about["groups"], ["P", "I", "B", "I.B"])

    def test_corners_are_mitred_whichever_way_the_beams_run(self):
        square = [[0, 0, 0], [10, 0, 0], [10, 10, 0], [0, 10, 0]]
        for shape, sizes, area, outline in ("PIPE", "1,0.5", 0.75 * math.pi, 3 * math.pi), ("RECT", "2,2", 4, 8):
            about = self.info(self.write("a.inp", deck(square, [[1, 2], [3, 2], [3, 4], [1, 4]],
                                                       section(shape, sizes, "0,0,1"))))
            self.assert_body(about, 40 * area, [[-1, -1, -1], [11, 11, 1]])
            self.assertAlmostEqual(about["area"], 40 * outline, 6)

    def test_a_round_beam_does_not_twist_along_a_helix(self):
        turns = np.linspace(0, 12, 25)
        points = np.c_[5 * np.cos(turns), 5 * np.sin(turns), turns]
        about = self.info(self.write("a.inp", deck(points, [[i, i + 1] for i in range(1, 25)], section("CIRC", "1,1"))))
        self.assert_body(about, math.pi / 4 * np.linalg.norm(np.diff(points, axis=0), axis=1).sum())

    def test_beams_that_cross_make_a_closed_body(self):
        points = [[0, 0, 0], [5, 0, 0], [-5, 0, 0], [0, 5, 0], [0, -5, 0], [0, 0, 5]]
        name = self.write("a.inp", deck(points, [[1, i] for i in range(2, 7)], section("CIRC", "1,1")))
        self.assertTrue(self.info(name)["closed"])
        self.assertEqual(self.patchray("contains", name, stdin="0.1 0.1 0.1\n0 0.2 4\n1 1 1").stdout.split(),
                         ["inside", "inside", "outside"])


class CalculiX(BeamTest):
    def test_offsets_and_thickness_give_the_solids_that_it_expands_elements_to(self):
        for job, options in ("offset", []), ("arch", ["--thickness"]):
            solid = self.info(JOBS / f"{job}.frd")
            for extension in "frd", "inp":
                about = self.info(JOBS / f"{job}-2d.{extension}", *options)
                self.assert_body(about, solid["volume"], solid["bounds"], 1e-5)
                self.assertAlmostEqual(about["area"] / solid["area"], 1, 4)

    def test_a_pipe_that_is_written_as_a_bar_is_a_pipe_with_the_bars_values(self):
        job, stress = JOBS / "pipe.frd", ["--field", "STRESS", "--component", "xx"]
        self.assert_body(self.info(job), 1600e3)
        about = self.info(job, "--beams", *stress)
        self.assert_body(about, 76e3 * math.pi)
        top, corner, middle = self.probe(job, [[0, 0, 20], [0, 20, 20], [500, 0, 0]], *stress)
        self.assertAlmostEqual(top, 1e5 * 20 / (math.pi / 4 * (20**4 - 18**4)), delta=0.05)
        self.assertAlmostEqual(corner, top, 2)
        self.assertAlmostEqual(middle, 0, 2)
        self.assertAlmostEqual(about["field"]["max"]["value"], top, 3)
        np.testing.assert_allclose(about["field"]["max"]["point"], [0, 0, 20], atol=0.1)
        row = self.patchray("trace", job, "--beams", *stress, stdin="300 12 50 0 0 -1").stdout.split()
        self.assertAlmostEqual(float(row[0]), 34)
        self.assertAlmostEqual(float(row[-1]), self.probe(job, [[300, 12, 16]], *stress)[0], 3)
        self.assertIsNone(self.first_hit(job, [-5, 3, 3, 1, 0, 0], "--beams"))

    def test_a_threshold_keeps_or_hides_the_whole_of_a_pipe(self):
        self.assert_body(self.info(JOBS / "pipe.frd", "--beams", "--threshold", "STRESS:xx=-1:1"), 76e3 * math.pi)
        self.assert_body(self.info(JOBS / "pipe.frd", "--beams", "--threshold", "DISP:z=-1:"), 38e3 * math.pi)

    def test_a_pipe_that_is_measured_as_a_bar_says_so(self):
        self.assert_warned(self.info(JOBS / "pipe.frd"), "measured as the solid bars")
        self.assertEqual(self.info(JOBS / "pipe.frd", "--beams")["warnings"], [])

    def test_a_pipe_of_another_size_in_the_deck_is_not_taken(self):
        shutil.copy(JOBS / "pipe.frd", self.folder / "a.frd")
        lines = (JOBS / "pipe.inp").read_text().splitlines()
        lines[next(i for i, line in enumerate(lines) if "SECTION=PIPE" in line) + 1] = "30,2"
        self.write("a.inp", "\n".join(lines))
        about = self.info("a.frd", "--beams")
        self.assert_body(about, 1600e3)
        self.assert_warned(about, "differ in size")

    def test_a_beam_that_a_model_change_removed_is_gone(self):
        self.assert_body(self.info(JOBS / "removed-2d.frd", "--step", 0), 30e3)
        about = self.info(JOBS / "removed-2d.frd", "--step", 1)
        self.assert_body(about, 20e3)
        self.assert_warned(about, "are not drawn: 1 of 3")

    def test_a_node_set_of_the_deck_gives_a_reaction(self):
        reaction = "--step", 0, "--field", "FORC:x", "--group", "FIX"
        self.assertAlmostEqual(self.info(JOBS / "removed-2d.frd", *reaction)["field"]["node_sum"], -100, 2)
        shutil.copy(JOBS / "removed-2d.frd", self.folder / "a.frd")
        self.refuses("info", "a.frd", *reaction, saying='a set "FIX"')
        self.write("a.inp", (JOBS / "removed-2d.inp").read_text().replace("1,0,0,0", "1,5,0,0"))
        self.refuses("info", "a.frd", *reaction, saying="node 1 lies elsewhere")
        self.refuses("info", JOBS / "pipe.frd", "--field", "DISP", "--group", "NALL", saying="OUTPUT=2D")

    def test_a_round_bar_is_made_truly_round(self):
        self.assertLess(self.info(JOBS / "round.frd")["volume"], 0.99 * 120e3 * math.pi)
        self.assert_body(self.info(JOBS / "round.frd", "--beams"), 120e3 * math.pi, tolerance=1e-4)

    def test_a_boxs_thick_wall_is_on_the_side_that_a_pull_bends_it_toward(self):
        self.assertGreater(self.probe(JOBS / "box.frd", [[1000, 0, 0]], "--field", "DISP", "--component", "y")[0], 0.1)
        for name in "box.frd", "box.inp":
            self.assertAlmostEqual(self.first_hit(JOBS / name, [9, 0, 0, 0, 1, 0], "--beams"), 12)
            self.assertAlmostEqual(self.first_hit(JOBS / name, [9, 0, 0, 0, -1, 0], "--beams"), 18)

    def test_a_probe_finds_the_line_though_the_section_is_off_it(self):
        line, solid = (self.probe(JOBS / name, [[400, 800, 800]], "--field", "DISP")[0]
                       for name in ("offset-2d.frd", "offset.frd"))
        self.assertAlmostEqual(line / solid, 1, 2)

    def test_without_its_deck_or_with_another_a_beam_is_a_tube(self):
        shutil.copy(JOBS / "offset-2d.frd", self.folder / "a.frd")
        self.assert_warned(self.info("a.frd"), "a.inp is not beside it")
        self.assert_body(self.info("a.frd", "--beam-radius", 2), 4800 * math.pi)
        for text, saying in ((JOBS / "pipe.inp").read_text(), "2 elements lie elsewhere"), ("*NGEN", "a.inp:1"):
            self.write("a.inp", text)
            self.assert_warned(self.info("a.frd"), saying)

    def test_the_deck_is_an_input_that_no_output_replaces(self):
        for extension in "frd", "inp":
            shutil.copy(JOBS / f"offset-2d.{extension}", self.folder / f"a.{extension}")
        self.refuses("info", "a.frd", "-o", "a.inp", saying="input", status=2)


class Table(BeamTest):
    """A plate of 400 by 300 on four legs, which are 15 wide and 300 long."""
    job = JOBS / "table-2d.frd"

    def test_measures_and_rays_have_the_legs_only_with_beams(self):
        about = self.info(self.job)
        self.assertAlmostEqual(about["area"], 120e3)
        self.assert_warned(about, "8 line elements are not drawn or measured without --beams")
        self.assertEqual(self.info(JOBS / "table-2d.inp")["groups"], ["PLATE"])
        about = self.info(self.job, "--beams")
        self.assertAlmostEqual(about["area"], 120e3 + 4 * (18e3 + 450))
        self.assertEqual(about["warnings"], [])
        ray = [-100, 0, -150, 1, 0, 0]
        self.assertIsNone(self.first_hit(self.job, ray))
        self.assertAlmostEqual(self.first_hit(self.job, ray, "--beams"), 92.5)

    def test_the_manuals_example(self):
        for extension in "frd", "inp":
            shutil.copy(self.job.with_suffix(f".{extension}"), self.folder)
        picture, probe, info = (ROOT / "docs" / "beams.md").read_text().split("```")[1].splitlines()[1:]
        self.assertNotIn("warning", self.patchray(*picture.split()[1:], "--size", "240x180").stderr)
        self.assertAlmostEqual(float(self.patchray(*probe.split()[6:], stdin=probe[5:13]).stdout), -0.0373898)
        self.assertIn("2.02129", self.patchray(*info.split()[1:]).stdout)

    def test_pictures_have_the_legs_anyway(self):
        for options in [], ["--beams"]:
            done = self.patchray("render", self.job, "--mode", "figure", "--field", "DISP", "--warp", "DISP:auto",
                                 "--size", "48x48", "-o", f"{len(options)}.png", *options)
            self.assertNotIn("line element", done.stderr)
        self.assertEqual((self.folder / "0.png").read_bytes(), (self.folder / "1.png").read_bytes())

    def test_a_probe_takes_the_plate_before_the_leg_that_passes_through_it(self):
        values = self.probe(self.job, [[0, 0, -150], [7, -7, -150], [8, 0, -150], [0, 0, 0], [5, 5, 0]],
                            "--field", "DISP", "--component", "z")
        self.assertAlmostEqual(values[0], values[1], 12)
        self.assertTrue(math.isnan(values[2]))
        self.assertLess(values[4], 2 * values[3])

    def test_a_thick_plate_has_its_values_all_through(self):
        self.assertAlmostEqual(self.info(self.job, "--thickness")["bounds"][1][2], 2)
        values = self.probe(self.job, [[200, 150, z] for z in (-1.9, 0, 1.9, 2.1)], "--thickness", "--field", "DISP")
        np.testing.assert_allclose(values, self.probe(self.job, [[200, 150, 0]], "--field", "DISP") * 3 + [math.nan])

    def test_either_can_be_hidden(self):
        for group, area in ("LEGS", 120e3), ("PLATE", 4 * (18e3 + 450)):
            scene = self.scene({"file": str(JOBS / "table-2d.inp"), "groups": {group: {"hidden": True}}}, beams=True)
            self.assertAlmostEqual(self.info(scene)["area"], area)
        about = self.info(self.job, "--beams", "--threshold", "DISP:z=-0.01:")
        self.assertAlmostEqual(about["area"], 4 * (18e3 + 450))

    def test_an_integral_over_the_legs_says_that_it_lacks_the_plate(self):
        about = self.info(self.job, "--beams", "--define", "one=1", "--field", "one")
        self.assertAlmostEqual(about["field"]["integral"], 4 * 225 * 300)
        self.assert_warned(about, "not over the surface cells")
        about = self.info(self.job, "--thickness", "--define", "one=1", "--field", "one")
        self.assertAlmostEqual(about["field"]["integral"], 4 * 225 * 300 + 480e3)
        self.assertEqual(about["warnings"], [])

    def test_an_option_that_has_no_effect_says_so(self):
        for options in ["--beams"], ["--thickness"], ["--beam-radius", 1]:
            self.assert_warned(self.info(JOBS / "arch.frd", *options), f"{options[0]} has no effect")
