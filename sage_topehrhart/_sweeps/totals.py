"""
The rows that a sweep has counted and not kept.

They are counted by their *pattern*: a letter for the verdict, one for that where zero passes, and one for the
answer to each question.
"""

from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeVar

from .asking import Answers

T = TypeVar("T")

_LETTERS = {True: "y", False: "n", None: "?"}
_TRUTHS = {letter: truth for truth, letter in _LETTERS.items()}
_VERDICTS = {"y": "positive", "n": "not positive", "?": "undecided", "e": "empty"}
_OF_VERDICT = {verdict: letter for letter, verdict in _VERDICTS.items()}


def pattern_of(verdict: str, answers: Answers, keys: Sequence[str]) -> str:
    """An empty polytope answers nothing."""
    if verdict == "empty":
        return "e" * (2 + len(keys))
    first = _OF_VERDICT[verdict]
    signs = {"positive": first, "nonnegative": "y" if first == "y" else _LETTERS[answers["nonnegative"]]}
    return "".join([*signs.values(), *[signs.get(key) or _LETTERS[answers[key]] for key in keys]])


def is_notable(pattern: str) -> bool:
    """Tell whether a question fails or is undecided."""
    return "n" in pattern[2:] or "?" in pattern[2:]


def is_pattern(text: object, keys: Sequence[str]) -> bool:
    return (
        isinstance(text, str)
        and len(text) == 2 + len(keys)
        and not text.strip("yn?e")
        and not is_notable(text)
    )


@dataclass
class Totals:
    """``keys`` are those of the questions that were asked."""

    keys: Sequence[str] = ()
    counts: Counter[str] = field(default_factory=Counter)

    def __bool__(self) -> bool:
        return bool(self.counts)

    def verdicts(self, strict: bool) -> Counter[str]:
        return _added((_VERDICTS[pattern[not strict]], count) for pattern, count in self.counts.items())

    def answers(self, key: str) -> Counter[bool | None] | None:
        """Count the answers of the polytopes that are not empty. None if the question was not asked."""
        if key not in (columns := ["positive", "nonnegative", *self.keys]):
            return None
        letters = ((pattern[columns.index(key)], count) for pattern, count in self.counts.items())
        return _added((_TRUTHS[letter], count) for letter, count in letters if letter != "e")


@dataclass
class Tally:
    """
    What a sweep has found: the totals, and for each row that is kept, its id and the code of its verdict.
    """

    totals: Totals
    ids: "array[int]" = field(default_factory=lambda: array("q"))
    verdicts: bytearray = field(default_factory=bytearray)
    objects: dict[int, Any] = field(default_factory=dict)  # by position, the labels that a store cannot hold


def _added(pairs: Iterable[tuple[T, int]]) -> Counter[T]:
    total = Counter[T]()
    for name, count in pairs:
        total[name] += count
    return total
