"""
A pool on the user's ``concurrent.futures.Executor`` or Dask client.

An executor may run its tasks in threads, which Sage's libraries do not support, and cannot stop a task
or survive its crash. So each of its threads hands the pieces to a :class:`Worker` of its own.
"""

import os
import sys
import threading
from collections import deque
from concurrent.futures import CancelledError
from contextlib import suppress
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any
from uuid import uuid4

from .worker import POLL, Outcome, Worker, decode, encode

# A task costs milliseconds, so quick pieces travel in batches of about this many seconds of work.
_BATCH_SECONDS = 0.2
_LARGEST_BATCH = 128

_thread = threading.local()

# The pools of this process that are open, for the tasks that run in this process too.
_open_pools: set[str] = set()
_PROCESS = uuid4().hex


def is_dask_client(executor: Any) -> bool:
    """Tell whether ``executor`` is a Dask client, without importing Dask."""
    return isinstance(executor, getattr(sys.modules.get("distributed"), "Client", ()))


def count_slots(executor: Any) -> int:
    """Return how many tasks ``executor`` runs at once; if it does not say, the number of cores."""
    client = getattr(executor, "_client", executor)  # Client.get_executor() wraps its client
    slots = (
        sum(client.nthreads().values()) if is_dask_client(client) else getattr(executor, "_max_workers", 0)
    )
    return slots or os.cpu_count() or 1


class ExecutorPool:
    """The same operations as :class:`LocalPool`, on futures. With ``batch``, quick pieces share a future."""

    def __init__(self, executor: Any, slots: int, timeout: float | None, batch: bool) -> None:
        self._executor, self._slots, self._timeout = executor, slots, timeout
        self._largest_batch = _LARGEST_BATCH if batch else 1
        self._batch = 1
        self._waiting: deque[tuple[Any, bytes]] = deque()
        self._sent = self._counted = monotonic()
        self._futures: dict[Any, list[tuple[Any, bytes]]] = {}
        self._ended: SimpleQueue[Any] = SimpleQueue()
        self._name = uuid4().hex
        _open_pools.add(self._name)

    def has_room(self) -> bool:
        # A second task to each slot keeps it busy while a result travels.
        return len(self._futures) < 2 * self._slots

    def is_idle(self) -> bool:
        return not self._futures and not self._waiting

    def submit(self, key: Any, payload: bytes) -> None:
        self._waiting.append((key, payload))
        if len(self._waiting) >= self._batch or monotonic() - self._sent > _BATCH_SECONDS:
            self._dispatch()

    def collect(self, block: bool) -> list[tuple[Any, Outcome]]:
        """Return what has ended. With ``block``, wait a moment if nothing has."""
        if block:
            self._dispatch()
        if monotonic() - self._counted > 5:  # a cluster can grow
            self._slots, self._counted = count_slots(self._executor), monotonic()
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
            job = _Job([payload for _, payload in tasks], self._timeout, self._name)
            options = {"key": f"topehrhart-{uuid4().hex}"} if is_dask_client(self._executor) else {}
            future = self._executor.submit(_run_job, job, **options)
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


class _Job:
    """Pickled pieces, and the pool that waits for them. An executor does not look inside."""

    def __init__(self, payloads: list[bytes], timeout: float | None, pool: str) -> None:
        self.payloads, self.timeout, self.pool = payloads, timeout, pool
        self.process = _PROCESS, os.getpid()

    def is_abandoned(self) -> bool:
        if self.process == (_PROCESS, os.getpid()):
            return self.pool not in _open_pools
        with suppress(KeyError, ValueError, AttributeError):  # raised outside a Dask worker
            dask = sys.modules["distributed"].get_worker()
            return bool(dask.state.tasks[dask.get_current_task()].state == "cancelled")
        return False


def _run_job(job: _Job) -> list[bytes]:
    """Run pieces of a job until its time is used up, and return their encoded outcomes."""
    if getattr(_thread, "pid", None) != os.getpid():
        # The fork of another thread than the main one would lack PARI's stack.
        _thread.worker = Worker(fresh=threading.current_thread() is not threading.main_thread())
        _thread.pid = os.getpid()
    worker: Worker = _thread.worker
    worker.timeout = job.timeout
    replies: list[bytes] = []
    start = monotonic()
    try:
        for payload in job.payloads:
            if job.is_abandoned() or (replies and monotonic() - start > 2 * _BATCH_SECONDS):
                break
            worker.begin(payload)
            while (reply := worker.reply(worker.connection.poll(worker.patience()))) is None:
                if job.is_abandoned():
                    worker.stop()
                    return replies
            replies.append(reply)
    except BaseException:
        worker.stop()
        raise
    return replies
