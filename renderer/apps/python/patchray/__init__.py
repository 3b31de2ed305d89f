"""Exact ray tracing, probing and pictures of finite-element results and Bezier patches.

    model = patchray.load("result.vtu")
    model.probe(points, "S", component="mises")
    model.render(field="S", component="mises", clip="x", mode="figure").save("stress.png")
"""
from importlib import import_module
from typing import TYPE_CHECKING

__all__ = ["load", "from_cells", "from_patches", "Model", "Hits", "Nearest", "Picture", "Error", "InputError",
           "FileError", "ModelWarning", "__version__"]

if TYPE_CHECKING:
    from ._library import Error, FileError, InputError, ModelWarning, __version__
    from ._loading import from_cells, from_patches, load
    from ._model import Hits, Model, Nearest
    from ._picture import Picture
else:
    # The program starts through this file too, and is not to wait for NumPy.
    def __getattr__(name):
        if name in __all__:
            for module in ("._library", "._picture", "._model", "._loading"):
                names = vars(import_module(module, __name__))
                if name in names:
                    globals()[name] = names[name]
                    return names[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__():
        return __all__
