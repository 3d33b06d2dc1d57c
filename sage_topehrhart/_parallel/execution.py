"""The options ``workers``, ``executor`` and ``progress``, and the running of pieces under them."""

from collections.abc import Callable, Generator, Iterable, Sequence
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from typing import Any, TypeVar

from .._numbers import brief, exact_integer
from .executors import ExecutorTasks, count_workers, dask_client
from .local import LocalWorkers
from .pool import Pool
from .progress import Progress
from .worker import Outcome, Piece, Tick, no_tick

T = TypeVar("T")
Key = TypeVar("Key")

EXECUTION_OPTIONS = ("workers", "executor", "progress")


@dataclass(frozen=True)
class Execution:
    """Where work runs; ``capacity`` pieces can run at once. It holds no process between calls."""

    capacity: int = 1
    executor: Any = None
    progress: bool | None = None

    @property
    def is_here(self) -> bool:
        """Whether pieces run in this process, and so need not be pickled."""
        return self.capacity == 1 and self.executor is None

    def run(
        self, pieces: Sequence[Callable[[Tick], T]], costs: Sequence[float] | None = None
    ) -> Generator[T, None, None]:
        """
        Yield the results of picklable pieces, in the order given.

        A piece calls its argument with increments that add up to about 1, and the bar weighs it by its
        entry in ``costs``. Workers are killed when the generator ends or is closed, so one that is kept in a
        variable belongs in ``contextlib.closing``.
        """
        costs = costs or [1.0] * len(pieces)
        with Progress(self.progress, sum(costs)) as progress:
            if self.is_here:
                for piece, cost, done in zip(pieces, costs, accumulate(costs), strict=True):
                    result = piece(no_tick if self.progress is False else partial(progress.advance_by, cost))
                    progress.reach(done)
                    yield result
                return
            results, first = {}, 0
            with closing(self.outcomes(enumerate(pieces), progress, cost=costs.__getitem__)) as outcomes:
                for index, outcome in outcomes:
                    if outcome.status == "raised":
                        raise outcome.value
                    if outcome.status != "done":
                        raise RuntimeError(f"a piece of the computation was given up: {outcome.value}")
                    results[index] = outcome.value
                    while first in results:
                        yield results.pop(first)
                        first += 1

    def outcomes(
        self,
        tasks: Iterable[tuple[Key, Piece | None]],
        progress: Progress,
        timeout: float | None = None,
        batch: bool = False,
        cost: Callable[[Key], float] = lambda key: 1,
        meanwhile: Callable[[], None] = lambda: None,
    ) -> Generator[tuple[Key, Outcome], None, None]:
        """
        Run each piece in another process, and yield its key and outcome when it ends.

        ``tasks`` is read only as fast as it is worked off. A piece that is None counts as progress and
        has no outcome. If ``tasks`` raises an error, the pieces under way are finished first.
        ``meanwhile`` is called before each wait, and so several times a second.
        """
        if self.executor is None:
            pool = Pool(LocalWorkers(self.capacity), timeout, batch)
        else:
            pool = Pool(ExecutorTasks(self.executor, self.capacity), timeout, batch)

        def ended(block: bool) -> list[tuple[Key, Outcome]]:
            if block:
                meanwhile()
            if (outcomes := pool.collect(block)) or block:
                progress.advance(sum([cost(key) for key, _ in outcomes]))
            return outcomes

        remaining, failure = iter(tasks), None
        with closing(pool):
            while True:
                try:
                    key, piece = next(remaining)
                except StopIteration:
                    break
                except Exception as error:
                    failure = error
                    break
                if piece is None:
                    progress.advance(1)
                else:
                    while not pool.has_room():
                        yield from ended(True)
                    pool.submit(key, piece)
                    while self.is_here and not pool.has_room():
                        yield from ended(True)
                yield from ended(False)
            while not pool.is_idle():
                yield from ended(True)
        if failure is not None:
            raise failure


# In this process, in silence.
SERIAL = Execution(progress=False)
_DEFAULT = Execution()


def check_execution(workers: Any, executor: Any, progress: Any) -> Execution:
    """Check the user's three options."""
    if workers is None and executor is None and progress is None:
        return _DEFAULT
    if progress is not None and not isinstance(progress, bool):
        raise TypeError(f"progress must be None, True or False, but is {brief(progress)}")
    if executor is None:
        return Execution(1 if workers is None else exact_integer(workers, "workers", 1), None, progress)
    if workers is not None:
        raise ValueError(
            f"pass workers or executor, not both: workers is {brief(workers)}, "
            "but an executor brings its own workers"
        )
    if (client := dask_client(executor)) is not None:
        if client.asynchronous or client.status != "running":
            state = "asynchronous" if client.asynchronous else client.status
            raise ValueError(f"executor must be a running, synchronous Dask Client, but is {state}")
    elif not isinstance(executor, Executor):
        raise TypeError(
            f"executor must be a concurrent.futures.Executor or a Dask Client, but is {brief(executor)}"
        )
    return Execution(count_workers(executor), executor, progress)


def take_execution(options: dict[str, Any]) -> Execution:
    """Remove the options that say where the work runs, and check them."""
    return check_execution(*[options.pop(name, None) for name in EXECUTION_OPTIONS])
