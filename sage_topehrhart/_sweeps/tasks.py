"""Turn the items of a sweep into tasks, each with the key of its problem, and run one."""

from collections.abc import Sized
from dataclasses import dataclass, replace
from typing import Any

from .._numbers import is_ordered, is_row
from .._parallel import SERIAL, Tick
from .._polytopes import ImplicitPolytope, Polytope, as_polytope
from .._polytopes.implicit import definition_text
from .._problem import Problem, prepare
from .._questions.findings import conclusion, findings_text, judge
from .._questions.report import VERDICTS
from .._weights import Weight, read_weight
from .encoding import options_text, polytope_text
from .store import Record, digest


@dataclass
class Task:
    """A piece that computes and judges one polytope. Finding its hull is part of that work."""

    options: Problem  # with another polytope and weight, and so shared by all tasks
    polytope: Polytope
    weight: Weight
    terms: int | None

    def __call__(self, tick: Tick) -> tuple[str, str, str]:
        """Return the verdict, and the result and the findings as JSON."""
        problem = replace(self.options, polytope=self.polytope, weight=self.weight)
        result, step = problem.quasipolynomial(self.terms, SERIAL), problem.step
        findings = list(judge(result, step, []))
        return VERDICTS[conclusion(result, findings)], result.to_json(), findings_text(findings, step)


class Question:
    """The options of a sweep, which are checked once."""

    def __init__(self, terms: int | None, options: dict[str, Any]) -> None:
        self._terms, self._problem = terms, prepare([], **options)
        self._weight, self._variables = options.get("weight"), options.get("variables")
        self._options = {
            "terms": terms,
            "dilation": "real" if self._problem.real else "integer",
            "interior": self._problem.interior,
            "algorithm": self._problem.algorithm,
            "variable": self._problem.variable,
        }
        self._weights: dict[int | None, tuple[Weight, str]] = {}

    def task(self, P: Any) -> tuple[Record, Task | None]:
        """Return the record to fill in and the task to run; for bad input, a finished record and None."""
        try:
            polytope = as_polytope(P)
            text = definition_text(P) if isinstance(P, ImplicitPolytope) else polytope_text(polytope)
        except Exception as error:
            message = error_message(error)
            return Record(digest("not a polytope", message), None, "{}", "error", message=message), None
        try:
            weight, options = self._in_dimension(polytope.weight_variables)
        except ValueError as error:
            message = error_message(error)
            return Record(digest(text, "unfit weight", message), text, "{}", "error", message=message), None
        task = Task(self._problem, polytope, weight, self._terms)
        return Record(digest(text, options), text, options, "done"), task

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
    if not (_is_sequence(value) and is_ordered(value)) or hasattr(value, "nrows") or hasattr(value, "rays"):
        return False
    return len(value) > 0 and not _is_sequence(next(iter(value)))


def _is_sequence(value: Any) -> bool:
    return isinstance(value, Sized) and is_row(value)
