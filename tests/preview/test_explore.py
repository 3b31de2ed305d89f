"""Exploring a result in the real window: the sidebar, the plane, isosurfaces, the warp, time, and the command."""
import shlex

import numpy as np

from desktop import WindowTest, project
from support import ROOT, box

BUTTON, POINTED_AT, CHOSEN, NUMBER = (58, 63, 72), (80, 87, 99), (255, 208, 120), (16, 17, 20)
AMBER = (255, 176, 46)
SIDEBAR = 243  # its width, in a window 480 high
CAMERA = {"position": [3, -4, 2.5], "look_at": [0.5, 0.5, 0.5], "fov": 30}
QUICK = ("--mode", "fast", "--samples", 1, "--camera", "3,-4,2.5:0.5,0.5,0.5:0,0,1")
CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]


def temperature(x, y, z, step=2):
    return (step + 1) * (x + 2 * y + 4 * z)


def node_data(name, step, values):
    return [f'$NodeData\n1\n"{name}"\n1\n{step / 2}\n3\n{step}\n{len(values[0])}\n8',
            *(" ".join(map(str, (i + 1, *value))) for i, value in enumerate(values)), "$EndNodeData"]


def cube():
    """One cell, numbered 4711, at three times."""
    lines = ["$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8",
             *(f"{i + 1} {x} {y} {z}" for i, (x, y, z) in enumerate(CORNERS)),
             "$EndNodes\n$Elements\n1\n4711 5 0 1 2 3 4 5 6 7 8\n$EndElements"]
    for step in range(3):
        lines += node_data("T", step, [[temperature(*corner, step)] for corner in CORNERS])
        lines += node_data("it's moved", step, [[(step + 1) * z / 100, 0, 0] for _, _, z in CORNERS])
    return "\n".join(lines) + "\n"


class Exploring(WindowTest):
    def view_cube(self, *options, size="320x240"):
        self.write("cube.msh", cube())
        self.view("cube.msh", "--size", size, *QUICK, *options)

    def command(self):
        words = shlex.split(self.answer(lambda: self.press("p")))
        self.assertEqual(words[:2] + words[-2:-1], ["patchray", "render", "-o"])
        return words[2:-2]

    def option(self, name):
        words = self.command()
        return words[words.index(name) + 1] if name in words else None

    def assert_command_gives_the_picture(self):
        """With the sidebar closed and the pointer away, nothing is over the picture but the notice."""
        self.xdotool("mousemove", 0, 0)
        words = self.command()
        self.assert_shows_above_notice(self.render(*words))
        return words

    def where(self, *colours):
        picture = self.screenshot()
        return np.any([(picture == colour).all(axis=2) for colour in colours], axis=0)

    def widgets(self, *colours):
        """The left and right ends and the top of each patch of these colours in the sidebar, in rows."""
        found = np.pad(self.where(*colours)[:, :SIDEBAR], 1)
        rows = []
        for y in np.flatnonzero(found[1:].any(axis=1) & ~found[:-1].any(axis=1)):
            ends = np.flatnonzero(np.diff(found[y + 1])).reshape(-1, 2)
            rows.append([(int(left), int(right), int(y)) for left, right in ends])
        return rows

    def buttons(self, rows):
        """Waits for the sidebar to have at least this many rows of buttons."""
        def found():
            buttons = self.widgets(BUTTON, POINTED_AT, CHOSEN)
            buttons = [row for row in buttons if row[0][0] < 20 and row[0][1] - row[0][0] > 10]
            return buttons if len(buttons) >= rows else None
        self.xdotool(*self.point_at(2, 2))
        return self.until(found, f"{rows} rows of buttons")

    def sliders(self, count):
        """The number box of each. Its track ends just to the left."""
        def found():
            boxes = [row[0] for row in self.widgets(NUMBER)]
            return boxes if len(boxes) == count else None
        self.xdotool(*self.point_at(2, 2))
        return self.until(found, f"{count} sliders")

    def push(self, widget):
        self.click(widget[0] + 4, widget[2] + 4)

    def slide(self, number, x):
        self.drag((number[0] - 40, number[2] + 8), (x, number[2] + 30))

    def enter(self, number, *keys):
        self.push(number)
        self.press(*keys, "Return")


