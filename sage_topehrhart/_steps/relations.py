"""
Shorten a formula by the linear relations among its monomials.

Samples modulo a prime suggest which monomials suffice. The coefficients are then solved for exactly,
and the new formula is used only once it is proved equal to the old one.
"""

from collections import Counter
from itertools import islice
from math import prod
from operator import mul
from typing import Any

from gmpy2 import mpq
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.rational_field import QQ

from .._numbers import from_sage
from .arithmetic import Atom, Monomial, Steps, atoms_of, degree_of, evaluate, length_of, subtract
from .pieces import deciding_points, sample_points
from .proofs import evaluations_within, is_zero

_MOST_MONOMIALS = 24  # for a search among all the monomials of a formula
_MOST_TERMS = 400  # for a search among the powers of one atom
_HIGHEST_DEGREE = 24
_PRIME = 2**29 - 3
# A vector is one integer with a lane to each entry. A lane holds a sum of 2^14 products modulo the prime.
_LANE = 9  # bytes


def _pack(entries: list[int]) -> int:
    return int.from_bytes(b"".join([(x % _PRIME).to_bytes(_LANE, "little") for x in entries]), "little")


def _unpack(vector: int, length: int) -> list[int]:
    data = vector.to_bytes(length * _LANE, "little")
    return [int.from_bytes(data[i : i + _LANE], "little") % _PRIME for i in range(0, len(data), _LANE)]


class _Samples:
    """The values of a function and of monomials at some points, modulo the prime."""

    def __init__(self, steps: Steps, points: list[Any]) -> None:
        self.points = points
        self._columns: dict[Monomial, list[int]] = {(): [1] * len(points)}
        pairs = [(int(point.numerator), int(point.denominator)) for point in points]
        inverses = {v: pow(v, -1, _PRIME) for _, v in pairs}
        for a, b, q in atoms_of(steps):
            unit = pow(q, -1, _PRIME)
            column = [(a * u + b * v) % (q * v) * unit * inverses[v] % _PRIME for u, v in pairs]
            self._columns[((a, b, q),)] = column
        weights = [int(c.numerator) * pow(int(c.denominator), -1, _PRIME) % _PRIME for c in steps.values()]
        self.values = [sum(map(mul, weights, row)) for row in zip(*map(self.column, steps), strict=True)]

    def column(self, monomial: Monomial) -> list[int]:
        if monomial not in self._columns:
            self._columns[monomial] = list(map(mul, self.column(monomial[:-1]), self.column(monomial[-1:])))
        return self._columns[monomial]

    def spanning_monomials(self, monomials: list[Monomial]) -> tuple[list[Monomial], list[Any]] | None:
        """Return the earliest monomials that give the values, and points that separate them."""
        rows, count = len(self.points), len(monomials)
        basis: list[
            tuple[int, int]
        ] = []  # (pivot, vector); forms_mod_p beyond the rows record the combination
        mask = (1 << 8 * _LANE) - 1

        def reduced(vector: int) -> list[int]:
            for pivot, other in basis:
                vector += -(vector >> 8 * _LANE * pivot & mask) % _PRIME * other
            return _unpack(vector, rows + count)

        for j, monomial in enumerate(monomials):
            entries = reduced(_pack(self.column(monomial)) + (1 << 8 * _LANE * (rows + j)))
            pivot = next(i for i, x in enumerate(entries) if x)
            if pivot < rows:
                inverse = pow(entries[pivot], -1, _PRIME)
                basis.append((pivot, _pack([x * inverse for x in entries])))
        entries = reduced(_pack(self.values))
        if any(entries[:rows]):
            return None
        needed = [monomial for monomial, x in zip(monomials, entries[rows:], strict=True) if x]
        return needed, [self.points[pivot] for pivot, _ in basis]


def _solve(steps: Steps, monomials: list[Monomial], points: list[Any]) -> Steps | None:
    """Return the combination of the monomials that agrees with ``steps`` at the points."""
    if not monomials:
        return {}
    rows = []
    for n in points:
        values = {(a, b, q): mpq(a * n + b) % q / q for a, b, q in atoms_of(steps)}
        rows.append([QQ(prod(map(values.__getitem__, monomial))) for monomial in monomials])
        rows[-1].append(QQ(evaluate(steps, n)))
    echelon = MatrixSpace(QQ, len(rows), len(monomials) + 1)(rows).echelon_form(algorithm="flint")
    if echelon.pivots() != tuple(range(len(monomials))):
        return None
    solution = [echelon[i, len(monomials)] for i in range(len(monomials))]
    return {monomial: from_sage(c) for monomial, c in zip(monomials, solution, strict=True) if c}


def _candidates(steps: Steps, real: bool) -> list[list[Monomial]]:
    """Return the lists of monomials to try: the powers of a main atom, then all, simplest first."""
    highest: dict[Atom, int] = {}
    for monomial in steps:
        for atom in monomial:
            highest[atom] = max(highest.get(atom, 0), len(monomial))
    use = Counter(atom for monomial in steps for atom in monomial)
    main = sorted(use, key=lambda atom: (atom[1], -atom[2], -use[atom], -atom[0]))[:4]
    # A polynomial in one atom has that atom's period.
    start = mpq(7919, 1009) if real else 7919
    value = evaluate(steps, start)
    lists = [
        [((a, b, q),) * k for k in range(degree_of(steps) + 1)]
        for a, b, q in main
        if evaluate(steps, start + (mpq(q, a) if real else q)) == value
    ]
    if len(steps) <= _MOST_MONOMIALS:
        powers = {(atom,) * k for atom, degree in highest.items() for k in range(degree + 1)}
        every = powers.union(steps)
        if len(every) > len(steps) + 8:
            every = {(), *steps}
        lists.append(sorted(every, key=lambda m: (len(m), len(set(m)), [(q, b, -a) for a, b, q in m])))
    return lists


def _shortened(steps: Steps, monomials: list[Monomial], samples: _Samples, real: bool, budget: int) -> Steps:
    for _ in range(6):
        found = samples.spanning_monomials(monomials)
        # A long formula is respelled only for a clear gain.
        if found is None or len(found[0]) >= len(steps) - len(steps) // 8:
            break
        guess = _solve(steps, *found)
        if guess is None or length_of(guess) >= length_of(steps):
            break
        error = subtract(guess, steps)
        proved = is_zero(error, real, budget)
        if proved is not False:
            return guess if proved else steps
        deciding = deciding_points(error, real, evaluations_within(error, budget)) or ()
        missed = list(islice((point for point in deciding if evaluate(error, point)), len(monomials)))
        if not missed or not all(point.denominator % _PRIME for point in missed):
            break
        samples = _Samples(steps, samples.points + missed)
    return steps


def without_relations(steps: Steps, real: bool, budget: int) -> Steps:
    """Return a shorter spelling of ``steps`` in its own atoms, or ``steps`` itself."""
    if len(steps) > _MOST_TERMS or degree_of(steps) > _HIGHEST_DEGREE:
        return steps
    moduli = [x for a, _, q in atoms_of(steps) for x in (a, q)] + [c.denominator for c in steps.values()]
    if not all(x % _PRIME for x in moduli):
        return steps
    samples = None
    for monomials in _candidates(steps, real):
        count = 3 * len(monomials) // 2 + 6
        if samples is None or len(samples.points) < count:
            samples = _Samples(steps, list(islice(sample_points(steps, real, count), count)))
        short = _shortened(steps, monomials, samples, real, budget)
        if short is not steps:
            return short
    return steps
