"""Which items of a sweep need work, and what the store gets. Both are settled for many items at once."""

from array import array
from collections.abc import Iterator
from contextlib import closing
from math import inf
from time import monotonic
from typing import Any

from .._parallel import Execution, Outcome, Progress
from .._version import __version__
from .examiner import Examiner, read_answers
from .labels import label_text
from .problem_records import FAILURES, VERDICT_CODES, Record, digest, error_message, verdict_of
from .store import COMMIT_SECONDS, Store, mark_of
from .tasks import Asking, Question, Task, check_answered, split_label
from .totals import Tally, Totals, is_notable, pattern_of

# Items are looked up in the store together, as long as they come and go this quickly.
_LOOKUP_SECONDS = 0.05
_MOST_LOOKED_UP = 256

_Item = tuple[Record, Task | Asking | None]


class Bookkeeping:
    """
    The state of one call that keeps all rows.

    Rows wait in memory for their commit, so that the store is never locked while the user's iterable runs.
    """

    def __init__(
        self,
        store: Store,
        items: Iterator[Any],
        question: Question,
        examiner: Examiner,
        timeout: float | None,
    ) -> None:
        self._items = items
        self._failure: Exception | None = None
        self._store, self._question, self._examiner, self._timeout = store, question, examiner, timeout
        self._under_way: dict[str, list[int]] = {}  # for each key, the positions that wait for it
        self._failed: dict[str, Record] = {}  # in this call
        self._labels: list[tuple[str, str]] = []
        self._records: dict[str, Record] = {}
        self._committed = -inf
        self._tally = Tally(Totals(examiner.keys))

    def run(self, execution: Execution, bar: Progress) -> tuple[Tally, Exception | None]:
        """Return the rows, and the error that has ended the items early, if there is one."""
        outcomes = execution.outcomes(self._tasks(), bar, self._timeout, True, self._commit_if_due)
        with closing(self), closing(outcomes):
            for record, outcome in outcomes:
                self._finish(record, outcome)
        return self._tally, self._failure

    def _until_failure(self) -> Iterator[Any]:
        try:
            for item in self._items:  # noqa: UP028, since yield from would close the user's generator
                yield item
        except Exception as error:
            self._failure = error

    def _tasks(self) -> Iterator[_Item]:
        """Enter each item, and yield its task, or None if there is nothing to compute."""
        size, group, start = 1, list[tuple[int, _Item]](), monotonic()
        for item in self._until_failure():
            group.append(self._enter(item))
            if len(group) >= size or monotonic() - start > _LOOKUP_SECONDS:
                group, ready = [], group
                yield from self._looked_up(ready)
                is_quick, start = monotonic() - start < 4 * _LOOKUP_SECONDS, monotonic()
                size = min(2 * size, _MOST_LOOKED_UP) if is_quick else 1
        yield from self._looked_up(group)

    def _enter(self, item: Any) -> tuple[int, _Item]:
        position = len(self._tally.verdicts)
        label, P = split_label(item, position)
        record, options, polytope = self._question.parts_of(P)
        text, exact = label_text(label)
        if not (self._store.is_file or exact):
            self._tally.objects[position], text = label, "null"
        self._name(position, text, record.key)
        self._tally.verdicts.append(0)
        return position, (record, None if options is None else Task(self._examiner, options, polytope))

    def _name(self, position: int, label: str, key: str) -> None:
        self._labels.append((label, key))

    def _settle(self, position: int, record: Record) -> None:
        self._tally.verdicts[position] = VERDICT_CODES[verdict_of(record)]

    def _looked_up(self, group: list[tuple[int, _Item]]) -> list[_Item]:
        """Take the latest items, and drop the tasks that are not needed."""
        stored, needed = self._store.find_all([record.key for _, (record, _) in group]), list[_Item]()
        for position, (record, task) in group:
            key = record.key
            known = self._failed.get(key) or self._records.get(key) or stored.get(key)
            is_settled = known is not None and (key in self._failed or self._is_settled(known))
            if key in self._under_way:
                self._under_way[key].append(position)
            elif known and is_settled and not self._lacks_answers(known):
                self._settle(position, known)
            else:
                self._under_way[key] = [position]
                if task is not None:
                    needed.append(
                        (known, Asking(self._examiner, *map(str, known[4:7])))
                        if known and is_settled
                        else (record, task)
                    )
                    continue
                self._note(record._replace(version=__version__))
            needed.append((record, None))
        self._commit_if_due()
        return needed

    def _finish(self, record: Record, outcome: Outcome) -> None:
        """Note how a task ended."""
        status, value, seconds = outcome
        check_answered(outcome, record.result is not None)
        if record.result is None:
            record = Record(*record[:8], seconds, self._timeout, __version__)
        if status == "done":
            self._note(record.with_outcome(*value))
        else:
            message = error_message(value) if status == "raised" else value
            self._note(record._replace(status="error" if status == "raised" else status, message=message))
        self._committed -= seconds  # a task's time counts towards the next commit
        self._commit_if_due()

    def _note(self, record: Record) -> None:
        self._records[record.key] = record
        for position in self._under_way.pop(record.key):
            self._settle(position, record)
        if record.status != "done":
            self._failed[record.key] = record._replace(polytope=None)

    def _is_settled(self, record: Record) -> bool:
        if record.status == "timeout":
            return isinstance(record.timeout, float) and (self._timeout or inf) <= record.timeout
        return record.status == "done" and verdict_of(record) != "damaged"

    def _lacks_answers(self, record: Record) -> bool:
        return record.status == "done" and self._examiner.lacks_answers(record.answers)

    def _commit_if_due(self) -> None:
        if monotonic() - self._committed > COMMIT_SECONDS:
            self._commit()

    def _commit(self) -> None:
        if self._labels or self._records:
            self._tally.ids.extend(self._store.save(self._labels, list(self._records.values())))
            self._labels, self._records, self._committed = [], {}, monotonic()

    def close(self) -> None:
        self._commit()


