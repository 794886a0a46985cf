"""Instances: reading, routing and generating them."""

from __future__ import annotations

import json
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias, cast

from . import _inputs, _native
from ._arguments import Format, Json, Layout, Mix, Path, Reading, naming, sizes, to_json, warn_of, words
from ._errors import InputError
from ._inputs import Inputs
from ._keywords import explained
from ._records import record_in

if TYPE_CHECKING:
    from typing_extensions import Unpack


_FLAGS_OF_ROUTED_INSTANCES = ("guard_slots", "band", "objective", "value", "occupied", "live")


class Instance:
    """A valid instance. `Instance(data)` makes one from a dict in the instance format."""

    def __init__(self, data: Mapping[str, Any] | _native.Instance, notes: Sequence[str] = ()) -> None:
        self._native = data if isinstance(data, _native.Instance) else _native.Instance(to_json(data, "the instance"))
        self.notes = list(notes)
        """Notes that say how the instance's files were read."""
        self._graph_nodes: dict[str, Any] = {}

    @property
    def name(self) -> str | None:
        return self._native.outline()[0]

    @cached_property
    def network(self) -> Json | None:
        """Its whole network as `directed`, `nodes` and `links`, if that is known."""
        network: Json | None = json.loads(self._native.network())
        return network

    @cached_property
    def links(self) -> list[str]:
        """The ids of the links, as `to_array` orders its rows. The network's links come first, in their own order."""
        listed = [link["id"] for link in self.network["links"]] if self.network else []
        return list(dict.fromkeys(listed + self._native.links()))

    @cached_property
    def _own_nodes(self) -> dict[str, Any]:
        """The graph's own node for each name in the instance."""
        ids = {node["id"]: node.get("file_id", node["id"]) for node in (self.network or {}).get("nodes", ())}
        return {name: self._graph_nodes[id_] for name, id_ in ids.items() if id_ in self._graph_nodes}

    def changed(self, add: Iterable[Mapping[str, Any]] = (), remove: Iterable[str | int] = ()) -> Instance:
        """The instance without the demands whose ids are in `remove`, and with those in `add` after the others.

        Each new demand is a dict in the instance format, with an `id`. This is far quicker than making a new instance.
        """
        added: Json = {"version": 4, "demands": list(add)}
        if any("id" not in demand for demand in added["demands"]):
            raise InputError("add: each demand needs an id")
        if self.network and any("links" not in demand and "routes" not in demand for demand in added["demands"]):
            added["network"] = {key: self.network[key] for key in ("directed", "links")}
        removed = [remove] if isinstance(remove, str) else [str(id_) for id_ in remove]
        changed = Instance(self._native.changed(to_json(added, "add"), removed), self.notes)
        changed._graph_nodes = self._graph_nodes
        return changed

    def to_dict(self) -> Json:
        """Returns the instance as a dict in the format of an instance file."""
        data: Json = json.loads(self._native.json())
        return data

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._native.json() == other._native.json()

    def __reduce__(self) -> tuple[Any, ...]:
        return _on_network, (self.to_dict(), self.network), {"notes": self.notes, "_graph_nodes": self._graph_nodes}

    def __repr__(self) -> str:
        name, demands, links = self._native.outline()
        return f"<Instance{f' {name!r}' if name else ''}: {demands} demands on {links} links>"


InstanceLike: TypeAlias = Instance | Mapping[str, Any] | Path
Instances: TypeAlias = InstanceLike | Iterable[InstanceLike]
Item: TypeAlias = str | tuple[str, _native.Instance]


def _on_network(data: Mapping[str, Any], network: object) -> Instance:
    map_text = to_json(network, "the network") if isinstance(network, Mapping) else None
    return Instance(_native.Instance(to_json(data, "the instance"), map_text))


def made(instance: _native.Instance, notes: list[str], inputs: Inputs) -> Instance:
    warn_of(notes, stacklevel=4, rows=inputs.rows)
    new = Instance(instance, notes)
    new._graph_nodes = inputs.nodes
    return new


def instance_of(value: InstanceLike, flags: Reading) -> Instance:
    """The instance itself, or that of a dict, a dataset's record or a file."""
    value = _out_of_record(value)
    if flags or isinstance(value, (str, os.PathLike)):
        return read(value, **flags)
    return value if isinstance(value, Instance) else Instance(value)


def _out_of_record(value: InstanceLike) -> InstanceLike:
    if isinstance(value, Mapping) and "demands" not in value and "instance" in value:
        return _on_network(value["instance"], value.get("network"))
    return value


