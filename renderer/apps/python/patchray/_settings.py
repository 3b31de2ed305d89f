"""Keywords, spelt as the text of the program's options. The library knows their names, and checks their values."""
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ._library import Handle, call, encode, library

Spelt = tuple[tuple[str, str], ...]

# A list of numbers has commas between its items, and any other list colons; but for these.
_SEPARATORS = {"size": "x", "range": ":", "field.range": ":", "components": ",", "field.components": ","}


def _is_numbers(value: object) -> bool:
    return isinstance(value, (list, tuple)) and all(isinstance(item, (int, float)) for item in value)


def _plain(value: Any) -> Any:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    return [_plain(item) for item in value] if isinstance(value, (list, tuple, range)) else value


def _text(value: Any, separator: str = "") -> str:
    if isinstance(value, list):
        return (separator or ("," if _is_numbers(value) else ":")).join(map(_text, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _spell(name: str, value: Any) -> Iterator[tuple[str, str]]:
    if name == "define" and isinstance(value, Mapping):
        yield from ((name, f"{key}={_text(_plain(formula), ', ')}") for key, formula in value.items())
    elif name == "define" and isinstance(value, list):
        yield from ((name, str(definition)) for definition in value)
    elif isinstance(value, Mapping):
        for key, item in value.items():
            yield from _spell(f"{name}.{key}", _plain(item))
    elif name in ("clip", "slice") and isinstance(value, list) and not any(map(_is_numbers, value)):
        yield from ((name, _text(plane)) for plane in value)
    elif name in ("streamline-seeds", "streamlines.seeds") and isinstance(value, list) and not any(
            isinstance(item, (int, float)) for item in value):
        yield from ((name, _text(seeds)) for seeds in value)
    elif name == "threshold" and isinstance(value, list) and len(value) == 3:
        yield name, "{}={}:{}".format(*("" if item is None else item for item in value))
    elif name == "iso" and isinstance(value, list):
        yield name, _text(value, "=")
    elif value is not None:
        yield name, _text(value, _SEPARATORS.get(name, ""))


def spell(keywords: Mapping[str, object]) -> Spelt:
    return tuple(pair for name, value in keywords.items()
                 for pair in _spell(name if "." in name else name.replace("_", "-"), _plain(value)))


def make_options(settings: Spelt) -> Handle:
    options = Handle(library.pr_options_create, library.pr_options_destroy)
    for name, text in settings:
        call(library.pr_options_set, options, encode(name), encode(text))
    return options


def check_used(query: str, keywords: Mapping[str, object]) -> None:
    call(library.pr_options_check_for, make_options(spell(keywords)), query.encode())
