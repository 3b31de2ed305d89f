"""Arrows and streamlines in the real window."""
from desktop import WindowTest
from support import ROOT

CAMERA = ("--camera", "0,0,9:0,0,0:0,1,0")


class Flow(WindowTest):
    def test_the_window_shows_what_its_command_renders_and_a_tube_can_be_picked(self):
        self.view(ROOT / "assets/models/bend.vtu", "--size", "320x240", "--mode", "figure", *CAMERA, "--field",
                  "pressure", "--streamlines", "velocity", "--streamline-seeds=-1,-1.2,0.2", "--set",
                  "streamlines.width=0.3", "--arrows", "velocity", "--arrow-count", 5, "--threshold", "pressure=0.5:")
        self.xdotool("mousemove", 0, 0)
        words = self.answer(lambda: self.press("p")).split()[2:-2]
        self.assertEqual(words[words.index("--threshold") + 1], "pressure=0.5:")
        self.assert_shows_above_notice(self.render(*words))
        self.assertIn("on: streamline", self.answer(lambda: self.click(109, 181)))