class Sifting(Bookkeeping):
    """
    The same, where only the counterexamples are kept. Any other row leaves a mark, by which it is known
    again.

    A row that the store has already stays there, and so gets no mark.
    """

    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._names: dict[int, tuple[str, str]] = {}  # the label and the key of each item that is not settled
        self._passed: dict[tuple[str, str], str] = {}
        self._positions = array("q")  # of the labels

    def _name(self, position: int, label: str, key: str) -> None:
        self._names[position] = label, key

    def _looked_up(self, group: list[tuple[int, _Item]]) -> list[_Item]:
        marks = {position: mark_of(*self._names[position]) for position, _ in group}
        patterns, left, counted = (
            self._store.patterns(list(marks.values()), self._examiner.keys),
            [],
            list[_Item](),
        )
        for position, item in group:
            if (pattern := patterns.get(marks[position])) is None:
                left.append((position, item))
            else:
                self._count(position, pattern)
                counted.append((item[0], None))
        return counted + super()._looked_up(left)

    def _lacks_answers(self, record: Record) -> bool:
        is_open = record.status == "done" and record.verdict != "positive"
        return super()._lacks_answers(record) or (
            is_open and "nonnegative" not in read_answers(record.answers)
        )

    def _count(self, position: int, pattern: str) -> tuple[str, str]:
        self._tally.totals.counts[pattern] += 1
        self._tally.objects.pop(position, None)
        return self._names.pop(position)

    def _settle(self, position: int, record: Record) -> None:
        verdict, keys = verdict_of(record), self._examiner.keys
        if verdict in FAILURES or is_notable(
            pattern := pattern_of(verdict, read_answers(record.answers), keys)
        ):
            super()._settle(position, record)
            self._labels.append(self._names.pop(position))
            self._positions.append(position)
        else:
            self._passed[self._count(position, pattern)] = pattern

    def _commit(self) -> None:
        if self._labels or self._passed:
            ids = self._store.label_ids_of([(*name, digest(*name)) for name in self._passed])
            present = {name for name, number in zip(self._passed, ids, strict=True) if number is not None}
            marks = [
                (mark_of(*name), pattern) for name, pattern in self._passed.items() if name not in present
            ]
            needed = {key for _, key in [*self._labels, *present]}
            records = [record for key, record in self._records.items() if key in needed]
            self._tally.ids.extend(self._store.save(self._labels, records, marks))
            self._labels, self._passed, self._records, self._committed = [], {}, {}, monotonic()

    def close(self) -> None:
        """Leave an entry for each row that is kept, in the order of the items."""
        self._commit()
        own = self._tally
        pairs = sorted(zip(self._positions, own.ids, strict=False))
        own.ids, own.verdicts = (
            array("q", [x for _, x in pairs]),
            bytearray([own.verdicts[i] for i, _ in pairs]),
        )
        own.objects = {k: own.objects[i] for k, (i, _) in enumerate(pairs) if i in own.objects}
