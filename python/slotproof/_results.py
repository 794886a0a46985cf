"""Results, and their forms as rows, arrays and pictures."""

from __future__ import annotations

import importlib
import json
import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, Literal, TypeAlias

from . import _inputs, _native
from ._arguments import Json, Path, Reading, naming, to_json, warn_of
from ._errors import InputError
from ._inputs import Inputs
from ._instances import Instance, InstanceLike, instance_of, made
from ._keywords import explained

View: TypeAlias = Literal["spectrum", "network"]

_FREE = -1
_OCCUPIED = -2
_MAX_CELLS = 500_000_000


class Picture(str):
    """A picture as SVG. It is a string, which a notebook shows as the picture."""

    __slots__ = ()

    def _repr_svg_(self) -> str:
        return str(self)


class Result:
    """A checked allocation, a proved lower bound, and the evidence for that bound."""

    def __init__(
        self,
        instance: Instance,
        text: str,
        proof: bytes | None,
        head: tuple[str, int | None, int] | tuple[str, int | None, int, int | None],
        label: str | None = None,
    ) -> None:
        self.instance = instance
        self.status = head[0]
        """One of "optimal" and "feasible"; with a capacity or a band also "infeasible" and "unknown"."""
        self.makespan = head[1]
        """The number of slots that the allocation spans, if there is one."""
        self.lower_bound = head[2]
        """The proved bound: no allocation costs less than this."""
        self.proof = proof
        """The bytes of the proof file, if one was asked for, needed and found."""
        self._text = text
        self._label = label
        if len(head) == 4:
            self.__dict__["cost"] = head[3]

    @cached_property
    def _data(self) -> Json:
        return self.to_dict()

    @cached_property
    def cost(self) -> int | None:
        """The value of the instance's objective, which by default is the makespan."""
        cost: int | None = self._data.get("cost", self.makespan)
        return cost

    @property
    def blocked(self) -> list[str | int]:
        """The ids of the demands that are left out."""
        return list(self._data.get("blocked", ()))

    @property
    def moved(self) -> list[str | int]:
        """Under the objective "moves", the ids of the live demands that change their route or their slots."""
        return list(self._data.get("moved") or ())

    @property
    def allocation(self) -> list[Json] | None:
        """For each demand that is served its `id` and `start`, and its `route`, `links` or `mode` if it had that choice."""
        return self._data.get("allocation")

    @property
    def certificate(self) -> Json:
        return dict(self._data["certificate"])

    @property
    def stats(self) -> list[Json] | None:
        """What each strategy has done, if the instance was solved with `stats=True`."""
        return self._data.get("stats")

    @property
    def optimum_over(self) -> str:
        """Which routes the bound holds for."""
        return str(self._data["optimum_over"])

    @property
    def seconds(self) -> float:
        return float(self._data["seconds"])

    def to_dict(self) -> Json:
        """Returns the result as a dict in the format of a result file."""
        data: Json = json.loads(self._text)
        return data

    def to_row(self) -> Json:
        """Returns the result's figures without its allocation, as a row for `pandas.DataFrame`."""
        name, demands, links = self.instance._native.outline()
        values = {key: value for key, value in self._data.items() if key not in ("name", "meta", "allocation")}
        named = {"instance": name or self._label, "demands": demands, "links": links}
        counts = {key: len(values[key] or ()) for key in ("blocked", "moved") if key in values}
        return named | values | counts | {"certificate": self.certificate["kind"]}

    @explained
    def rows(self, *, count_from: int = 0, grid_start: float | None = None) -> list[Json]:
        """The lightpath table, with a dict for each demand, in order. What is not known is `None`.

        `path` and `links` are lists, and nodes are the graph's own. Beside the table's columns, `nodes` is the path again,
        and `blocked` says whether the status is "blocked".
        """
        if self.allocation is None:
            raise InputError(f"the result is {self.status}, so it has no allocation")
        given = given_result(self, "the result", {"count_from": count_from, "grid_start": grid_start})
        rows: list[Json] = json.loads(_native.rows(self.instance._native, to_json(given)))
        own = self.instance._own_nodes
        for row in rows:
            for end in ("source", "target"):
                row[end] = None if row[end] is None else own.get(str(row[end]), row[end])
            row["path"] = row["path"] and [own.get(node, node) for node in row["path"]]
            row |= {"nodes": row["path"] and list(row["path"]), "blocked": row["status"] == "blocked"}
        return rows

    def to_array(self) -> Any:
        """A NumPy array of `instance.links` by slots: the demand's position, -1 where free, -2 where occupied.

        It spans the band, or without one all that is in use or occupied.
        """
        numpy = importlib.import_module("numpy")
        rows = self.rows()
        data = self.instance.to_dict()
        occupied = data.get("occupied", ())
        numbers = {link: at for at, link in enumerate(self.instance.links)}
        span = data.get("band") or max([self.makespan or 0, *(taken["start"] + taken["slots"] for taken in occupied)])
        if span * len(numbers) > _MAX_CELLS:
            raise InputError(f"{len(numbers)} links of {span} slots exceed the limit of {_MAX_CELLS} cells; use rows()")
        array = numpy.full((len(numbers), span), _FREE)
        for taken in occupied:
            array[numbers[str(taken["link"])], taken["start"] : taken["start"] + taken["slots"]] = _OCCUPIED
        for position, row in enumerate(rows):
            for link in row["links"] or ():
                array[numbers[link], row["start"] : row["start"] + row["slots"]] = position
        return array

    def to_labels(self) -> dict[str, Any]:
        """NumPy arrays with an entry for each demand: `start`, `slots`, `route` and `blocked`.

        `route` counts a demand's listed routes from 0. It is 0 for a fixed demand, and -1 for a free one, whose links are
        in `rows()`. A blocked demand has -1 for each number.
        """
        numpy = importlib.import_module("numpy")
        rows = self.rows()
        routes = {
            str(entry["id"]): entry.get("route", -1 if "links" in entry else 0) for entry in self.allocation or ()
        }
        numbers = {key: [-1 if row["blocked"] else row[key] for row in rows] for key in ("start", "slots")}
        numbers["route"] = [routes.get(str(row["id"]), -1) for row in rows]
        labels = {key: numpy.array(values, dtype=numpy.int64) for key, values in numbers.items()}
        return labels | {"blocked": numpy.array([row["blocked"] for row in rows], dtype=bool)}

    @explained
    def plot(
        self,
        path: Path | None = None,
        *,
        view: View = "spectrum",
        demand: str | int | None = None,
        width: str | float | None = None,
        title: str | None = None,
        force: bool = False,
    ) -> Picture:
        """Draws the result, as `slotproof.plot` does."""
        return plot(self.instance, self, path, view=view, demand=demand, width=width, title=title, force=force)

    def _repr_svg_(self) -> str | None:
        return str(self.plot()) if self.allocation else None

    def __repr__(self) -> str:
        is_sum = self._data.get("objective", "makespan") != "makespan"
        amount = f"cost {self.cost}" if is_sum else f"makespan {self.makespan}"
        return f"<Result {self.status}: {amount}, lower bound {self.lower_bound}>"