def listed(values: Instances) -> list[InstanceLike]:
    given: Any = [values] if isinstance(values, (Instance, Mapping, str, os.PathLike)) else values
    return list(given)


def path_or_instance(value: InstanceLike, flags: Reading) -> str | Instance:
    """One of several. An instance has its routes already, so it takes only the flags for its band and its objective."""
    own = cast("Reading", {name: flag for name, flag in flags.items() if name in _FLAGS_OF_ROUTED_INSTANCES})
    return os.fspath(value) if isinstance(value, (str, os.PathLike)) else instance_of(value, own)


def items_of(values: Instances, flags: Reading) -> list[Item]:
    """Paths, and instances under labels that differ."""
    found = [path_or_instance(value, flags) for value in listed(values)]
    names = Counter(item.name for item in found if isinstance(item, Instance))

    def label(index: int, name: str | None) -> str:
        return name if name and names[name] == 1 else f"{name or 'instance'} [{index}]"

    return [
        (label(at, item.name), item._native) if isinstance(item, Instance) else item for at, item in enumerate(found)
    ]


@explained
def read(source: InstanceLike, *, record: int | None = None, **flags: Unpack[Reading]) -> Instance:
    """Reads an instance, a dataset's record, or any network file that holds its own demands."""
    source = _out_of_record(source if record is None else record_in(source, record))
    inputs = Inputs()
    with naming(inputs.rows):
        native, notes = _native.read(to_json([_inputs.document(source, "the instance"), inputs.reading(flags)]))
    if isinstance(source, Instance) and source.network:
        native = _native.Instance(native.json(), to_json(source.network))
        inputs.nodes = source._graph_nodes
    return made(native, notes, inputs)


@explained
def read_many(sources: Instances, **flags: Unpack[Reading]) -> list[Instance]:
    """Reads each instance in files, folders and datasets."""
    instances, notes = _native.read_many(items_of(sources, flags), to_json(Inputs().reading(flags)))
    warn_of(notes)
    return [Instance(instance) for instance in instances]


@explained
def route(
    network: Any,
    traffic: Any = None,
    *,
    seed: int = 0,
    weights: Sequence[float] = (),
    rates: Sequence[float] = (),
    widths: tuple[int, int] | None = None,
    demands_format: Format | None = None,
    demands_layout: Layout | None = None,
    demands_columns: Sequence[str] = (),
    **flags: Unpack[Reading],
) -> Instance:
    """Makes an instance of a network and its traffic.

    `network` is a NetworkX graph, a file, "nsfnet", "ring:N" or "line:N". `traffic` is tuples of source,
    target and Gb/s, a data frame, a matrix or a file; or "uniform", "low" or "high" for a random demand
    between each pair. Without it, the network file's own demands are used.
    """
    inputs = Inputs()
    label = "the traffic"
    mix = traffic if isinstance(traffic, str) and traffic in ("uniform", "low", "high") else None
    given = None if traffic is None or mix else inputs.table(traffic, label, ("source", "target", "gbps"))
    if _inputs.is_square_array(traffic) and not demands_columns:
        demands_format = demands_format or "matrix"
        demands_layout = demands_layout or ("matrix" if demands_format == "matrix" else None)
    elif inputs.has_header(label) and _inputs.is_graph(network) and not hasattr(traffic, "to_csv"):
        flags.setdefault("node_key", "id")
    demands = {
        "demands": given,
        "demands_format": demands_format,
        "demands_hints": {"layout": demands_layout, "columns": words(demands_columns)},
        "sizes": sizes(mix, weights, rates, widths),
        "seed": seed,
    }
    settings = to_json([inputs.network(network, flags), demands, inputs.reading(flags)])
    with naming(inputs.rows):
        routed = _native.route(settings)
    return made(*routed, inputs)


@explained
def generate(
    network: Any = "nsfnet",
    *,
    seed: int = 0,
    demands: int | None = None,
    traffic: Mix | None = None,
    weights: Sequence[float] = (),
    rates: Sequence[float] = (),
    widths: tuple[int, int] | None = None,
    fragment: float | None = None,
    **flags: Unpack[Reading],
) -> Instance:
    """Makes the random instance that `slotproof generate` makes from the same seed and flags."""
    inputs = Inputs()
    generating = {
        "network": inputs.network(network, flags),
        "demands": demands,
        "sizes": sizes(traffic, weights, rates, widths),
        "fragment": fragment,
        "reading": inputs.reading(flags),
    }
    with naming(inputs.rows):
        generated = _native.generate(to_json([generating, {"seed": seed}]))
    return made(*generated, inputs)
