"""Shows how long work is getting on, in one line on standard error."""

import sys
import time
from dataclasses import dataclass

_BETWEEN_LINES = 0.5


@dataclass
class _State:
    is_wanted: bool | None = None
    shown_at: float = 0
    width: int = 0


_state = _State()


def show_progress(wanted: bool | None = True) -> None:
    """Turns the progress of work that takes over a second on or off. With `None`, it shows in notebooks only."""
    _state.is_wanted = wanted


def show(seconds: float, done: int, total: int | None, status: str) -> None:
    is_wanted = "ipykernel" in sys.modules if _state.is_wanted is None else _state.is_wanted
    if not is_wanted or time.monotonic() - _state.shown_at < _BETWEEN_LINES:
        return
    count = f"{done} of {total} done" if total else f"{done} done" if done else ""
    printable = "".join(character if character.isprintable() else "?" for character in status)
    line = "slotproof: " + ", ".join(part for part in (f"{seconds:.0f} s", count, printable) if part)
    print("\r" + line.ljust(_state.width), end="", file=sys.stderr, flush=True)
    _state.shown_at = time.monotonic()
    _state.width = len(line)


def finish() -> None:
    if _state.width:
        print("\r" + " " * _state.width + "\r", end="", file=sys.stderr, flush=True)
    _state.width = 0
