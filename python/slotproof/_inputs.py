"""Writes graphs, data frames, arrays and tuples as the texts that the library's readers take.

Those libraries are known by what their objects can do, so none of them is imported.
"""

import csv
import io
import math
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from ._arguments import Json, Reading, to_json
from ._errors import InputError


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


def _is_numbered(labels: Any) -> bool:
    return type(labels).__name__ == "RangeIndex" and labels.name is None and list(labels) == list(range(len(labels)))


def _zero_on_diagonal(row: Sequence[Any], at: int) -> list[Any]:
    """Beside a blank corner, the first row and column could pass for labels."""
    is_blank = isinstance(row[at], float) and not math.isfinite(row[at])
    return [*row[:at], 0 if is_blank else row[at], *row[at + 1 :]]


def table(value: Any, label: str, columns: Sequence[str] = ()) -> Json:
    """A path, a data frame, an array, or rows as dicts or tuples. `columns` names the cells of a tuple."""
    if is_path(value):
        return {"path": value}
    if hasattr(value, "to_csv"):
        labels = getattr(value, "columns", None)
        index, header = not _is_numbered(value.index), not _is_numbered(labels)
        if index or header:
            # A word in the corner shows that numbers at the edge are labels.
            is_matrix = index and header and labels is not None and not any(isinstance(name, str) for name in labels)
            return _text(label, value.to_csv(index=index, header=header, index_label="source" if is_matrix else None))
        value = value.to_numpy()
    if isinstance(value, Mapping):
        value = [(*key, cell) if isinstance(key, tuple) else (key, cell) for key, cell in value.items()]
    try:
        rows = list(
            value.toarray().tolist() if hasattr(value, "toarray") else getattr(value, "tolist", lambda: value)()
        )
        widths = {len(row) for row in rows}
    except TypeError:
        raise InputError(f"{label}: a path or a table is needed, not this {type(value).__name__}") from None
    if any(isinstance(row, (str, bytes)) for row in rows):
        raise InputError(f"{label}: each row must be a tuple or a dict, not a string")
    if rows and all(isinstance(row, Mapping) for row in rows):
        names = list(dict.fromkeys(name for row in rows for name in row))
        rows = [names, *([row.get(name) for name in names] for row in rows)]
    elif hasattr(value, "shape") and widths == {len(rows)}:
        return _text(label, _csv(_zero_on_diagonal(row, at) for at, row in enumerate(rows)))
    elif columns and all(isinstance(row, tuple) for row in rows):
        if max(widths, default=0) > len(columns):
            raise InputError(f"{label}: a tuple holds {', '.join(columns)} and no more; dicts can name other columns")
        rows = [getattr(rows[0], "_fields", columns[: max(widths)]) if rows else columns, *rows]
    else:
        return _text(label, _csv(rows))
    return _text(f"{label} (with a header as line 1)", _csv(rows))


def is_square_array(value: object) -> bool:
    shape: Sequence[int] = getattr(value, "shape", ())
    return not hasattr(value, "to_csv") and len(shape) == 2 and shape[0] == shape[1]


def network(value: Any) -> Json:
    """A NetworkX graph, node-link data, or a table of links."""
    if is_graph(value):
        nodes = [_attributes(data) | {"id": _name(node)} for node, data in value.nodes(data=True)]
        links = [_attributes(data) | {"source": _name(a), "target": _name(b)} for a, b, data in value.edges(data=True)]
        value = {"directed": value.is_directed(), "nodes": nodes, "links": links}
    if isinstance(value, Mapping) and all(isinstance(key, str) for key in value):
        return document(value, "the network")
    return table(value, "the network", ("source", "target", "km"))


def reading(flags: Reading) -> Json:
    unknown = flags.keys() - Reading.__optional_keys__
    if unknown:
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    if "k" in flags and "paths" in flags:
        raise TypeError("give k or paths, not both")
    routes = {"paths" if name == "k" else name: value for name, value in flags.items() if value is not None}
    for name in routes.keys() & {"slot_table", "candidates"}:
        routes[name] = table(routes[name], f"the {name.replace('_', ' ')}")
    return {"format": routes.pop("format", None), "routes": routes}
