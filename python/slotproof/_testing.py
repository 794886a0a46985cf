"""Testing and comparing solvers."""

from __future__ import annotations

import json
import operator
import time
import traceback
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from . import _native
from ._arguments import Formulation, Json, Objective, Path, Reading, Shard, limits, shard_text, to_json, warn_of
from ._errors import InputError, SlotproofWarning
from ._inputs import Inputs, lightpaths
from ._instances import Instance, Instances, items_of
from ._keywords import explained
from ._results import Result

if TYPE_CHECKING:
    from typing_extensions import Unpack

Solver: TypeAlias = Callable[[Json], Any] | str
"""A function from an instance dict to a result dict or a lightpath table, or a command with {} for the instance file."""


def _name_of(solver: object) -> str:
    return str(getattr(solver, "__name__", type(solver).__name__))


def _adapted(solver: Solver) -> str | tuple[str, Callable[[str], tuple[bool, str, float]]]:
    if isinstance(solver, str):
        return solver
    if not callable(solver):
        raise InputError(f"the solver must be a function or a command, not this {type(solver).__name__}")

    def run(instance_text: str) -> tuple[bool, str, float]:
        instance = json.loads(instance_text)
        began = time.perf_counter()
        try:
            answer = solver(instance)
        except (Exception, SystemExit) as error:  # noqa: BLE001 - each fault of the solver is a finding
            own_frames = error.__traceback__.tb_next if error.__traceback__ else None
            trace = "".join(traceback.format_exception(type(error), error, own_frames)).rstrip()
            return False, f"the solver raised an exception:\n{_encodable(trace)}", time.perf_counter() - began
        seconds = time.perf_counter() - began
        try:
            return (
                True,
                _encodable(answer) if isinstance(answer, str) else to_json(lightpaths(answer) or answer, "the answer"),
                seconds,
            )
        except InputError as error:
            return True, json.dumps(str(error)), seconds

    return _name_of(solver), run


def _parsed(answer: str | None) -> Any:
    """A table that is text stays text."""
    return json.loads(answer) if answer and answer.startswith(("{", "[")) else answer


def _encodable(text: str) -> str:
    return text.encode(errors="replace").decode()


@dataclass(frozen=True)
class Verification:
    """The findings of `verify`. It is true if each instance was read and decided, and no answer is wrong."""

    passed: bool
    summary: dict[str, int]
    """How many instances have each verdict."""
    mean_gap: float | None
    instances: list[Json] = field(repr=False)
    """For each instance its `name`, `verdict` and `reason`, and the bounds."""
    mean_absolute_gap: float | None = None
    sent: Json = field(default_factory=dict)
    """How many of the instances have each objective, and each thing that a solver can get wrong."""

    def to_dict(self) -> Json:
        """What `slotproof verify --json` prints."""
        return {key: value for key, value in asdict(self).items() if key != "passed"}

    def __bool__(self) -> bool:
        return self.passed


@dataclass(frozen=True)
class Finding:
    """A fault that `hunt` has found, on an instance so small that the fault disappears if anything is removed."""

    verdict: str
    reason: str
    instance: Instance
    shrunk_from: int
    """The number of demands before shrinking."""
    answer: Any
    """The solver's result or lightpath table on the instance, if it gave one."""
    right_answer: Result


@dataclass(frozen=True, repr=False)
class Comparison:
    """The outcome of `compare`. It prints as its summary table."""

    _data: Json
    _table: str

    @property
    def rows(self) -> list[Json]:
        """One row for each instance and method, ready for `pandas.DataFrame`."""
        return list(self._data["rows"])

    @property
    def summary(self) -> list[Json]:
        """One row for each method."""
        return list(self._data["summary"])

    def to_dict(self) -> Json:
        """The content of `results.json`."""
        return dict(self._data)

    def __repr__(self) -> str:
        return self._table


