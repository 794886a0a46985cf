"""Writes graphs, data frames, arrays and tuples as the texts that the library's readers take.

Those libraries are known by what their objects can do, so none of them is imported.
"""

import csv
import io
import math
import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import Any

from ._arguments import Json, Reading, to_json, words
from ._errors import InputError, SlotproofWarning

_HEADER = "the columns"
_ROUTES = ("path", "route", "nodes", "links")
_HINTS = ("layout", "columns", "unit", "length", "length_unit", "count_from", "grid_start")


def _text(label: str, text: str) -> Json:
    return {"text": [label, text]}


def is_path(value: object) -> bool:
    return isinstance(value, (str, os.PathLike))


def is_graph(value: object) -> bool:
    return all(hasattr(value, name) for name in ("nodes", "edges", "is_directed"))


def document(value: Any, label: str) -> Json:
    """A path, or what can be written as JSON."""
    return {"path": value} if is_path(value) else _text(label, to_json(value, label))


def _scalar(value: Any) -> Any:
    return value.item() if hasattr(value, "item") and not getattr(value, "ndim", 0) else value


def _name(node: Any) -> int | str:
    node = tuple(map(_scalar, node)) if isinstance(node, tuple) else _scalar(node)
    return node if type(node) is int else str(node)


def _is_finite(value: object) -> bool:
    return isinstance(value, float) and math.isfinite(value)


def _attributes(data: Mapping[Any, Any]) -> Json:
    scalars = ((str(key), _scalar(value)) for key, value in data.items())
    return {key: value for key, value in scalars if isinstance(value, (str, int)) or _is_finite(value)}


def _csv(rows: Iterable[Iterable[Any]]) -> str:
    text = io.StringIO()
    cells = ([_name(cell) if isinstance(cell, tuple) else _scalar(cell) for cell in row] for row in rows)
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n").writerows(cells)
    return text.getvalue()


def _plain_cell(value: Any) -> Any:
    """A list is one of names. Any other collection, such as a tuple, is the name of a node."""
    value = _scalar(value)
    if isinstance(value, list) or getattr(value, "ndim", 0) > 0:
        return [_name(item) for item in value]
    if isinstance(value, float) or value is None or type(value).__name__ == "NAType":
        return value if _is_finite(value) else None
    return value if isinstance(value, bool) else _name(value)


def lightpaths(value: Any) -> list[Json] | None:
    """The rows of a data frame, or of a list of dicts. `None` for anything else."""
    if hasattr(value, "to_csv"):
        value = (value.reset_index() if value.index.name else value).to_dict("records")

    if not isinstance(value, (list, tuple)) or not all(isinstance(row, Mapping) for row in value):
        return None

    def cell(key: object, value: Any) -> Any:
        return _plain_cell(list(value) if key in _ROUTES and isinstance(value, tuple) else value)

    return [{str(key): cell(key, own) for key, own in row.items()} for row in value] or [{"id": None, "start": None}]


def _rows_of_result(value: Any, count_from: int, grid_start: float | None) -> list[Json] | None:
    """Like `lightpaths`, where a result stands for its table."""
    is_result = hasattr(value, "optimum_over")
    return lightpaths(value.rows(count_from=count_from, grid_start=grid_start) if is_result else value)


def _is_numbered(labels: Any) -> bool:
    return type(labels).__name__ == "RangeIndex" and labels.name is None and list(labels) == list(range(len(labels)))


def _zero_on_diagonal(row: Sequence[Any], at: int) -> list[Any]:
    """Beside a blank corner, the first row and column could pass for labels."""
    is_blank = isinstance(row[at], float) and not math.isfinite(row[at])
    return [*row[:at], 0 if is_blank else row[at], *row[at + 1 :]]


def _row_names(labels: Iterable[Any], has_header: bool) -> list[str]:
    return [_HEADER] * has_header + [f"row {_scalar(label)!r}" for label in labels]


