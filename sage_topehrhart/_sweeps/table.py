"""The table that a sweep returns: a view of a store, which holds nine bytes to a row in memory."""

import heapq
import operator
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any

from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject

from .._formats.source import file_name
from .._numbers import brief, exact_integer
from .._questions.positivity import check_strict
from .._questions.report import html_table
from .._rings import StepPolynomial, property_name
from .._rings.findings import worded
from . import exports
from .asking import as_property, name_of, signed
from .examiner import read_answers
from .fingerprints import fingerprint_of
from .labels import as_in_format_2, is_equal, read_label
from .picture import sign_picture
from .problem_records import ALL_VERDICTS, FAILURES, VERDICT_CODES, Record, verdict_of
from .row import SweepRow
from .store import Store
from .stored_lists import rows_of_lists
from .totals import Tally, Totals

# A longer table prints its two ends.
_MOST_LINES = 20
_MOST_REMEMBERED = 200_000  # answers about short results


class _Counts(dict[str, Integer]):
    """Rows by verdict. A verdict that only empty polytopes have is not listed, but gives 0."""

    def __missing__(self, verdict: str) -> Integer:
        if verdict not in ALL_VERDICTS:
            raise KeyError(verdict)
        return Integer(0)

    def __reduce__(self) -> Any:
        return dict, (dict(self),)


