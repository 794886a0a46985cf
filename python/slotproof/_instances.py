"""Instances: reading, routing and generating them, and datasets of them."""

from __future__ import annotations

import json
import os
import time
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _inputs, _native
from ._arguments import Json, Path, Reading, limits, sizes, to_json, warn_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

# A batch of records grows until it takes this long, which keeps the cores busy and the iterator lazy.
_BATCH_SECONDS = 0.25


class Instance:
    """A valid instance. `Instance(data)` makes one from a dict in the instance format."""

    def __init__(self, data: Mapping[str, Any] | _native.Instance, notes: Sequence[str] = ()) -> None:
        self._native = data if isinstance(data, _native.Instance) else _native.Instance(to_json(data, "the instance"))
        self.notes = list(notes)
        """How its files were read."""

    @property
    def name(self) -> str | None:
        return self._native.outline()[0]

    def to_dict(self) -> Json:
        """The instance format."""
        data: Json = json.loads(self._native.json())
        return data

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Instance) and self._native.json() == other._native.json()

    def __reduce__(self) -> tuple[type[Instance], tuple[Json, list[str]]]:
        return Instance, (self.to_dict(), self.notes)

    def __repr__(self) -> str:
        name, demands, links = self._native.outline()
        return f"<Instance{f' {name!r}' if name else ''}: {demands} demands on {links} links>"


InstanceLike: TypeAlias = Instance | Mapping[str, Any] | Path
Instances: TypeAlias = InstanceLike | Iterable[InstanceLike]


def _made(instance: _native.Instance, notes: list[str]) -> Instance:
    warn_of(notes, stacklevel=4)
    return Instance(instance, notes)


def instance_of(value: InstanceLike, flags: Reading) -> Instance:
    """The instance itself, or that of a dict, a dataset's record or a file."""
    if isinstance(value, Mapping) and "demands" not in value:
        value = value.get("instance", value)
    if flags or isinstance(value, (str, os.PathLike)):
        return read(value, **flags)
    return value if isinstance(value, Instance) else Instance(value)


def items_of(values: Instances) -> list[str | tuple[str, _native.Instance]]:
    """Paths, and instances under labels that differ."""
    single = isinstance(values, (Instance, Mapping, str, os.PathLike))
    given: Any = [values] if single else values
    found = [os.fspath(value) if _inputs.is_path(value) else instance_of(value, {}) for value in given]
    names = Counter(item.name for item in found if isinstance(item, Instance))

    def label(index: int, name: str | None) -> str:
        return name if name and names[name] == 1 else f"{name or 'instance'} [{index}]"

    return [
        (label(at, item.name), item._native) if isinstance(item, Instance) else item for at, item in enumerate(found)
    ]


def read(source: InstanceLike, **flags: Unpack[Reading]) -> Instance:
    """Reads an instance, or any network file that holds its own demands."""
    return _made(*_native.read(to_json([_inputs.document(source, "the instance"), _inputs.reading(flags)])))


def read_many(sources: Instances, **flags: Unpack[Reading]) -> list[Instance]:
    """Reads each instance in files, folders and datasets."""
    instances, notes = _native.read_many(items_of(sources), to_json(_inputs.reading(flags)))
    warn_of(notes)
    return [Instance(instance) for instance in instances]


def route(
    network: Any,
    traffic: Any = None,
    *,
    seed: int = 0,
    weights: Sequence[float] = (),
    rates: Sequence[float] = (),
    widths: tuple[int, int] | None = None,
    demands_format: str | None = None,
    **flags: Unpack[Reading],
) -> Instance:
    """Makes an instance of a network and its traffic.

    `network` is a NetworkX graph, a file, "nsfnet", "ring:N" or "line:N". `traffic` is tuples of source,
    target and Gb/s, a data frame, a matrix or a file; or "uniform", "low" or "high" for a random demand
    between each pair. Without it, the network file's own demands are used.
    """
    mix = traffic if isinstance(traffic, str) and traffic in ("uniform", "low", "high") else None
    given = None if traffic is None or mix else _inputs.table(traffic, "the traffic", ("source", "target", "gbps"))
    if _inputs.is_square_array(traffic):
        demands_format = demands_format or "matrix"
    elif given and "text" in given and _inputs.is_graph(network) and given["text"][0] != "the traffic":
        flags.setdefault("node_key", "id")
    demands = {"demands": given, "demands_format": demands_format, "sizes": sizes(mix, weights, rates, widths)}
    return _made(*_native.route(to_json([_inputs.network(network), demands | {"seed": seed}, _inputs.reading(flags)])))


def _generating(network: Any, demands: int | None, their_sizes: Json, flags: Reading) -> Json:
    source = _inputs.network(network)
    return {"network": source, "demands": demands, "sizes": their_sizes, "reading": _inputs.reading(flags)}


def generate(
    network: Any = "nsfnet",
    *,
    seed: int = 0,
    demands: int | None = None,
    traffic: Literal["uniform", "low", "high"] | None = None,
    weights: Sequence[float] = (),
    rates: Sequence[float] = (),
    widths: tuple[int, int] | None = None,
    **flags: Unpack[Reading],
) -> Instance:
    """Makes the random instance that `slotproof generate` makes from the same seed and flags."""
    generating = _generating(network, demands, sizes(traffic, weights, rates, widths), flags)
    return _made(*_native.generate(to_json([generating, {"seed": seed}])))


def dataset(
    count: int,
    *,
    network: Any = "nsfnet",
    seed: int = 0,
    demands: int | None = None,
    traffic: Literal["uniform", "low", "high"] | None = None,
    weights: Sequence[float] = (),
    rates: Sequence[float] = (),
    widths: tuple[int, int] | None = None,
    only: str | Sequence[str] = (),
    max_tries: int = 10_000,
    cross_check: bool = False,
    proofs: bool = False,
    time_limit: float = 10,
    threads: int | None = None,
    **flags: Unpack[Reading],
) -> Iterator[Json]:
    """The records of `slotproof dataset`, made on all cores as they are asked for."""
    labelling = {
        "count": count,
        "generating": _generating(network, demands, sizes(traffic, weights, rates, widths), flags),
        "only": [only] if isinstance(only, str) else only,
        "max_tries": max_tries,
        "cross_check": cross_check,
        "proofs": proofs,
    }
    run = limits(time_limit, threads, seed)
    records, notes = _native.records(to_json([labelling, run]))
    warn_of(notes)

    def batches() -> Iterator[Json]:
        start, size = 0, threads or os.cpu_count() or 1
        while start < count:
            began, end = time.monotonic(), min(count, start + size)
            lines = records.make(start, end, to_json(run))
            start, size = end, size * 2 if time.monotonic() - began < _BATCH_SECONDS else size
            yield from map(json.loads, lines)

    return batches()
