"""Solving and checking."""

from __future__ import annotations

import json
import os
import pathlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from typing import TYPE_CHECKING, Any, Literal, cast, overload

from . import _native
from ._arguments import Formulation, Json, Method, Path, Reading, Rule, Strategy, limits, to_json, warn_of, words
from ._errors import InputError
from ._inputs import Inputs
from ._instances import Instance, InstanceLike, Instances, Item, instance_of, items_of, listed, path_or_instance
from ._keywords import explained
from ._records import proof_of, record_in, records_in
from ._results import Result, ResultLike, given_result, instance_for, record_holding

if TYPE_CHECKING:
    from typing_extensions import Unpack

# No path has this character.
_MARK = "\0"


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
    cost: int | None = None
    """The cost of a valid allocation, if the instance has a band or another objective. The bound applies to it."""
    best_cost: int | None = None
    """If the result is a lightpath table, this is the least cost that is known to be possible."""
    absolute_gap: int | None = None
    """If the result is a lightpath table, this is its cost minus the proved bound."""
    gap: float | None = None
    """The absolute gap as a share, as `compare` defines it."""

    def to_dict(self) -> Json:
        """What `slotproof check --json` prints."""
        left_out = ["sentence"] + ["cost"] * (self.cost is None)
        left_out += ["best_cost", "absolute_gap", "gap"] * (self.best_cost is None)
        return {key: value for key, value in asdict(self).items() if key not in left_out}

    def __str__(self) -> str:
        return self.sentence


def _solving(method: Method, formulation: Formulation, core: bool, proof: bool) -> Json:
    if formulation != "auto" and method != "ilp":
        raise InputError("formulation goes with method='ilp'")
    return {"method": method if formulation == "auto" else f"ilp-{formulation}", "core": core, "proof": proof}


@explained
def solve(
    instance: InstanceLike,
    *,
    method: Method = "auto",
    time_limit: float | None = 10,
    threads: int | None = None,
    seed: int = 0,
    capacity: int | None = None,
    start: ResultLike | None = None,
    core: bool = False,
    proof: bool = False,
    formulation: Formulation = "auto",
    disable: Rule | Strategy | Sequence[Rule | Strategy] = (),
    stats: bool = False,
    record: int | None = None,
    **flags: Unpack[Reading],
) -> Result:
    """Solves an instance, a dict in the instance format, or a file.

    If you ask for a proof, making the proof may take as long again as the time limit.
    """
    given = instance_of(instance if record is None else record_in(instance, record), flags)
    run = limits(time_limit, threads, seed, capacity) | {"disable": words(disable), "stats": stats}
    earlier = None if start is None else given_result(start, "start", flags)
    answer, notes = _native.solve(given._native, to_json([_solving(method, formulation, core, proof), run, earlier]))
    warn_of(notes)
    return Result(given, *answer)


@overload
def solve_many(instances: Instances, *, errors: Literal["raise"] = "raise", **keywords: Any) -> list[Result]: ...
@overload
def solve_many(instances: Instances, *, errors: Literal["warn"], **keywords: Any) -> list[Result | None]: ...
@explained
def solve_many(
    instances: Instances,
    *,
    method: Method = "auto",
    time_limit: float | None = 10,
    threads: int | None = None,
    seed: int = 0,
    capacity: int | None = None,
    core: bool = False,
    proof: bool = False,
    formulation: Formulation = "auto",
    disable: Rule | Strategy | Sequence[Rule | Strategy] = (),
    stats: bool = False,
    errors: Literal["raise", "warn"] = "raise",
    **flags: Any,
) -> list[Result] | list[Result | None]:
    """Solves instances, dicts, files, folders and datasets, one on each core, and keeps their order.

    Neither a bad instance nor Ctrl-C loses what is solved: the `InputError` or the `KeyboardInterrupt` holds the
    finished results in its attribute `results`, with `None` for each bad instance.
    """
    if errors not in ("raise", "warn"):
        raise InputError(f"errors: {errors!r} is neither 'raise' nor 'warn'")
    reading = cast("Reading", flags)
    given = [_instance_or_fault(value, at, reading) for at, value in enumerate(listed(instances))]
    good = [value for value in given if not isinstance(value, InputError)]
    run = limits(time_limit, threads, seed, capacity) | {"disable": words(disable), "stats": stats}
    settings = [_solving(method, formulation, core, proof), run, Inputs().reading(reading)]
    (outcomes, interruption), notes = _native.solve_many(_marked(given, items_of(good, {})), to_json(settings))
    results, faults = _gathered(outcomes, given)
    if interruption is not None:
        interruption.__dict__["results"] = results
        raise interruption
    warn_of(notes + [_native.WARNING + fault for fault in faults if errors == "warn"])
    if faults and errors == "raise":
        more = f" (and {len(faults) - 1} more)" if len(faults) > 1 else ""
        error = InputError(f"{faults[0]}{more}; the error's `results` has those of the other instances")
        error.results = results
        raise error
    return results


