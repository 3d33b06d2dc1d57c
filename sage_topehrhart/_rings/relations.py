"""Shorten a formula by the linear relations among its monomials: guess on samples, then prove."""

from itertools import islice
from math import prod
from typing import Any

from gmpy2 import mpq
from sage.matrix.matrix_space import MatrixSpace
from sage.rings.integer_ring import ZZ

from .pieces import deciding_points, sample_points
from .proofs import evaluations_within, is_zero
from .steps import Monomial, Steps, atoms_of, degree_of, evaluate, length_of, subtract, tree_lcm

_MOST_MONOMIALS = 120
_MOST_BITS = 400


def _rows(monomials: list[Monomial], points: list[Any]) -> list[list[int]]:
    """Return the values of the monomials, each column times its q's and each row times a constant."""
    atoms = {atom for monomial in monomials for atom in monomial}
    degree = max(map(len, monomials))
    rows = []
    for point in points:
        u, v = int(point.numerator), int(point.denominator)
        residue = {(a, b, q): (a * u + b * v) % (q * v) for a, b, q in atoms}.__getitem__
        scales = [v ** (degree - k) for k in range(degree + 1)]
        rows.append([prod(map(residue, monomial), start=scales[len(monomial)]) for monomial in monomials])
    return rows


def _in_first_monomials(steps: Steps, monomials: list[Monomial], rows: list[list[int]]) -> Steps:
    """Rewrite ``steps`` in those monomials that are independent of the earlier ones on the rows."""
    scales = [prod(q for _, _, q in monomial) for monomial in monomials]
    weights = [steps.get(m, mpq(0)) / scale for m, scale in zip(monomials, scales, strict=True)]
    denominator = tree_lcm(int(w.denominator) for w in weights)
    integers = [int(w * denominator) for w in weights]
    # A relation modulo a prime only picks the columns; the solution is exact, and is proved afterwards.
    prime = 2**61 - 1
    basis: list[tuple[int, list[int]]] = []
    chosen = []
    for j, column in enumerate(zip(*rows, strict=True)):
        vector = list(column)
        for pivot, other in basis:
            if factor := vector[pivot] % prime:
                vector = [x - factor * y for x, y in zip(vector, other, strict=True)]
        vector = [x % prime for x in vector]
        first = next((i for i, x in enumerate(vector) if x), None)
        if first is not None:
            inverse = pow(vector[first], -1, prime)
            basis.append((first, [x * inverse % prime for x in vector]))
            chosen.append(j)
    if all(j in chosen for j, weight in enumerate(integers) if weight):
        return steps
    square = [rows[pivot] for pivot, _ in basis]
    matrix = MatrixSpace(ZZ, len(chosen))([[row[j] for j in chosen] for row in square])
    values = [[sum(x * w for x, w in zip(row, integers, strict=True))] for row in square]
    solution = matrix.solve_right(MatrixSpace(ZZ, len(chosen), 1)(values), check=False).list()
    return {
        monomials[j]: mpq(x) * scales[j] / denominator for j, x in zip(chosen, solution, strict=True) if x
    }


def _orders(steps: Steps) -> list[list[Monomial]]:
    """Return the lists of monomials to try: simplest first, and powers of the main atom first."""
    highest: dict[Any, int] = {}
    for monomial in steps:
        for atom in monomial:
            highest[atom] = max(highest.get(atom, 0), len(monomial))
    powers = {(atom,) * k for atom, degree in highest.items() for k in range(degree + 1)}
    if len(powers) > len(steps) + 8:
        powers = {(), *[(atom,) for atom in highest]}
    main = max(highest, key=lambda atom: ((atom,) * highest[atom] in steps, highest[atom], atom[2], atom))
    first = [(main,) * k for k in range(degree_of(steps) + 1)]
    simplest = sorted(powers.union(steps), key=lambda m: (len(m), len(set(m)), [(q, b, -a) for a, b, q in m]))
    return [simplest, first + [monomial for monomial in simplest if monomial not in first]]


def without_relations(steps: Steps, real: bool, budget: int) -> Steps:
    """Return a shorter spelling of ``steps`` in its own atoms, or ``steps`` itself."""
    bits = max(q.bit_length() for _, _, q in atoms_of(steps))
    if len(steps) > _MOST_MONOMIALS or (bits + 10 * real) * degree_of(steps) > _MOST_BITS:
        return steps
    best = steps
    for monomials in _orders(steps):
        count = len(monomials) + 4
        points = list(islice(sample_points(steps, real, count), 2 * count))
        for _ in range(6):
            guess = _in_first_monomials(steps, monomials, _rows(monomials, points))
            if guess is steps:
                return best  # the monomials are independent, so another order finds nothing
            if length_of(guess) >= length_of(best):
                break
            error = subtract(guess, steps)
            proved = is_zero(error, real, budget)
            if proved:
                best = guess
            if proved is not False:
                break
            deciding = deciding_points(error, real, evaluations_within(error, budget)) or ()
            missed = list(islice((point for point in deciding if evaluate(error, point)), count))
            if not missed:
                break
            points += missed
    return best
