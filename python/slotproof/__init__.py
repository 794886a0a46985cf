"""Exact routing and spectrum assignment for elastic optical networks, with evidence for each optimum."""

from ._errors import InputError, InternalError, SlotproofWarning
from ._instances import Instance, dataset, generate, read, read_many, route
from ._native import VERSION
from ._solving import Audit, Result, check, plot, solve, solve_many
from ._testing import Comparison, Finding, Verification, compare, hunt, verify

__version__ = VERSION

__all__ = [
    "Audit",
    "Comparison",
    "Finding",
    "InputError",
    "Instance",
    "InternalError",
    "Result",
    "SlotproofWarning",
    "Verification",
    "check",
    "compare",
    "dataset",
    "generate",
    "hunt",
    "plot",
    "read",
    "read_many",
    "route",
    "solve",
    "solve_many",
    "verify",
]
