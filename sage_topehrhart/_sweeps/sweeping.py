"""Run a family of polytopes through the workers, into a store."""

import numbers
from collections.abc import Iterable, Mapping
from math import inf
from operator import length_hint
from typing import Any

from .._formats.graph_lists import GraphList
from .._numbers import brief, check_choice, exact_integer
from .._parallel import Progress, check_execution
from .._problem import check_option_names
from .._questions.positivity import check_strict
from .asking import read_questions
from .bookkeeping import Bookkeeping, Sifting
from .census import Census
from .examiner import Examiner
from .store import Store
from .table import SweepTable, attach, table_of
from .tasks import Question


def sweep(
    polytopes: Iterable[Any],
    terms: Any = None,
    *,
    questions: Any = None,
    keep: str = "all",
    store: Any = None,
    timeout: Any = None,
    strict: bool = True,
    wal: bool = True,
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
    - ``questions`` -- names of properties as for :meth:`QuasiPolynomial.has`, or a dictionary from your own
      names to functions of a result. The workers answer them, once for equal results, and the store keeps
      the answers.
    - ``keep`` -- ``"all"`` (default), or ``"counterexamples"`` for only the rows that fail a question, are
      undecided or have no result. The others are counted. The question is then ``"positive"`` by default.
    - ``store`` -- the name of an SQLite file. Results that it holds for the same polytope and options are
      not computed again, so the same call resumes a sweep that was stopped, at the cost of a second of
      work. Errors and crashes are tried again, and timeouts if more time is allowed.
    - ``timeout`` -- the seconds allowed for each polytope
    - ``strict`` -- (default: ``True``) with ``False``, zero passes for positive. A store serves both.
    - ``wal`` -- (default: ``True``) whether the store gets SQLite's write-ahead log. Pass ``False`` on a
      network file system, where that does not work.
    - ``workers``, ``executor`` -- as for :func:`top_ehrhart`; each worker takes whole polytopes
    - ``progress`` and the other options -- as for :func:`top_ehrhart`

    OUTPUT: a :class:`SweepTable`, with a row for each item that is kept, in the order given

    If ``polytopes`` raises an error, as for a damaged line of a file, the sweep finishes what came before and
    raises it. The error then has the table of those rows in its attribute ``table``.

    A store keeps labels made of strings, numbers, partitions, compositions, permutations, tuples, lists, sets
    and dictionaries. It keeps any other object as the text that it prints, by which ``find`` knows it.

    EXAMPLES::

        sage: from sage_topehrhart import reeve_tetrahedron, sweep
        sage: table = sweep((r, reeve_tetrahedron(r)) for r in range(1, 14))
        sage: table.counterexamples()
        2 polytopes: 2 not positive
        label  verdict       result                      remark
        12     not positive  2*n^3 + n^2 + 1             E[1](1) = 0
        13     not positive  13/6*n^3 + n^2 - 1/6*n + 1  E[1](1) = -1/6

    A census needs only the totals of the others::

        sage: tetrahedra = ((r, reeve_tetrahedron(r)) for r in range(1, 14))
        sage: table = sweep(tetrahedra, questions=["nonnegative"], keep="counterexamples"); table
        13 polytopes: 11 positive, 2 not positive; 1 kept
        label  verdict       result                      remark
        13     not positive  13/6*n^3 + n^2 - 1/6*n + 1  E[1](1) = -1/6

    Options apply to every polytope::

        sage: R.<x, y> = QQ[]
        sage: boxes = {k: [(0, 0), (k, 0), (0, 1), (k, 1)] for k in (1, 2)}
        sage: [row.result for row in sweep(boxes, 2, weight=x, workers=2)]
        [1/2*n^3 + n^2 + O(n), 2*n^3 + 3*n^2 + O(n)]
    """
    if options.pop("checkpoint", None) is not None:
        raise TypeError("sweep has no option 'checkpoint': pass store=path, from which a sweep resumes")
    check_option_names("sweep", options)
    check_strict(strict)
    check_choice("keep", keep, ("all", "counterexamples"))
    count, keeps_all = None if terms is None else exact_integer(terms, "terms", 1), keep == "all"
    question, asked = Question(count, options), read_questions(questions, strict)
    asked = asked if asked or keeps_all else read_questions("positive", strict)
    limit, execution = _seconds(timeout), check_execution(workers, executor, progress)
    if isinstance(polytopes, Mapping):
        polytopes = polytopes.items()
    if isinstance(polytopes, (str, bytes)) or not isinstance(polytopes, Iterable):
        raise TypeError(
            f"polytopes must be an iterable of polytopes or of labelled ones, but is {brief(polytopes)}"
        )
    items, examiner = iter(polytopes), Examiner(count, asked)
    if isinstance(items, GraphList):
        examiner.family, examiner.extra, examiner.on_arrival = items.family, question, items.release
    if execution.executor is not None:
        examiner.pack()
    opened = Store(store, create=True)
    try:
        opened.ask(examiner.keys, not keeps_all)
        with (
            examiner,
            opened.writing(bool(wal)),
            Progress(progress, length_hint(items) or None, "polytopes") as bar,
        ):
            run: Census | Bookkeeping
            if isinstance(items, GraphList):
                run = Census(opened, items, question, examiner, limit, keeps_all)
            else:
                run = (Bookkeeping if keeps_all else Sifting)(opened, items, question, examiner, limit)
            tally, failure = run.run(execution, bar)
        table = table_of(opened, tally, strict)
    except BaseException:
        opened.close()
        raise
    if failure is not None:
        attach(table, failure)
        raise failure
    return table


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
