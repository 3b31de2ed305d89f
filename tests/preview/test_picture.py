"""What the window shows is what `render` makes."""
import os
import re
import time

import numpy as np

from desktop import HEIGHT, WIDTH, WindowTest, project, read_png
from support import ROOT

LEVER = ROOT / "assets" / "models" / "lever.msh"
SMALL = ("--size", f"{WIDTH}x{HEIGHT}", "--samples", 2)


class Picture(WindowTest):
    def processor_seconds(self):
        with open(f"/proc/{self.process.pid}/stat") as file:
            fields = file.read().rpartition(")")[2].split()
        return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")

    def test_it_converges_to_the_render_and_then_sleeps(self):
        scene = self.small_scene()
        self.view(scene, "--threads", 3)
        self.assert_shows(self.render(scene))
        self.until(lambda: "6/6 samples" in self.title(), "the title")
        self.assertRegex(self.title(), r"^patchray - scene.json - path - 6/6 samples - \d+\.\d Mrays/s")

        def sleeps_for_a_second():
            before = self.processor_seconds()
            time.sleep(1)
            return self.processor_seconds() == before
        self.until(sleeps_for_a_second, "a second with no use of the processor")

    def test_a_bare_mesh_with_options(self):
        arguments = (LEVER, *SMALL, "--field", "stress", "--edges", "--denoise")
        self.view(*arguments)
        self.assert_shows(self.render(*arguments))

    def test_a_figure_with_all_that_stands_round_it(self):
        arguments = (LEVER, "--size", f"{WIDTH}x{HEIGHT}", "--mode", "figure", "--field", "stress", "--axes", "--warp",
                     "displacement:auto")
        self.view(*arguments)
        self.assert_shows(self.render(*arguments))

    def test_keys_switch_the_shading_and_the_edges(self):
        scene = self.small_scene(image={"width": WIDTH, "height": HEIGHT, "samples": 2})
        self.view(scene)
        for key, mode in zip("2345671", ("fast", "normal", "uv", "patch", "degree", "figure", "path")):
            self.press(key)
            self.assert_shows(self.render(scene, "--mode", mode))
            self.until(lambda: f" {mode} " in self.title(), "the title")
        self.press("e")
        self.assert_shows(self.render(scene, "--edges"))

    def test_keys_switch_the_field(self):
        self.view(LEVER, *SMALL, "--mode", "fast")
        scene = self.scene({"file": str(LEVER)}, camera=self.camera())
        for key, options in [("v", ("--field", "displacement")), ("n", ("--field", "displacement", "--component", "x")),
                             ("v", ("--field", "stress")), ("v", ())]:
            self.press(key)
            self.assert_shows_above_notice(self.render(scene, *SMALL, "--mode", "fast", *options))

    def test_resizing_gives_a_full_picture_and_true_clicks(self):
        scene = self.small_scene(camera={})
        self.view(scene, "--samples", 2)
        for width, height in (517, 203), (231, 390):
            self.resize(width, height)
            self.assert_shows(self.render(scene, "--samples", 2, "--size", f"{width}x{height}"))
        position = self.pick(90, 190)["position"]
        np.testing.assert_allclose(project(self.camera(), position, width, height), (90.5, 190.5), atol=0.01)

    def test_a_picture_larger_than_the_screen_shrinks_to_fit(self):
        self.view(self.small_scene(), "--size", "4000x1000", "--samples", 1, "--mode", "uv")
        self.assertEqual((self.place["WIDTH"], self.place["HEIGHT"]), (720, 180))

    def test_help_comes_and_goes(self):
        scene = self.small_scene()
        self.view(scene)
        expected = self.render(scene)
        self.assert_shows(expected)
        self.press("h")
        self.until(lambda: self.screenshot()[10:200, 10:200].mean() < 0.5 * expected[10:200, 10:200].mean(), "a panel")
        self.until(lambda: (self.screenshot()[10:200, 10:200].min(axis=2) > 200).sum() > 200, "its text")
        self.press("h")
        self.assert_shows(expected)

    def test_saving_never_overwrites(self):
        scene = self.small_scene()
        self.write("scene-001.png", "earlier")
        (self.folder / "scene-003.png").symlink_to("absent")
        self.view(scene)
        expected = self.render(scene)
        self.assert_shows(expected)
        self.press("h", "s", "h", "s")
        self.until(lambda: self.messages().count("saved") == 2, "two saves")
        self.assertEqual(re.findall("saved (.*)", self.messages()), ["scene-002.png", "scene-004.png"])
        self.assertEqual((self.folder / "scene-001.png").read_text(), "earlier")
        for name in "scene-002.png", "scene-004.png":
            np.testing.assert_array_equal(read_png(self.folder / name), expected)
        self.assertEqual(len(list(self.folder.iterdir())), 5)
        self.assert_shows(expected)  # once the notice has gone

    def test_a_clear_background_shows_a_chequerboard_and_is_saved_clear(self):
        arguments = (self.small_scene(), "--transparent", "--ground", "off", "--samples", 2)
        self.view(*arguments)
        self.until(lambda: "2/2" in self.title(), "the last sample")
        self.assertEqual(set(self.screenshot()[:12].flat), {204, 238})
        self.press("s")
        self.until(lambda: "saved" in self.messages(), "a save")
        np.testing.assert_array_equal(read_png(self.folder / "scene-001.png"), self.render(*arguments))
