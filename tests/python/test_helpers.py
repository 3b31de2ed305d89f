"""HDF5 is read apart from whatever else the caller's process does with it."""
import os
import tempfile
import threading
import unittest
from pathlib import Path

import numpy as np
import patchray

try:
    import h5py
except ImportError:
    h5py = None

RESULTS = Path(__file__).resolve().parents[1] / "formats" / "results"
PARTS = RESULTS / "vtkhdf" / "two-parts.vtkhdf"
AREA = 11.4244302176


@unittest.skipUnless(h5py, "it needs h5py")
class BesideH5py(unittest.TestCase):
    def test_a_file_that_it_has_open(self):
        with h5py.File(PARTS):
            self.assertAlmostEqual(patchray.load(PARTS).info["area"], AREA)

    def test_a_thread_that_is_inside_it(self):
        done = threading.Event()
        with h5py.File("memory", "w", driver="core", backing_store=False) as file:
            data = file.create_dataset("x", data=np.arange(200_000.0), compression="gzip")

            def read():
                while not done.is_set():
                    data[...]

            reader = threading.Thread(target=read)
            reader.start()
            try:
                areas = [patchray.load(PARTS).info["area"] for _ in range(5)]
            finally:
                done.set()
                reader.join()
        np.testing.assert_allclose(areas, AREA)


class Lifetime(unittest.TestCase):
    def test_a_model_outlives_its_file_and_works_in_a_forked_child(self):
        source = RESULTS / "med" / "serendipity.med"
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder) / source.name
            copy.write_bytes(source.read_bytes())
            model = patchray.load(copy, threads=1)
        point = [[0.25, 0.25, 0.25]]
        expected = patchray.load(source, threads=1).probe(point, "f")
        self.assertTrue(np.isfinite(expected).all())
        child = os.fork()
        if child == 0:
            try:
                os._exit(int(not np.array_equal(model.probe(point, "f"), expected)))
            finally:
                os._exit(2)
        self.assertEqual(os.waitpid(child, 0)[1], 0)
        np.testing.assert_array_equal(model.probe(point, "f"), expected)
