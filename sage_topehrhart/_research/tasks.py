"""Turn the items of a sweep into tasks, each with the key of its problem, and run one."""

from collections.abc import Sized
from dataclasses import dataclass
from typing import Any

from sage.geometry.polyhedron.base import Polyhedron_base

from .._geometry.description import Description, _points, describe
from .._geometry.polytope import chart
from .._numbers import clear_denominators, is_row
from .._parallel import SERIAL, Tick
from .._problem import Problem, prepare
from .._weights import Weight, read_weight
from .encoding import options_text, polytope_text
from .report import VERDICTS, PositivityReport
from .signs import findings_text, judge
from .store import Record, digest


@dataclass(frozen=True)
class Task:
    """A piece that computes and judges one polytope. It holds plain numbers only."""

    source: Any  # a Description, or points whose hull is still to be found
    weight: Weight
    options: dict[str, Any]

    def __call__(self, tick: Tick) -> tuple[str, str, str]:
        """Return the verdict, and the result and the findings as JSON."""
        description = self.source if isinstance(self.source, Description) else describe(self.source)
        options, real = self.options, self.options["dilation"] == "real"
        polytope = chart(description, real)
        problem = Problem(
            description=description,
            polytope=polytope,
            weight=self.weight,
            real=real,
            interior=options["interior"],
            algorithm=options["algorithm"],
            variable=options["variable"],
        )
        result = problem.quasipolynomial(options["terms"], SERIAL)
        findings = list(judge(result, polytope.step, []))
        verdict = VERDICTS[PositivityReport(result, findings, polytope.step).is_positive]
        return verdict, result.to_json(), findings_text(findings, polytope.step)


class Question:
    """The options of a sweep, which are checked once."""

    def __init__(self, terms: int | None, options: dict[str, Any]) -> None:
        checked = prepare(Description(0, [], [], []), **options)
        self._weight, self._variables = options.get("weight"), options.get("variables")
        self._options = {
            "terms": terms,
            "dilation": "real" if checked.real else "integer",
            "interior": checked.interior,
            "algorithm": checked.algorithm,
            "variable": checked.variable,
        }
        self._weights: dict[int | None, tuple[Weight, str]] = {}

    def task(self, P: Any) -> tuple[Record, Task | None]:
        """Return the record to fill in and the task to run; for bad input, a finished record and None."""
        source: Any
        try:
            if _is_bare(P):  # finding the hull is work for the worker, under its time limit
                source = _points(P)
                size, points = len(source[0]) if source else 0, list(map(clear_denominators, source))
            else:
                source = describe(P)
                size, points = source.ambient_dim, source.vertices
        except Exception as error:
            message = error_message(error)
            return Record(digest("not a polytope", message), None, "{}", "error", message=message), None
        polytope = polytope_text(size, points)
        try:
            weight, options = self._in_dimension(size if points or size else None)
        except ValueError as error:
            message = error_message(error)
            return Record(
                digest(polytope, "unfit weight", message), polytope, "{}", "error", message=message
            ), None
        return Record(digest(polytope, options), polytope, options, "done"), Task(
            source, weight, self._options
        )

    def _in_dimension(self, size: int | None) -> tuple[Weight, str]:
        if size not in self._weights:
            weight = read_weight(self._weight, size, self._variables)
            self._weights[size] = weight, options_text(self._options, weight)
        return self._weights[size]


def error_message(error: BaseException) -> str:
    """Return the type and the text of an exception, in characters that a store can hold."""
    text = f"{type(error).__name__}: {error}"
    return text.encode(errors="backslashreplace").decode().replace("\0", " ")


def split_label(item: Any, position: int) -> tuple[Any, Any]:
    """Return (label, polytope). A pair of points is a segment, and has its position for a label."""
    if isinstance(item, (tuple, list)) and len(item) == 2 and not all(map(_is_point, item)):
        return item[0], item[1]
    return position, item


def _is_point(value: Any) -> bool:
    if not _is_sequence(value) or hasattr(value, "nrows") or hasattr(value, "rays"):
        return False
    return len(value) > 0 and not _is_sequence(next(iter(value)))


def _is_sequence(value: Any) -> bool:
    return isinstance(value, Sized) and is_row(value)


def _is_bare(P: Any) -> bool:
    return not isinstance(P, Polyhedron_base) and not hasattr(P, "facet_normals")
