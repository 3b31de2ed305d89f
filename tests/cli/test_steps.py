"""render --steps: a frame for each time step."""
import unittest

import numpy as np
from numpy.testing import assert_array_equal

from renders import RenderTest, moving_square, read_checkpoint, read_png, square_mesh
from support import ROOT

FIGURE = "--mode", "figure", "--size", "240x180", "--field", "T"


class Steps(RenderTest):
    def setUp(self):
        super().setUp()
        self.input = self.write("square.msh", moving_square())

    def frames(self, *arguments, name="frame"):
        self.patchray("render", self.input, *FIGURE, *arguments, "-o", name + ".png")
        return {int(file[-8:-4]): read_png(self.folder / file) for file in self.names(name + "-????.png")}

    def still(self, *arguments):
        self.patchray("render", self.input, *FIGURE, *arguments, "-o", "still.png")
        return read_png(self.folder / "still.png")

    def test_frames_share_one_range_and_one_warp_scale(self):
        camera = "--camera", "0.7,0.5,3:0.7,0.5,0:0,1,0"
        frames = self.frames("--steps", "all", "--warp", "U:auto", *camera)
        self.assertEqual(list(frames), [0, 1, 2, 3])
        for step, frame in frames.items():
            still = self.still("--step", step, "--range", "-1:5", "--warp", f"U:{0.1 * 2 ** 0.5 / 0.04!r}", *camera)
            self.assertLessEqual(np.abs(frame - still).max(), 1)
        part = self.frames("--steps", "2:3", *camera, name="part")
        self.assertEqual(list(part), [2, 3])
        assert_array_equal(part[3], self.still("--step", 3, "--range", "-1:2", *camera))

    def test_one_camera_has_room_for_every_step(self):
        frames = self.frames("--steps", "all", "--warp", "U:20", "--no-legend", "--no-caption")
        drawn = np.array([(frame < 255).any(-1) for frame in frames.values()])
        rows, left = np.flatnonzero(drawn.any((0, 2))), np.flatnonzero(drawn.any((0, 1)))[0]
        self.assertTrue(1 <= rows[0] <= 6 and 173 <= rows[-1] <= 178)
        fixed_side = [np.flatnonzero(frame[:, left + 1])[[0, -1]] for frame in drawn]
        self.assertLessEqual(np.ptp(fixed_side, axis=0).max(), 2)

    def test_the_caption_has_the_time(self):
        self.input = self.write("same.msh", square_mesh(T=[lambda x, y: x] * 2))
        first, second = self.frames("--steps", "all").values()
        self.assertGreater(np.flatnonzero((first != second).any((1, 2)))[0], 160)
        assert_array_equal(*self.frames("--steps", "all", "--no-caption").values())

    def test_a_mode_is_named_as_one(self):
        """The file has a static step, two modes and two increments, of which the last are cut off here."""
        text = (ROOT / "tests" / "formats" / "results" / "frd" / "many.frd").read_text()
        text = text[:text.rindex("    1PSTEP", 0, text.index("  100CL  104"))] + " 9999\n"
        pictures = []
        for analysis, saying in ((" 2", "mode 2, 0.785844 Hz"), (" 4", "buckling mode 2, factor 0.785844")):
            self.write("modes.frd", text.replace(" 2    3MODAL", analysis + "    3MODAL"))
            self.assertIn("last of its 3 steps: " + saying, self.patchray("info", "modes.frd").stderr)
            done = self.patchray("render", "modes.frd", "--step", 2, *FIGURE[:4], "-o", "mode.png")
            self.assertNotIn("last", done.stderr)
            pictures.append(read_png(self.folder / "mode.png"))
        self.assertGreater(np.flatnonzero((pictures[0] != pictures[1]).any((1, 2)))[0], 160)

    def test_commands_can_divide_the_frames_and_resume(self):
        common = "--steps", "all", "--warp", "U:auto", "--mode", "fast", "--samples", 2
        whole = self.frames(*common)
        part = self.frames(*common, "--frames", "0:1", "--checkpoint", self.checkpoint.name, name="part")
        self.assertEqual(list(part), [0, 1])
        self.assertEqual(read_checkpoint(self.checkpoint).frame, 1)
        (self.folder / "part-0001.png").unlink()
        call = "render", self.input, *FIGURE, *common, "--frames", "0:1", "--checkpoint", self.checkpoint.name
        self.assertEqual(self.rays([*map(str, call), "-o", "part.png"]), 0)
        for step in part:
            assert_array_equal(read_png(self.folder / f"part-000{step}.png"), whole[step])

    def test_what_cannot_be_meant_is_refused(self):
        call = "render", self.input, *FIGURE, "--steps"
        self.refuses(*call, "1:4", saying="there is no step 4")
        self.refuses(*call, "some", saying="expected 'all'", status=2)
        self.refuses(*call, "1:2", "--frames", "0:1", saying="there is no frame 0", status=2)
        self.refuses(*call, "all", "--step", 1, saying="not both", status=2)
        self.refuses(*call, "all", "--turntable", 4, saying="not both", status=2)
        self.assertEqual(self.names("*.png"), [])


if __name__ == "__main__":
    unittest.main()
