"""Makes the library's messages name the rows of a table, where they speak of the lines of the text made of it."""

import re
from collections.abc import Mapping, Sequence
from typing import TypeAlias

Rows: TypeAlias = Mapping[str, Sequence[str]]
"""For each table's label, what each of its lines is called."""

# A user's own names are in quotes, and stay as they are.
_QUOTED_OR_LINE = re.compile(r'"(?:[^"\\]|\\.)*"|\bline (\d+)')


def with_rows(text: str, rows: Rows) -> str:
    """A message begins with the labels of its tables, and speaks of the lines of the last."""
    names = rows.get(text.partition(": ")[0].rpartition(" with ")[2], ())

    def name(found: re.Match[str]) -> str:
        line = int(found[1] or 0)
        return names[line - 1] if 0 < line <= len(names) else found[0]

    return _QUOTED_OR_LINE.sub(name, text)
