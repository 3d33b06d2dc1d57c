"""A pool of forked workers."""

import pickle
from collections import deque
from functools import partial
from multiprocessing.connection import wait
from time import monotonic
from typing import Any

from .worker import Outcome, Piece, Tick, Worker, answer, decode

# Handing a piece over costs as much as a small polytope, so quick pieces travel together, in batches of about
# so many seconds of work.
_BATCH_SECONDS = 0.05
_LARGEST_BATCH = 256
# A batch that crashes or takes longer than this is given up, and each of its pieces then runs alone.
_LONGEST_BATCH = 0.5

_Task = tuple[Any, Piece]


class LocalPool:
    """
    Up to ``size`` processes, each of which is killed if a piece takes over ``timeout`` seconds.

    With ``batch``, quick pieces are handed over together.
    """

    def __init__(self, size: int, timeout: float | None, batch: bool) -> None:
        self._size, self._timeout = size, timeout
        self._batch, self._largest_batch = 1, _LARGEST_BATCH if batch else 1
        self._batch_limit = min(timeout or _LONGEST_BATCH, _LONGEST_BATCH)
        self._workers: list[Worker] = []
        self._busy: dict[Worker, list[_Task]] = {}
        self._waiting: list[_Task] = []
        self._alone: deque[_Task] = deque()
        self._sent = monotonic()

    def has_room(self) -> bool:
        """With one worker there is a single core, and nothing is read ahead while it runs."""
        if self._size == 1 and self._busy:
            return False
        return not self._alone and (len(self._busy) < self._size or len(self._waiting) < self._batch - 1)

    def is_idle(self) -> bool:
        return not (self._busy or self._waiting or self._alone)

    def submit(self, key: Any, piece: Piece) -> None:
        self._waiting.append((key, piece))
        if len(self._waiting) >= self._batch or monotonic() - self._sent > _BATCH_SECONDS:
            self._dispatch()

    def collect(self, block: bool) -> list[tuple[Any, Outcome]]:
        """Return what has ended. With ``block``, wait a moment if nothing has."""
        if block:
            self._dispatch()
        if not self._busy or (not block and self._waiting and monotonic() - self._sent < _BATCH_SECONDS):
            return []
        longest_wait = min(worker.longest_wait() for worker in self._busy) if block else 0
        readable = wait([worker.connection for worker in self._busy], longest_wait)
        ended = []
        for worker in list(self._busy):
            if (reply := worker.reply(worker.connection in readable)) is not None:
                ended += self._unpack(self._busy.pop(worker), decode(reply))
        return ended

    def _dispatch(self) -> None:
        while len(self._busy) < self._size and (self._alone or self._waiting):
            if self._alone:
                tasks = [self._alone.popleft()]
            else:
                tasks, self._waiting = self._waiting[: self._batch], self._waiting[self._batch :]
            is_batch = len(tasks) > 1
            piece = partial(_run_batch, [piece for _, piece in tasks]) if is_batch else tasks[0][1]
            payload = pickle.dumps(piece, pickle.HIGHEST_PROTOCOL)
            if len(self._busy) == len(self._workers):
                self._workers.append(Worker())
            worker = next(worker for worker in self._workers if worker not in self._busy)
            self._busy[worker], self._sent = tasks, monotonic()
            worker.timeout = self._batch_limit if is_batch else self._timeout
            worker.begin(payload, once=is_batch)

    def _unpack(self, tasks: list[_Task], outcome: Outcome) -> list[tuple[Any, Outcome]]:
        if len(tasks) > 1 and outcome.status != "done":
            self._alone += tasks
            self._batch = 1
            return []
        outcomes = list(map(decode, outcome.value)) if len(tasks) > 1 else [outcome]
        self._waiting[:0] = tasks[len(outcomes) :]
        fitting = min(_BATCH_SECONDS, self._batch_limit / 10) * len(outcomes) / (1e-6 + outcome.seconds)
        self._batch = max(1, min(int(fitting), 2 * self._batch, self._largest_batch))
        return [(key, outcome) for (key, _), outcome in zip(tasks, outcomes, strict=False)]

    def close(self) -> None:
        for worker in self._workers:
            worker.kill()
        for worker in self._workers:
            worker.stop()


def _run_batch(pieces: list[Piece], tick: Tick) -> list[bytes]:
    """Return the encoded outcomes of the first pieces, as many as are begun in good time."""
    start, replies = monotonic(), list[bytes]()
    for piece in pieces:
        replies.append(answer(piece))
        if monotonic() - start > 3 * _BATCH_SECONDS:
            break
    return replies
