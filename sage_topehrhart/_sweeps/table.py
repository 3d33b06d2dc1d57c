"""The table that a sweep returns: a view of a store, which holds nine bytes to a row in memory."""

import operator
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

from sage.rings.integer import Integer
from sage.structure.sage_object import SageObject

from .._json import reading
from .._numbers import brief
from .._questions.findings import Finding, read_findings
from .._questions.report import VERDICTS, PositivityReport, html_table
from .._rings import QuasiPolynomial
from .encoding import read_label, read_options, read_stored_polytope
from .picture import sign_picture
from .store import Record, Store

_TRUTH = {verdict: truth for truth, verdict in VERDICTS.items()}
_FAILURES = ("error", "crashed", "timeout", "damaged")
_VERDICTS = (*_TRUTH, *_FAILURES)

# A longer table prints its two ends.
_MOST_LINES = 20


def verdict_of(record: Record) -> str:
    """Return the verdict that a row shows."""
    if record.status == "done":
        return record.verdict if record.verdict in _TRUTH and record.result and record.signs else "damaged"
    return record.status if record.status in _FAILURES else "damaged"


class SweepRow(SageObject):
    r"""
    What a sweep found for one polytope.

    The attributes are:

    - ``label`` -- the label that came with the polytope, or else its position
    - ``verdict`` -- ``"positive"``, ``"not positive"`` or ``"undecided"`` if there is a result;
      otherwise ``"error"``, ``"crashed"``, ``"timeout"`` or ``"damaged"``
    - ``result`` -- the :class:`QuasiPolynomial`, or ``None``
    - ``report`` -- the :class:`PositivityReport` on all the coefficients computed, or ``None``
    - ``is_positive``, ``witness`` -- as in the report, or ``None``
    - ``message`` -- why there is no result, or ``None``
    - ``seconds`` -- how long the computation took
    - ``polytope``, ``options`` -- the problem that was solved

    EXAMPLES::

        sage: from sage_topehrhart import ehrhart_quasipolynomial, reeve_tetrahedron, sweep
        sage: [row] = sweep([("Reeve", reeve_tetrahedron(13))]); row
        'Reeve': not positive, E[1](1) = -1/6
        sage: row.result
        13/6*n^3 + n^2 - 1/6*n + 1
        sage: row.polytope == reeve_tetrahedron(13), row.options["dilation"]
        (True, 'integer')
    """

    def __init__(self, label: Any, record: Record) -> None:
        self._record = record
        self.label = label
        self.verdict = verdict_of(record)
        self.is_positive = _TRUTH.get(self.verdict)
        self.message = record.message
        self.seconds = record.seconds

    @cached_property
    def result(self) -> Any:
        r"""
        The quasi-polynomial, or ``None`` if the computation failed.

        EXAMPLES::

            sage: from sage_topehrhart import reeve_tetrahedron, sweep
            sage: sweep([reeve_tetrahedron(13)])[0].result
            13/6*n^3 + n^2 - 1/6*n + 1
        """
        if self.verdict in _FAILURES:
            return None
        with reading("result"):
            return QuasiPolynomial.from_json(str(self._record.result))

    @cached_property
    def report(self) -> PositivityReport | None:
        r"""
        What was proved about the signs, or ``None`` if the computation failed.

        EXAMPLES::

            sage: from sage_topehrhart import reeve_tetrahedron, sweep
            sage: sweep([reeve_tetrahedron(13)])[0].report.signs[0]
            'positive'
        """
        if self.verdict in _FAILURES:
            return None
        return PositivityReport(self.result, *read_findings(str(self._record.signs)))

    @property
    def witness(self) -> tuple[Any, Any, Any] | None:
        r"""
        A triple ``(m, n, value)`` with ``result[m](n) == value <= 0``, or ``None``.

        EXAMPLES::

            sage: from sage_topehrhart import reeve_tetrahedron, sweep
            sage: sweep([reeve_tetrahedron(13)])[0].witness
            (1, 1, -1/6)
        """
        return None if self.report is None else self.report.witness

    @cached_property
    def polytope(self) -> Any:
        r"""
        The polytope, built again from its definition or its vertices; ``None`` if the input was not one.

        EXAMPLES::

            sage: from sage_topehrhart import reeve_tetrahedron, sweep
            sage: sweep([reeve_tetrahedron(13)])[0].polytope == reeve_tetrahedron(13)
            True
        """
        return None if self._record.polytope is None else read_stored_polytope(self._record.polytope)

    @cached_property
    def options(self) -> dict[str, Any] | None:
        r"""
        The options of the sweep, as keywords for :func:`ehrhart_positivity`; ``None`` for bad input.

        EXAMPLES::

            sage: from sage_topehrhart import ehrhart_positivity, sweep
            sage: [row] = sweep([polytopes.cube()], interior=True)
            sage: ehrhart_positivity(row.polytope, **row.options).witness
            (2, 1, -12)
        """
        return read_options(self._record.options)

    def __reduce__(self) -> Any:
        return SweepRow._from_data, (self.label, self._record._asdict())

    @staticmethod  # Sage 9.5 cannot unpickle a class method
    def _from_data(label: Any, fields: dict[str, Any]) -> "SweepRow":
        return SweepRow(label, Record(**fields))

    def _findings(self) -> list[Finding] | None:
        return None if self.verdict in _FAILURES else read_findings(str(self._record.signs))[0]

    def _remark(self) -> str:
        if self.witness is not None:
            m, n, value = self.witness
            return f"E[{m}]({brief(n)}) = {brief(value)}"
        return " ".join(str(self.message or "").split())

    def _repr_(self) -> str:
        return ", ".join(filter(None, [f"{brief(self.label)}: {self.verdict}", self._remark()]))


