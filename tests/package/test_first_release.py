"""A program and a scene of release 0.1.0 give what they gave then, which is in 0.1.0/expected.txt and expected.png.
The tests in cli/ resume that release's checkpoints."""
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from PIL import Image
from released import COMPILER, output

BUILD = Path(os.environ["PATCHRAY_BUILD"])
OLD = Path(__file__).with_name("0.1.0")


def blocks(path):
    """The means of 8 x 8 pixels, in which little noise is left."""
    with Image.open(path) as image:
        return np.asarray(image.reduce(8), float)


class FirstRelease(unittest.TestCase):
    def test_its_program_traces_and_renders_its_scene(self):
        with tempfile.TemporaryDirectory() as folder:
            subprocess.check_call([COMPILER, OLD / "program.c", "-o", f"{folder}/program", BUILD / "libpatchray.so.0",
                                   f"-Wl,-rpath,{BUILD}"])
            hits = output(f"{folder}/program", OLD / "scene.json", f"{folder}/now.png").splitlines()
            np.testing.assert_allclose(np.loadtxt(hits), np.loadtxt(OLD / "expected.txt"), atol=2e-9)
            np.testing.assert_allclose(blocks(f"{folder}/now.png"), blocks(OLD / "expected.png"), atol=4)
