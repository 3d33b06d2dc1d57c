"""The settings under which Normaliz runs for us, and which the user gets back afterwards."""

import os
import sys
from collections.abc import Callable
from functools import cache, wraps
from typing import ParamSpec, TypeVar

from PyNormaliz_cpp import NmzSetNumberOfNormalizThreads

from .alarm import forward_alarm, restore_alarm

Arguments = ParamSpec("Arguments")
T = TypeVar("T")

_DEFAULT_LIMIT = 8  # Normaliz's own, on the number of threads


@cache
def _keep_default_threads() -> None:
    """
    Until a number of threads is set, Normaliz takes as many as OpenMP offers, but reports its own limit.

    Setting a number cannot be undone, so this sets the one that Normaliz would take.
    """
    if (threads := NmzSetNumberOfNormalizThreads(1)) == _DEFAULT_LIMIT:
        offered = os.environ.get("OMP_NUM_THREADS", "").split(",")[0].strip()
        threads = min(threads, (int(offered) if offered.isdecimal() else 0) or os.cpu_count() or 1)
    NmzSetNumberOfNormalizThreads(threads)


def interruptible(call: Callable[Arguments, T]) -> Callable[Arguments, T]:
    """
    Run a call to Normaliz on one thread, and let Sage's ``alarm`` end it as Ctrl-C does.

    One thread, because ``workers`` decides how many cores are used, and because OpenMP's thread pool does not
    survive the fork that starts those workers. If the handler of an alarm raises no exception, the call
    starts again, and later alarms wait for its end.
    """

    @wraps(call)
    def guarded(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> T:
        _keep_default_threads()
        threads, digits = NmzSetNumberOfNormalizThreads(1), sys.get_int_max_str_digits()
        try:
            sys.set_int_max_str_digits(0)  # PyNormaliz passes integers as text, and crashes at this limit
            try:
                forward_alarm()
                return call(*arguments, **keywords)
            except (KeyboardInterrupt, SystemError):
                if not restore_alarm():
                    raise
            finally:
                restore_alarm()
            return call(*arguments, **keywords)
        except SystemError as error:
            # PyNormaliz runs the signal handlers with its own exception set, which older cysignals reports
            # so.
            if isinstance(error.__cause__, KeyboardInterrupt):
                raise KeyboardInterrupt from None
            raise
        finally:
            NmzSetNumberOfNormalizThreads(threads)
            sys.set_int_max_str_digits(digits)

    return guarded
