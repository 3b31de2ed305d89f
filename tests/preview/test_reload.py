"""Saving a file reloads it, in the real window."""
import shutil

import numpy as np

from desktop import MODEL, WindowTest
from support import ROOT, ball

MODELS = ROOT / "assets" / "models"
OTHER = [ball((0.5, 0, 0), 1.2)]


class Reload(WindowTest):
    def shows_an_error(self):
        red, green, _ = np.median(self.screenshot()[8:30, 8:100], axis=(0, 1))
        return red > 130 and green < 50

    def test_it_keeps_the_camera_and_the_users_choices(self):
        scene = self.small_scene()
        self.view(scene)
        self.drag((100, 100), (130, 120))
        self.press("2", "e")
        camera = self.camera()
        self.small_scene(OTHER, camera={"view": "top"})
        self.assert_shows_above_notice(self.render_from(camera, "--mode", "fast", "--edges", objects=OTHER))
        for objects in MODEL, OTHER:
            (self.folder / self.small_scene(objects, name="new.tmp")).rename(self.folder / scene)
            self.assert_shows_above_notice(self.render_from(camera, "--mode", "fast", "--edges", objects=objects))
        self.assertEqual(self.camera(), camera)

    def test_a_broken_save_shows_its_error_over_the_last_good_scene(self):
        scene = self.small_scene()
        self.view(scene)
        self.write(scene, '{"objects": [\n  {"patches": ]}')
        self.until(lambda: "scene.json:2:" in self.messages(), "the error")
        self.until(self.shows_an_error, "its panel")
        self.press("3")
        self.assert_shows(self.render(self.small_scene(name="good.json"), "--mode", "normal"), slice(100, None))
        self.small_scene(field="absent")
        self.until(lambda: 'no field "absent"' in self.messages(), "the next error")
        self.assert_shows(self.render(self.small_scene(OTHER), "--mode", "normal"))

    def test_a_cad_part_is_read_again(self):
        shutil.copy(MODELS / "housing.step", self.folder / "part.step")
        self.view(self.small_scene([{"file": "part.step"}], camera={}), "--mode", "normal")
        camera = self.camera()
        for model in MODELS / "housing.step", ROOT / "tests" / "cli" / "data" / "cad" / "loft.step":
            shutil.copy(model, self.folder / "part.step")
            self.assert_shows_above_notice(self.render_from(camera, "--mode", "normal", objects=[{"file": str(model)}]))

    def test_meshes_are_watched_even_while_they_are_missing(self):
        shutil.copy(MODELS / "ball.msh", self.folder / "part.msh")
        scene = self.small_scene([{"file": "part.msh"}], camera={})
        self.view(scene, "--mode", "normal")
        camera = self.camera()

        def assert_shows_model(name):
            self.assert_shows_above_notice(self.render_from(camera, "--mode", "normal",
                                                            objects=[{"file": str(MODELS / name)}]))
        assert_shows_model("ball.msh")
        shutil.copy(MODELS / "ring.msh", self.folder / "part.msh")
        assert_shows_model("ring.msh")
        self.small_scene([{"file": "later/on/part.msh"}])
        self.until(lambda: "later/on/part.msh" in self.messages(), "the error")
        (self.folder / "later" / "on").mkdir(parents=True)
        shutil.copy(MODELS / "ball.msh", self.folder / "later" / "on" / "part.msh")
        assert_shows_model("ball.msh")

    def test_r_reloads(self):
        self.view(self.small_scene())
        self.press("r")
        self.until(lambda: "reloaded" in self.messages(), "a reload")

    def test_everything_at_once(self):
        """Work for ThreadSanitizer: subjects, sizes and cameras change while both of the painter's threads are busy."""
        scene = self.small_scene()
        self.view(scene, "--threads", 3, "--denoise")
        for step in range(8):
            self.until(lambda: " 0/" not in self.title(), "some samples")
            self.small_scene([MODEL, OTHER][step % 2])
            self.resize(150 + 11 * step, 130 - 3 * step)
            self.drag((40, 40), (50, 45), button=1 + step % 3)
            self.press("e", "s", "r", "12"[step % 2])
        camera = self.camera()
        self.assert_shows_above_notice(self.render_from(camera, "--denoise", "--mode", "fast", "--size", "227x109",
                                                        objects=OTHER))