class Keys(Exploring):
    def test_a_plane_is_dragged_turned_flipped_and_picked(self):
        self.view_cube("--field", "T")
        self.press("k")
        self.assertEqual(self.option("--clip"), "-y=0.5")
        start, end = (project(CAMERA, (0.5, y, 0.5)).astype(int) for y in (0.5, 0.2))
        self.xdotool(*self.point_at(5, 5))
        self.until(lambda: self.where(AMBER)[start[1], start[0]], "the knob")
        self.drag(start, end)
        place = float(self.option("--clip").removeprefix("-y="))
        self.assertAlmostEqual(place, 0.2, delta=0.04)
        self.assertEqual(self.camera()["position"], CAMERA["position"])
        self.assert_command_gives_the_picture()

        picked = self.pick(*project(CAMERA, (0.3, place, 0.7)).astype(int))
        self.assertEqual((picked["element"], picked["on"]), ("4711", "section"))
        self.assertNotIn("patch", picked)
        self.assertAlmostEqual(picked["position"][1], place, places=5)
        self.assertAlmostEqual(float(picked["T"]), temperature(*picked["position"]), places=3)

        self.press("shift+k", "k", "k")
        self.assertEqual(self.option("--clip"), f"y={place}")
        foot = project(CAMERA, (0.5, place, 0.5))
        tip = (foot + (project(CAMERA, (0.5, place + 0.3, 0.5)) - foot) * 0.9).astype(int)
        self.drag(tip, tip - (0, 26))
        normal = np.array(self.option("--clip").split(":")[1].split(","), float)
        self.assertGreater(min(normal[1:]), 0.5)
        self.assert_command_gives_the_picture()

    def test_time_steps_and_plays_with_one_range_warp_and_camera(self):
        self.view_cube("--field", "T", "--warp", "it's moved:auto", "--clip", "x")
        self.assertIn("step 2, t = 1 ", self.title())
        self.press("comma")
        words = self.assert_command_gives_the_picture()
        self.assertEqual((self.option("--step"), self.option("--range")), ("1", "0:21"))
        self.assertAlmostEqual(float(self.option("--warp").split(":")[1]), 0.1 * 3 ** 0.5 / 0.03)
        self.press("space")
        for step in 2, 0, 1:
            self.until(lambda: f"step {step}," in self.title(), "the next step")
        self.press("space")
        self.press(*["period"] * ((1 - int(self.option("--step"))) % 3 + 3))
        self.assertEqual(self.assert_command_gives_the_picture(), words)
        self.assertNotIn("reloaded", self.messages())

    def test_a_warp_swings_both_ways_beside_its_outline_and_comes_back(self):
        self.view_cube("--warp", "it's moved:10", "--clip", "-y", "--title", "A cube", "--backdrop", "white")
        self.press("u")
        words = self.assert_command_gives_the_picture()
        self.assertIn("--undeformed", words)
        self.press("shift+space")
        x, y = project(CAMERA, (-0.15, 0.7, 0.9)).astype(int)  # which the cube covers when it leans back
        for is_covered in True, False, True:
            self.until(lambda: (self.screenshot()[y, x].min() < 170) == is_covered, "a swing")  # its shadow is pale
        self.press("space")
        self.assertEqual(self.option("--warp"), "it's moved:10")
        self.assertEqual(self.assert_command_gives_the_picture()[-2:], words[-2:])

    def test_arrows_streamlines_and_marks_survive_keys_steps_and_a_new_size(self):
        self.view_cube("--define", "e=T-x", "--field", "e", "--mark", "both", "--range", "exact", "--levels", "3,5",
                       "--threshold", "T=0:", "--streamlines", "it's moved", "--streamline-count", 9, "--clip", "-y")
        self.press("g", "7")
        self.resize(400, 300)
        self.assertLessEqual({"--arrows", "--streamline-count", "--mark", "--define", "--levels", "--threshold"},
                             set(self.assert_command_gives_the_picture()))
        self.press("t", "comma")
        words = self.assert_command_gives_the_picture()
        self.assertIn("--arrow-scale", words)
        self.assertNotIn("--streamline-count", words)

    def test_the_colour_map_the_warp_the_axes_and_a_parallel_view(self):
        self.view_cube("--up", "y", "--backdrop", "102030", "--label=--a $b", "--field", "T", "--no-caption")
        self.press("m", "w", "a", "o", "plus", "7")
        self.assert_command_gives_the_picture()
        self.press("bracketright", "w", "w", "l")
        self.assertIn("--axes", self.assert_command_gives_the_picture())
        self.assertEqual((self.option("--colormap"), self.option("--iso")), ("inferno", "T=10.5"))
        self.assertAlmostEqual(float(self.option("--warp").split(":")[1]), 0.2 * 3 ** 0.5 / 0.03)

    def test_a_scene_files_own_settings_are_taken_back(self):
        self.write("cube.msh", cube())
        self.view(self.small_scene([{"file": "cube.msh"}], camera={**CAMERA, "fov": 20, "aperture": 0.1}, edges=True,
                                   field={"name": "T", "range": [1, 5], "label": "Heat"}, slice=["x=0.3", "z"],
                                   warp={"name": "it's moved", "scale": 5}), *QUICK[:4])
        self.press("e", "v", "shift+k")
        self.assertIn("slice=x=0.3", self.assert_command_gives_the_picture())
        self.press("v", "k", "w")
        self.assertIn("field.name=", self.assert_command_gives_the_picture())

    def test_choices_outlast_a_save(self):
        self.view_cube()
        self.press("v", "m", "k", "l", "comma", "w")
        words = self.assert_command_gives_the_picture()
        self.write("cube.msh", cube().replace("7 1 1 1", "7 1 1.5 1.5"))
        self.until(lambda: "reloaded" in self.messages(), "a reload")
        self.assertEqual(self.assert_command_gives_the_picture(), words)

    def test_what_cannot_be_done_is_said_and_changes_nothing(self):
        self.view(ROOT / "assets" / "models" / "lever.msh", "--size", "320x240", *QUICK[:4])
        words = self.command()
        for key, saying in ("l", "needs a field"), ("space", "only one time step"), ("bracketright", "not warped"):
            self.press(key)
            self.until(lambda: saying in self.messages(), saying)
        self.assertEqual(self.command(), words)

    def test_an_isosurface_that_cannot_be_built_is_withdrawn(self):
        self.write("cube.msh", cube().replace("4711 5 0 1 2 3 4 5 6 7 8", "1 3 0 1 2 6 5"))
        self.view("cube.msh", "--size", "320x240", *QUICK, "--field", "T")
        self.press("l")
        self.until(lambda: "needs volume cells" in self.messages(), "the reason")
        self.assertNotIn("--iso", self.assert_command_gives_the_picture())

    def test_a_cutaways_warning_is_printed_once(self):
        self.view_cube("--iso", "T=5,99")
        self.press("k")
        self.assert_command_gives_the_picture()
        self.assertEqual(self.messages().count('warning: cube.msh: "T" never reaches 99'), 1)

    def test_a_pick_on_a_scenes_own_cut_names_what_is_cut(self):
        self.view(self.small_scene([{"patches": box(), "name": "block"}], camera=CAMERA, clip=["-y=0.5"]), *QUICK[:4])
        picked = self.pick(160, 120)
        self.assertEqual((picked["object"], picked["on"]), ("0 (block)", "section"))
        self.assertEqual(set(picked), {"object", "on", "position"})