class SweepTable(SageObject):
    r"""
    The rows of a sweep, as a sequence of :class:`SweepRow`. Get one from :func:`sweep` or :func:`open_sweep`.

    Rows are read from the store when they are needed. A slice is a table too. After
    ``keep="counterexamples"``, only those are rows, but :meth:`counts` includes all polytopes.

    EXAMPLES::

        sage: from sage_topehrhart import reeve_tetrahedron, sweep
        sage: table = sweep((r, reeve_tetrahedron(r)) for r in range(1, 15))
        sage: len(table), table[0].result
        (14, 1/6*n^3 + n^2 + 11/6*n + 1)
        sage: table[-4:]
        4 polytopes: 1 positive, 3 not positive
        label  verdict       result                      remark
        11     positive      11/6*n^3 + n^2 + 1/6*n + 1
        12     not positive  2*n^3 + n^2 + 1             E[1](1) = 0
        13     not positive  13/6*n^3 + n^2 - 1/6*n + 1  E[1](1) = -1/6
        14     not positive  7/3*n^3 + n^2 - 1/3*n + 1   E[1](1) = -1/3
    """

    def __init__(
        self, store: Store, ids: Iterable[int], objects: dict[int, Any], strict: bool = True
    ) -> None:
        """
        Show the finished entries among ``ids``; ``objects`` has, by position, labels that the store lacks.
        """
        self._store, self._objects, self._strict = store, objects, strict
        self._ids, self._verdicts, self._totals = array("q"), bytearray(), Totals()
        for number, _, record in store.entries(ids):
            if record is not None:
                verdict = verdict_of(record) if strict else SweepRow(None, record, strict)._table_verdict()
                self._ids.append(number)
                self._verdicts.append(VERDICT_CODES[verdict])

    def _part(self, positions: Iterable[int]) -> "SweepTable":
        part = SweepTable(self._store, (), {}, self._strict)
        for position in positions:
            if position in self._objects:
                part._objects[len(part)] = self._objects[position]
            part._ids.append(self._ids[position])
            part._verdicts.append(self._verdicts[position])
        return part

    def _having(self, *verdicts: str) -> "SweepTable":
        return self._part(i for i, code in enumerate(self._verdicts) if ALL_VERDICTS[code] in verdicts)

    def _rows(self, positions: Sequence[int]) -> Iterator[SweepRow]:
        entries = self._store.entries(map(self._ids.__getitem__, positions))
        return (self._row(position, *entry[1:]) for position, entry in zip(positions, entries, strict=True))

    def _row(self, position: int, label: str, record: Record | None) -> SweepRow:
        if record is None:
            raise ValueError(f"row {position} has been removed from the store, or replaced by a later sweep")
        return SweepRow(
            self._objects[position] if position in self._objects else read_label(label), record, self._strict
        )

    def _checked(self, question: Any) -> Any:
        """Return a function, the name of a property, or that of a function that a sweep has asked."""
        if callable(question):
            return question
        named = [name_of(key) for key in self._store.question_keys() if "#" in key]
        if isinstance(question, str) and question in named:
            return question
        if named and not (isinstance(question, str) and as_property(question)):
            raise ValueError(
                f"the question must be a property or one of {sorted(set(named))}, but is {brief(question)}"
            )
        return property_name(question)

    def _answers(self, question: Any) -> Iterator[bool | None]:
        """Equal results are asked once."""
        if (question := self._checked(question)) == "positive":
            truths = {VERDICT_CODES["positive"]: True, VERDICT_CODES["not positive"]: False}
            yield from map(truths.get, self._verdicts)
            return
        known: dict[Any, bool | None] = {}
        functions = {x for x in self._totals.keys if self._totals and name_of(x) == question}
        apart = {VERDICT_CODES[verdict] for verdict in ("empty", *FAILURES)}
        for position, (_, label, record) in enumerate(self._store.entries(self._ids)):
            if self._verdicts[position] in apart:
                yield None
                continue
            key = record and (record.result, record.signs, record.answers)
            if key not in known:
                if len(known) > _MOST_REMEMBERED or len(str(key and key[0])) > 1000:
                    known.clear()
                known[key] = self._row(position, label, record)._answer(question)
                functions |= {x for x in read_answers(key[2] if key else "{}") if name_of(x) == question}
                if len(functions) > 1:
                    raise ValueError(
                        f"different functions have answered under the name {question!r}, each for some of "
                        "these rows; pass the function itself, or repeat the sweeps with one of them"
                    )
            yield known[key]

    def _left_out(self, question: Any) -> Counter[bool | None]:
        """Count the answers of the rows that were not kept."""
        if not self._totals:
            return Counter()
        question, keys = self._checked(question), self._totals.keys
        if callable(question):
            key = next((x for x in keys if x.endswith(f"#{fingerprint_of(question)}")), "")
        else:
            key = next(
                (x for x in keys if "#" in x and name_of(x) == question), signed(question, self._strict)
            )
        if (answers := self._totals.answers(key)) is None:
            raise ValueError(
                f"only the counterexamples to {list(map(name_of, keys))} were kept, so this question has "
                "no answer for the other polytopes; to ask it of the rows that were kept, use table[:]"
            )
        return answers

    def _require_kept(self, question: Any, answer: bool | None) -> None:
        if count := self._left_out(question)[answer]:
            raise ValueError(
                f"{count} of these rows were not kept, since the sweep did not ask this question"
            )

    def __len__(self) -> int:
        return len(self._ids)

    def __getitem__(self, position: Any) -> Any:
        if isinstance(position, slice):
            return self._part(range(len(self))[position])
        if not hasattr(position, "__index__"):
            raise TypeError(
                f"a table is indexed by position, not by {brief(position)}; for labels, use table.find(label)"
            )
        if not -len(self) <= operator.index(position) < len(self):
            raise IndexError(f"the table has {len(self)} rows, and no row {position}")
        return next(self._rows([operator.index(position) % len(self)]))

    def __iter__(self) -> Iterator[SweepRow]:
        return self._rows(range(len(self)))

    def find(self, label: Any) -> "SweepTable":
        r"""
        Return the table of the rows with a label. A store finds any object by the text that it prints.

        EXAMPLES::

            sage: from sage_topehrhart import sweep
            sage: table = sweep({"square": polytopes.hypercube(2), "cube": polytopes.cube()})
            sage: table.find("square")[0].result
            4*n^2 + 4*n + 1
        """
        printed = as_in_format_2(label) if self._store.is_file else label

        def matches(other: Any) -> bool:
            if is_equal(other, label) or is_equal(other, printed):
                return True
            return self._store.is_file and is_equal(as_in_format_2(other), label)

        return self._part(i for i, row in enumerate(self) if matches(row.label))

    def counterexamples(self, question: Any = "positive") -> "SweepTable":
        r"""
        Return the table of the rows where ``question`` is proved false. No polytope is computed again.

        It is a name as for :meth:`QuasiPolynomial.has`, a name from the ``questions`` of a sweep, or a
        function of the result. That may return ``None`` for undecided. An empty polytope is no
        counterexample: see :meth:`empty`.

        EXAMPLES::

            sage: from sage_topehrhart import reeve_tetrahedron, sweep
            sage: table = sweep((r, reeve_tetrahedron(r)) for r in range(1, 15))
            sage: [row.label for row in table.counterexamples()]
            [12, 13, 14]
            sage: [row.label for row in table.counterexamples(lambda E: E[1](1) < 3/2)]
            [1, 2, 3]
        """
        self._require_kept(question, False)
        return self._part(i for i, answer in enumerate(self._answers(question)) if answer is False)

    def smallest(self, key: Any, count: Any = 10) -> "SweepTable":
        r"""
        Return the table of the ``count`` rows where the function ``key`` of the result is least, in that
        order.

        Rows without a result or of an empty polytope are left out, and so are those where ``key`` gives
        ``None`` or has no meaning.

        EXAMPLES::

            sage: from sage_topehrhart import reeve_tetrahedron, sweep
            sage: table = sweep((r, reeve_tetrahedron(r)) for r in range(1, 12))
            sage: [row.label for row in table.smallest(lambda E: min(E.polynomial(), default=None), 3)]
            [1, 11, 2]
        """
        if not callable(key):
            raise TypeError(f"key must be a function of a result, but is {brief(key)}")
        count = exact_integer(count, "count", 0)
        values = ((_comparable(x), i) for i, row in enumerate(self) if (x := row._value(key)) is not None)
        return self._part(i for _, i in heapq.nsmallest(count, values))

    def to_csv(self, path: Any) -> None:
        r"""
        Write the rows to a CSV file, with exact values that a spreadsheet leaves as they are.

        The coefficients are listed from the top down. An apostrophe is put before a label that a spreadsheet
        might run or convert.

        EXAMPLES::

            sage: from sage.misc.temporary_file import tmp_filename
            sage: from sage_topehrhart import sweep
            sage: sweep({"=1+1": [[0], [3]]}).to_csv(path := tmp_filename(ext=".csv"))
            sage: print(open(path).read())
            label,verdict,result,degree,coefficients,witness,message,options
            '=1+1,positive,E(n) = 3*n + 1,1,"[3, 1]",,,
        """
        name = file_name(path)
        if self._store.is_at(name):
            raise ValueError(f"{name} is the store of this table, which the CSV file would replace")
        self._store.find("")  # a closed table fails before the file is touched
        exports.write_csv(self, name)

    def _latex_(self) -> str:
        return exports.tabular(self)

    def undecided(self, question: Any = "positive") -> "SweepTable":
        r"""
        Return the table of the nonempty polytopes that have a result, but no answer to ``question``.

        EXAMPLES::

            sage: from sage_topehrhart import reeve_tetrahedron, sweep
            sage: table = sweep([("Reeve", reeve_tetrahedron(13))], terms=2)
            sage: list(table.undecided())
            ['Reeve': undecided]
        """
        self._require_kept(question, None)
        pairs = enumerate(zip(self._answers(question), self._verdicts, strict=True))
        apart = {VERDICT_CODES[verdict] for verdict in ("empty", *FAILURES)}
        return self._part(i for i, (x, code) in pairs if x is None and code not in apart)

    def empty(self) -> "SweepTable":
        r"""
        Return the table of the rows whose polytope is empty. They answer no question.

        EXAMPLES::

            sage: from sage_topehrhart import flow_polytope, sweep
            sage: table = sweep((b, flow_polytope([(0, 1)], [1, b])) for b in (-1, 1))
            sage: table.counts(), len(table.counterexamples())
            ({'positive': 1, 'empty': 1}, 0)
            sage: list(table.empty())
            [1: empty, the net flows add up to 2, and not to 0]
        """
        return self._having("empty")

    def failures(self) -> "SweepTable":
        r"""
        Return the table of the rows without a result.

        EXAMPLES::

            sage: from sage_topehrhart import sweep
            sage: list(sweep([polytopes.cube(), Polyhedron(rays=[(1, 0)])]).failures())
            [1: error, ValueError: P must be bounded, but has the ray (1, 0)]
        """
        return self._having(*FAILURES)

    def counts(self, question: Any = None) -> dict[str, Integer]:
        r"""
        Return how many rows have each verdict that occurs.

        For a ``question`` as in :meth:`counterexamples`, return for how many it holds, fails and is
        undecided. Rows without a result are among the last. Empty polytopes, if there are any, are counted
        apart in either case, as ``"empty"``.

        EXAMPLES::

            sage: from sage_topehrhart import reeve_tetrahedron, sweep
            sage: sweep(reeve_tetrahedron(r) for r in range(1, 15)).counts()
            {'not positive': 3, 'positive': 11}
            sage: sweep(reeve_tetrahedron(r) for r in range(1, 15)).counts("unimodal")
            {'fails': 13, 'holds': 1, 'undecided': 0}
        """
        found = self._totals.verdicts(self._strict)
        found.update({verdict: self._verdicts.count(code) for verdict, code in VERDICT_CODES.items()})
        if question is not None:
            answers, empty = self._left_out(question), found["empty"]
            answers.update(self._answers(question))
            answers[None] -= self._verdicts.count(VERDICT_CODES["empty"])
            names = {"holds": True, "fails": False, "undecided": None}
            counts = {name: Integer(answers[answer]) for name, answer in names.items()}
            return counts | {"empty": Integer(empty)} if empty else counts
        counts = {verdict: Integer(found[verdict]) for verdict in ALL_VERDICTS if found[verdict]}
        return _Counts(counts) if "empty" in counts else counts

    def plot(self, **options: Any) -> Any:
        r"""
        Draw the signs of the coefficients: a column for each polytope, a line for each degree.

        Beyond 300 polytopes, neighbours share a column, which shows the worst of their signs, so that
        no counterexample gets lost. ``options`` are those of Sage's ``Graphics.show``.

        EXAMPLES::

            sage: from sage_topehrhart import reeve_tetrahedron, sweep
            sage: sweep((r, reeve_tetrahedron(r)) for r in range(1, 15)).plot()
            Graphics object consisting of ... graphics primitives
        """
        return sign_picture(((row.label, row._findings()) for row in self), len(self), options)

    def close(self) -> None:
        r"""
        Close the store, for this table and those cut from it. Rows that were taken out stay valid.

        It happens by itself when the tables are no longer used, or at the end of a ``with`` block.

        EXAMPLES::

            sage: from sage_topehrhart import sweep
            sage: with sweep([polytopes.cube()]) as table:
            ....:     row = table[0]
            sage: row.result
            8*n^3 + 12*n^2 + 6*n + 1
            sage: table[0]
            Traceback (most recent call last):
            ...
            ValueError: this table has been closed
        """
        self._store.close()

    def __enter__(self) -> "SweepTable":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __reduce__(self) -> Any:
        raise TypeError(
            "a table is a view of a file: keep it with sweep(..., store=path), or save list(table)"
        )

    def _summary(self) -> str:
        counts = ", ".join(f"{count} {verdict}" for verdict, count in self.counts().items())
        counts = worded(counts, self._strict)
        total = len(self) + self._totals.counts.total()
        kept = f"; {len(self)} kept" * bool(self._totals)
        return f"{total} polytope{'' if total == 1 else 's'}{counts and ': '}{counts}{kept}"

    def _cells(self) -> list[list[str]]:
        def line(row: SweepRow) -> list[str]:
            label = row.label if isinstance(row.label, str) else brief(row.label)
            result = "" if row.result is None else repr(row.result)
            return [_cut(label, 30), row._shown_verdict(), _cut(result, 50), _cut(row._remark(), 70)]

        lines = [["label", "verdict", "result", "remark"]]
        if len(self) <= _MOST_LINES:
            return [*lines, *map(line, self)] if self else []
        half = _MOST_LINES // 2
        return [*lines, *map(line, self[:half]), ["...", "", "", ""], *map(line, self[-half:])]

    def _repr_(self) -> str:
        if self._store.closed:
            return f"{self._summary()} (closed)"
        cells = self._cells()
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        return "\n".join(
            [self._summary(), *["  ".join(map(str.ljust, line, widths)).rstrip() for line in cells]]
        )

    def _repr_html_(self) -> str:
        return f"<p>{self._summary()}</p>{html_table([] if self._store.closed else self._cells())}"


