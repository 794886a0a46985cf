"""Turns arguments into the JSON that the library takes, and its notes into warnings."""

import json
import math
import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from . import _native
from ._errors import InputError, SlotproofWarning

Json: TypeAlias = dict[str, Any]
Path: TypeAlias = str | os.PathLike[str]


class Reading(TypedDict, total=False):
    """The command's flags for networks and routing. `k` is short for `paths`."""

    format: str
    metric: Literal["hops", "km"]
    routing: Literal["shortest", "balanced", "choose", "any"]
    paths: int
    k: int
    directed: bool
    listing: Literal["auto", "fibres", "arcs"]
    node_key: Literal["auto", "id", "label", "position"]
    slot_table: Any
    candidates: Any
    scale: float
    guard_slots: int
    keep_reachable: bool
    symmetric: bool


def _plain(value: object) -> object:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return dict(value)
    # NumPy's numbers and arrays, and our own instances and results.
    for conversion in ("tolist", "to_dict"):
        if hasattr(value, conversion):
            return getattr(value, conversion)()
    raise TypeError(f"a value of type {type(value).__name__} has no form in JSON")


_ENCODER = json.JSONEncoder(default=_plain, allow_nan=False, check_circular=False, separators=(",", ":"))


def to_json(value: object, what: str = "an argument") -> str:
    try:
        return _ENCODER.encode(value)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"{what}: {error}") from None


def limits(time_limit: float | None, threads: int | None, seed: int, capacity: int | None = None) -> Json:
    seconds = None if time_limit == math.inf else time_limit
    return {"time_limit": seconds, "threads": threads, "seed": seed, "capacity": capacity}


def sizes(mix: str | None, weights: Sequence[float], rates: Sequence[float], widths: tuple[int, int] | None) -> Json:
    return {"mix": mix, "weights": weights, "rates": rates, "widths": widths}


def warn_of(notes: Sequence[str], stacklevel: int = 3) -> None:
    for note in notes:
        if note.startswith(_native.WARNING):
            warnings.warn(note.removeprefix(_native.WARNING), SlotproofWarning, stacklevel=stacklevel)
