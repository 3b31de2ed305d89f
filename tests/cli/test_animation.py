"""render --cycle, and animated GIFs."""
import signal
import subprocess
import unittest

import numpy as np
from numpy.testing import assert_array_equal
from PIL import Image, ImageSequence

from renders import RenderTest, moving_square, read_png
from support import PATCHRAY

FIGURE = "--mode", "figure", "--size", "160x120", "--field", "T"
CAMERA = "--camera", "0.5,0.5,4:0.5,0.5,0:0,1,0"


class AnimationTest(RenderTest):
    def setUp(self):
        super().setUp()
        self.input = self.write("square.msh", moving_square())

    def render(self, name, *arguments):
        return self.patchray("render", self.input, *FIGURE, *arguments, "-o", name)

    def frames(self, *arguments, name="frame"):
        self.render(name + ".png", *arguments)
        return np.array([read_png(self.folder / file) for file in sorted(self.names(name + "-????.png"))])

    def gif(self, *arguments):
        """Its frames with alpha, and their lengths in milliseconds."""
        self.render("all.gif", *arguments)
        with Image.open(self.folder / "all.gif") as file:
            self.assertEqual(file.info["loop"], 0)
            found = [(np.array(frame.convert("RGBA"), int), frame.info["duration"])
                     for frame in ImageSequence.Iterator(file)]
        return np.array([frame for frame, _ in found]), [length for _, length in found]


class Cycle(AnimationTest):
    def test_the_scale_follows_a_cosine_and_the_range_stays(self):
        common = *CAMERA, "--step", 2, "--no-caption"
        frames = self.frames("--cycle", 6, "--warp", "U:8", *common)
        self.assertEqual(len(frames), 6)
        for frame, scale in zip(frames, (8, 4, -4, -8, -4, 4)):
            self.render("still.png", "--warp", f"U:{scale}", *common)
            self.assertLessEqual(np.abs(frame - read_png(self.folder / "still.png")).max(), 1)

    def test_one_camera_has_room_for_both_ends(self):
        drawn = (self.frames("--cycle", 4, "--warp", "U:40", "--no-legend", "--no-caption") < 255).any(-1)
        rows, left = np.flatnonzero(drawn.any((0, 2))), np.flatnonzero(drawn.any((0, 1)))[0]
        self.assertTrue(1 <= rows[0] <= 5 and 114 <= rows[-1] <= 118)
        self.assertLessEqual(np.ptp([np.flatnonzero(frame[:, left + 1])[[0, -1]] for frame in drawn], axis=0).max(), 2)

    def test_the_caption_stands_still(self):
        frames = self.frames("--cycle", 4, "--warp", "U:auto", "--size", "320x240")
        self.assertLess(frames[0, -17:, :240].min(), 100)
        assert_array_equal(frames[1:, -17:], frames[:-1, -17:])

    def test_commands_can_divide_the_frames(self):
        common = "--cycle", 5, "--warp", "U:auto"
        assert_array_equal(self.frames(*common, "--frames", "2:3", "--checkpoint", self.checkpoint.name, name="part"),
                           self.frames(*common)[2:4])

    def test_what_cannot_be_meant_is_refused(self):
        call = "render", self.input, *FIGURE, "--cycle"
        self.refuses(*call, 4, saying="needs a --warp", status=2)
        self.refuses(*call, 1, "--warp", "U", saying="--cycle", status=2)
        self.refuses(*call, 4, "--warp", "U", "--steps", "all", saying="--steps or --cycle, not both", status=2)
        self.refuses(*call, 4, "--warp", "U", "--turntable", 4, saying="--cycle or --turntable, not both", status=2)
        self.assertEqual(self.names("*.png"), [])


class Gif(AnimationTest):
    def test_each_kind_of_run_has_the_frames_of_its_png_files(self):
        for name, run, lengths in (("steps", ("--steps", "all"), [330, 340, 330, 330]),
                                   ("turn", ("--turntable", 5), [40] * 5),
                                   ("cycle", ("--cycle", 7, "--warp", "U:9", "--frames", "1:3"), [40] * 3)):
            frames, found = self.gif(*run)
            errors = np.abs(frames[..., :3] - self.frames(*run, name=name))
            self.assertEqual(found, lengths)
            self.assertEqual(frames[..., 3].min(), 255)
            self.assertLess(errors.mean(), 0.5)
            self.assertLess(errors.max(), 32)

    def test_what_stands_still_does_not_flicker(self):
        run = "--cycle", 3, "--warp", "U:9", "--frames", "0:1"
        frames, exact = self.gif(*run)[0], self.frames(*run)
        assert_array_equal(*frames[:, (exact[0] == exact[1]).all(-1)])

    def test_a_few_colours_are_exact(self):
        run = "--turntable", 3, "--mode", "patch", "--samples", 1, "--no-legend", "--size", "12x12"
        assert_array_equal(self.gif(*run)[0][..., :3], self.frames(*run))

    def test_the_rate_is_kept_though_delays_are_whole_hundredths(self):
        self.assertEqual(self.gif("--turntable", 3, "--fps", 30)[1], [30, 40, 30])

    def test_a_clear_page_leaves_no_trail(self):
        run = "--turntable", 3, "--transparent"
        assert_array_equal(self.gif(*run)[0][..., 3] == 255, self.frames(*run)[..., 3] >= 128)

    def test_ctrl_c_keeps_the_frames_so_far(self):
        call = PATCHRAY, "render", self.input, *FIGURE, "--turntable", "10000", "-o", "pipe.gif"
        (self.folder / "pipe.gif").symlink_to("/dev/stdout")
        with subprocess.Popen(call, cwd=self.folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0) as run:
            start = run.stdout.read(1)
            run.send_signal(signal.SIGINT)
            rest, messages = run.communicate()
        with Image.open(self.folder / self.write("kept.gif", start + rest)) as file:
            self.assertIn(f"interrupted at {file.n_frames} of 10000 frames", messages.decode())

    def test_what_a_gif_cannot_do_is_refused(self):
        call = "render", self.input, *FIGURE, "--turntable", 2
        self.refuses(*call, "-o", "a.gif", "--aov", "depth", saying="--aov needs", status=2)
        self.refuses(*call, "-o", "a.gif", "--checkpoint", "a.ckpt", saying="can't be resumed", status=2)
        self.refuses(*call, "-o", "a.gif", "--fps", 60, saying="--fps", status=2)
        self.refuses(*call, "-o", "a.png", "--fps", 10, saying="--fps needs a .gif", status=2)
        self.refuses(*call, "-o", "absent/a.gif", saying="can't write")
        self.assertEqual(self.names("a*"), [])


if __name__ == "__main__":
    unittest.main()
