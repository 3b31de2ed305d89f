"""The public C API, through ctypes, which releases the interpreter's lock for each call."""
import ctypes
import inspect
import operator
import os
import threading
import warnings
import weakref
from collections.abc import Callable
from concurrent.futures import Future, wait
from ctypes import CFUNCTYPE, Structure, c_bool, c_char, c_char_p, c_double, c_int, c_size_t, c_uint, c_void_p, sizeof
from functools import lru_cache
from queue import SimpleQueue
from typing import Any, NoReturn, TypeVar

import numpy as np


class Error(Exception):
    """A failure that the library reports, with the place and the reason."""
    __module__ = "patchray"


class InputError(Error, ValueError):
    """A model, an array or a setting is wrong, or is not supported."""
    __module__ = "patchray"


class FileError(Error, OSError):
    """A file can't be read or written."""
    __module__ = "patchray"


class ModelWarning(UserWarning):
    """Something in a model or its settings is doubtful, or is left out."""
    __module__ = "patchray"


def _members(**kinds: Any) -> list[tuple[str, Any]]:
    return list(kinds.items())


MayGoOn = CFUNCTYPE(c_bool, c_void_p)
Progress = CFUNCTYPE(c_bool, c_void_p, c_double)
Warn = CFUNCTYPE(None, c_void_p, c_char_p)


class pr_error(Structure):
    _fields_ = _members(status=c_int, message=c_char * 1020)


class pr_commit_options(Structure):
    _fields_ = _members(size=c_size_t, isa=c_int, solver=c_int, threads=c_uint)


class pr_load_options(Structure):
    _fields_ = _members(size=c_size_t, tolerance=c_double, smooth_degrees=c_double,
                        commit=ctypes.POINTER(pr_commit_options), settings=c_void_p, may_go_on=MayGoOn,
                        context=c_void_p)


class pr_locator_options(Structure):
    _fields_ = _members(size=c_size_t, threads=c_uint, inside_only=c_bool)


class pr_image_options(Structure):
    _fields_ = _members(size=c_size_t, width=c_uint, height=c_uint, samples=c_uint, threads=c_uint, settings=c_void_p,
                        progress=Progress, warn=Warn, context=c_void_p)


class pr_rendering(Structure):
    _fields_ = _members(size=c_size_t, width=c_uint, height=c_uint, pixels=c_void_p, channels=c_size_t, png=c_void_p,
                        png_size=c_size_t)


class pr_field_array(Structure):
    _fields_ = _members(name=c_char_p, values=c_void_p, rows=c_size_t, components=c_size_t,
                        component_names=ctypes.POINTER(c_char_p))


class pr_cell_group(Structure):
    _fields_ = _members(name=c_char_p, cells=c_void_p, cell_count=c_size_t)


class pr_cell_arrays(Structure):
    _fields_ = _members(size=c_size_t, nodes=c_void_p, node_count=c_size_t, types=c_void_p, offsets=c_void_p,
                        cell_count=c_size_t, connectivity=c_void_p, connectivity_count=c_size_t,
                        point_fields=ctypes.POINTER(pr_field_array), cell_fields=ctypes.POINTER(pr_field_array),
                        point_field_count=c_size_t, cell_field_count=c_size_t, groups=ctypes.POINTER(pr_cell_group),
                        group_count=c_size_t, next=c_void_p, in_gmsh_order=c_bool)


class pr_extreme(Structure):
    _fields_ = _members(value=c_double, point=c_double * 3, element=ctypes.c_int64, object=ctypes.c_uint32)


class pr_field_statistics(Structure):
    _fields_ = _members(min=pr_extreme, max=pr_extreme, dimension=c_int, measure=c_double, integral=c_double,
                        mean=c_double, flux=c_double)


class pr_field_report(Structure):
    _fields_ = _members(size=c_size_t, cells=pr_field_statistics, surface=pr_field_statistics, node_sum=c_double,
                        resultant=c_double * 3)


class pr_report_options(Structure):
    _fields_ = _members(size=c_size_t, settings=c_void_p, warn=Warn, context=c_void_p)


pr_face = np.dtype(_members(kind="i4", degree_u="i4", degree_v="i4", points="uintp", weights="uintp"), align=True)
pr_patch = np.dtype(_members(kind="i4", points="(9,3)f8"), align=True)
pr_hit = np.dtype(_members(t="f8", u="f8", v="f8", normal="(3,)f8", object="i4", patch="i4", degree="u4",
                           reserved="u4"), align=True)
pr_nearest_point = np.dtype(_members(distance="f8", position="(3,)f8", u="f8", v="f8", object="i4", patch="i4"),
                            align=True)
PR_OUTSIDE = 1
_PR_NO_MEMORY, _PR_IO_ERROR = 4, 5

