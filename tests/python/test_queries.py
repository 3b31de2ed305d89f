"""The answers, the pictures, and what goes wrong."""
import copy
import gc
import json
import multiprocessing
import os
import signal
import subprocess
import tempfile
import threading
import time
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from unittest import mock

import numpy as np
import patchray
from models import CORNERS, HEXAHEDRON, LEVER, PROGRAM, SLOPE, cube
from numpy.testing import assert_allclose, assert_array_equal

POINTS = np.random.default_rng(1).uniform(0.01, 0.99, (10_000, 3))
STEPS = ("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n"
         "$Elements\n1\n1 2 0 1 2 3\n$EndElements\n"
         + "".join(f'$ElementData\n1\n"p"\n1\n{i}\n3\n{i}\n1\n1\n1 {10 * i}\n$EndElementData\n' for i in range(3)))


class WithFolder(unittest.TestCase):
    def setUp(self):
        temporary = tempfile.TemporaryDirectory()
        self.addCleanup(temporary.cleanup)
        self.folder = Path(temporary.name)


class Answers(WithFolder):
    def test_info_is_the_programs(self):
        self.assertEqual(patchray.load(LEVER).info,
                         json.loads(subprocess.check_output([PROGRAM, "info", LEVER, "--json"])))

    def test_values_and_gradients(self):
        model = cube()
        assert_allclose(model.probe(POINTS, "T"), POINTS @ SLOPE)
        assert_allclose(model.gradient(POINTS, "T"), np.broadcast_to(SLOPE, POINTS.shape))
        assert_allclose(model.probe(POINTS[:2], "S", component="mises"), 5 * 3**0.5)
        assert_allclose(model.probe((2.5, 0.5, 0.5), "T", warp=("U", 4)), 3)
        assert_array_equal(model.probe([(2.5, 0.5, 0.5), (np.nan, 0, 0), (np.inf, 0, 0)], "T"), [np.nan] * 3)

    def test_hits(self):
        model = cube()
        hits = model.trace(POINTS, (0, 0, 2), "T")
        assert_allclose(hits.t, (1 - POINTS[:, 2]) / 2)
        assert_allclose(hits.value, POINTS[:, :2] @ SLOPE[:2] + 3)
        assert_allclose(hits.normal, np.broadcast_to([0, 0, 1], POINTS.shape), atol=1e-12)
        hits = model.trace((0.25, 0.5, 2), [(0, 0, -1), (0, 0, 1), (0, 0, 0)])
        assert_allclose(hits.t, [1, np.inf, np.inf])
        self.assertEqual((hits.object.tolist(), hits.patch[1:].tolist(), hits.value), ([0, -1, -1], [-1, -1], None))
        self.assertEqual({round(float(hits.u[0]), 9), round(float(hits.v[0]), 9)} - {0.25, 0.75}, {0.5})

    def test_later_rays_leave_earlier_hits_alone(self):
        model = cube()
        kept = [model.trace(POINTS[:9], (0, 0, speed)).t[1:] for speed in (1, 2, 4)]
        for _ in range(3):
            model.trace(POINTS[:9], (1, 0, 0))
        assert_allclose(kept, np.outer([1, 1 / 2, 1 / 4], 1 - POINTS[1:9, 2]))

    def test_every_spelling_of_a_cut(self):
        for settings in ({"clip": "z"}, {"clip": ((0, 0, 0.5), (0, 0, 1))}, {"clip": ["x=2", np.eye(3)[[2, 2]] / 2]},
                         {"slice": ["z=0.25", "z"]}, {"iso": ("T", 3)}, {"iso": ("T", np.array([2.0, 3]))}):
            hits = cube().trace((0.5, 0.5, 2), (0, 0, -1), **settings)
            assert_allclose([hits.t, hits.patch], [1.5, -1], err_msg=str(settings))

    def test_inside_and_distance(self):
        model, points = cube(), [(0.5, 0.5, 0.75), (0.5, 0.5, 1), (0.5, 0.5, 3)]
        assert_array_equal(model.contains(points), [True, True, False])
        assert_allclose(model.distance(points), [-0.25, 0, 2], atol=1e-12)
        assert_allclose(model.nearest(points).position, [(0.5, 0.5, 1)] * 3)
        self.assertFalse(model.contains(points[0], warp="U:4"))

    def test_more_points_than_go_to_the_library_at_once(self):
        with mock.patch("patchray._model._NEAREST_AT_ONCE", 7):
            distances = cube().distance(POINTS[:40].reshape(4, 10, 3))
        assert_allclose(distances.ravel(), abs(POINTS[:40] - 0.5).max(1) - 0.5)

    def test_any_shape_type_and_layout_of_points(self):
        model, points = cube(), POINTS[:12].astype(np.float32).astype(float)
        unaligned = np.frombuffer(b"\0" + points.tobytes(), offset=1).reshape(-1, 3)
        for given in (points.astype(np.float32), points.astype(">f8"), np.asfortranarray(points), points[::-2],
                      points.reshape(2, 2, 3, 3), points[0], points[:0], points.tolist(), unaligned):
            values = model.probe(given, "T")
            self.assertEqual(values.shape, np.shape(given)[:-1])
            assert_allclose(values, np.asarray(given, float) @ SLOPE)
            self.assertEqual(model.trace(given, (0, 0, 1)).normal.shape, np.shape(given))
            self.assertEqual(np.shape(model.distance(given)), values.shape)

    def test_a_step_is_read_once_and_leaves_the_model_alone(self):
        path = self.folder / "steps.msh"
        path.write_text(STEPS)
        model = patchray.load(path, field="p")
        self.assertEqual([model.probe((0.2, 0.2, 0), step=step) for step in (0, None, 1)], [0, 20, 10])
        path.unlink()
        self.assertEqual(model.probe((0.2, 0.2, 0), step=1), 10)
        self.assertRaises(patchray.FileError, model.probe, (0.2, 0.2, 0), step=0, up="y")

    def test_a_varied_model_outlives_the_name_of_its_base(self):
        model = cube().vary(warp="U").vary(field="T", clip="z")
        gc.collect()
        assert_allclose(model.probe((1, 0.5, 0.5)), 3)


