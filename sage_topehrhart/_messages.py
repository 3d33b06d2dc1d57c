"""What the package says besides its results: warnings of likely slips, and a log for those who ask."""

import logging
import sys
import warnings
from pathlib import Path
from types import FrameType

_PACKAGE = str(Path(__file__).parent / "_")

log = logging.getLogger("sage_topehrhart")


def is_logging() -> bool:
    """
    Tell whether the package's own logger has been set to INFO or lower.

    The root logger does not count, since the prompt of some Sages sets that to INFO for everyone.
    """
    return log.level != logging.NOTSET and log.isEnabledFor(logging.INFO)


def warn(message: str) -> None:
    """Give a warning that points to the user's own call."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)
