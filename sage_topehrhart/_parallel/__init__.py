"""Run independent pieces of work here, on local processes or on an executor. Knows nothing of polytopes."""

from .execution import SERIAL, Execution, check_execution
from .progress import Progress
from .worker import Outcome, Piece, Tick, no_tick

__all__ = ["SERIAL", "Execution", "Outcome", "Piece", "Progress", "Tick", "check_execution", "no_tick"]