ResultLike: TypeAlias = Result | Mapping[str, Any] | Path | Iterable[Mapping[str, Any]]
"""The last is a lightpath table, as rows or as a data frame."""


def record_holding(result: object) -> Mapping[str, Any] | None:
    """What was given as a result, if it is a dataset's record that holds one."""
    return result if isinstance(result, Mapping) and "result" in result and "allocation" not in result else None


def given_result(result: ResultLike, label: str, flags: Mapping[str, Any]) -> list[Json]:
    """The result as the library takes it, and how the slots of a table are numbered."""
    hints = {name: flags.get(name) for name in ("count_from", "grid_start")}
    if isinstance(result, Result):
        return [{"text": [label, result._text]}, hints]
    record = record_holding(result)
    return [
        _inputs.document(_inputs.lightpaths(result) or result if record is None else record["result"], label),
        hints,
    ]


def instance_for(instance: Any, result: ResultLike, flags: Reading) -> Instance:
    """The instance that `result` is for. A network gets the rows of a lightpath table as its demands."""
    if isinstance(instance, Instance) or (isinstance(instance, Mapping) and "nodes" not in instance):
        return instance_of(instance, flags)
    inputs = Inputs()
    settings = [inputs.network(instance, flags), given_result(result, "the result", flags)[0], inputs.reading(flags)]
    with naming(inputs.rows):
        return made(*_native.read_for(to_json(settings)), inputs)


@explained
def plot(
    instance: InstanceLike,
    result: ResultLike,
    path: Path | None = None,
    *,
    view: View = "spectrum",
    network: Any = None,
    demand: str | int | None = None,
    width: str | float | None = None,
    title: str | None = None,
    force: bool = False,
) -> Picture:
    """Draws any solver's result as SVG, and saves the picture if you give a path.

    A path that ends in .pdf or .png gets that format. An instance from `route` or `generate` knows its network. For any
    other instance, `network` gives the nodes' coordinates.
    """
    given = instance_for(instance, result, {})
    whole = None
    if network is not None:
        inputs = Inputs()
        directed = bool(given.network and given.network["directed"])
        settings = [inputs.network(network, {"directed": directed}), inputs.reading({"directed": directed})]
        whole = json.loads(_native.network(to_json(settings)))
    drawing = {
        "view": view,
        "demand": None if demand is None else str(demand),
        "width": None if width is None else str(width),
        "title": title,
        "force": force,
    }
    file = None if path is None else os.fspath(path)
    svg, notes = _native.plot(given._native, file, to_json([given_result(result, "the result", {}), drawing, whole]))
    warn_of(notes)
    return Picture(svg)
