"""
A pool on the user's ``concurrent.futures.Executor`` or Dask client.

An executor may run its tasks in threads, which Sage's libraries do not support, and cannot stop a task
or survive its crash. So each of its threads hands the pieces to a :class:`Worker` of its own.

This module and ``worker`` import the standard library only, so that Dask can run them without Sage.
"""

import os
import pickle
import sys
import threading
from collections import deque
from collections.abc import Callable
from concurrent.futures import CancelledError
from contextlib import suppress
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any
from uuid import uuid4

from .worker import POLL, Outcome, Piece, Worker, decode, encode

# A task costs milliseconds, so quick pieces travel in batches of about this many seconds of work.
_BATCH_SECONDS = 0.2
_LARGEST_BATCH = 128

_thread = threading.local()

# The pools of this process that are open, for the tasks that run in this process too.
_open_pools: set[str] = set()
_PROCESS = uuid4().hex


def dask_client(executor: Any) -> Any:
    """Return the Dask client that ``executor`` is or comes from, or None. Dask is not imported."""
    client = getattr(executor, "_client", executor)
    return client if isinstance(client, getattr(sys.modules.get("distributed"), "Client", ())) else None


def _dask_options(executor: Any) -> dict[str, Any]:
    """Return the options that ``Client.get_executor`` was given."""
    return {} if executor is dask_client(executor) else dict(executor._kwargs)


def count_workers(executor: Any) -> int:
    """Return how many tasks ``executor`` runs at once; if it does not say, the number of cores."""
    if (client := dask_client(executor)) is None:
        return getattr(executor, "_max_workers", 0) or os.cpu_count() or 1
    threads, named = client.nthreads(), _dask_options(executor).get("workers") or ()
    chosen = [
        threads[name] for name in ([named] if isinstance(named, (str, int)) else named) if name in threads
    ]
    return sum(chosen or threads.values()) or os.cpu_count() or 1


class ExecutorPool:
    """The same operations as :class:`LocalPool`, on futures. With ``batch``, quick pieces share a future."""

    def __init__(self, executor: Any, capacity: int, timeout: float | None, batch: bool) -> None:
        self._executor, self._capacity, self._timeout = executor, capacity, timeout
        self._largest_batch = _LARGEST_BATCH if batch else 1
        self._batch = 1
        self._waiting: deque[tuple[Any, bytes]] = deque()
        self._sent = self._counted = monotonic()
        self._futures: dict[Any, list[tuple[Any, bytes]]] = {}
        self._ended: SimpleQueue[Any] = SimpleQueue()
        self._name = uuid4().hex
        _open_pools.add(self._name)

    def has_room(self) -> bool:
        # A second task to each worker keeps it busy while a result travels.
        return len(self._futures) < 2 * self._capacity

    def is_idle(self) -> bool:
        return not self._futures and not self._waiting

    def submit(self, key: Any, piece: Piece) -> None:
        self._waiting.append((key, pickle.dumps(piece, pickle.HIGHEST_PROTOCOL)))
        if len(self._waiting) >= self._batch or monotonic() - self._sent > _BATCH_SECONDS:
            self._dispatch()

    def collect(self, block: bool) -> list[tuple[Any, Outcome]]:
        """Return what has ended. With ``block``, wait a moment if nothing has."""
        if block:
            self._dispatch()
        if monotonic() - self._counted > 5:  # a cluster can grow
            self._capacity, self._counted = count_workers(self._executor), monotonic()
        try:
            future = self._ended.get(block, POLL)
        except Empty:
            return []
        tasks = self._futures[future]
        outcomes = [decode(reply) for reply in self._replies(future)]
        del self._futures[future]
        self._waiting.extendleft(reversed(tasks[len(outcomes) :]))
        if outcomes:
            fitting = _BATCH_SECONDS * len(outcomes) / (1e-6 + sum(outcome.seconds for outcome in outcomes))
            self._batch = max(1, min(int(fitting), 2 * self._batch, self._largest_batch))
        return [(key, outcome) for (key, _), outcome in zip(tasks, outcomes, strict=False)]

    def close(self) -> None:
        _open_pools.discard(self._name)
        for future in self._futures:
            with suppress(Exception):  # the executor may be gone, and the first error is the one to report
                future.cancel()

    def _dispatch(self) -> None:
        while self._waiting and self.has_room():
            tasks = [self._waiting.popleft() for _ in range(min(self._batch, len(self._waiting)))]
            payloads = [payload for _, payload in tasks]
            job = pickle.dumps((payloads, self._timeout, self._name, (_PROCESS, os.getpid())))
            if (client := dask_client(self._executor)) is not None:
                options = _dask_options(self._executor) | {"key": f"topehrhart-{uuid4().hex}"}
                future = client.submit(_without_sage(), job, **options)
            else:
                future = self._executor.submit(run_job, job)
            self._futures[future] = tasks
            future.add_done_callback(self._ended.put)
            self._sent = monotonic()

    def _replies(self, future: Any) -> list[bytes]:
        try:
            replies: list[bytes] = future.result()
        except CancelledError as error:
            raise RuntimeError("the executor cancelled the work, or was shut down during it") from error
        except getattr(sys.modules.get("distributed"), "KilledWorker", ()):
            if len(self._futures[future]) > 1:  # find out which piece is to blame
                self._batch = 1
                return []
            return [encode(Outcome("crashed", "the Dask workers that ran it died, one after another", 0.0))]
        return replies


def _without_sage() -> Callable[[bytes], Any]:
    """
    Return :func:`run_job` as a local function, which Dask sends as code and not by name.

    Unpickling it by name would import Sage, which fails in the threads where Dask unpickles large messages.
    """

    def run(job: bytes) -> Any:
        import importlib.util
        import os
        import sys
        import types

        spec = importlib.util.find_spec("sage_topehrhart")
        if spec is None or spec.origin is None:
            raise ImportError("sage_topehrhart must be installed on every Dask worker")
        package = types.ModuleType("_sage_topehrhart_parallel")
        package.__path__ = [os.path.join(os.path.dirname(spec.origin), "_parallel")]
        sys.modules.setdefault(package.__name__, package)
        return importlib.import_module(f"{package.__name__}.executors").run_job(job)

    return run


def _is_abandoned(pool: str, process: tuple[str, int]) -> bool:
    """Tell whether nobody waits for the running job any more, as far as that can be seen from here."""
    if process == (_PROCESS, os.getpid()):
        return pool not in _open_pools
    with suppress(KeyError, ValueError, AttributeError):  # raised outside a Dask worker
        dask = sys.modules["distributed"].get_worker()
        return bool(dask.state.tasks[dask.get_current_task()].state == "cancelled")
    return False


def run_job(job: bytes) -> list[bytes]:
    """Run pieces of a job until its time is used up, and return their encoded outcomes."""
    payloads, timeout, *sender = pickle.loads(job)
    if getattr(_thread, "pid", None) != os.getpid():
        # The fork of another thread than the main one would lack PARI's stack.
        _thread.worker = Worker(fresh=threading.current_thread() is not threading.main_thread())
        _thread.pid = os.getpid()
    worker: Worker = _thread.worker
    worker.timeout = timeout
    replies: list[bytes] = []
    start = monotonic()
    try:
        for payload in payloads:
            if _is_abandoned(*sender) or (replies and monotonic() - start > 2 * _BATCH_SECONDS):
                break
            worker.begin(payload)
            while (reply := worker.reply(worker.connection.poll(worker.longest_wait()))) is None:
                if _is_abandoned(*sender):
                    worker.stop()
                    return replies
            replies.append(reply)
    except BaseException:
        worker.stop()
        raise
    return replies
