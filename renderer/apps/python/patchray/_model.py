"""Models, and the questions that they answer."""
import ctypes
import itertools
import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Optional

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import Floats, Indices, ReusedMemory, floats, vectors
from ._library import (PR_OUTSIDE, Handle, InputError, call, interruptibly, library, pr_hit, pr_locator_options,
                       pr_nearest_point, sized, thread_count, warn)
from ._picture import Picture, render
from ._results import Mesh, read_mesh, report
from ._settings import Spelt, check_used, make_options, spell

# Ctrl-C is taken between calls, so each is to last less than a second.
_ROWS_AT_ONCE, _NEAREST_AT_ONCE = 1 << 20, 1 << 17


@dataclass(frozen=True, eq=False)
class _Places:
    _rows: NDArray[Any]

    @property
    def object(self) -> NDArray[np.int32]:
        """-1 where there is none."""
        return self._rows["object"]

    @property
    def patch(self) -> NDArray[np.int32]:
        """-1 where there is none, as on a section or an isosurface."""
        return np.where(self.object < 0, self.object, self._rows["patch"])

    @property
    def u(self) -> Floats:
        return self._rows["u"]

    @property
    def v(self) -> Floats:
        return self._rows["v"]


@dataclass(frozen=True, eq=False)
class Hits(_Places):
    """The first hit of each ray, or all its hits. `value` is None unless a field was given, and NaN for a miss."""
    value: Optional[Floats]

    @property
    def t(self) -> Floats:
        """In units of the direction as it was given; inf for a miss."""
        return self._rows["t"]

    @property
    def normal(self) -> Floats:
        """Of unit length, and never turned toward the ray."""
        return self._rows["normal"]


class Nearest(_Places):
    """The nearest point of the surface to each point."""

    @property
    def distance(self) -> Floats:
        """Negative inside."""
        return self._rows["distance"]

    @property
    def position(self) -> Floats:
        return self._rows["position"]


def _answer(function: Any, handle: Handle, inputs: list[Floats], outputs: list[Optional[NDArray[Any]]],
            threads: int, at_once: int = _ROWS_AT_ONCE, sizes: tuple[int, ...] = ()) -> None:
    """Calls function(handle, *inputs, count, *sizes, *outputs, threads) on all the rows."""
    shape = inputs[0].shape[:-1]
    count = inputs[0].size // 3

    def rows(array: Optional[NDArray[Any]], first: int) -> Optional[NDArray[Any]]:
        return None if array is None else array.reshape(count, *array.shape[len(shape):])[first:]

    for first in range(0, max(count, 1), at_once):
        call(function, handle, *(rows(array, first) for array in inputs), min(count - first, at_once), *sizes,
             *(rows(array, first) for array in outputs), thread_count(threads))


def _trace_all(world: Handle, rays: list[Floats], with_values: bool, threads: int, capacity: int = 4) -> Hits:
    """Doubles the room for each ray until none fills it."""
    shape = (*rays[0].shape[:-1], capacity)
    hits, values = np.empty(shape, pr_hit), np.empty(shape) if with_values else None
    _answer(library.pr_world_trace_all, world, rays, [hits, values], threads, _NEAREST_AT_ONCE, (capacity,))
    most = np.max(np.count_nonzero(hits["object"] >= 0, axis=-1), initial=1)
    if most == capacity:
        return _trace_all(world, rays, with_values, threads, 2 * capacity)
    return Hits(hits[..., :most], None if values is None else values[..., :most])


