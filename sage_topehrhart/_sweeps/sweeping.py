"""Run a family of polytopes through the workers, into a store."""

import numbers
from array import array
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from math import inf
from operator import length_hint
from typing import Any

from .._numbers import brief, exact_integer
from .._parallel import Outcome, Progress, check_execution
from .._problem import check_option_names
from .._version import __version__
from .encoding import label_text
from .store import Record, Store
from .table import SweepTable, verdict_of
from .tasks import Question, Task, error_message, split_label


def sweep(
    polytopes: Iterable[Any],
    terms: Any = None,
    *,
    store: Any = None,
    timeout: Any = None,
    workers: Any = None,
    executor: Any = None,
    progress: bool | None = None,
    **options: Any,
) -> SweepTable:
    r"""
    Compute the Ehrhart quasi-polynomial of each polytope of a family, and judge its coefficients.

    Each polytope is computed in another process. One that is bad input, crashes that process or runs
    out of time is recorded as such, and the sweep goes on.

    INPUT:

    - ``polytopes`` -- an iterable of polytopes or of pairs ``(label, polytope)``, or a dictionary from
      labels to polytopes; it is read once, as the work proceeds
    - ``terms`` -- (default: all) how many coefficients to compute, from the top
    - ``store`` -- the name of an SQLite file, which gets each result as it arrives. Results that it
      holds for the same polytope and options are not computed again, so the same call resumes a sweep
      that was stopped. Errors and crashes are tried again, and timeouts if more time is allowed.
    - ``timeout`` -- the seconds allowed for each polytope
    - ``workers``, ``executor`` -- as for :func:`top_ehrhart`; each worker takes whole polytopes
    - ``progress`` and the other options -- as for :func:`top_ehrhart`

    OUTPUT: a :class:`SweepTable`, with a row for each item, in the order given

    A store keeps labels made of strings, numbers, tuples, lists, sets and dictionaries. It keeps any
    other object as the text that it prints.

    EXAMPLES::

        sage: from sage_topehrhart import reeve_tetrahedron, sweep
        sage: table = sweep((r, reeve_tetrahedron(r)) for r in range(1, 14))
        sage: table.counterexamples()
        2 polytopes: 2 not positive
        label  verdict       result                      remark
        12     not positive  2*n^3 + n^2 + 1             E[1](1) = 0
        13     not positive  13/6*n^3 + n^2 - 1/6*n + 1  E[1](1) = -1/6

    Options apply to every polytope::

        sage: R.<x, y> = QQ[]
        sage: boxes = {k: [(0, 0), (k, 0), (0, 1), (k, 1)] for k in (1, 2)}
        sage: [row.result for row in sweep(boxes, 2, weight=x, workers=2)]
        [1/2*n^3 + n^2 + O(n), 2*n^3 + 3*n^2 + O(n)]
    """
    check_option_names("sweep", options)
    question = Question(None if terms is None else exact_integer(terms, "terms", 1), options)
    limit, execution = _seconds(timeout), check_execution(workers, executor, progress)
    if isinstance(polytopes, Mapping):
        polytopes = polytopes.items()
    if isinstance(polytopes, (str, bytes)) or not isinstance(polytopes, Iterable):
        raise TypeError(
            f"polytopes must be an iterable of polytopes or of labelled ones, but is {brief(polytopes)}"
        )
    items = iter(polytopes)
    opened = Store(store, create=True)
    run = _Run(opened, question, limit, keeps_objects=store is None)
    try:
        with (
            opened.writing(),
            Progress(progress, length_hint(items) or None, "polytopes") as bar,
            closing(execution.outcomes(run.tasks(items), bar, limit, batch=True)) as outcomes,
        ):
            for record, outcome in outcomes:
                run.finish(record, outcome)
        return SweepTable(opened, run.ids, run.objects)
    except BaseException:
        opened.close()
        raise


class _Run:
    """The bookkeeping of one call: which problems need work, and which entry each item has."""

    def __init__(self, store: Store, question: Question, timeout: float | None, keeps_objects: bool) -> None:
        self._store, self._question, self._timeout = store, question, timeout
        self._keeps_objects = keeps_objects
        self._tried: set[str] = set()  # the keys that are under way, or failed in this call
        self.ids = array("q")
        self.objects: dict[int, Any] = {}

    def tasks(self, items: Iterator[Any]) -> Iterator[tuple[Record, Task | None]]:
        """Enter each item in the store, and yield its task, or None if there is nothing to compute."""
        for position, item in enumerate(items):
            label, P = split_label(item, position)
            record, task = self._question.task(P)
            text, exact = label_text(label)
            keep = self._keeps_objects and not exact
            # Different objects can print alike, so one that is kept gets an entry of its own.
            self.ids.append(self._store.add_label(str(position) if keep else text, record.key))
            if keep:
                self.objects[self.ids[-1]] = label
            if task is None:
                self._store.save(record._replace(version=__version__))
            elif record.key in self._tried or self._is_settled(self._store.find(record.key)):
                task = None
            else:
                self._tried.add(record.key)
            yield record, task

    def finish(self, record: Record, outcome: Outcome) -> None:
        """Save how a task ended."""
        record = record._replace(seconds=outcome.seconds, timeout=self._timeout, version=__version__)
        if outcome.status == "done":
            verdict, result, signs = outcome.value
            record = record._replace(verdict=verdict, result=result, signs=signs)
            self._tried.discard(record.key)
        elif outcome.status == "raised":
            record = record._replace(status="error", message=error_message(outcome.value))
        else:
            record = record._replace(status=outcome.status, message=outcome.value)
        self._store.save(record)

    def _is_settled(self, record: Record | None) -> bool:
        if record is None:
            return False
        if record.status == "timeout":
            return isinstance(record.timeout, float) and (self._timeout or inf) <= record.timeout
        return record.status == "done" and verdict_of(record) != "damaged"


def _seconds(timeout: Any) -> float | None:
    if timeout is None:
        return None
    message = f"timeout must be a positive number of seconds or None, but is {brief(timeout)}"
    if isinstance(timeout, bool) or not (isinstance(timeout, numbers.Real) or hasattr(timeout, "parent")):
        raise TypeError(message)
    try:
        seconds = float(timeout)
    except OverflowError:
        seconds = inf if timeout > 0 else -inf
    except (TypeError, ValueError):
        raise TypeError(message) from None
    if not seconds > 0:
        raise ValueError(message)
    return None if seconds == inf else seconds
