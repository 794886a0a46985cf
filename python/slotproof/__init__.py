"""Exact routing and spectrum assignment for elastic optical networks, with evidence for each optimum."""

from ._datasets import dataset, merge
from ._errors import InputError, InternalError, SlotproofWarning
from ._instances import Instance, generate, read, read_many, route
from ._native import VERSION
from ._progress import show_progress
from ._results import Picture, Result, plot
from ._solving import Audit, check, read_result, read_results, solve, solve_many
from ._testing import Comparison, Finding, Verification, compare, hunt, verify

__version__ = VERSION

__all__ = [
    "Audit",
    "Comparison",
    "Finding",
    "InputError",
    "Instance",
    "InternalError",
    "Picture",
    "Result",
    "SlotproofWarning",
    "Verification",
    "check",
    "compare",
    "dataset",
    "generate",
    "hunt",
    "merge",
    "plot",
    "read",
    "read_many",
    "read_result",
    "read_results",
    "route",
    "show_progress",
    "solve",
    "solve_many",
    "verify",
]
