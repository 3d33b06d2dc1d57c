"""
What a worker does with a polytope: compute its result, and judge and question each distinct result once.
"""

import json
import pickle
from array import array
from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from importlib import import_module
from typing import Any, NamedTuple
from uuid import uuid4

from .._json import dumps
from .._kernel.poset_lines import h_star_of_covers
from .._parallel import SERIAL
from .._polytopes import Polytope
from .._problem import Problem
from .._questions.report import VERDICTS
from .._rings import QuasiPolynomial
from .._rings.findings import conclusion, findings_text, judge, read_findings
from .._rings.lattice_polynomials import HStar
from .._routes.triangulation.small_hulls import small_h_star
from .asking import SIGNS, Answers, Function, QuestionError, answer_of

_MOST_REMEMBERED = 50_000
_LONGEST_REMEMBERED = 2000  # characters of a result

_examiners: dict[str, "Examiner"] = {}  # those of this process, which a forked worker inherits


class Judged(NamedTuple):
    """A row of the table ``outcomes``. All but the first two are JSON."""

    digest: str
    verdict: str
    result: str
    signs: str
    answers: str


def digest_of(result: str, signs: str) -> str:
    return sha256(f"{result}\n{signs}".encode()).hexdigest()[:32]


def read_result(text: str) -> Any:
    """Return the QuasiPolynomial of a store, which may hold only its h*."""
    return HStar.from_json(text).quasipolynomial() if HStar.is_json(text) else QuasiPolynomial.from_json(text)


def read_signs(result: Any, signs: str) -> Any:
    """Return the findings and their step. They are not stored for an h*, where they are plain to see."""
    return (list(judge(result, None, [])), None) if signs == "{}" else read_findings(signs)


@cache
def _answers_text(answers: tuple[tuple[str, bool | None], ...]) -> str:
    return dumps(dict(answers))


@cache
def read_answers(text: str) -> Answers:
    """The dictionary is shared, and must not be changed."""
    answers = json.loads(text)
    if not isinstance(answers, dict) or not all(x is None or isinstance(x, bool) for x in answers.values()):
        raise ValueError("the store holds malformed answers")
    return answers


