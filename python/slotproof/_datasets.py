"""Datasets: making their records, writing them, and joining shards."""

from __future__ import annotations

import json
import os
import pathlib
import time
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _inputs, _native, _progress
from ._arguments import Json, Mix, Path, Reading, Shard, limits, naming, shard_text, sizes, to_json, warn_of
from ._errors import InputError
from ._inputs import Inputs
from ._keywords import explained
from ._records import records_in

if TYPE_CHECKING:
    from typing_extensions import Unpack

Kind: TypeAlias = Literal["lff-above-optimum", "above-load-bound"]

# A batch of records grows until it takes this long, which keeps the cores busy and the iterator lazy.
_BATCH_SECONDS = 0.25


@explained
def dataset(
    count: int,
    *,
    network: Any = "nsfnet",
    seed: int = 0,
    demands: int | None = None,
    traffic: Mix | None = None,
    weights: Sequence[float] = (),
    rates: Sequence[float] = (),
    widths: tuple[int, int] | None = None,
    fragment: float | None = None,
    only: Kind | Sequence[Kind] = (),
    max_tries: int = 10_000,
    cross_check: bool = False,
    proofs: bool = False,
    time_limit: float = 10,
    threads: int | None = None,
    out: Path | None = None,
    csv: Path | None = None,
    shard: Shard | None = None,
    resume: bool = False,
    force: bool = False,
    **flags: Unpack[Reading],
) -> Iterator[Json]:
    """Returns an iterator over the records of `slotproof dataset`, which are made on all cores as you ask for them.

    With `out`, the call itself writes them all to that file, and the iterator reads them back from there.
    """
    if out is None and (csv is not None or resume or force):
        raise InputError("csv, resume and force go with out")
    inputs = Inputs()
    generating = {
        "network": inputs.network(network, flags),
        "demands": demands,
        "sizes": sizes(traffic, weights, rates, widths),
        "fragment": fragment,
        "reading": inputs.reading(flags),
    }
    labelling = {
        "count": count,
        "generating": generating,
        "only": [only] if isinstance(only, str) else only,
        "max_tries": max_tries,
        "cross_check": cross_check,
        "proofs": proofs,
    }
    run = limits(time_limit, threads, seed)
    part = shard_text(shard) or "0/1"
    with naming(inputs.rows):
        records, notes = _native.records(to_json([labelling, run]))
    warn_of(notes, rows=inputs.rows)
    if out is None:
        return _in_batches(records, _indices(part, count), run)
    writing = {"out": out, "csv": csv, "shard": part, "resume": resume, "force": force}
    warn_of(records.write(to_json([writing, run]))[1])
    return records_in(pathlib.Path(out).absolute())


def _indices(shard: str, count: int) -> range:
    index, _, parts = shard.partition("/")
    if not (index.isdecimal() and parts.isdecimal() and int(parts) >= max(int(index), 1)):
        raise InputError("shard: I/N is needed, with I from 0 to N-1 or from 1 to N")
    return range(int(index) % int(parts), count, int(parts))


def _in_batches(records: _native.Records, indices: range, run: Json) -> Iterator[Json]:
    done = 0
    size = run["threads"] or os.cpu_count() or 1
    seconds = 0.0
    try:
        while done < len(indices):
            began = time.monotonic()
            lines = records.make(list(indices[done : done + size]), to_json(run))
            taken = time.monotonic() - began
            done = done + len(lines)
            size = size * 2 if taken < _BATCH_SECONDS else size
            seconds = seconds + taken
            if seconds > 1:
                _progress.show(seconds, done, len(indices), "")
            yield from map(json.loads, lines)
    finally:
        _progress.finish()


@explained
def merge(shards: Iterable[Path], *, out: Path, csv: Path | None = None, force: bool = False) -> str:
    """Joins the files of a dataset's shards, or the folders of a comparison's, and returns a summary."""
    merging = {"shards": [shards] if _inputs.is_path(shards) else list(shards), "out": out, "csv": csv, "force": force}
    summary, notes = _native.merge(to_json([merging, limits(None, None, 0)]))
    warn_of(notes)
    return summary
