"""A sweep of a list of graphs. This process only cuts the list into runs of lines, and hands them out."""

from collections import deque
from collections.abc import Iterator
from contextlib import closing
from math import inf
from time import monotonic
from typing import NamedTuple

from .._formats.graph_lists import GraphList
from .._parallel import Execution, Outcome, Progress
from .examiner import Examiner, Judged
from .fingerprints import fingerprint_of
from .ledger import Ledger
from .line_blocks import MOST_LINES, BlockTask, digest_of_lines
from .problem_records import digest, error_message
from .store import Store
from .tasks import Asking, Question, check_answered
from .totals import Tally

_BLOCK_SECONDS = 0.3
_SILENCE = 0.05  # after so many seconds without a line, those that wait are handed over


class _Run(NamedTuple):
    start: int
    lines: list[bytes]
    keeps_all: bool
    replaces: int | None = None  # the block that holds these lines, but does not serve


class Census:
    """The state of one call."""

    def __init__(
        self,
        store: Store,
        graphs: GraphList,
        question: Question,
        examiner: Examiner,
        timeout: float | None,
        keeps_all: bool,
    ) -> None:
        self._graphs, self._examiner, self._timeout, self._keeps_all = graphs, examiner, timeout, keeps_all
        series = digest(fingerprint_of(graphs.family), question.identity)
        self._ledger = Ledger(store, series, examiner, timeout, keeps_all)
        self._size, self._waiting = 1, deque[_Run]()
        self._damage: list[tuple[int, str]] = []

    def run(self, execution: Execution, bar: Progress) -> tuple[Tally, Exception | None]:
        """Return the rows, and the error that has ended the list early, if there is one."""
        try:
            self._work_through(execution, bar)
            self._ask(execution, bar)
        finally:
            self._ledger.commit()
        if not self._damage:
            return self._ledger.tally(inf), self._graphs.damage
        position, message = min(self._damage)
        return self._ledger.tally(position), self._graphs.error(position, message)

    def _work_through(self, execution: Execution, bar: Progress) -> None:
        with closing(execution.pool(self._timeout)) as pool:
            while True:
                while pool.has_room() and (run := self._next(bar, pool.is_idle())):
                    pool.submit(run, self._task(run))
                if pool.is_idle() and not self._waiting and self._is_read():
                    return
                for run, outcome in pool.collect(True):
                    self._finish(run, outcome, bar)
                self._ledger.commit_if_due(pool.is_idle())
                bar.advance(0)

    def _ask(self, execution: Execution, bar: Progress) -> None:
        """Put new questions to the stored results. No polytope is built for that."""

        def tasks() -> Iterator[tuple[str, Asking]]:
            for count, unanswered in self._ledger.unanswered():
                yield from (
                    (x.digest, Asking(self._examiner, x.verdict, x.result, x.signs)) for x in unanswered
                )
                bar.advance(count)

        silent = Progress(False, None)
        with closing(
            execution.outcomes(tasks(), silent, self._timeout, True, self._ledger.commit_if_due)
        ) as ended:
            for key, outcome in ended:
                check_answered(outcome, True)
                self._ledger.add_answers(Judged(key, *outcome.value))

    def _is_read(self) -> bool:
        return bool(self._damage) or (self._graphs.has_ended and not self._graphs.has_lines(1, 0))

    def _task(self, run: _Run) -> BlockTask:
        seconds = min(2 * _BLOCK_SECONDS, (self._timeout or inf) / 4)
        return BlockTask(self._examiner, b"\n".join(run.lines), run.keeps_all, seconds)

    def _next(self, bar: Progress, is_idle: bool) -> _Run | None:
        """Return lines that need work, or None if there are none for now."""
        graphs, ledger, patience = self._graphs, self._ledger, 4 * _SILENCE if is_idle else _SILENCE
        while not self._waiting:
            if self._damage or not graphs.has_lines(1, patience):
                return None
            start = graphs.count
            for place in ledger.places_at(start):
                if not graphs.has_lines(place.count, patience) and not graphs.has_ended:
                    return None  # the lines of a block that is done are not begun again
                if digest_of_lines(graphs.peek(place.count)) == place.lines:
                    if (done := ledger.resume(place, lines := graphs.take(place.count))) is None:
                        return _Run(start, lines, self._keeps_all or ledger.has_all_rows(place), place.number)
                    bar.advance(done)
                    break
            else:
                return _Run(start, self._new_lines(start), self._keeps_all)
        run, size = self._waiting.popleft(), self._size
        if len(run.lines) > size:
            self._waiting.appendleft(run._replace(start=run.start + size, lines=run.lines[size:]))
        return run._replace(lines=run.lines[:size])

    def _new_lines(self, start: int) -> list[bytes]:
        """Take as many as make a block, unless they come slowly or a stored block begins."""
        graphs, began = self._graphs, monotonic()
        count = int(min(self._size, self._ledger.next_start(start) - start))
        while not graphs.has_lines(count, 0) and monotonic() - began < _BLOCK_SECONDS:
            if not graphs.has_lines(graphs.waiting + 1, _SILENCE):
                break
        return graphs.take(count)

    def _finish(self, run: _Run, outcome: Outcome, bar: Progress) -> None:
        check_answered(outcome, False)
        count, damage = 1, None
        if outcome.status == "done":
            blocks, damage = outcome.value
            count = sum([done.count for done in blocks])
            fitting = count * min(_BLOCK_SECONDS, (self._timeout or inf) / 8) / (outcome.seconds + 1e-4)
            self._size = max(1, min(int(fitting), 4 * max(self._size, count), MOST_LINES))
        elif len(run.lines) > 1:  # one of them is to blame
            self._size = 1
            self._waiting.extendleft(
                [run._replace(start=run.start + i, lines=[x]) for i, x in enumerate(run.lines)][::-1]
            )
            return
        else:
            is_error = outcome.status == "raised"
            status, message = ("error", error_message(outcome.value)) if is_error else outcome[:2]
            blocks = [self._task(run).failed(status, message, self._timeout, outcome.seconds)]
        if damage is not None:
            self._damage.append((run.start + count, damage))
        elif count < len(run.lines):
            self._waiting.appendleft(run._replace(start=run.start + count, lines=run.lines[count:]))
        self._ledger.add(run.start, blocks, run.replaces, outcome.seconds)
        bar.advance(count)
