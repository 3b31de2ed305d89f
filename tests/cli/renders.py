"""What the tests of render share. They wait for events, and never for a length of time."""
import json
import os
import struct
import subprocess
import time
import types
import zlib

import numpy as np

from support import PATCHRAY, CommandTest, ball, box

ENDLESS = 1 << 24  # samples
SIZE = ("--size", "70x40")  # six tiles, some of them cut short


def square_mesh(**fields):
    """The unit square as one eight-node quad. A field is a function of x and y for each step; they are 0.25 apart."""
    nodes = [(0, 0), (1, 0), (1, 1), (0, 1), (0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5)]
    text = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n8\n"
    text += "".join(f"{i + 1} {x} {y} 0\n" for i, (x, y) in enumerate(nodes))
    text += "$EndNodes\n$Elements\n1\n1 16 0 1 2 3 4 5 6 7 8\n$EndElements\n"
    for name, functions in fields.items():
        for step, function in enumerate(functions):
            rows = [np.ravel(function(x, y)) for x, y in nodes]
            text += f'$NodeData\n1\n"{name}"\n1\n{step / 4}\n3\n{step}\n{len(rows[0])}\n8\n'
            text += "".join(f"{i + 1} {' '.join(map(str, row))}\n" for i, row in enumerate(rows)) + "$EndNodeData\n"
    return text


def moving_square():
    """Four steps. The field T has its least value, -1, in the third and its greatest, 5, in the second."""
    return square_mesh(T=[lambda x, y, a=a: a * x for a in (1, 5, -1, 2)],
                       U=[lambda x, y, a=a: (0, a * x, 0) for a in (0, 0.01, -0.04, 0.02)])


def read_checkpoint(path):
    """A reader of its own, written from docs/architecture.md."""
    data, at = path.read_bytes(), 8

    def take(layout):
        nonlocal at
        at += struct.calcsize(layout)
        return struct.unpack_from(layout, data, at - struct.calcsize(layout))

    assert data[:8] == b"PRAYCKPT"
    found = types.SimpleNamespace(samples=[])
    found.version, width, height, channels, found.frame, found.input_crc, found.input_size = take("<6IQ")
    found.options, found.maker = (take("%ds" % take("<I"))[0].decode() for _ in range(2))
    assert zlib.crc32(data[:at]) == take("<I")[0]
    assert data[-4:] == struct.pack("<I", zlib.crc32(data[at:-4]))
    found.means = np.zeros((height, width, channels))
    found.counts = np.zeros((height, width), int)
    for y in range(0, height, 32):
        for x in range(0, width, 32):
            tile = found.means[y:y + 32, x:x + 32]
            found.samples += take("<I")
            if found.samples[-1]:
                tile[:] = np.reshape(take(f"<{tile.size}d"), tile.shape)
                counts = found.counts[y:y + 32, x:x + 32]
                counts[:] = tile[:, :, -1] if channels in (6, 12) else found.samples[-1]
                tile /= counts[:, :, None]
    assert at == len(data) - 4
    return found


def png_chunks(data):
    at = 8
    while at < len(data):
        size, = struct.unpack_from(">I", data, at)
        body = data[at + 4:at + 8 + size]
        assert struct.unpack_from(">I", data, at + 8 + size)[0] == zlib.crc32(body)
        yield body[:4], body[4:]
        at += size + 12


def read_png(path):
    chunks = dict(png_chunks(path.read_bytes()))
    width, height = struct.unpack_from(">II", chunks[b"IHDR"])
    rows = np.frombuffer(zlib.decompress(chunks[b"IDAT"]), np.uint8).reshape(height, -1)
    assert (rows[:, 0] == 2).all(), "each row is stored as its difference from the row above"
    return rows[:, 1:].cumsum(axis=0, dtype=np.uint8).reshape(height, width, -1).astype(int)


def srgb(linear):
    clipped = np.clip(linear, 0, 1)
    return 255 * np.where(clipped < 0.0031308, 12.92 * clipped, 1.055 * clipped ** (1 / 2.4) - 0.055)


class RenderTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.input = self.scene(ball(), box((1, -0.5, -1), (3, 0, 0)))
        self.checkpoint = self.folder / "job.ckpt"

    def call(self, samples, *arguments):
        return ["render", self.input, *SIZE, "--samples", str(samples), *map(str, arguments)]

    def resumable(self, samples, *arguments):
        return self.call(samples, "--checkpoint", self.checkpoint.name, *arguments)

    def image(self, call, name="out.exr"):
        self.patchray(*call, "-o", name)
        return (self.folder / name).read_bytes()

    def rays(self, call):
        self.patchray(*call, "--stats", "stats.json")
        return json.loads((self.folder / "stats.json").read_text())["rays"]

    def names(self, pattern):
        return sorted(path.name for path in self.folder.glob(pattern))

    def start(self, call, program=(PATCHRAY,), **options):
        process = subprocess.Popen([*program, *call], cwd=self.folder, stdin=subprocess.DEVNULL,
                                   stderr=subprocess.PIPE, encoding="utf-8", **options)
        self.addCleanup(process.communicate, timeout=300)
        self.addCleanup(process.terminate)
        return process

    def wait_until(self, condition, process):
        give_up = time.monotonic() + 300
        while not condition():
            if process.poll() is not None:
                self.fail("it ended early: " + process.stderr.read())
            self.assertLess(time.monotonic(), give_up)
            time.sleep(0.005)

    def saved_samples(self):
        return read_checkpoint(self.checkpoint).samples if os.path.exists(self.checkpoint) else [0]

    def wait_for_progress(self, process):
        """Until the checkpoint has more samples than now, and some in every tile."""
        before = sum(self.saved_samples())
        self.wait_until(lambda: sum(now := self.saved_samples()) > before and min(now) > 0, process)