@explained
def verify(
    solver: Solver | None = None,
    instances: Instances | None = None,
    *,
    bands: bool = False,
    windows: bool = False,
    formulation: Formulation = "auto",
    time_limit: float | None = 10,
    threads: int | None = None,
    seed: int = 0,
    **flags: Unpack[Reading],
) -> Verification:
    """Judges a solver on instances. Without a solver, it sets `rsap` against the ILP.

    Without instances it takes the built-in fixtures, of which `routing` and `objective` pick some.
    """
    settings = [
        {"formulation": formulation, "bands": bands, "windows": windows},
        limits(time_limit, threads, seed),
        Inputs().reading(flags),
    ]
    items = None if instances is None else items_of(instances, flags)
    (text, passed), notes = _native.verify(None if solver is None else _adapted(solver), items, to_json(settings))
    warn_of(notes)
    return Verification(passed, **json.loads(text))


@explained
def hunt(
    solver: Solver | None = None,
    *,
    count: int = 500,
    suboptimal: bool = False,
    routing: Literal["shortest", "balanced", "choose", "any"] = "shortest",
    min_demands: int | None = None,
    max_demands: int | None = None,
    max_guard_slots: int = 2,
    max_width: int | None = None,
    bands: bool = False,
    windows: bool = False,
    objective: Objective | None = None,
    above_load_bound: bool = False,
    proofs: bool = False,
    formulation: Formulation = "auto",
    time_limit: float | None = 10,
    threads: int | None = None,
    seed: int = 0,
) -> Finding | None:
    """Searches for a small instance on which a solver is wrong.

    The solver gets instances with a choice of routes or with a band only if you ask for them.
    """
    hunting = {
        "count": count,
        "suboptimal": suboptimal,
        "routing": routing,
        "min_demands": min_demands,
        "max_demands": max_demands,
        "max_guard_slots": max_guard_slots,
        "max_width": max_width,
        "bands": bands,
        "windows": windows,
        "objective": objective,
        "above_load_bound": above_load_bound,
        "proofs": proofs,
        "formulation": formulation,
    }
    settings = [hunting, limits(time_limit, 1 if threads is None and solver is not None else threads, seed)]
    catch, undecided = _native.hunt(None if solver is None else _adapted(solver), to_json(settings))
    if catch is None:
        if undecided:
            warnings.warn(
                f"no fault was found, but {undecided} instances are undecided", SlotproofWarning, stacklevel=2
            )
        return None
    verdict, reason, shrunk, shrunk_from, answer, right = catch
    instance = Instance(shrunk)
    head = operator.itemgetter("status", "makespan", "lower_bound")(json.loads(right))
    return Finding(verdict, reason, instance, shrunk_from, _parsed(answer), Result(instance, right, None, head))


@explained
def compare(
    instances: Instances,
    methods: str | Sequence[Solver] = ("lff", "rsap", "ilp"),
    solvers: Mapping[str, Solver] | None = None,
    *,
    out: Path | None = None,
    force: bool = False,
    resume: bool = False,
    shard: Shard | None = None,
    shift: float = 0.01,
    time_limit: float = 10,
    threads: int | None = None,
    seed: int = 0,
    **flags: Unpack[Reading],
) -> Comparison:
    """Runs our `methods` and your `solvers`, one at a time. With `out`, writes the tables, charts and report there."""
    listed = methods.split(",") if isinstance(methods, str) else methods
    own = [(method, None) if isinstance(method, str) else (_name_of(method), _adapted(method)) for method in listed]
    contenders = own + [(name, _adapted(solver)) for name, solver in (solvers or {}).items()]
    items = items_of(instances, flags)
    paths = [item for item in items if isinstance(item, str)]
    inputs = paths + ([f"{len(items) - len(paths)} from Python"] if len(items) > len(paths) else [])
    comparing: Json = {"inputs": inputs, "out": out, "force": force, "resume": resume, "shift": shift}
    comparing["shard"] = shard_text(shard)
    settings = [comparing, limits(time_limit, threads, seed), Inputs().reading(flags)]
    (text, table, troubles), notes = _native.compare(contenders, items, to_json(settings))
    warn_of(notes + [_native.WARNING + trouble for trouble in troubles])
    return Comparison(json.loads(text), table)
