"""What the tests of textures and of files' materials share: small images, and the colours that a scene shows."""
import io
import json

import numpy as np
from PIL import Image

from support import CommandTest

SIDE = 40
VIEWS = {"front": (0, -1, 0), "back": (0, 1, 0), "left": (-1, 0, 0), "right": (1, 0, 0), "top": (0, 0, 1)}

# Where each pixel's middle lies in a view, which spans -1 to 1.
ACROSS, UP = np.meshgrid((np.arange(SIDE) + 0.5) * 2 / SIDE - 1, 1 - (np.arange(SIDE) + 0.5) * 2 / SIDE)


def png(codes, dtype=np.uint8):
    data = io.BytesIO()
    Image.fromarray(np.asarray(codes).round().astype(dtype)).save(data, "PNG")
    return data.getvalue()


def ramps():
    """An image whose red is its u, and whose green is its v."""
    u, v = np.meshgrid(np.arange(256), np.arange(255, -1, -1))
    return png(np.dstack([u, v, 0 * u]))


def decode(codes):
    return np.where(codes < 0.04045, codes / 12.92, ((codes + 0.055) / 1.055) ** 2.4)


class LookTest(CommandTest):
    def look(self, *objects, view="front", image=None, **keys):
        """The sRGB values, from 0 to 1, that a view shows. By default they are the surfaces' own, on white."""
        camera = {"position": [9 * x for x in VIEWS[view]], "look_at": [0, 0, 0], "projection": "orthographic",
                  "height": 2, "up": [0, 1, 0] if view == "top" else [0, 0, 1]}
        image = {"width": SIDE, "height": SIDE, **(image or {"mode": "figure", "shading": 0})}
        self.write("look.json", json.dumps({"objects": objects, "camera": camera, "image": image, **keys}))
        self.warnings = self.patchray("render", "look.json", "-o", "look.png", "--threads", 1).stderr
        return np.asarray(Image.open(self.folder / "look.png").convert("RGB")) / 255

    def assert_shows(self, seen, wanted, where=True, within=0.012):
        error = np.abs(seen - wanted)[np.broadcast_to(where, seen.shape[:2])]
        self.assertGreater(error.size, 0)
        self.assertLess(error.max(), within)
