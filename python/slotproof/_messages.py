"""Puts the library's messages in Python's terms: keywords for flags, and the rows of tables for lines."""

import re
from collections.abc import Callable, Mapping, Sequence
from typing import TypeAlias

Rows: TypeAlias = Mapping[str, Sequence[str]]
"""For each table's label, what each of its lines is called."""

_QUOTED = re.compile(r'("(?:[^"\\]|\\.)*")')
_SWITCHES = {"directed", "symmetric", "keep-reachable", "force", "resume", "no-ilp", "bands", "proofs", "cross-check"}
_WORDS = (
    "shortest balanced choose any hops km makespan blocked slot-links length count gbps slots wavelengths position id"
    " label fibres arcs list headed-list matrix labelled-matrix top-labelled-matrix weight coordinates network"
)
_FLAG = re.compile(rf"(?<![\w/.-])--([a-z][a-z-]*)(?: (\d+|[\w-]*,[\w,-]*\w|{'|'.join(_WORDS.split())})(?![\w-]))?")


def _outside_quotes(text: str, change: Callable[[str], str]) -> str:
    """A user's own names are in quotes, and stay as they are."""
    return "".join(part if at % 2 else change(part) for at, part in enumerate(_QUOTED.split(text)))


def _keyword(flag: re.Match[str]) -> str:
    name = flag[1].replace("-", "_")
    value = flag[2]
    if flag[1] in _SWITCHES:
        return f"{name}=True" + (f" {value}" if value else "")
    if value is None:
        return f"{name}="
    return f"{name}={value if value.isdigit() else repr(value.split(',') if ',' in value else value)}"


def with_keywords(text: str) -> str:
    return _outside_quotes(text, lambda part: _FLAG.sub(_keyword, part))


def with_rows(text: str, rows: Rows) -> str:
    """A message begins with the labels of its tables, and speaks of the lines of the last."""
    names = rows.get(text.partition(": ")[0].rpartition(" with ")[2], ())

    def name(line: re.Match[str]) -> str:
        return names[int(line[1]) - 1] if 0 < int(line[1]) <= len(names) else line[0]

    return _outside_quotes(text, lambda part: re.sub(r"\bline (\d+)", name, part))