class Model:
    """A model with its settings, as `load` gives it. It never changes, so any number of threads may use it.

    Points are N x 3, or of any shape that ends in 3, and the answers have the rest of that shape. Further keywords are
    the options of `patchray render`, for that call alone, and one that it has no use for is an error. `threads` is 0
    for every core.
    """

    def __init__(self, world: Handle) -> None:
        if not isinstance(world, Handle):
            raise TypeError("a Model is made by patchray.load")
        self._world = world
        self._hit_memory = ReusedMemory()
        self._locators: dict[bool, Handle] = {}
        self._quantities: dict[Spelt, Model] = {}
        self._last_state: Optional[tuple[Spelt, Model]] = None
        for message in itertools.takewhile(bool, (library.pr_world_warning(world, i) for i in itertools.count())):
            warn(message.decode(errors="replace"))

    @property
    def info(self) -> dict[str, Any]:
        """What `patchray info --json` gives."""
        text = ctypes.c_char_p()
        interruptibly(call, library.pr_world_info, self._world, ctypes.byref(text))
        return dict(json.loads((text.value or b"").decode(errors="replace")))

    @property
    def nodes(self) -> Floats:
        """N x 3: those of all the objects in turn, placed in the world but not warped."""
        return self._mesh.nodes

    @property
    def cells(self) -> list[tuple[int, Indices]]:
        """Pairs of a VTK type and the nodes of each such cell, as `from_cells` takes them."""
        if self._mesh.reduced:
            warn(f"{self._mesh.reduced} cells have weights, or no type in VTK, so only their corners are given")
        return list(self._mesh.cells)

    @property
    def elements(self) -> Indices:
        """The number that each of `cells` has in its file, as a report gives it."""
        return self._mesh.elements

    def node_values(self, field: Optional[str] = None, **settings: object) -> Floats:
        """The value at each of `nodes`, or a row of all its components unless one is named."""
        is_whole = field is not None and settings.get("component") is None and (
            ":" not in field or any(known["name"] == field for known in self.info["fields"]))
        count = len(self._at({"step": settings.get("step")}).nodes)

        def find(world: Handle) -> Floats:
            values = np.empty(count)
            call(library.pr_world_node_values, world, count, values)
            return values

        found = self._gather("probe", field, {**settings, "component": "all"} if is_whole else settings, find)
        return found[:, 0] if is_whole and found.shape[1] == 1 else found

    def report(self, field: Optional[str] = None, **settings: object) -> dict[str, Any]:
        """What `patchray info --field --json` gives as "field": true extremes, integrals, the flux and sums."""
        own = {name: settings.pop(name, None) for name in ("group", "slice")}
        return report(self._for("report", field, settings), spell(own))

    def vary(self, **settings: object) -> "Model":
        """This model with further settings. What they need, such as an isosurface, is prepared once and kept."""
        state = self._at({name: settings.pop(name, None) for name in ("step", "warp", "define", "frame")})
        spelt = spell(settings)
        if not spelt or any(name not in ("field", "component") for name, _ in spelt):
            return state._vary(spelt)
        if spelt not in state._quantities:  # These take no room, and a loop of queries asks for one again and again.
            state._quantities[spelt] = state._vary(spelt)
        return state._quantities[spelt]

    def trace(self, origins: ArrayLike, directions: ArrayLike, field: Optional[str] = None, *, all: bool = False,
              threads: int = 0, **settings: object) -> Hits:
        """Finds where each ray first hits what is shown. One origin, or one direction, may serve all the rays.

        With `all`, the answers have one more axis, for each ray's crossings in order, and then misses.
        """
        starts, ways = vectors("origins", origins), vectors("directions", directions)
        try:
            shape = np.broadcast_shapes(starts.shape, ways.shape)
        except ValueError:
            raise InputError(f"origins of the shape {starts.shape} don't match directions of {ways.shape}") from None
        rays = [np.ascontiguousarray(np.broadcast_to(array, shape)) for array in (starts, ways)]
        found: list[Hits] = []

        def find(world: Handle) -> Floats:
            if all:
                found.append(_trace_all(world, rays, field is not None, threads))
            else:
                hits = self._hit_memory.empty(shape[:-1], pr_hit)
                found.append(Hits(hits, None if field is None else np.empty(shape[:-1])))
                _answer(library.pr_world_trace, world, rays, [hits, found[-1].value], threads)
            del found[:-1]
            return np.empty(0) if found[0].value is None else found[0].value

        values = self._gather("trace", field, settings, find)
        return Hits(found[0]._rows, None if field is None else values)

    def probe(self, points: Optional[ArrayLike] = None, field: Optional[str] = None, *,
              line: Optional[tuple[ArrayLike, ArrayLike, int]] = None, threads: int = 0, **settings: object) -> Floats:
        """The value at each point, by the cells' own shape functions; NaN outside.

        The component "all" adds an axis. On a flat model, a point may have two coordinates. In place of the
        points, `line` gives two ends and a count.
        """
        if points is None and line is not None:
            points = np.linspace(floats("line", line[0]), floats("line", line[1]), line[2])
        elif points is None or line is not None:
            raise TypeError("probe takes either points or a line")
        places = self._points(points, settings)

        def find(world: Handle) -> Floats:
            values = np.empty(places.shape[:-1])
            _answer(library.pr_world_probe, world, [places], [values, None], threads)
            return values

        return self._gather("probe", field, settings, find)

    def gradient(self, points: ArrayLike, field: Optional[str] = None, *, threads: int = 0,
                 **settings: object) -> Floats:
        """The gradient of what `probe` gives."""
        places = self._points(points, settings)

        def find(world: Handle) -> Floats:
            values, gradients = np.empty(places.shape[:-1]), np.empty(places.shape)
            _answer(library.pr_world_probe, world, [places], [values, gradients], threads)
            return gradients

        return self._gather("probe", field, settings, find, axis=-2)

    def contains(self, points: ArrayLike, *, step: Optional[int] = None, warp: object = None,
                 threads: int = 0) -> NDArray[np.bool_]:
        """Whether each point is inside the surface or on it. Every object must be closed."""
        places = vectors("points", points)
        locations = np.empty(places.shape[:-1], np.intc)
        locator = self._at({"step": step, "warp": warp})._locator(True, threads)
        _answer(library.pr_contains, locator, [places], [locations], threads)
        return np.not_equal(locations, PR_OUTSIDE)

    def nearest(self, points: ArrayLike, *, step: Optional[int] = None, warp: object = None,
                threads: int = 0) -> Nearest:
        """The nearest point of the surface to each point."""
        places = vectors("points", points)
        found = np.empty(places.shape[:-1], pr_nearest_point)
        locator = self._at({"step": step, "warp": warp})._locator(False, threads)
        try:
            call(library.pr_locator_check_closed, locator)
        except InputError as opening:
            warn(f"{opening}, and no negative distances")
        _answer(library.pr_nearest, locator, [places], [found], threads, _NEAREST_AT_ONCE)
        return Nearest(found)

    def distance(self, points: ArrayLike, *, step: Optional[int] = None, warp: object = None,
                 threads: int = 0) -> Floats:
        """The distance of each point from the surface, which is negative inside."""
        return self.nearest(points, step=step, warp=warp, threads=threads).distance.copy()

    def render(self, *, threads: int = 0, **settings: object) -> Picture:
        """Makes the picture that `patchray render` would. Ctrl-C stops it."""
        return render(self._for("render", settings.pop("field", None), settings), thread_count(threads))

    def _for(self, query: str, field: object, settings: dict[str, object]) -> Handle:
        if settings:
            check_used(query, settings)
        return self.vary(field=field, **settings)._world

    def _gather(self, query: str, field: Optional[str], settings: dict[str, object], find: Callable[[Handle], Floats],
                axis: int = -1) -> Floats:
        """The component "all" stacks what is found for each component along a new axis."""
        if field is not None and field.endswith(":all") and settings.get("component") is None:
            field, settings = field[:-len(":all")], {**settings, "component": "all"}
        if settings.get("component") != "all":
            return find(self._for(query, field, settings))
        check_used(query, settings)
        first: dict[str, object] = {**settings, "component": 0}
        model, count = self.vary(field=field, **first), ctypes.c_size_t()
        call(library.pr_world_components, model._world, ctypes.byref(count))
        return np.stack([find(model.vary(component=number)._world) for number in range(count.value)], axis)

    def _points(self, points: ArrayLike, settings: dict[str, object]) -> Floats:
        places = floats("points", points)
        if places.shape[-1:] == (2,):
            nodes = self._at({"step": settings.get("step")}).nodes
            spans = np.ptp(nodes, axis=0) if len(nodes) else np.ones(3)
            for axis in (2, 1, 0):
                if spans[axis] <= 1e-9 * np.linalg.norm(spans):
                    return np.ascontiguousarray(np.insert(places, axis, nodes[0, axis], axis=-1))
        return vectors("points", places)

    @cached_property
    def _mesh(self) -> Mesh:
        return read_mesh(self._world)

    def _vary(self, settings: Spelt) -> "Model":
        if not settings:
            return self
        return Model(interruptibly(Handle, library.pr_world_vary, library.pr_world_destroy, self._world,
                                   make_options(settings), needs=self._world))

    def _at(self, state: dict[str, object]) -> "Model":
        """The last step or warp is kept, with the fields that have been read of it."""
        settings, last = spell(state), self._last_state
        if not settings:
            return self
        if not last or last[0] != settings:
            self._last_state = last = None  # frees it first
            self._last_state = last = settings, self._vary(settings)
        return last[1]

    def _locator(self, inside_only: bool, threads: int) -> Handle:
        if inside_only not in self._locators:
            options = sized(pr_locator_options, threads=thread_count(threads), inside_only=inside_only)
            self._locators[inside_only] = Handle(library.pr_locator_create, library.pr_locator_destroy,
                                                 library.pr_world_geometry(self._world), options, needs=self._world)
        return self._locators[inside_only]
