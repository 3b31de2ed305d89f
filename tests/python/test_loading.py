"""Stopping a load, and what a model needs of its files afterwards."""
import os
import signal
import tempfile
import threading
import unittest
from concurrent import futures
from pathlib import Path
from unittest import mock

import patchray


def step_of(name, step, value):
    return f'$ElementData\n1\n"{name}"\n1\n{step}\n3\n{step}\n1\n1\n1 {value}\n$EndElementData\n'


TRIANGLE = ("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n"
            "$Elements\n1\n1 2 0 1 2 3\n$EndElements\n"
            + "".join(step_of("p", i, 10 + i) + step_of("q", i, 20 + i) for i in range(2)))


class Loading(unittest.TestCase):
    def setUp(self):
        temporary = tempfile.TemporaryDirectory()
        self.addCleanup(temporary.cleanup)
        self.folder = Path(temporary.name)

    def test_ctrl_c_stops_a_load_before_its_next_file(self):
        """The load waits at one pipe until after the signal. If it went on, it would open the other."""
        # A job in a shell's background starts with the signal ignored.
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        pipes = [self.folder / name for name in ("first.msh", "second.msh")]
        for pipe in pipes:
            os.mkfifo(pipe)

        def interrupt():
            with open(pipes[0], "w") as pipe:
                signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
                is_stopped.wait(300)
                pipe.write(TRIANGLE)

        def wait(jobs):  # the main thread waits for the work once it has asked that to stop
            is_stopped.set()
            futures.wait(jobs)

        is_stopped = threading.Event()
        rescue = threading.Timer(120, pipes[1].write_text, [TRIANGLE])
        rescue.start()
        self.addCleanup(rescue.cancel)
        threading.Thread(target=interrupt).start()
        with mock.patch("patchray._library.wait", wait), self.assertRaises(KeyboardInterrupt):
            patchray.load({"objects": [{"file": pipe} for pipe in pipes]})
        self.assertFalse(rescue.finished.wait(0.1))

    def test_a_loaded_step_needs_its_file_no_more(self):
        path = self.folder / "run.msh"
        path.write_text(TRIANGLE)
        model = patchray.load(path)
        path.write_text("")
        self.assertEqual(model.probe([0.2, 0.2, 0], "q"), 21)

    def test_another_step_comes_from_the_file_as_it_is_then(self):
        path = self.folder / "run.msh"
        path.write_text(TRIANGLE)
        model = patchray.load(path)
        first = model.vary(step=0)
        self.assertEqual(first.probe([0.2, 0.2, 0], "p"), 10)
        path.write_text(TRIANGLE.replace("1 20\n", "1 2000\n") + step_of("q", 2, 22))
        self.assertEqual(first.probe([0.2, 0.2, 0], "q"), 2000)
        self.assertEqual(model.probe([0.2, 0.2, 0], "q", step=2), 22)
        self.assertEqual(model.probe([0.2, 0.2, 0], "q"), 21)
