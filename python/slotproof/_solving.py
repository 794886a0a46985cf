"""Solving, checking and drawing."""

from __future__ import annotations

import base64
import json
import os
import pathlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _inputs, _native
from ._arguments import Json, Path, Reading, limits, to_json, warn_of
from ._errors import InputError
from ._instances import Instance, InstanceLike, Instances, instance_of, items_of

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Result:
    """A checked allocation, a proved lower bound, and the evidence for that bound."""

    def __init__(
        self,
        instance: Instance,
        text: str,
        proof: bytes | None,
        head: tuple[str, int | None, int],
        label: str | None = None,
    ) -> None:
        self.instance = instance
        self.status = head[0]
        """One of "optimal" and "feasible"; with a capacity also "infeasible" and "unknown"."""
        self.makespan = head[1]
        """The number of slots that the allocation spans, if there is one."""
        self.lower_bound = head[2]
        self.proof = proof
        """The bytes of the proof file, if one was asked for, needed and found."""
        self._text = text
        self._label = label

    @cached_property
    def _data(self) -> Json:
        return self.to_dict()

    @property
    def allocation(self) -> list[Json] | None:
        """For each demand its `id` and `start`, and its `route` or `links` if it had a choice."""
        return self._data.get("allocation")

    @property
    def certificate(self) -> Json:
        return dict(self._data["certificate"])

    @property
    def optimum_over(self) -> str:
        """Which routes the bound holds for."""
        return str(self._data["optimum_over"])

    @property
    def seconds(self) -> float:
        return float(self._data["seconds"])

    def to_dict(self) -> Json:
        """The result format."""
        data: Json = json.loads(self._text)
        return data

    def to_row(self) -> Json:
        """Its single values, as a row for `pandas.DataFrame`."""
        name, demands, links = self.instance._native.outline()
        values = {key: value for key, value in self._data.items() if key not in ("name", "meta", "allocation")}
        named = {"instance": name or self._label, "demands": demands, "links": links}
        return named | values | {"certificate": self.certificate["kind"]}

    def plot(self, path: Path | None = None, *, width: str | float | None = None, title: str | None = None) -> str:
        """See `slotproof.plot`."""
        return plot(self.instance, self, path, width=width, title=title)

    def _repr_svg_(self) -> str | None:
        return self.plot() if self.allocation else None

    def __repr__(self) -> str:
        return f"<Result {self.status}: makespan {self.makespan}, lower bound {self.lower_bound}>"


ResultLike: TypeAlias = Result | Mapping[str, Any] | Path


@dataclass(frozen=True)
class Audit:
    """What `check` has established by itself."""

    verdict: str
    """One of "optimal", "valid", "infeasible", "no-allocation" and "invalid"."""
    makespan: int | None
    proved_bound: int
    optimum_over: str
    certificate: str
    """Whether the evidence backs the result's bound: "checked", "not-checked" or "undecided"."""
    rests_on: str
    evidence: str
    sentence: str

    def to_dict(self) -> Json:
        """What `slotproof check --json` prints."""
        return {key: value for key, value in asdict(self).items() if key != "sentence"}

    def __str__(self) -> str:
        return self.sentence


def solve(
    instance: InstanceLike,
    *,
    method: str = "auto",
    time_limit: float | None = 10,
    threads: int | None = None,
    seed: int = 0,
    capacity: int | None = None,
    core: bool = False,
    proof: bool = False,
    **flags: Unpack[Reading],
) -> Result:
    """Solves an instance, a dict in the instance format, or a file.

    With `proof`, a bound that its certificate does not back by itself gets a proof, within a second time limit.
    """
    given = instance_of(instance, flags)
    settings = [{"method": method, "core": core, "proof": proof}, limits(time_limit, threads, seed, capacity)]
    answer, notes = _native.solve(given._native, to_json(settings))
    warn_of(notes)
    return Result(given, *answer)


def solve_many(
    instances: Instances,
    *,
    method: str = "auto",
    time_limit: float | None = 10,
    threads: int | None = None,
    seed: int = 0,
    capacity: int | None = None,
    core: bool = False,
    proof: bool = False,
    **flags: Unpack[Reading],
) -> list[Result]:
    """Solves instances, dicts, files, folders and datasets, one on each core, and keeps their order."""
    solving = {"method": method, "core": core, "proof": proof}
    settings = [solving, limits(time_limit, threads, seed, capacity), _inputs.reading(flags)]
    answers, notes = _native.solve_many(items_of(instances), to_json(settings))
    warn_of(notes)
    return [Result(Instance(instance), *answer, label) for label, instance, answer in answers]


def _record_with(result: ResultLike | None, instance: InstanceLike) -> Mapping[str, Any] | None:
    """The dataset's record that holds the result which is meant, if one does."""
    if isinstance(result, Mapping) and "result" in result and "allocation" not in result:
        return result
    if isinstance(instance, Mapping) and "result" in instance and (result is None or result == instance["result"]):
        return instance
    return None


def _proof_of(record: Mapping[str, Any]) -> bytes | None:
    text = record.get("proof")
    try:
        # A data frame holds NaN where a record has no proof.
        return base64.b64decode(text, validate=True) if isinstance(text, str) else None
    except ValueError:
        raise InputError("the record: the proof is not in Base64") from None


def check(
    instance: InstanceLike,
    result: ResultLike | None = None,
    *,
    proof: bytes | Path | None = None,
    no_ilp: bool = False,
    time_limit: float | None = _native.CHECK_TIME_LIMIT,
    **flags: Unpack[Reading],
) -> Audit:
    """Checks any solver's result. A `Result` and a dataset's record bring their own proof; `no_ilp` runs no solver."""
    record = _record_with(result, instance)
    if record is not None:
        result = record["result"]
        proof = _proof_of(record) if proof is None else proof
    if result is None:
        raise InputError("result: give the result to check, or a dataset's record in place of the instance")
    if proof is None:
        proof = result.proof if isinstance(result, Result) else None
    elif not isinstance(proof, bytes):
        try:
            proof = pathlib.Path(proof).read_bytes()
        except OSError as error:
            raise InputError(f"{error.filename}: cannot read: {error.strerror}") from None
    settings = [{"result": _inputs.document(result, "the result"), "no_ilp": no_ilp}, limits(time_limit, None, 0)]
    text, sentence = _native.check(instance_of(instance, flags)._native, proof, to_json(settings))
    found = json.loads(text) | {"sentence": sentence}
    return Audit(*(found[field.name] for field in fields(Audit)))


def plot(
    instance: InstanceLike,
    result: ResultLike,
    path: Path | None = None,
    *,
    width: str | float | None = None,
    title: str | None = None,
) -> str:
    """Draws any solver's result as SVG, and saves it if there is a path: as PDF or PNG if that ends so.

    `width` is such as "3.5in" or "88mm", or a number of pixels. An empty `title` leaves out the caption too.
    """
    drawing = {"width": None if width is None else str(width), "title": title}
    settings = to_json([_inputs.document(result, "the result"), drawing])
    return _native.plot(instance_of(instance, {})._native, None if path is None else os.fspath(path), settings)
