"""Exceptions and warnings."""


class InputError(ValueError):
    """Bad input. The message is the command's: it names the input, the place and the cause."""


class InternalError(RuntimeError):
    """A fault of Slotproof's own, such as an answer that its checker refused."""


class SlotproofWarning(UserWarning):
    """The problem may not be the one that was meant, or an answer is weaker than was asked for."""
