from collections.abc import Callable, Sequence
from typing import TypeAlias, final

__all__ = [
    "CHECK_TIME_LIMIT",
    "VERSION",
    "WARNING",
    "Instance",
    "Records",
    "check",
    "command",
    "compare",
    "generate",
    "hunt",
    "plot",
    "read",
    "read_many",
    "records",
    "route",
    "solve",
    "solve_many",
    "verify",
]

CHECK_TIME_LIMIT: float
VERSION: str
WARNING: str

_Notes: TypeAlias = list[str]
_Item: TypeAlias = str | tuple[str, Instance]
_Answer: TypeAlias = tuple[str, bytes | None, tuple[str, int | None, int]]
_Solver: TypeAlias = str | tuple[str, Callable[[str], tuple[bool, str, float]]]

@final
class Instance:
    def __new__(cls, json: str) -> Instance: ...
    def json(self) -> str: ...
    def outline(self) -> tuple[str | None, int, int]: ...

@final
class Records:
    def make(self, start: int, end: int, limits: str) -> list[str]: ...

def command(arguments: Sequence[str]) -> int: ...
def read(settings: str) -> tuple[Instance, _Notes]: ...
def read_many(items: Sequence[_Item], reading: str) -> tuple[list[Instance], _Notes]: ...
def route(settings: str) -> tuple[Instance, _Notes]: ...
def generate(settings: str) -> tuple[Instance, _Notes]: ...
def records(settings: str) -> tuple[Records, _Notes]: ...
def solve(instance: Instance, settings: str) -> tuple[_Answer, _Notes]: ...
def solve_many(items: Sequence[_Item], settings: str) -> tuple[list[tuple[str, Instance, _Answer]], _Notes]: ...
def check(instance: Instance, proof: bytes | None, settings: str) -> tuple[str, str]: ...
def plot(instance: Instance, path: str | None, settings: str) -> str: ...
def verify(solver: _Solver | None, items: Sequence[_Item] | None, settings: str) -> tuple[tuple[str, bool], _Notes]: ...
def hunt(
    solver: _Solver | None, settings: str
) -> tuple[tuple[str, str, Instance, int, str | None, str] | None, int]: ...
def compare(
    contenders: Sequence[tuple[str, _Solver | None]], items: Sequence[_Item], settings: str
) -> tuple[tuple[str, str, list[str]], _Notes]: ...