# A letter for each parameter and, after the colon, for the result: pointer, size_t, unsigned, int, string or void.
_TYPES = {"p": c_void_p, "z": c_size_t, "u": c_uint, "i": c_int, "s": c_char_p, "v": None}
_SIGNATURES = {
    "pr_version": ":s",
    "pr_options_create": "pp:i", "pr_options_set": "pssp:i", "pr_options_check_for": "psp:i",
    "pr_options_destroy": "p:v",
    "pr_world_load": "sppp:i", "pr_world_from_json": "sppp:i", "pr_world_from_cells": "pppp:i",
    "pr_world_from_patches": "pzppp:i", "pr_world_from_faces": "pzppp:i",
    "pr_world_vary": "pppp:i", "pr_world_destroy": "p:v",
    "pr_world_geometry": "p:p", "pr_world_warning": "pz:s", "pr_world_info": "ppp:i",
    "pr_world_trace": "pppzppup:i", "pr_world_trace_all": "pppzzppup:i", "pr_world_probe": "ppzppup:i",
    "pr_world_components": "ppp:i", "pr_world_report": "pppp:i", "pr_world_node_values": "pzpp:i",
    "pr_world_cells": "ppp:i", "pr_cell_arrays_destroy": "p:v",
    "pr_locator_create": "pppp:i", "pr_locator_check_closed": "pp:i", "pr_locator_destroy": "p:v",
    "pr_contains": "ppzpup:i", "pr_nearest": "ppzpup:i",
    "pr_rendering_create": "pppp:i", "pr_rendering_save": "psp:i", "pr_rendering_destroy": "p:v",
}

_FOLDER = os.path.dirname(__file__)
library = ctypes.CDLL(os.path.join(_FOLDER, "libpatchray.so"))
for _name, _signature in _SIGNATURES.items():
    getattr(library, _name).argtypes = [_TYPES[letter] for letter in _signature[:-2]]
    getattr(library, _name).restype = _TYPES[_signature[-1]]

__version__: str = library.pr_version().decode()

# A child of multiprocessing would wait for ever for OpenMP's idle threads, which it doesn't inherit.
# LLVM's runtime, which has __kmpc_fork_call, sees to that itself.
if hasattr(library, "omp_pause_resource_all") and not hasattr(library, "__kmpc_fork_call"):
    os.register_at_fork(before=lambda: library.omp_pause_resource_all(1))


def call(function: Any, *arguments: object) -> None:
    """Calls a function that ends with a pr_error, and raises that. An array stands for its first byte."""
    error = pr_error()
    status = function(*(item.ctypes.data if isinstance(item, np.ndarray) else item for item in arguments),
                      ctypes.byref(error))
    if status != 0:
        kind = {_PR_NO_MEMORY: MemoryError, _PR_IO_ERROR: FileError}.get(status, InputError)
        raise kind(error.message.decode(errors="replace"))


_Result = TypeVar("_Result")
_this_thread = threading.local()


def _is_wanted(*_: object) -> bool:
    return not (hasattr(_this_thread, "stop") and _this_thread.stop.is_set())


may_go_on, progress = MayGoOn(_is_wanted), Progress(_is_wanted)


@lru_cache(maxsize=1)
def _worker(process: int) -> "SimpleQueue[Callable[[], None]]":
    """The queue of a thread that is kept for each process, since OpenMP makes a team for every thread that calls it.
    An executor's thread would hold up the exit for ever, if Ctrl-C came while it was being started."""
    tasks: "SimpleQueue[Callable[[], None]]" = SimpleQueue()

    def serve() -> None:
        while True:
            tasks.get()()

    threading.Thread(target=serve, daemon=True).start()
    return tasks


def interruptibly(function: Callable[..., _Result], *arguments: object, **keywords: object) -> _Result:
    """Only the main thread takes signals, and only while it runs Python. So it waits, and another thread does the work,
    which ends at its next `may_go_on` or `progress` once the wait has."""
    if threading.current_thread() is not threading.main_thread() or not threading.main_thread().is_alive():
        return function(*arguments, **keywords)
    stop, done = threading.Event(), threading.Event()
    job: "Future[_Result]" = Future()

    def work() -> None:
        if not job.set_running_or_notify_cancel():
            return
        _this_thread.stop = stop
        try:
            job.set_result(function(*arguments, **keywords))
        except BaseException as error:
            job.set_exception(error)
        done.set()

    try:
        _worker(os.getpid()).put(work)
        while not done.wait(0.1):  # a signal that comes just before a wait does not end it
            pass
        return job.result()
    finally:
        stop.set()
        wait([] if job.cancel() else [job])


class Handle:
    """An object of the library, which create(*arguments) makes. It keeps `needs` alive until it has been destroyed."""

    def __init__(self, create: Any, destroy: Any, *arguments: object, needs: object = None) -> None:
        self._as_parameter_ = pointer = c_void_p()
        # At exit, other threads may still be using it.
        setattr(weakref.finalize(self, lambda _: destroy(pointer), needs), "atexit", False)
        call(create, *arguments, ctypes.byref(pointer))

    def __reduce__(self) -> NoReturn:
        raise TypeError("patchray's models and pictures can't be pickled or copied deeply")


def sized(struct: Any, **members: object) -> Any:
    """A pointer to a struct that starts with its size."""
    return ctypes.pointer(struct(size=sizeof(struct), **members))


def encode(text: "str | bytes | os.PathLike[str]") -> bytes:
    data = os.fsencode(text)
    if b"\0" in data:
        raise InputError(f"{text!r} holds a null character")
    return data


def thread_count(threads: int) -> int:
    if not 0 <= operator.index(threads) <= 1024:
        raise InputError(f"threads: expected a whole number from 0 to 1024, not {threads}")
    return int(threads)


def warn(message: str) -> None:
    """The warning is put down to the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and os.path.dirname(frame.f_code.co_filename) == _FOLDER:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ModelWarning, stacklevel=level)
