"""The records of a dataset, as they are read back."""

import base64
import gzip
import json
import os
import pathlib
from collections.abc import Iterator, Mapping
from typing import Any

from ._arguments import Json, Path
from ._errors import InputError

_NEWEST = 4


def records_in(path: Path) -> Iterator[Json]:
    """Each line that is not blank. The file may be gzipped."""
    place = os.fspath(path)
    try:
        with pathlib.Path(path).open("rb") as file, gzip.open(file) as unpacked:
            for number, line in enumerate(unpacked if file.peek(1)[:1] == b"\x1f" else file, 1):
                place = f"{os.fspath(path)}: line {number}"
                if line.strip():
                    yield _record(json.loads(line))
    except (OSError, EOFError, ValueError) as error:
        raise InputError(f"{place}: cannot read it as a dataset: {error}") from None


def _record(line: object) -> Json:
    if not isinstance(line, dict):
        raise ValueError("a record is a JSON object")  # noqa: TRY004 - the fault is in the file
    version = line.get("version") if "instance" in line else None
    if isinstance(version, (int, float)) and version > _NEWEST:
        raise ValueError(f"version {version} is newer than this release reads ({_NEWEST}): upgrade")
    return line


def record_in(path: object, index: int) -> Json:
    """The record with this index, or else the line at that place."""
    if not isinstance(path, (str, os.PathLike)):
        raise InputError("record: it picks from a dataset's file, so give the path of one")
    for position, record in enumerate(records_in(path)):
        if record.get("index", position) == index:
            return record
    raise InputError(f"{os.fspath(path)}: there is no record {index}; they count from 0")


def proof_of(record: Mapping[str, Any]) -> bytes | None:
    text = record.get("proof")
    try:
        # A data frame holds NaN where a record has no proof.
        return base64.b64decode(text, validate=True) if isinstance(text, str) else None
    except ValueError:
        raise InputError("the record: the proof is not in Base64") from None