def table_of(store: Store, tally: Tally, strict: bool) -> SweepTable:
    """Return the table of a sweep that has just ended, whose strict verdicts are known."""
    table, verdicts = SweepTable(store, (), tally.objects, strict), tally.verdicts
    table._ids, table._verdicts, table._totals = tally.ids, verdicts, tally.totals
    if not strict:
        doubtful = array("q", (i for i, code in enumerate(verdicts) if code != VERDICT_CODES["positive"]))
        for position, row in zip(doubtful, table._rows(doubtful), strict=True):
            verdicts[position] = VERDICT_CODES[row._table_verdict()]
    return table


class _TableOfError(SweepTable):
    def __reduce__(self) -> Any:
        """The error can still be sent to another process, where its table is None."""
        return type(None), ()


def attach(table: SweepTable, error: Exception) -> None:
    """Let the error that has ended the input of a sweep carry the rows before it."""
    table.__class__ = _TableOfError
    vars(error).setdefault("table", table)


def _comparable(value: Any) -> Any:
    """Step polynomials have no order, but constant ones are numbers."""
    return value(0) if isinstance(value, StepPolynomial) and value.is_constant() else value


def _cut(text: str, width: int) -> str:
    text = "".join(c if c.isprintable() else " " for c in text[: width + 1])
    return text if len(text) <= width else text[: width - 3] + "..."