class Sidebar(Exploring):
    def test_guides_come_with_the_pointer_and_go(self):
        self.view_cube("--field", "T", "--clip", "-y", size="480x360")
        rest = self.render(*self.command())

        def dark_at(x, y):
            return self.screenshot()[y, x].max() < 70 < rest[y, x].max()
        self.xdotool(*self.point_at(300, 230))
        self.until(lambda: dark_at(313, 243), "the value")
        self.assertTrue(dark_at(10, 10) and dark_at(12, 65), "the button and the axes")

        def axes():
            return self.screenshot()[50:80, 22:52].astype(int)

        def text_at(y):
            return self.screenshot()[y:y + 17, 312:370].min(axis=2) > 150
        first_axes, first_value = axes(), text_at(242)
        self.xdotool(*self.point_at(300, 130))
        self.until(lambda: dark_at(313, 143) and (text_at(142) != first_value).sum() > 20, "another value")
        self.press("z")
        self.until(lambda: np.abs(axes() - first_axes).max() > 100, "other axes")
        self.press("Home")
        self.assert_shows(rest)
        self.xdotool(*self.point_at(20, 15))
        self.until(lambda: dark_at(10, 10), "the button")
        self.click(20, 15)
        self.until(lambda: self.where(CHOSEN).sum() > 500, "the sidebar")

    def test_fields_components_colours_and_the_range(self):
        self.view_cube(size="640x480")
        self.press("Tab")
        self.push(self.buttons(6)[0][2])
        self.push(self.buttons(9)[1][1])
        self.push(self.buttons(9)[2][2])
        self.assertEqual([self.option(name) for name in ("--field", "--component", "--colormap", "--range")],
                         ["it's moved", "x", "turbo", None])
        high, low, _ = self.sliders(3)
        self.slide(low, 107)
        self.assertAlmostEqual(float(self.option("--range").split(":")[0]), 0.015, delta=0.001)
        self.enter(high, "5", "BackSpace", "4", "e", "minus", "2")
        self.enter(low, "0", "period", "0", "1")
        self.enter(low, "1")
        self.until(lambda: "the range must rise" in self.messages(), "a refusal")
        self.assertEqual(self.option("--range"), "0.01:0.04")
        self.push(self.buttons(9)[4][1])
        words = self.command()
        self.assertIn("--log", words)
        expected = self.render(*words)[100:400]
        self.until(lambda: np.array_equal(self.screenshot()[100:400, SIDEBAR:], expected), "the picture beside it")
        self.push(self.buttons(9)[4][0])
        self.assertIsNone(self.option("--range"))

    def test_the_sliders_of_the_plane_the_level_the_warp_and_time(self):
        self.view_cube("--iso", "T=9", "--clip", "z", "--warp", "it's moved:2", size="640x480")
        self.press("Tab")
        plane, level, scale, step = self.sliders(4)
        self.enter(plane, "period", "8")
        self.slide(level, 107)
        self.slide(scale, 400)
        self.slide(step, 107)
        self.assertEqual([self.option(name) for name in ("--clip", "--warp", "--step")], ["z=0.8", "it's moved:6", "1"])
        value = float(self.option("--iso").removeprefix("T="))
        self.assertAlmostEqual(value, 10.5, delta=0.5)
        self.press("Tab", "w", "v")
        self.assert_command_gives_the_picture()
        picked = self.pick(*project(CAMERA, (0.6, 0.9, (value / 2 - 2.4) / 4), 640, 480).astype(int))
        self.assertEqual((picked["element"], picked["on"]), ("4711", "isosurface"))
        self.assertAlmostEqual(float(picked["T"]), value, places=3)

    def test_the_wheel_scrolls_it_and_not_the_model(self):
        self.view_cube("--field", "it's moved")
        self.press("Tab")
        self.until(lambda: self.where(CHOSEN).any(), "the sidebar")
        self.click(3, 100, button=5, times=20)
        self.click(15, 226)
        self.assertIn("--edges", self.command())
        self.assertEqual(self.camera()["position"], CAMERA["position"])