class Examiner:
    """
    It lasts as long as its worker, and travels as a name. Only to an executor, it takes its functions along.

    ``family`` is the constructor for a list of graphs.
    """

    def __init__(self, terms: int | None, questions: dict[str, Function | None], family: Any = None) -> None:
        self.terms, self.family, self.keys = terms, family, list(questions)
        self._questions = {key: function for key, function in questions.items() if key not in SIGNS}
        self._name, self._payload = uuid4().hex, b""
        self.known: dict[Hashable, Any] = {}
        self.extra: Any = None  # what else its tasks need
        self.on_arrival: Callable[[], None] | None = None  # what a forked worker does first

    def __enter__(self) -> "Examiner":
        _examiners[self._name] = self
        return self

    def __exit__(self, *_: object) -> None:
        del _examiners[self._name]

    def pack(self) -> None:
        """Prepare for workers that are no forks of this process."""
        data = self.terms, dict.fromkeys(self.keys) | self._questions, self.family, self.extra
        try:
            self._payload = _pickler()(data)
        except Exception as error:
            raise TypeError(
                "an executor needs questions and a family that can be pickled, such as the functions of a "
                f"module; install cloudpickle, or pass workers instead: {error}"
            ) from None

    def __reduce__(self) -> Any:
        return _examiner, (self._name, self._payload)

    def lacks_answers(self, answers: str) -> bool:
        return not self._questions.keys() <= read_answers(answers).keys()

    def remember(self, key: Hashable, value: Any) -> Any:
        if len(self.known) >= _MOST_REMEMBERED:
            self.known.clear()
        self.known[key] = value
        return value

    def of_problem(self, problem: Problem) -> Judged:
        if self.wants_h_star(problem) and (key := _quick_h_star(problem.polytope)) is not None:
            return self.known.get(key) or self.remember(key, self.of_h_star(HStar(key[0], key[1:])))
        result, step = problem.quasipolynomial(self.terms, SERIAL), problem.step
        if (judged := self.known.get((text := result.to_json(), step))) is None:
            findings = list(judge(result, step, []))
            judged = self._judged(
                _Whole(result, step), conclusion(result, findings), text, findings_text(findings, step)
            )
            if len(text) <= _LONGEST_REMEMBERED:
                self.remember((text, step), judged)
        return judged

    def wants_h_star(self, problem: Problem) -> bool:
        """Tell whether the h* of a lattice polytope is all that is asked for."""
        is_count = not problem.weight.degree and problem.weight.constant == 1 and problem.variable == "n"
        return (
            is_count
            and self.terms is None
            and problem.algorithm == "auto"
            and not (problem.real or problem.interior)
        )

    def of_h_star(self, h: HStar) -> Judged:
        return self._judged(h, h.has("positive"), h.to_json(), "{}")

    def answers_of(self, h: HStar) -> tuple[str, Answers]:
        """Return the verdict and the answers alone."""
        return VERDICTS[is_positive := h.has("positive")], self._answers(h, is_positive)

    def of_stored(self, verdict: str, text: str, signs: str) -> Judged:
        """Answer the questions about a result that is known."""
        subject = (
            HStar.from_json(text)
            if HStar.is_json(text)
            else _Whole(read_result(text), read_findings(signs)[1])
        )
        return self._judged(subject, {name: truth for truth, name in VERDICTS.items()}[verdict], text, signs)

    def _judged(self, subject: "HStar | _Whole", is_positive: bool | None, text: str, signs: str) -> Judged:
        answers = _answers_text(tuple(self._answers(subject, is_positive).items()))
        return Judged(digest_of(text, signs), VERDICTS[is_positive], text, signs, answers)

    def _answers(self, subject: "HStar | _Whole", is_positive: bool | None) -> Answers:
        answers: Answers = {} if is_positive else {"nonnegative": subject.has("nonnegative")}
        for key, function in self._questions.items():
            if function is None:
                answers[key] = subject.has(key)
                continue
            try:
                answers[key] = answer_of(function, E := subject.quasipolynomial())
            except Exception as error:
                if E or not E.is_complete():  # the zero of an empty polytope answers no question
                    raise QuestionError(error) from error
                answers[key] = None
        return answers


def _quick_h_star(polytope: Polytope) -> tuple[int, ...] | None:
    """Return the dimension and h* of a small poset or hull, for which the choice of a route would not pay."""
    if polytope.covers is None:
        return small_h_star(polytope)
    words = h_star_of_covers(polytope.covers)
    return None if words is None else tuple(array("Q", words))


class _Whole:
    """Any result, with the multiples on which its signs are judged."""

    def __init__(self, result: Any, step: Any) -> None:
        self._result, self._step = result, step

    def quasipolynomial(self) -> Any:
        return self._result

    def has(self, name: str) -> bool | None:
        if name == "nonnegative":
            return conclusion(self._result, list(judge(self._result, self._step, [], strict=False)))
        return answer_of(lambda E: E.has(name), self._result)


def _pickler() -> Callable[[Any], bytes]:
    with suppress(ImportError):
        return import_module("cloudpickle").dumps
    return pickle.dumps


def _examiner(name: str, payload: bytes) -> Examiner:
    """
    The worker of an executor may serve many sweeps, and keeps the latest of those that it did not inherit.
    """
    if name not in _examiners:
        for old in [key for key, own in _examiners.items() if own._name != key][:-1]:
            del _examiners[old]
        *arguments, extra = pickle.loads(payload)
        _examiners[name] = Examiner(*arguments)
        _examiners[name].extra = extra
    if (first := _examiners[name].on_arrival) is not None:
        _examiners[name].on_arrival = None
        first()
    return _examiners[name]
