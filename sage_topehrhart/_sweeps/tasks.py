"""Turn the items of a sweep into tasks, each with the key of its problem, and run one."""

from collections.abc import Hashable, Sized
from dataclasses import dataclass, replace
from typing import Any

from .._inputs import ImplicitPolytope, as_polytope
from .._inputs.any_polytope import is_combination, unwrapped
from .._inputs.implicit import coordinates_of, definition_text
from .._kernel.integer_tables import table_points, table_text
from .._numbers import is_ordered, is_row
from .._parallel import Outcome, Tick
from .._polytopes import Polytope
from .._polytopes.points import ConvexHull
from .._problem import Problem, naming, prepare
from .._weights import read_weight
from .._weights.reading import listed_variables, names_in
from .asking import QuestionError
from .encoding import options_text, polytope_text
from .examiner import Examiner
from .problem_records import Record, digest, error_message

_MOST_CASES = 1000  # a family of posets can have as many orders of coordinates as members


@dataclass
class Task:
    """A piece that computes and judges one polytope. Finding its hull is part of that work."""

    examiner: Examiner
    options: Problem  # with another polytope, and so shared by many tasks
    polytope: Polytope | str

    def __call__(self, tick: Tick) -> tuple[str, ...]:
        """Return the verdict, the result, the signs and the answers."""
        return self.examiner.of_problem(_problem(self.options, self.polytope))[1:]


def _problem(options: Problem, polytope: Polytope | str) -> Problem:
    """A table of small integers travels as the text that the store gets."""
    return options.with_polytope(
        ConvexHull(table_points(polytope)) if isinstance(polytope, str) else polytope
    )


@dataclass
class Asking:
    """A piece that answers further questions about a stored result. It returns the same as a task."""

    examiner: Examiner
    verdict: str
    result: str
    signs: str

    def __call__(self, tick: Tick) -> tuple[str, ...]:
        return self.examiner.of_stored(self.verdict, self.result, self.signs)[1:]


def check_answered(outcome: Outcome, is_asking: bool) -> None:
    """End the sweep at a fault in a question of the user's, or if a stored result could not be asked."""
    if isinstance(outcome.value, QuestionError):
        raise outcome.value.args[0] from outcome.value.__cause__
    if is_asking and outcome.status != "done":
        raise RuntimeError(f"the questions about a stored result were given up: {outcome.value}")


class Question:
    """The options of a sweep, which are checked once."""

    def __init__(self, terms: int | None, options: dict[str, Any]) -> None:
        self.problem = prepare([], **options)
        self._weight = options.get("weight")
        self._options = {
            "terms": terms,
            "dilation": "real" if self.problem.real else "integer",
            "algorithm": self.problem.algorithm,
            "variable": self.problem.variable,
        }
        self._naming = naming(self._weight, options.get("variables"))
        self._cases: dict[Hashable, tuple[Problem, str]] = {}
        self.plain_options = options_text(
            self._options | {"interior": self.problem.interior}, self.problem.weight
        )
        # With the names of the weight's variables, these settle the options for each polytope.
        variables = listed_variables(self._weight, options.get("variables"))
        self.identity = self.plain_options, str([*names_in(self._weight), variables])

    def problem_of(self, P: Any) -> tuple[Record, Problem | None]:
        record, options, polytope = self.parts_of(P)
        return record, options and _problem(options, polytope)

    def parts_of(self, P: Any) -> tuple[Record, Problem | None, Any]:
        """
        Return the record to fill in, the options and the polytope. For bad input, the record is finished.
        """
        polytope: Polytope | str
        size: int | None
        try:
            if (text := table_text(P)) is not None:
                polytope, size, is_interior = text, len(P[0]), False
            else:
                P, is_interior = unwrapped(P)
                polytope = as_polytope(P)
                size = polytope.weight_variables
                text = definition_text(P) if isinstance(P, ImplicitPolytope) else polytope_text(polytope)
        except Exception as error:
            message = error_message(error)
            return Record(digest("not a polytope", message), None, "{}", "error", message=message), None, None
        try:
            variables = self._naming.variables(coordinates_of(P), isinstance(P, ImplicitPolytope))
            problem, options = self._case(size, variables, is_interior)
        except ValueError as error:
            message = error_message(error)
            return (
                Record(digest(text, "unfit weight", message), text, "{}", "error", message=message),
                None,
                None,
            )
        return Record(digest(text, options), text, options, "done"), problem, polytope

    def _case(self, size: int | None, variables: Any, is_interior: bool) -> tuple[Problem, str]:
        """Return the problem for a polytope with these coordinates, and its options as JSON."""
        key = size, variables if type(variables) is tuple else variables is None, is_interior
        if key not in self._cases:
            if len(self._cases) >= _MOST_CASES:
                self._cases.clear()
            weight = read_weight(self._weight, size, variables)
            problem = replace(self.problem, weight=weight, interior=is_interior or self.problem.interior)
            self._cases[key] = problem, options_text(self._options | {"interior": problem.interior}, weight)
        return self._cases[key]


def split_label(item: Any, position: int) -> tuple[Any, Any]:
    """Return (label, polytope). A pair of points is a segment, and has its position for a label."""
    if isinstance(item, (tuple, list)) and len(item) == 2 and not all(map(_is_point, item)):
        return item[0], item[1]
    return position, item


def _is_point(value: Any) -> bool:
    if is_combination(value):
        return True
    if not (_is_sequence(value) and is_ordered(value)) or hasattr(value, "nrows") or hasattr(value, "rays"):
        return False
    return len(value) > 0 and not (_is_sequence(first := next(iter(value))) or is_combination(first))


def _is_sequence(value: Any) -> bool:
    return isinstance(value, Sized) and is_row(value)
