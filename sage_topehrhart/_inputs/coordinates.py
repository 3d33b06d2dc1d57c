"""
What the coordinates of a polytope stand for, and the variables that are named after those things.

A name depends on its thing alone, and a weight in such variables is matched to the coordinates by name. So it
means the same for every order of the coordinates, in any process.
"""

import re
from collections.abc import Hashable, Iterable, Sequence, Set
from dataclasses import dataclass
from functools import cached_property
from hashlib import sha256
from itertools import pairwise
from typing import Any

from .._messages import warn
from .._numbers import brief

_PREFIX = "x_at_"
_WORD = re.compile(r"[A-Za-z][A-Za-z0-9]*")


@dataclass(frozen=True)
class Coordinates:
    """
    Distinct things, one for each coordinate.

    ``is_sages_order`` says that Sage chose their order, and neither the user nor the manual.
    """

    labels: Sequence[Any]
    is_sages_order: bool = False

    @cached_property
    def names(self) -> tuple[str, ...]:
        names: dict[str, None] = {}
        for label in self.labels:
            name = _PREFIX + _name(label)
            while name in names:  # distinct things can print alike
                name += "_"
            names[name] = None
        return tuple(names)

    @property
    def may_surprise(self) -> bool:
        """Whether Sage has chosen an order that is not the sorted one."""
        # The elements of a poset that is no facade compare as in the poset, and not as what they wrap.
        plain = (getattr(label, "element", label) for label in self.labels)
        try:
            return self.is_sages_order and not all(a < b for a, b in pairwise(plain))
        except TypeError:
            return True


def _name(label: Any) -> str:
    """Spell out a natural number, a word, or a tuple of those. Anything else gets a digest of its text."""
    parts = label if type(label) is tuple and len(label) > 1 else (label,)
    words = [x if isinstance(x, str) and _WORD.fullmatch(x) else _natural(x) for x in parts]
    if all(words):
        return "_".join(words)
    text = _text(label)
    digest = sha256(text.encode(errors="backslashreplace")).hexdigest()[:10]
    return "_".join([*re.findall("[A-Za-z0-9]+", text[:30]), "", digest])


def _natural(label: Any) -> str:
    text = _text(label)
    return text if text.isascii() and text.isdigit() else ""


def _text(label: Any) -> str:
    """Return a text that is the same for equal sets, in whatever order they were filled."""
    label = getattr(label, "element", label)
    if isinstance(label, Set) or hasattr(label, "frozenset"):
        return "{" + ", ".join(sorted(map(_text, label))) + "}"
    return "(" + ", ".join(map(_text, label)) + ",)" if type(label) is tuple else repr(label)


def edge_labels(edges: Iterable[Sequence[Any]]) -> list[Hashable]:
    """Return (tail, head), with the edge's label if it has one, and with a count if that is repeated."""
    named = [
        (u, v, *[x for x in rest if x is not None and type(x).__hash__ is not None]) for u, v, *rest in edges
    ]
    try:
        counts = dict.fromkeys(named, 0)
    except TypeError:  # a label is a tuple that holds a list, or a mutable vector
        return edge_labels([edge[:2] for edge in named])
    for edge in named:
        counts[edge] += 1
    labels: dict[Hashable, None] = {}
    last: dict[Hashable, int] = {}
    for edge in named:
        label = edge
        while counts[edge] > 1 and (label in counts or label in labels):
            last[edge] = last.get(edge, -1) + 1
            label = (*edge, last[edge])
        labels[label] = None
    return list(labels)


class Naming:
    """How one weight meets the coordinates of one polytope after another. It warns once."""

    def __init__(self, rings: Iterable[Sequence[str] | None], variables: Sequence[Any] | None) -> None:
        """``rings`` has the names of the variables in each part of the weight, or None for a bare form."""
        named = [names is not None and _are_ours(names) for names in rings]
        self._has_names, self._has_positions, self._has_warned = any(named), not all(named), False
        self._variables, listed = variables, tuple(map(str, variables or ()))
        # With variables=P.variables(), the user says that positions are those of P.coordinates().
        self._meant = listed if listed and _are_ours(listed) else None

    def variables(self, coordinates: Coordinates | None, is_implicit: bool) -> Sequence[Any] | None:
        """Return the variables that stand for the coordinates, in order, or None to go by position."""
        if coordinates is None:
            if is_implicit and self._has_names and self._variables is None:
                self._warn(
                    "the variables of the weight are named after elements, edges or cells, but the "
                    "coordinates of P have no such names, so they are taken in the order of their ring"
                )
            return self._variables if self._has_names or self._meant is None else None
        if self._has_positions and self._meant not in (None, coordinates.names):
            raise ValueError(
                f"the weight goes by positions in variables={brief(self._meant)}, but the coordinates of P "
                f"are {brief(list(coordinates.labels))}"
            )
        if self._has_positions and self._meant is None and not self._has_warned and coordinates.may_surprise:
            self._warn(
                "the weight goes by the positions of the coordinates, and Sage has put those in the order "
                f"{brief(list(coordinates.labels))}, which is not the sorted one. Write the weight in "
                "P.variables()"
                + ", or pass variables=P.variables() if you do mean that order"
                * (self._variables is None)
            )
        if self._variables is not None and self._meant is None:
            return self._variables
        return coordinates.names if self._has_names else None

    def _warn(self, message: str) -> None:
        if not self._has_warned:
            self._has_warned = True
            warn(message)


def _are_ours(names: Iterable[str]) -> bool:
    return all(name.startswith(_PREFIX) for name in names)