class SweepTable(SageObject):
    r"""
    The rows of a sweep, as a sequence of :class:`SweepRow`. Get one from :func:`sweep` or :func:`open_sweep`.

    Rows are read from the store when they are needed. A slice is a table too.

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

    def __init__(self, store: Store, ids: Iterable[int], objects: dict[int, Any]) -> None:
        """Show the finished entries among ``ids``; ``objects`` has labels that the store cannot hold."""
        self._store, self._objects = store, objects
        self._ids, self._verdicts = array("q"), bytearray()
        for number in ids:
            if (record := store.entry(number)[1]) is not None:
                self._ids.append(number)
                self._verdicts.append(_VERDICTS.index(verdict_of(record)))

    def _part(self, positions: Iterable[int]) -> "SweepTable":
        part = SweepTable(self._store, (), self._objects)
        for position in positions:
            part._ids.append(self._ids[position])
            part._verdicts.append(self._verdicts[position])
        return part

    def _having(self, *verdicts: str) -> "SweepTable":
        return self._part(i for i, code in enumerate(self._verdicts) if _VERDICTS[code] in verdicts)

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
        number = self._ids[position]
        label, record = self._store.entry(number)
        if record is None:
            raise ValueError(f"row {position} has been removed from the store")
        return SweepRow(self._objects[number] if number in self._objects else read_label(label), record)

    def __iter__(self) -> Iterator[SweepRow]:
        return map(self.__getitem__, range(len(self)))

    def find(self, label: Any) -> "SweepTable":
        r"""
        Return the table of the rows with a label.

        EXAMPLES::

            sage: from sage_topehrhart import sweep
            sage: table = sweep({"square": polytopes.hypercube(2), "cube": polytopes.cube()})
            sage: table.find("square")[0].result
            4*n^2 + 4*n + 1
        """
        return self._part(i for i, row in enumerate(self) if row.label == label)

    def counterexamples(self) -> "SweepTable":
        r"""
        Return the table of the rows with a coefficient that is proved not to be positive.

        EXAMPLES::

            sage: from sage_topehrhart import reeve_tetrahedron, sweep
            sage: table = sweep((r, reeve_tetrahedron(r)) for r in range(1, 15))
            sage: [row.label for row in table.counterexamples()]
            [12, 13, 14]
        """
        return self._having("not positive")

    def undecided(self) -> "SweepTable":
        r"""
        Return the table of the rows that have a result, but neither a proof nor a witness.

        EXAMPLES::

            sage: from sage_topehrhart import reeve_tetrahedron, sweep
            sage: table = sweep([("Reeve", reeve_tetrahedron(13))], terms=2)
            sage: list(table.undecided())
            ['Reeve': undecided]
        """
        return self._having("undecided")

    def failures(self) -> "SweepTable":
        r"""
        Return the table of the rows without a result.

        EXAMPLES::

            sage: from sage_topehrhart import sweep
            sage: list(sweep([polytopes.cube(), Polyhedron(rays=[(1, 0)])]).failures())
            [1: error, ValueError: P must be bounded, but has the ray (1, 0)]
        """
        return self._having(*_FAILURES)

    def counts(self) -> dict[str, Integer]:
        r"""
        Return how many rows have each verdict that occurs.

        EXAMPLES::

            sage: from sage_topehrhart import reeve_tetrahedron, sweep
            sage: sweep(reeve_tetrahedron(r) for r in range(1, 15)).counts()
            {'not positive': 3, 'positive': 11}
        """
        return {_VERDICTS[code]: Integer(count) for code, count in sorted(Counter(self._verdicts).items())}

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
        return f"{len(self)} polytope{'' if len(self) == 1 else 's'}{counts and ': '}{counts}"

    def _cells(self) -> list[list[str]]:
        def line(row: SweepRow) -> list[str]:
            label = row.label if isinstance(row.label, str) else brief(row.label)
            result = "" if row.result is None else repr(row.result)
            return [_cut(label, 30), row.verdict, _cut(result, 50), _cut(row._remark(), 70)]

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


def _cut(text: str, width: int) -> str:
    text = "".join(c if c.isprintable() else " " for c in text[: width + 1])
    return text if len(text) <= width else text[: width - 3] + "..."


def open_sweep(store: Any) -> SweepTable:
    r"""
    Return the table of everything that sweeps have finished in a store. No code from the file is run.

    Rows come in the order in which they were first met. A polytope that was swept again with the same
    label and options appears once. A sweep may be writing to the store meanwhile.

    INPUT:

    - ``store`` -- the name of a file that was given to :func:`sweep`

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
    opened = Store(store, create=False)
    return SweepTable(opened, opened.label_ids(), {})
