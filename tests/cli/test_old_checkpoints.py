"""A release's checkpoints resume, though their models now read fewer files, or more.

Release 9abe3a0 wrote them. Never renew or edit data/version-1-runs: users have such files.
"""
import shutil

from renders import RenderTest, read_checkpoint
from support import ROOT

PICTURE = ("--size", "6x6", "--mode", "fast", "--no-legend")


class OldCheckpoints(RenderTest):
    def setUp(self):
        super().setUp()
        shutil.copytree(ROOT / "tests" / "cli" / "data" / "version-1-runs", self.folder, dirs_exist_ok=True)

    def resume(self, name, samples, *arguments):
        return ["render", *arguments, *PICTURE, "--samples", str(samples), "--checkpoint", name + ".ckpt"]

    def test_they_are_whole_and_take_more_samples(self):
        for name, arguments in [("fields", ("fields.xdmf", "--field", "T")), ("unfinished", ("unfinished.pvd",)),
                                ("series", ("adaptive.e",)), ("piece", ("piece.e.2.1",))]:
            with self.subTest(name):
                self.assertEqual(self.rays(self.resume(name, 2, *arguments)), 0)
                for samples in 3, 4:
                    self.assertGreater(self.rays(self.resume(name, samples, *arguments)), 0)
                    self.assertEqual(read_checkpoint(self.folder / f"{name}.ckpt").samples, [samples])

    def test_an_animation_counts_the_files_of_every_step(self):
        call = self.resume("steps", 2, "fields.xdmf", "--field", "T", "--steps", "all")
        self.patchray(*call)
        self.assertEqual(self.rays(call), 0)
        (self.folder / "fields-T0.bin").write_bytes(bytes(24))
        self.refuses(*call, saying="files have changed")

    def test_the_first_file_of_a_series_is_finished_alone_and_says_so(self):
        self.assertIn("goes on without them", self.patchray(*self.resume("series", 3, "adaptive.e")).stderr)
        with open(self.folder / "adaptive.e", "ab") as file:
            file.write(bytes(4))
        self.refuses(*self.resume("series", 3, "adaptive.e"), saying="files have changed")
