"""Pieces for the tests of the worker machinery, in a module that workers can import."""

import os
import signal
import time
from pathlib import Path


def square(x, tick):
    tick(1.0)
    return x * x


def after(seconds, value, tick):
    time.sleep(seconds)
    return value


def process_id(tick):
    return os.getpid()


def fail(error, tick):
    raise error


class Awkward(Exception):
    """An exception that cannot be pickled."""

    def __init__(self, first, second):
        super().__init__(f"{first} and {second}")
        self.callback = lambda: first


def fail_awkwardly(tick):
    raise Awkward("this", "that")


def die(tick):
    os.kill(os.getpid(), signal.SIGKILL)


def die_once(marker, tick):
    if not Path(marker).exists():
        Path(marker).touch()
        die(tick)
    return "survived"


def hang(folder, tick):
    """Leave the process id as a file name, then compute for ages without releasing the GIL."""
    (Path(folder) / str(os.getpid())).touch()
    return sum(range(10**13))


def await_hanging(folder, tick):
    return eventually(lambda: hanging(folder))


def interrupt_self(tick):
    os.kill(os.getpid(), signal.SIGINT)
    time.sleep(0.05)
    return "undisturbed"


def factor_with_pari(n, tick):
    from sage.rings.integer import Integer

    return [int(p) for p, _ in Integer(n).factor(algorithm="pari")]


def normaliz_cube_vertices(dim, tick):
    import PyNormaliz_cpp as normaliz

    rows = [[s * (i == j) for j in range(dim)] + [1] for i in range(dim) for s in (1, -1)]
    return len(normaliz.NmzResult(normaliz.NmzCone(inhom_inequalities=rows), "VerticesOfPolyhedron"))


def is_running(pid):
    """Tell whether a process exists and is no zombie."""
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
    return bool(condition())


def hanging(folder):
    """Return the ids of the processes that have entered :func:`hang`."""
    return [int(path.name) for path in Path(folder).iterdir()]


def parent_id(tick):
    return os.getppid()
