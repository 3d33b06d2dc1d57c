"""
Decide whether a step polynomial is constant on the real line, from its jumps alone.

It is a polynomial between the jumps of its atoms. If neither it nor a derivative jumps, it is one
polynomial, and so constant, being periodic. A jump involves only the terms that hold an atom which jumps
there, so this costs far less than evaluating the whole formula on every piece.
"""

from collections import defaultdict
from collections.abc import Iterator
from math import prod
from operator import add, mul

from gmpy2 import mpq

from .arithmetic import ZERO, Atom, Steps, add_term, atoms_of, is_plain, tree_lcm
from .pieces import real_period, too_spread

# An atom, and whether it stands for its limit 1 at its own jumps rather than for its value 0.
_Factor = tuple[Atom, bool]
_Cofactor = list[tuple[mpq, list[_Factor]]]


def _derivatives(steps: Steps) -> Iterator[Steps]:
    """Yield the function and its derivatives between the jumps, until one is spelled as a constant."""
    while not is_plain(steps):
        yield steps
        derivative: Steps = {}
        for monomial, c in steps.items():
            for a, b, q in set(monomial):
                i, slope = monomial.index((a, b, q)), mpq(a * monomial.count((a, b, q)), q)
                add_term(derivative, monomial[:i] + monomial[i + 1 :], c * slope)
        steps = derivative


def _cofactors(steps: Steps) -> dict[Atom, _Cofactor]:
    """
    Return what each atom adds to (limit - value) at its jumps.

    Rising atoms tend to 1 from the left, and falling ones from the right. Where several jump together,
    the difference telescopes: those of one direction are raised from 0 to 1 in their order.
    """
    cofactors = defaultdict(list)
    for monomial, c in steps.items():
        for atom in set(monomial):
            rising = atom[0] > 0
            others = [(x, x < atom and (x[0] > 0) == rising) for x in monomial if x != atom]
            cofactors[atom].append((c, others))
    return cofactors


def _count(atom: Atom, period: mpq) -> int:
    return int(period * abs(atom[0]) / atom[2])


def _at_jumps(atom: Atom, cofactor: _Cofactor, period: mpq) -> Iterator[tuple[mpq, mpq]]:
    """Yield each jump of the atom in [0, period) at which the cofactor is not zero, with its value there."""
    a, b, q = atom
    v, first = abs(a), (-b if a > 0 else b) % q
    numerators = range(first, first + q * _count(atom, period), q)  # of the jumps, over v
    weights = [c / prod([x[2] * v for x, _ in factors]) for c, factors in cofactor]
    denominator = tree_lcm(int(weight.denominator) for weight in weights)
    residues: dict[_Factor, list[int]] = {}
    total = [0] * len(numerators)
    for weight, (_, factors) in zip(weights, cofactor, strict=True):
        column = [int(weight * denominator)] * len(numerators)
        for factor in factors:
            if factor not in residues:
                (slope, shift, modulus), raised = factor
                shift, modulus = shift * v - raised, modulus * v
                residues[factor] = [(slope * u + shift) % modulus + raised for u in numerators]
            column = list(map(mul, column, residues[factor]))
        total = list(map(add, total, column))
    return ((mpq(u, v), mpq(x, denominator)) for u, x in zip(numerators, total, strict=True) if x)


def is_constant_by_jumps(steps: Steps, budget: int) -> bool | None:
    """Tell whether a function of a real variable is constant; return ``None`` if ``budget`` is too small."""
    atoms = atoms_of(steps)
    if too_spread(atoms, budget // 20):
        return None
    period, orders = real_period(atoms), []
    words = 1 + max((abs(a) * q for a, _, q in atoms), default=0).bit_length() // 200
    for derivative in _derivatives(steps):
        orders.append(_cofactors(derivative))
        for atom, cofactor in orders[-1].items():
            passes = 10 + sum(1 + len(factors) for _, factors in cofactor)
            budget -= passes * (20 + _count(atom, period)) * words
        if budget < 0:
            return None
    for order, cofactors in enumerate(orders):
        left: dict[mpq, mpq] = {}
        right: dict[mpq, mpq] = {}
        for atom, cofactor in cofactors.items():
            side = left if atom[0] > 0 else right
            for point, value in _at_jumps(atom, cofactor, period):
                if total := side.pop(point, ZERO) + value:
                    side[point] = total
        # The function must equal both limits. A derivative has no value at a jump, only the two limits.
        if left != right or (left and not order):
            return False
    return True
