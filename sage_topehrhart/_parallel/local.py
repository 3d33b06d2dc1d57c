"""A pool of forked workers."""

from multiprocessing.connection import wait
from typing import Any

from .worker import Outcome, Worker, decode


class LocalPool:
    """Up to ``size`` processes, each of which is killed if a piece takes over ``timeout`` seconds."""

    def __init__(self, size: int, timeout: float | None) -> None:
        self._size, self._timeout = size, timeout
        self._workers: list[Worker] = []
        self._busy: dict[Worker, Any] = {}

    def has_room(self) -> bool:
        return len(self._busy) < self._size

    def is_idle(self) -> bool:
        return not self._busy

    def submit(self, key: Any, payload: bytes) -> None:
        if len(self._busy) == len(self._workers):
            self._workers.append(Worker(self._timeout))
        worker = next(worker for worker in self._workers if worker not in self._busy)
        self._busy[worker] = key
        worker.begin(payload)

    def collect(self, block: bool) -> list[tuple[Any, Outcome]]:
        """Return what has ended. With ``block``, wait a moment if nothing has."""
        if not self._busy:
            return []
        longest_wait = min(worker.longest_wait() for worker in self._busy) if block else 0
        readable = wait([worker.connection for worker in self._busy], longest_wait)
        ended = []
        for worker in list(self._busy):
            reply = worker.reply(worker.connection in readable)
            if reply is not None:
                ended.append((self._busy.pop(worker), decode(reply)))
        return ended

    def close(self) -> None:
        for worker in self._workers:
            worker.kill()
        for worker in self._workers:
            worker.stop()
