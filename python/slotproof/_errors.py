"""Exceptions and warnings."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._results import Result


class InputError(ValueError):
    """Bad input. The message names the input, the place and the cause."""

    results: list[Result | None]
    """If `solve_many` raised the error, this holds each instance's `Result` in order, or `None` for a bad instance."""


class InternalError(RuntimeError):
    """A fault of Slotproof's own, such as an answer that its checker refused."""


class SlotproofWarning(UserWarning):
    """The problem may not be the one that was meant, or an answer is weaker than was asked for."""