def open_sweep(store: Any, *, strict: bool = True) -> SweepTable:
    r"""
    Return the table of everything that sweeps have finished in a store. No code from the file is run.

    Rows come in the order in which they were first met. A polytope that was swept again with the same
    label and options appears once. Only where lists of graphs were swept with ``keep="counterexamples"``,
    each list counts in full. A sweep may be writing to the store meanwhile.

    INPUT:

    - ``store`` -- the name of a file that was given to :func:`sweep`
    - ``strict`` -- (default: ``True``) with ``False``, zero passes for positive

    EXAMPLES::

        sage: from sage_topehrhart import open_sweep, reeve_tetrahedron, sweep
        sage: from sage.misc.temporary_file import tmp_filename
        sage: path = tmp_filename(ext=".sqlite")
        sage: sweep(((r, reeve_tetrahedron(r)) for r in range(1, 13)), store=path).close()
        sage: list(open_sweep(path).counterexamples())
        [12: not positive, E[1](1) = 0]
    """
    if store is None:
        raise TypeError("store must be the name of a file, but is None")
    check_strict(strict)
    opened = Store(store, create=False)
    totals = opened.totals()
    table = SweepTable(
        opened, chain(opened.label_ids(), rows_of_lists(opened, totals, str(store))), {}, strict
    )
    table._totals = totals
    return table
