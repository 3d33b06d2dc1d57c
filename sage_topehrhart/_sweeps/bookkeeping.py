"""Which items of a sweep need work, and what the store gets. Both are settled for many items at once."""

from array import array
from collections.abc import Iterator
from math import inf
from time import monotonic
from typing import Any

from .._parallel import Outcome
from .._version import __version__
from .labels import label_text
from .row import VERDICT_CODES, verdict_of
from .store import Record, Store
from .tasks import Question, Task, error_message, split_label

_COMMIT_SECONDS = 0.25
# Items are looked up in the store together, as long as they come and go this quickly.
_LOOKUP_SECONDS = 0.05
_MOST_LOOKED_UP = 256

_Item = tuple[Record, Task | None]


class Bookkeeping:
    """
    The state of one call. ``ids`` and ``verdicts`` have an entry for each item.

    Rows wait in memory for their commit, so that the store is never locked while the user's iterable runs.
    """

    def __init__(self, store: Store, question: Question, timeout: float | None, keeps_objects: bool) -> None:
        self._store, self._question, self._timeout = store, question, timeout
        self._keeps_objects = keeps_objects
        self._under_way: dict[str, list[int]] = {}  # for each key, the positions that wait for it
        self._failed: dict[str, int] = {}  # the verdicts on what failed in this call
        self._labels: list[tuple[str, str]] = []
        self._records: dict[str, Record] = {}
        self._committed = -inf
        self.ids, self.verdicts = array("q"), bytearray()
        self.objects: dict[int, Any] = {}  # by position, the labels that a store cannot hold

    def tasks(self, items: Iterator[Any]) -> Iterator[_Item]:
        """Enter each item, and yield its task, or None if there is nothing to compute."""
        size, group, start = 1, list[_Item](), monotonic()
        try:
            for item in items:
                group.append(self._enter(item))
                if len(group) >= size or monotonic() - start > _LOOKUP_SECONDS:
                    group, ready = [], group
                    yield from self._looked_up(ready)
                    is_quick, start = monotonic() - start < 4 * _LOOKUP_SECONDS, monotonic()
                    size = min(2 * size, _MOST_LOOKED_UP) if is_quick else 1
        except Exception:
            yield from self._looked_up(group)
            raise
        yield from self._looked_up(group)

    def _enter(self, item: Any) -> _Item:
        position = len(self.verdicts)
        label, P = split_label(item, position)
        record, task = self._question.task(P)
        text, exact = label_text(label)
        if self._keeps_objects and not exact:
            self.objects[position], text = label, "null"
        self._labels.append((text, record.key))
        self.verdicts.append(0)
        return record, task

    def _looked_up(self, group: list[_Item]) -> list[_Item]:
        """Take the latest items, and drop the tasks that are not needed."""
        stored, needed = self._store.find_all([record.key for record, _ in group]), list[_Item]()
        for position, (record, task) in enumerate(group, len(self.verdicts) - len(group)):
            key = record.key
            if key in self._under_way:
                self._under_way[key].append(position)
            elif key in self._failed:
                self.verdicts[position] = self._failed[key]
            elif (known := self._records.get(key) or stored.get(key)) and self._is_settled(known):
                self.verdicts[position] = VERDICT_CODES[verdict_of(known)]
            else:
                self._under_way[key] = [position]
                if task is not None:
                    needed.append((record, task))
                    continue
                self._note(record._replace(version=__version__))
            needed.append((record, None))
        self.commit_if_due()
        return needed

    def finish(self, record: Record, outcome: Outcome) -> None:
        """Note how a task ended."""
        status, verdict, result, signs, message = outcome.status, None, None, None, None
        if status == "done":
            verdict, result, signs = outcome.value
        else:
            message = error_message(outcome.value) if status == "raised" else outcome.value
        ending = "error" if status == "raised" else status, verdict, result, signs, message
        self._note(
            Record(
                record.key,
                record.polytope,
                record.options,
                *ending,
                outcome.seconds,
                self._timeout,
                __version__,
            )
        )
        self._committed -= outcome.seconds  # a task's time counts towards the next commit
        self.commit_if_due()

    def _note(self, record: Record) -> None:
        self._records[record.key], code = record, VERDICT_CODES[verdict_of(record)]
        for position in self._under_way.pop(record.key):
            self.verdicts[position] = code
        if record.status != "done":
            self._failed[record.key] = code

    def _is_settled(self, record: Record) -> bool:
        if record.status == "timeout":
            return isinstance(record.timeout, float) and (self._timeout or inf) <= record.timeout
        return record.status == "done" and verdict_of(record) != "damaged"

    def commit_if_due(self) -> None:
        if monotonic() - self._committed > _COMMIT_SECONDS:
            self.commit()

    def commit(self) -> None:
        if self._labels or self._records:
            self.ids.extend(self._store.save(self._labels, list(self._records.values())))
            self._labels, self._records, self._committed = [], {}, monotonic()

    close = commit
