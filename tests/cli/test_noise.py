"""Adaptive sampling, and the choice of denoiser."""
import os
import shutil
import subprocess
import unittest

import numpy as np

from renders import RenderTest, read_checkpoint, read_png
from support import PATCHRAY, ROOT

DATA = ROOT / "tests" / "cli" / "data"


class NoiseTest(RenderTest):
    def pixels(self, call):
        self.image(call, "out.png")
        return read_png(self.folder / "out.png")

    def error(self, call, truth):
        return np.sqrt(np.mean((self.pixels(call) - truth) ** 2))


class Adaptive(NoiseTest):
    def bare(self, *arguments):
        return ["render", DATA / "version-1.msh", "--size", "20x14", *map(str, arguments)]

    def test_a_lower_limit_gives_less_error_and_each_is_met(self):
        truth = self.pixels(self.call(2048, "--seed", 1))
        errors = [self.error(self.call(1024, "--noise", limit), truth) for limit in (0.016, 0.004)]
        self.assertLess(errors[1], 0.6 * errors[0])
        self.assertLess(errors[0], 255 * 0.016)
        self.assertLess(errors[1], 255 * 0.004 * 1.25)  # the truth has an error too, and both are rounded

    def test_samples_go_where_the_noise_is(self):
        self.patchray(*self.resumable(128, "--noise", 0.004))
        counts = read_checkpoint(self.checkpoint).counts
        self.assertEqual((counts[0, 0], counts.max()), (16, 128))
        self.assertLess(counts.mean(), 80)

    def test_threads_and_resuming_change_no_byte(self):
        for more in ([], ["--denoise"]):
            options = ["--noise", 0.005, *more]
            for samples, threads in ((5, 1), (16, 3), (29, 2), (48, 1)):
                self.patchray(*self.resumable(samples, *options, "--threads", threads))
            self.assertEqual(self.image(self.resumable(100, *options)),
                             self.image(self.call(100, *options, "--threads", 1)))
            self.checkpoint.unlink()

    def test_a_bare_mesh_has_a_limit_unless_samples_are_given(self):
        self.patchray(*self.bare("--checkpoint", self.checkpoint))
        counts = read_checkpoint(self.checkpoint).counts
        self.assertLess(counts.min(), counts.max())
        self.patchray(*self.bare("--samples", 40, "--checkpoint", "given.ckpt"))
        self.assertEqual(np.unique(read_checkpoint(self.folder / "given.ckpt").counts), [40])

    def test_stopped_pixels_catch_up_when_samples_are_given(self):
        self.patchray(*self.bare("--checkpoint", self.checkpoint))
        self.patchray(*self.bare("--checkpoint", self.checkpoint, "--samples", 40))
        self.assertEqual(read_checkpoint(self.checkpoint).counts.min(), 40)
        self.assertEqual(self.image(self.bare("--checkpoint", self.checkpoint, "--samples", 70)),
                         self.image(self.bare("--samples", 70)))

    def test_a_bare_mesh_of_version_1_goes_on_as_it_began(self):
        """Never renew or edit data/version-1*: users have such files."""
        for name, options in (("version-1-mesh.ckpt", []), ("version-1-mesh-denoise.ckpt", ["--denoise"])):
            shutil.copy(DATA / name, self.checkpoint)
            self.assertEqual(self.rays(self.bare(*options, "--checkpoint", self.checkpoint, "--samples", 4)), 0)
            truth = self.pixels(self.bare("--samples", 1024))
            self.assertLess(self.error(self.bare(*options, "--checkpoint", self.checkpoint), truth), 4)
            self.assertEqual(np.unique(read_checkpoint(self.checkpoint).counts), [64])

    def test_a_limit_must_be_positive(self):
        for text in ("0", "-1", "2", "nan"):
            self.refuses(*self.call(4, "--noise", text), saying="--noise", status=2)


def has_oidn():
    call = [PATCHRAY, "render", DATA / "version-1.msh", "--size", "1x1", "--denoiser", "oidn", "-o", "-"]
    return subprocess.run(call, capture_output=True).returncode == 0


class Denoisers(NoiseTest):
    def need_oidn(self):
        """`.ci/run oidn` sets the variable, so that there the tests can't be skipped."""
        if not os.environ.get("PATCHRAY_NEEDS_OIDN") and not has_oidn():
            self.skipTest("there is no Open Image Denoise")

    def test_naming_a_denoiser_turns_denoising_on(self):
        self.assertEqual(self.image(self.call(4, "--denoiser", "builtin")), self.image(self.call(4, "--denoise")))

    def test_a_denoised_checkpoint_of_version_1_resumes(self):
        shutil.copy(DATA / "version-1-denoise.ckpt", self.checkpoint)
        scene = ["render", DATA / "version-1.json"]
        call = [*scene, "--denoise", "--checkpoint", self.checkpoint]
        self.assertEqual(self.rays([*call, "--samples", 4]), 0)
        truth = self.pixels([*scene, "--samples", 1024])
        self.assertLess(self.error([*call, "--samples", 64], truth), 0.5 * self.error([*scene, "--samples", 4], truth))

    def test_a_checkpoint_without_guides_is_not_denoised(self):
        self.patchray(*self.resumable(2))
        self.refuses(*self.resumable(2, "--denoiser", "builtin"), saying="not made for denoising")

    def test_a_missing_library_is_named_before_any_ray(self):
        if has_oidn():
            self.skipTest("there is Open Image Denoise")
        self.refuses(*self.call(1 << 24, "--denoiser", "oidn"), saying="conda install -c conda-forge openimagedenoise")

    def test_oidn_lowers_the_error(self):
        self.need_oidn()
        for options in ([], ["--transparent"]):
            truth = self.pixels(self.call(1024, *options))
            shown = truth[:, :, 3:] > 250 if options else np.ones((40, 70, 1), bool)
            noisy, clean = (self.pixels(self.call(4, *options, *more)) - truth for more in ([], ["--denoiser", "oidn"]))
            if options:
                ground = truth[:, :, 3] < 200
                self.assertLess(np.std(clean[ground, 3]), np.std(noisy[ground, 3]))
            self.assertLess(np.std(clean * shown), 0.8 * np.std(noisy * shown))

    def test_a_checkpoint_may_be_denoised_again_with_the_other(self):
        self.need_oidn()
        builtin = self.image(self.resumable(4, "--denoise"))
        self.assertEqual(self.rays(self.resumable(4, "--denoise", "--denoiser", "oidn")), 0)
        oidn = self.image(self.resumable(4, "--denoise", "--denoiser", "oidn", "--threads", 1))
        self.assertEqual(oidn, self.image(self.call(4, "--denoiser", "oidn")))
        self.assertNotEqual(oidn, builtin)


if __name__ == "__main__":
    unittest.main()