class Pictures(WithFolder):
    def test_a_picture_is_not_saved_over_an_input(self):
        path = self.folder / "lever.png"
        path.write_bytes(LEVER.read_bytes())
        with self.assertRaisesRegex(patchray.Error, "refusing to write over an input"):
            patchray.load(path).render(size=(2, 2)).save(path)
        self.assertEqual(path.read_bytes(), LEVER.read_bytes())

    def test_keywords_are_the_flags(self):
        picture = patchray.load(LEVER).render(
            size=(96, 64), samples=3, max_depth=2, field="stress", component="mises", range=(0, 50), edges=True,
            clip="y", warp=("displacement", 50), camera=((100, -200, 90), (50, 0, 0)), denoise=False, seed=None)
        for name in ("a.png", "a.exr"):
            picture.save(self.folder / name)
            subprocess.check_call([PROGRAM, "render", LEVER, "-o", self.folder / f"program-{name}", *(
                "--size 96x64 --samples 3 --max-depth 2 --field stress --component mises --range 0:50 --edges --clip y "
                "--warp displacement:50 --camera 100,-200,90:50,0,0").split()])
            self.assertEqual((self.folder / name).read_bytes(), (self.folder / f"program-{name}").read_bytes())
        self.assertEqual(picture._repr_png_(), (self.folder / "a.png").read_bytes())

    def test_pixels(self):
        settings = {"size": (30, 20), "mode": "figure", "backdrop": "102030", "camera": {"fov": 20}}
        pixels = np.asarray(cube().render(**settings))
        self.assertEqual((pixels.shape, pixels.dtype), ((20, 30, 3), np.uint8))
        assert_array_equal(pixels[[0, -1], [0, -1]], [[16, 32, 48]] * 2)
        clear = np.asarray(cube().render(transparent=True, **settings))
        assert_array_equal(clear[[0, 10], [0, 15], 3], [0, 255])
        assert_array_equal(clear[10, 15, :3], pixels[10, 15])

    def test_ctrl_c_stops_a_render_that_would_take_hours(self):
        model, handler = cube(), signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, handler)
        threads = threading.active_count()
        timer = threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT])
        with self.assertRaises(KeyboardInterrupt):
            timer.start()
            model.render(samples=1 << 24)
        timer.join()
        self.assertEqual(threading.active_count(), threads)
        self.assertEqual(model.render(size=(4, 3)).size, (4, 3))