class Inputs:
    """The tables of one call. It remembers what their rows are called, for messages."""

    def __init__(self) -> None:
        self.rows: dict[str, list[str]] = {}
        self.nodes: dict[str, Any] = {}
        """A graph's own nodes, by their ids in the text."""

    def _csv(self, label: str, text: str, labels: Iterable[Any], has_header: bool) -> Json:
        self.rows[label] = _row_names(labels, has_header)
        return _text(label, text)

    def table(self, value: Any, label: str, columns: Sequence[str] = ()) -> Json:
        """A path, a data frame, an array, or rows as dicts or tuples. `columns` names the cells of a tuple."""
        if is_path(value):
            return {"path": value}
        if hasattr(value, "to_csv"):
            labels = getattr(value, "columns", None)
            index = not _is_numbered(value.index)
            has_header = not _is_numbered(labels)
            if index or has_header:
                # A word in the corner shows that numbers at the edge are labels.
                is_matrix = index and has_header and labels is not None and not any(isinstance(n, str) for n in labels)
                text = value.to_csv(index=index, header=has_header, index_label="source" if is_matrix else None)
                return self._csv(label, text, value.index, has_header)
            value = value.to_numpy()
        keys = list(value) if isinstance(value, Mapping) else None
        if isinstance(value, Mapping):
            value = [(*key, cell) if isinstance(key, tuple) else (key, cell) for key, cell in value.items()]
        rows = _rows_of(value, label)
        header = _header_for(rows, value, label, columns)
        if header is None and hasattr(value, "shape") and columns and {len(row) for row in rows} == {len(rows)}:
            rows = [_zero_on_diagonal(row, at) for at, row in enumerate(rows)]
        elif header is not None and rows and isinstance(rows[0], Mapping):
            rows = [[row.get(name) for name in header] for row in rows]
        text = _csv(rows if header is None else [header, *rows])
        return self._csv(label, text, keys or range(len(rows)), header is not None)

    def network(self, value: Any, flags: Reading) -> Json:
        """A NetworkX graph, node-link data, or a table of links."""
        if is_graph(value):
            if value.is_directed() and "directed" not in flags:
                advice = "directed=True gives each its own, and directed=False says that sharing is meant"
                shared = f"the graph is directed, but the two directions of a link share one spectrum: {advice}"
                warnings.warn(shared, SlotproofWarning, stacklevel=3)
            self.nodes = {str(_name(node)): node for node in value.nodes}
            nodes = [_attributes(data) | _place(data) | {"id": _name(node)} for node, data in value.nodes(data=True)]
            edges = value.edges(data=True)
            links = [_attributes(data) | {"source": _name(a), "target": _name(b)} for a, b, data in edges]
            value = {"directed": value.is_directed(), "nodes": nodes, "links": links}
        if isinstance(value, Mapping) and all(isinstance(key, str) for key in value):
            return document(value, "the network")
        if isinstance(value, (list, tuple)) and all(isinstance(row, tuple) for row in value):
            self.nodes = {str(_name(node)): node for row in value for node in row[:2]}
        return self.table(value, "the network", ("source", "target", "km"))

    def occupied(self, value: Any, band: int | None, count_from: int, grid_start: float | None) -> Json:
        label = "occupied"
        rows = _rows_of_result(value, count_from, grid_start)
        if rows and any(key in rows[0] for key in _ROUTES):
            return document(rows, label)
        if not isinstance(value, Mapping):
            is_ranges = isinstance(value, (list, tuple)) and all(isinstance(row, tuple) for row in value) and value
            ends = ("link",) if is_ranges and len(value[0]) == 3 else ("source", "target")
            return self.table(value, label, (*ends, "start", "slots") if is_ranges else ())
        by_ends = all(isinstance(key, tuple) and len(key) == 2 for key in value)
        if not by_ends and any(isinstance(key, tuple) for key in value):
            raise InputError(f"{label}: each key must be a link's two nodes, or each a link's id")
        ranges = [(key, *taken) for key, row in value.items() for taken in _ranges(row, f"{label}[{key!r}]", band)]
        header = ["source", "target"] if by_ends else ["link"]
        cells = ([*(key if by_ends else [key]), start + count_from, slots] for key, start, slots in ranges)
        return self._csv(label, _csv([[*header, "start", "slots"], *cells]), (key for key, *_ in ranges), True)

    def reading(self, flags: Reading) -> Json:
        unknown = flags.keys() - Reading.__optional_keys__
        if unknown:
            raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
        if "k" in flags and "paths" in flags:
            raise TypeError("give k or paths, not both")
        routes: Json = {"paths" if name == "k" else name: value for name, value in flags.items() if value is not None}
        for name in routes.keys() & {"slot_table", "candidates"}:
            routes[name] = self.table(routes[name], f"the {name.replace('_', ' ')}")
        count_from = flags.get("count_from") or 0
        if "occupied" in routes:
            routes["occupied"] = self.occupied(
                routes["occupied"], flags.get("band"), count_from, flags.get("grid_start")
            )
        if "live" in routes:
            rows = _rows_of_result(routes["live"], count_from, flags.get("grid_start"))
            if rows is None and not is_path(routes["live"]):
                raise InputError("live: a result, a lightpath table as rows or a data frame, or a path is needed")
            routes["live"] = document(rows or routes["live"], "live")
        hints = {name: routes.pop(name) for name in _HINTS if name in routes}
        hints["columns"] = words(hints.get("columns", ()))
        return {"format": routes.pop("format", None), "hints": hints, "routes": routes, "bands": True, "windows": True}

    def has_header(self, label: str) -> bool:
        return self.rows.get(label, [])[:1] == [_HEADER]


