"""Run independent pieces of work here, on local processes or on an executor. Knows nothing of polytopes."""

from .execution import EXECUTION_OPTIONS, SERIAL, Execution, check_execution, take_execution
from .progress import Progress
from .worker import Outcome, Piece, Tick, no_tick

__all__ = [
    "EXECUTION_OPTIONS",
    "SERIAL",
    "Execution",
    "Outcome",
    "Piece",
    "Progress",
    "Tick",
    "check_execution",
    "no_tick",
    "take_execution",
]
