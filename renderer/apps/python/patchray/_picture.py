"""Rendering, and its result."""
import ctypes
import os
from typing import Any, Optional

import numpy as np
from numpy.typing import NDArray

from ._library import (Handle, Warn, call, encode, interruptibly, library, pr_image_options, pr_rendering, progress,
                       sized, warn)


class Picture:
    """What Model.render gives. It shows itself in a notebook, and numpy.asarray gives the bytes that its PNG file
    shows: height x width x 3, or x 4 if it is transparent."""

    def __init__(self, rendering: Handle) -> None:
        if not isinstance(rendering, Handle):
            raise TypeError("a Picture is made by Model.render")
        self._rendering = rendering
        self._members = ctypes.cast(rendering._as_parameter_, ctypes.POINTER(pr_rendering)).contents

    @property
    def size(self) -> tuple[int, int]:
        """The width and the height."""
        return self._members.width, self._members.height

    def save(self, path: "str | os.PathLike[str]") -> None:
        """Writes the .png or .exr file that `patchray render` would."""
        call(library.pr_rendering_save, self._rendering, encode(path))

    def __array__(self, dtype: Any = None, copy: Optional[bool] = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a picture's pixels are always copied")
        pixels = np.empty((self._members.height, self._members.width, self._members.channels), np.uint8)
        ctypes.memmove(pixels.ctypes.data, self._members.pixels, pixels.size)
        return np.asarray(pixels, dtype)

    def _repr_png_(self) -> bytes:
        return ctypes.string_at(self._members.png, self._members.png_size)

    def __repr__(self) -> str:
        return "<patchray.Picture of %d x %d>" % self.size


def render(world: Handle, threads: int) -> Picture:
    warnings: list[bytes] = []
    options = sized(pr_image_options, threads=threads, progress=progress,
                    warn=Warn(lambda _, message: warnings.append(message)))
    rendering = interruptibly(Handle, library.pr_rendering_create, library.pr_rendering_destroy, world, options)
    for message in warnings:
        warn(message.decode(errors="replace"))
    return Picture(rendering)
