"""Turns arguments into the JSON that the library takes, and its notes into warnings."""

import json
import math
import os
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, Literal, TypeAlias, TypedDict

from . import _native
from ._errors import InputError, SlotproofWarning
from ._messages import Rows, with_rows

Json: TypeAlias = dict[str, Any]
Path: TypeAlias = str | os.PathLike[str]


Method: TypeAlias = Literal["auto", "rsap", "sat", "ff", "lff", "rsap-paper", "ilp", "ilp-slot", "ilp-ordering"]
Formulation: TypeAlias = Literal["auto", "slot", "ordering"]
Rule: TypeAlias = Literal["cliques", "crowds", "overload", "backjump", "nogoods", "twins", "mirror", "cores"]
Strategy: TypeAlias = Literal[
    "rsap",
    "rsap-between",
    "cores",
    "colouring",
    "reorder",
    "beam",
    "tree",
    "tree-between",
    "slot-tree",
    "rerouting",
    "ejection",
    "wavelengths",
    "strata",
    "slices",
    "clauses",
]
Mix: TypeAlias = Literal["uniform", "low", "high"]
Objective: TypeAlias = Literal["makespan", "blocked", "hops", "slot-links", "length", "cost", "moves"]
Layout: TypeAlias = Literal["list", "headed-list", "matrix", "labelled-matrix", "top-labelled-matrix"]
Shard: TypeAlias = str | tuple[int, int]
Format: TypeAlias = Literal[
    "instance",
    "sndlib",
    "sndlib-xml",
    "gml",
    "graphml",
    "node-link",
    "networkx",
    "gnpy",
    "gnpy-services",
    "gnpy-response",
    "edge-list",
    "counted-edge-list",
    "adjacency-matrix",
    "demand-list",
    "counted-demand-list",
    "matrix",
    "minimalloc",
    "min-rwa",
]


class Reading(TypedDict, total=False):
    """The command's flags for networks, routing and the band. `help(slotproof.route)` explains each."""

    format: Format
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
    band: int
    objective: Objective
    value: Literal["count", "gbps", "slots"]
    occupied: Any
    live: Any
    layout: Layout
    columns: Sequence[str]
    unit: Literal["bps", "kbps", "mbps", "gbps", "tbps", "slots", "wavelengths"]
    length: str
    length_unit: Literal["km", "m", "mi"]
    count_from: Literal[0, 1]
    grid_start: float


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


def words(given: str | Sequence[str]) -> list[str]:
    return given.split(",") if isinstance(given, str) else list(given)


def shard_text(shard: Shard | None) -> str | None:
    return shard if shard is None or isinstance(shard, str) else "/".join(map(str, shard))


def warn_of(notes: Sequence[str], stacklevel: int = 3, rows: Rows | None = None) -> None:
    for note in notes:
        if note.startswith(_native.WARNING):
            text = with_rows(note.removeprefix(_native.WARNING), rows or {})
            warnings.warn(text, SlotproofWarning, stacklevel=stacklevel)


@contextmanager
def naming(rows: Rows) -> Iterator[None]:
    """Makes an error name a table's row, and not the line of the text that was made of it."""
    try:
        yield
    except InputError as error:
        raise InputError(with_rows(str(error), rows)) from None