class Faults(WithFolder):
    def test_errors_have_the_librarys_words(self):
        model = cube()
        for kind, words, work in [
            (OSError, "absent.vtu", lambda: patchray.load("absent.vtu")),
            (ValueError, "objects", lambda: patchray.load({"objects": 3})),
            (ValueError, 'no field "heat"', lambda: model.probe(POINTS[:0], "heat")),
            (ValueError, "need the setting 'field'", lambda: model.probe(POINTS)),
            (ValueError, "did you mean 'samples'", lambda: model.render(sample=3)),
            (ValueError, "size: ", lambda: model.render(size=(0, 5))),
            (ValueError, "no step 4", lambda: model.probe(POINTS, "T", step=4)),
            (ValueError, "null", lambda: model.probe(POINTS, "T\0")),
            (ValueError, "threads", lambda: model.probe(POINTS, "T", threads=-1)),
            (ValueError, ".png or .exr", lambda: model.render(size=(2, 2)).save(self.folder / "a.jpg")),
            (OSError, "absent", lambda: model.render(size=(2, 2)).save(self.folder / "absent" / "a.png")),
        ]:
            with self.subTest(words), self.assertRaisesRegex(kind, words) as caught:
                work()
            self.assertIsInstance(caught.exception, patchray.Error)

    def test_warnings_name_the_callers_line(self):
        with self.assertWarnsRegex(patchray.ModelWarning, "never reaches 9") as caught:
            cube().render(size=(2, 2), iso="T=9")
        self.assertEqual(caught.filename, __file__)
        sheet = patchray.from_cells(CORNERS, {"quad": [[0, 1, 2, 3]]})
        with self.assertWarnsRegex(patchray.ModelWarning, "no negative distances"):
            assert_allclose(sheet.distance((0.5, 0.5, -1)), 1)
        self.assertRaisesRegex(patchray.InputError, "open", sheet.contains, POINTS)

    def test_wrong_points(self):
        model = cube()
        calls = [lambda x: model.probe(x, "T"), lambda x: model.gradient(x, "T"), model.contains, model.distance,
                 lambda x: model.trace(x, (0, 0, 1)), lambda x: model.trace((0, 0, 1), x), patchray.from_patches,
                 lambda x: patchray.from_cells(x, HEXAHEDRON)]
        for wrong in (None, 3, "abc", [], [[1, 2, 3], [1]], np.zeros((3, 4)), np.zeros(6), np.zeros((8, 3), complex),
                      np.zeros((8, 3), object), [["1", "2", "3"]], {}):
            for call in calls:
                self.assertRaises((TypeError, patchray.InputError), call, wrong)
        self.assertRaisesRegex(patchray.InputError, "don't match", model.trace, POINTS[:4], POINTS[:5])

    def test_wrong_cells_and_fields(self):
        for cells in ({}, {"tetra": [[0, 1, 2, 8]]}, {"tetra": [[0, 1, 2, -1]]}, {"tetra": [[0, 1, 2, 1 << 32]]},
                      {"tetra": [[0, 1, 2]]}, {"tetra": [0, 1, 2, 4]}, {"tetra": [[0.5, 1, 2, 4]]}, {"tetra": [[]]},
                      {"brick": [range(8)]}, {268: [range(8)]}, {42: [range(8)]}, {"tetra": np.zeros((0, 4), int)},
                      np.arange(8)[None], None):
            self.assertRaises((TypeError, patchray.InputError), patchray.from_cells, CORNERS, cells)
        for values in (np.zeros(7), np.zeros((3, 8)), np.zeros((8, 0)), np.zeros((8, 2000)), 1, ["a"] * 8, []):
            self.assertRaises((TypeError, patchray.InputError), patchray.from_cells, CORNERS, HEXAHEDRON, {"T": values})
        for names in ({"U": ["a", "b"]}, {"V": ["a"]}):
            self.assertRaises(patchray.InputError, patchray.from_cells, CORNERS, HEXAHEDRON, {"U": CORNERS},
                              component_names=names)
        self.assertRaises(patchray.InputError, patchray.from_cells, CORNERS + np.nan, HEXAHEDRON)
        self.assertRaises(patchray.InputError, patchray.from_patches, np.full((1, 6, 3), np.inf))
        for call in (patchray.load, patchray.Model, patchray.Picture):
            self.assertRaises(TypeError, call, 1)
        self.assertRaises(TypeError, copy.deepcopy, cube())


class Threads(unittest.TestCase):
    def test_threads_share_a_new_model_at_different_warps(self):
        def work(model, scale):
            points, warp = POINTS[:2000], ("U", scale) if scale else None
            moved = points + points[:, 2:] * [scale, 0, 0]
            assert_allclose(model.probe(moved, "T", warp=warp), points @ SLOPE)
            self.assertTrue(model.contains(moved, warp=warp).all() and model.info["closed"])
            return np.asarray(model.render(size=(8, 8), samples=2, field="T", iso="T=3", no_legend=True, warp=warp))

        scales = [0, 0, 0, 1, 2, 1] * 4
        expected = {scale: work(cube(), scale) for scale in set(scales)}
        with ThreadPoolExecutor(6) as pool:
            for scale, pixels in zip(scales, pool.map(work, [cube()] * len(scales), scales)):
                assert_array_equal(pixels, expected[scale])

    def test_the_lock_is_released(self):
        """A load from a pipe ends only if another thread gets to fill it."""
        with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(1) as pool:
            os.mkfifo(path := Path(folder) / "scene.json")
            loading = pool.submit(patchray.load, path)
            time.sleep(0.1)
            path.write_text(json.dumps({"objects": [{"file": str(LEVER)}]}))
            self.assertTrue(loading.result().info["closed"])

    def test_a_forked_child_can_use_its_parents_model(self):
        model = cube()
        model.probe(POINTS[:5000], "T", threads=2)
        child = multiprocessing.get_context("fork").Process(target=lambda: model.probe(POINTS[:5000], "T", threads=2))
        child.start()
        self.addCleanup(child.kill)
        child.join(30)
        self.assertEqual(child.exitcode, 0)
