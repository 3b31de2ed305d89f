"""Making models. Further keywords are options of `patchray render`, and hold for all that the model does."""
import json
import os
from collections.abc import Mapping
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Floats, floats
from ._cells import Blocks, Grid, Names, cell_arrays, grid_of_arrays
from ._library import (Handle, InputError, encode, interruptibly, library, may_go_on, pr_commit_options, pr_face,
                       pr_load_options, pr_patch, sized, thread_count)
from ._meshes import grid_of_meshio, grids_of_pyvista, is_of_pyvista
from ._model import Model
from ._settings import make_options, spell


def _create(function: Any, source: list[object], threads: int, keywords: Mapping[str, object]) -> Model:
    settings = make_options(spell(keywords))
    options = sized(pr_load_options, commit=sized(pr_commit_options, threads=thread_count(threads)),
                    settings=settings._as_parameter_, may_go_on=may_go_on)
    return Model(interruptibly(Handle, function, library.pr_world_destroy, *source, options))


def _from_grids(grids: list[Grid], threads: int, keywords: Mapping[str, object]) -> Model:
    if not grids:
        raise InputError("the grid has no cells")
    return _create(library.pr_world_from_cells, [cell_arrays(grids)], threads, keywords)


def _as_json(value: object) -> object:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"a scene can't hold a {type(value).__name__}")


def load(source: object, *, threads: int = 0, **settings: object) -> Model:
    """Loads any file that the program reads, a scene as a dict, a meshio.Mesh, a PyVista grid or an array of patches.

    Further keywords are options of `patchray render`, and hold for all that the model does.
    """
    if isinstance(source, (str, bytes, os.PathLike)):
        return _create(library.pr_world_load, [encode(source)], threads, settings)
    if isinstance(source, Mapping):
        return _create(library.pr_world_from_json, [json.dumps(source, default=_as_json).encode()], threads, settings)
    if isinstance(source, np.ndarray):
        return from_patches(source, threads=threads, **settings)
    if hasattr(type(source), "cells_dict") and hasattr(source, "cell_sets"):
        return _from_grids([grid_of_meshio(source)], threads, settings)
    if is_of_pyvista(source):
        return _from_grids(list(grids_of_pyvista(source)), threads, settings)
    raise TypeError(f"expected a path, a dict, a meshio.Mesh, a PyVista grid or an array of patches, not a "
                    f"{type(source).__name__}; patchray.from_cells takes nodes and cells")


def from_cells(nodes: ArrayLike, cells: Blocks, point_data: Optional[Mapping[str, ArrayLike]] = None,
               cell_data: Optional[Mapping[str, ArrayLike]] = None, *, component_names: Optional[Names] = None,
               threads: int = 0, **settings: object) -> Model:
    """Makes a model of N x 3 or N x 2 nodes, and of cells such as {"tetra10": M x 10 indices}, in VTK's node order.

    A type is meshio's name or VTK's number. A field has a row for each node, or for each cell in the order given.
    """
    grid = grid_of_arrays(nodes, cells, point_data or {}, cell_data or {}, component_names or {})
    return _from_grids([grid], threads, settings)


def _face_type(shape: tuple[int, ...]) -> tuple[int, int, int]:
    """The kind and the degrees of the faces in an array."""
    triangles = {(n + 1) * (n + 2) // 2: (6, n, n) for n in range(1, 16)}
    listed = {**triangles, 16: (9, 3, 3)}
    if len(shape) == 4 and shape[3] in (3, 4):
        return 9, shape[1] - 1, shape[2] - 1
    if len(shape) == 3 and shape[2] in (3, 4) and shape[1] in listed:
        return listed[shape[1]]
    raise InputError(f"patches: expected the shape (N, 6, 3) or (N, 9, 3); (N, rows, columns, 3) for other quads; or "
                     f"(N, 10, 3), (N, 15, 3) and so on for other triangles; not {shape}")


def _from_faces(controls: Floats, threads: int, settings: Mapping[str, object]) -> Model:
    kind = _face_type(controls.shape)
    points, weights = np.ascontiguousarray(controls[..., :3]), np.ascontiguousarray(controls[..., 3:])
    faces = np.zeros(len(points), pr_face)
    faces["kind"], faces["degree_u"], faces["degree_v"] = kind
    for name, array in ("points", points), ("weights", weights):
        if array.size > 0:
            faces[name] = array.ctypes.data + array[0].nbytes * np.arange(len(array), dtype=np.uintp)
    return _create(library.pr_world_from_faces, [faces, len(faces)], threads, settings)


def from_patches(control_points: ArrayLike, *, threads: int = 0, **settings: object) -> Model:
    """Makes a model of Bezier triangles, N x 6 x 3, or of quads, N x 9 x 3. A fourth column is a weight.

    Quads of any degrees are N x rows x columns x 3. Triangles of other degrees list their rows one after another.
    """
    points = floats("patches", control_points)
    if points.shape[1:] in ((6, 4), (9, 4)):
        return load({"objects": [{"patches": points}]}, threads=threads, **settings)
    if points.shape[1:] not in ((6, 3), (9, 3)):
        return _from_faces(points, threads, settings)
    patches = np.zeros(len(points), pr_patch)
    patches["kind"] = points.shape[1]
    patches["points"][:, :points.shape[1]] = points
    return _create(library.pr_world_from_patches, [patches, len(patches)], threads, settings)
