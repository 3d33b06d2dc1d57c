"""
The reflection formula, which relates {x} and {-x}.

With d(x) the indicator of the integers, {-x}^k = (1 - {x})^k - d(x), and d(x)*{m*x} = 0 for
integers m. Rewriting with these removes one atom of each pair, whatever the size of the period.
"""

from collections import Counter
from math import comb, prod

from gmpy2 import mpq

from .arithmetic import ONE, Atom, Monomial, Steps, add_term, atoms_of, multiply, normalize, rational_lcm


def _reflected(atom: Atom) -> Atom:
    return -atom[0], 0, atom[2]


def rewrite_reflections(steps: Steps, real: bool, budget: int, *, opposite: bool = False) -> Steps | None:
    """
    Rewrite the less used atom of each pair {x}, {-x} in the other one, or the reverse if ``opposite``.

    Return nothing if there is no pair, or if the expansion adds more than ``budget`` terms.
    """
    atoms = atoms_of(steps)
    paired = {atom for atom in atoms if not atom[1] and _reflected(atom) in atoms}
    if not paired:
        return None
    use = Counter(atom for monomial in steps for atom in monomial if atom in paired)
    flipped = {
        atom for atom in paired if ((use[atom], atom[0]) < (use[_reflected(atom)], -atom[0])) != opposite
    }
    for monomial in steps:
        if len(monomial) > 1:
            budget -= prod(monomial.count(atom) + 2 for atom in flipped.intersection(monomial))
            if budget < 0:
                return None

    def period(atom: Atom) -> mpq:
        return mpq(atom[2], abs(atom[0]) if real else 1)

    # on_multiples[p] is multiplied by the indicator of the multiples of p; on_multiples[None] by 1.
    on_multiples: dict[mpq | None, Steps] = {}
    for monomial, c in steps.items():
        terms: list[tuple[mpq | None, Monomial, mpq]] = [
            (None, tuple(atom for atom in monomial if atom not in flipped), c)
        ]
        for atom in sorted(flipped.intersection(monomial)):
            k, own = monomial.count(atom), period(atom)
            terms = [
                (p, rest + (_reflected(atom),) * j, (-1) ** j * comb(k, j) * d)
                for p, rest, d in terms
                for j in range(k + 1)
            ] + [(own if p is None else rational_lcm([p, own]), rest, -d) for p, rest, d in terms]
        for p, rest, d in terms:
            if p is not None:
                fixed = [atom for atom in rest if (p * atom[0] / atom[2]).denominator == 1]
                d *= prod(mpq(b, q) for _, b, q in fixed)
                rest = tuple(atom for atom in rest if atom not in fixed)
            add_term(on_multiples.setdefault(p, {}), tuple(sorted(rest)), d)

    result = on_multiples.pop(None, {})
    spellings = {period(atom): atom for atom in sorted(paired, key=lambda atom: (use[atom], atom))}
    for p, part in on_multiples.items():
        assert p is not None
        atom = spellings.get(p, (int(p.denominator), 0, int(p.numerator)))
        indicator = normalize({(): ONE, (atom,): -ONE, (_reflected(atom),): -ONE}, real)
        for term in multiply(part, indicator).items():
            add_term(result, *term)
    return result
