"""What the tests of the Python package share."""
import os
from pathlib import Path

import numpy as np
import patchray

ROOT = Path(__file__).resolve().parents[2]
LEVER = ROOT / "assets" / "models" / "lever.vtu"
PROGRAM = Path(patchray.__file__).with_name("patchray")
INSTALLED = os.environ.get("PATCHRAY_INSTALLED")  # "wheel" or "git", where .ci/run has installed the package

CORNERS = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0], [0, 0, 1], [1, 0, 1], [1, 1, 1], [0, 1, 1]], float)
HEXAHEDRON = {"hexahedron": np.arange(8)[None]}
SLOPE = np.array([1.0, 2, 3])


def cube() -> patchray.Model:
    """The unit cube, with T = x + 2y + 3z, U = (z, 0, 0), and a stress S of 5 in shear alone."""
    return patchray.from_cells(CORNERS, HEXAHEDRON, {"T": CORNERS @ SLOPE, "U": CORNERS[:, 2:] * [1, 0, 0]},
                               {"S": [[[0, 5, 0], [5, 0, 0], [0, 0, 0]]]})
