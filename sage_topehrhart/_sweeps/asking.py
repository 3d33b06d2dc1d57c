"""The questions that the workers of a sweep answer, and the names under which a store keeps the answers."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from .._numbers import brief
from .._questions.report import PositivityReport
from .._rings import Unanswerable, property_name
from .fingerprints import fingerprint_of

Function = Callable[[Any], Any]
Answers = dict[str, bool | None]

SIGNS = ("positive", "nonnegative")  # these two are known for every result


class QuestionError(Exception):
    """The user's function has failed, which ends the sweep. The argument is its exception."""


def read_questions(questions: Any, strict: bool) -> dict[str, Function | None]:
    """
    Return them in order, by their keys. A property has its name for a key, and no function.

    The key of a function is its name, ``#`` and a fingerprint, so that a changed one is asked again.
    """
    if isinstance(questions, str) or callable(questions):
        questions = [questions]
    if questions is not None and not isinstance(questions, Iterable):
        raise TypeError(
            f"questions must be names of properties, or a dictionary of functions, but is {brief(questions)}"
        )
    found: dict[str, Function | None] = {}
    for name, question in (
        questions.items() if isinstance(questions, Mapping) else map(_named, questions or ())
    ):
        if not isinstance(name, str) or not name or "#" in name:
            raise ValueError(f"the name of a question must be a text without #, but is {brief(name)}")
        if not callable(question):
            question = signed(property_name(question), strict)
            if as_property(name) in (question, "positive" if question in SIGNS else ""):
                found[question] = None
                continue
        if as_property(name):
            raise ValueError(f"{name!r} is the name of a property; give your own question another")
        function = question if callable(question) else partial(_has, question)
        found[f"{name}#{fingerprint_of(function)}"] = function
    return dict(sorted(found.items()))


def signed(name: str, strict: bool) -> str:
    return "nonnegative" if name == "positive" and not strict else name


def as_property(name: str) -> str | None:
    try:
        return property_name(name)
    except ValueError:
        return None


def _named(question: Any) -> tuple[Any, Any]:
    if not callable(question):
        return property_name(question), question
    if not getattr(question, "__name__", "").isidentifier():
        raise ValueError('a function needs a name: pass questions={"name": function}')
    return question.__name__, question


def _has(name: str, E: Any) -> Any:
    return E.has(name)


def name_of(key: str) -> str:
    return key.partition("#")[0]


def answer_of(function: Function, E: Any) -> bool | None:
    try:
        answer = function(E)
    except Unanswerable:
        return None
    if isinstance(answer, PositivityReport):
        return answer.is_positive
    return None if answer is None else bool(answer)