def _instance_or_fault(value: InstanceLike, position: int, flags: Reading) -> Instance | Path | InputError:
    try:
        return path_or_instance(value, flags)
    except InputError as error:
        return InputError(f"instance [{position}]: {error}")


def _marked(given: list[Instance | Path | InputError], items: list[Item]) -> list[Item]:
    """A file may hold any number of instances, so each other one is labelled by its position, even a bad one."""
    empty = Instance({"demands": []})._native
    own = iter(items)
    marked: list[Item] = []
    for position, value in enumerate(given):
        item = ("", empty) if isinstance(value, InputError) else next(own)
        marked.append(item if isinstance(item, str) else (f"{_MARK}{position}{_MARK}{item[0]}", item[1]))
    return marked


def _gathered(
    outcomes: list[_native._Outcome], given: list[Instance | Path | InputError]
) -> tuple[list[Result | None], list[str]]:
    results: list[Result | None] = []
    faults = []
    for label, solved, fault in outcomes:
        _, position, name = label.split(_MARK, 2) if label.startswith(_MARK) else ("", "", label)
        own = given[int(position)] if position else None
        if isinstance(own, InputError) or solved is None:
            faults.append(str(own) if isinstance(own, InputError) else (fault or "").replace(label, name, 1))
            results.append(None)
        else:
            results.append(Result(own if isinstance(own, Instance) else Instance(solved[0]), *solved[1], name))
    return results, faults


def _record_with(result: ResultLike | None, instance: InstanceLike) -> Mapping[str, Any] | None:
    """The dataset's record that holds the result which is meant, if one does."""
    if (record := record_holding(result)) is not None:
        return record
    if (
        isinstance(instance, Mapping)
        and "result" in instance
        and (result is None or _is_same(result, instance["result"]))
    ):
        return instance
    return None


def _is_same(result: object, other: object) -> bool:
    return isinstance(result, Mapping) and result == other


def _stored(
    instance: InstanceLike, result: ResultLike | None, record: int | None
) -> tuple[InstanceLike, ResultLike, bytes | None]:
    """The instance and the result that are meant, and the proof that the result brings."""
    instance = instance if record is None else record_in(instance, record)
    holder = _record_with(result, instance)
    if holder is not None:
        return instance, holder["result"], proof_of(holder)
    if result is None:
        raise InputError("result: give the result, or a dataset's record in place of the instance")
    return instance, result, result.proof if isinstance(result, Result) else None


@explained
def read_result(
    instance: InstanceLike, result: ResultLike | None = None, *, record: int | None = None, **flags: Unpack[Reading]
) -> Result:
    """A stored result, or that of a dataset's record, as a `Result`. Nothing is solved again.

    Its allocation and its certificate must pass the checker. Its proof, if it has one, is left to `check`.
    """
    instance, result, proof = _stored(instance, result, record)
    given = instance_for(instance, result, flags)
    (text, _, head), notes = _native.stored(given._native, to_json(given_result(result, "the result", flags)))
    warn_of(notes)
    return Result(given, text, proof, head)


def read_results(dataset: Path | Iterable[Mapping[str, Any]]) -> Iterator[Result]:
    """The result of each record in a dataset's file, or of each of these records. `result.instance` is its instance."""
    records = records_in(dataset) if isinstance(dataset, (str, os.PathLike)) else dataset
    for position, record in enumerate(records):
        try:
            yield read_result(record)
        except InputError as error:
            raise InputError(f"record {record.get('index', position)}: {error}") from None


@explained
def check(
    instance: InstanceLike,
    result: ResultLike | None = None,
    *,
    proof: bytes | Path | None = None,
    no_ilp: bool = False,
    time_limit: float | None = _native.CHECK_TIME_LIMIT,
    threads: int | None = None,
    seed: int = 0,
    record: int | None = None,
    **flags: Unpack[Reading],
) -> Audit:
    """Checks any solver's result. A `Result` and a dataset's record bring their own proof.

    The result may be a lightpath table. `check` then solves the instance, to say how far the table is from the optimum.
    With a table, you may give a network in place of the instance.
    """
    instance, result, own_proof = _stored(instance, result, record)
    if proof is None:
        proof = own_proof
    elif not isinstance(proof, bytes):
        try:
            proof = pathlib.Path(proof).read_bytes()
        except OSError as error:
            raise InputError(f"{error.filename}: cannot read: {error.strerror}") from None
    given = given_result(result, "the result", flags)
    settings = [{"result": given, "no_ilp": no_ilp}, limits(time_limit, threads, seed)]
    (text, sentence), notes = _native.check(instance_for(instance, result, flags)._native, proof, to_json(settings))
    warn_of(notes)
    found = json.loads(text) | {"sentence": sentence}
    return Audit(*(found.get(field.name) for field in fields(Audit)))