def _rows_of(value: Any, label: str) -> list[Any]:
    plain = value.toarray() if hasattr(value, "toarray") else value
    try:
        rows = list(plain.tolist() if hasattr(plain, "tolist") else plain)
        for row in rows:
            len(row)
    except TypeError:
        raise InputError(f"{label}: a path or a table is needed, not this {type(value).__name__}") from None
    if any(isinstance(row, (str, bytes)) for row in rows):
        raise InputError(f"{label}: each row must be a tuple or a dict, not a string")
    return rows


def _header_for(rows: list[Any], value: Any, label: str, columns: Sequence[str]) -> list[Any] | None:
    """The names of the columns, if the rows are dicts or tuples."""
    if rows and all(isinstance(row, Mapping) for row in rows):
        return list(dict.fromkeys(name for row in rows for name in row))
    if is_square_array(value) or not columns or not all(isinstance(row, tuple) for row in rows):
        return None
    width = max(map(len, rows), default=len(columns))
    if width > len(columns):
        raise InputError(f"{label}: a tuple holds {', '.join(columns)} and no more; dicts can name other columns")
    return list(getattr(rows[0], "_fields", columns[:width]) if rows else columns)


def _place(data: Mapping[Any, Any]) -> Json:
    """Where NetworkX draws a node."""
    place = data.get("pos")
    is_point = hasattr(place, "__len__") and not isinstance(place, str) and len(data["pos"]) == 2
    return {"pos": [_scalar(part) for part in data["pos"]]} if is_point else {}


def _ranges(row: Any, place: str, band: int | None) -> list[tuple[int, int]]:
    """The start and the length of each run of `True`."""
    cells = row.tolist() if hasattr(row, "tolist") else row
    if not isinstance(cells, Sequence) or any(cell not in (0, 1) for cell in cells):
        raise InputError(f"{place}: a row of booleans is needed, in which True is taken")
    if band is not None and len(cells) != band:
        raise InputError(f"{place}: the row has {len(cells)} slots, but the band has {band}")
    ranges = []
    start = 0
    for is_taken, run in groupby(cells, bool):
        slots = sum(1 for _ in run)
        if is_taken:
            ranges.append((start, slots))
        start += slots
    return ranges


def is_square_array(value: object) -> bool:
    shape: Sequence[int] = getattr(value, "shape", ())
    return not hasattr(value, "to_csv") and len(shape) == 2 and shape[0] == shape[1]
