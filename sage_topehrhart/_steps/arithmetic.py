"""Step polynomials as plain data: reduction of atoms, arithmetic and evaluation."""

from collections.abc import Iterable
from itertools import chain
from math import gcd, lcm, prod
from typing import Any

from gmpy2 import lcm as fast_lcm
from gmpy2 import mpq, mpz
from sage.rings.rational_field import QQ

Atom = tuple[int, int, int]  # (a, b, q) is the fractional part {(a*n + b)/q}, with q > 0
Monomial = tuple[Atom, ...]  # sorted, with repetition for powers; () is 1
Steps = dict[Monomial, mpq]  # never changed once an element holds it

ZERO = mpq(0)
ONE = mpq(1)


def constant(value: Any) -> Steps:
    """Return the constant ``value``."""
    return {(): mpq(value)} if value else {}


def is_plain(steps: Steps) -> bool:
    """Tell whether ``steps`` is spelled as a constant."""
    return len(steps) == (() in steps)


def atoms_of(steps: Steps) -> set[Atom]:
    """Return the atoms that occur."""
    return set(chain.from_iterable(steps))


def degree_of(steps: Steps) -> int:
    """Return the total degree in the atoms."""
    return max(map(len, steps), default=0)


def signed_residue(a: int, q: int) -> int:
    """Return the residue of ``a`` modulo ``q`` that lies in (-q/2, q/2]."""
    a %= q
    return a - q if 2 * a > q else a


def reduce_atom(atom: Atom, real: bool) -> tuple[Atom | None, mpq]:
    """
    Write an atom as (reduced atom or nothing) + constant.

    A reduced atom has 0 <= b < q and a != 0. On the reals gcd(a, b, q) = 1.
    On the integers gcd(a, q) = 1 and -q/2 < a <= q/2.
    """
    a, b, q = map(int, atom)
    b %= q
    if not real:
        a = signed_residue(a, q)
    if not a:
        return None, mpq(b, q)
    g = gcd(a, b, q) if real else gcd(a, q)
    # {(g*m + r)/(g*q)} = {m/q} + r/(g*q) for integers m and 0 <= r < g
    return (a // g, b // g, q // g), mpq(b % g, q)


def add_term(steps: Steps, monomial: Monomial, coefficient: mpq) -> None:
    """Add one term to ``steps``, in place."""
    known = steps.get(monomial)
    if known is not None:
        coefficient = known + coefficient
    if coefficient:
        steps[monomial] = coefficient
    elif known is not None:
        del steps[monomial]


def normalize(steps: Steps, real: bool) -> Steps:
    """Return the same function with reduced atoms and no zero coefficient."""
    changed = {}
    for atom in atoms_of(steps):
        reduced = reduce_atom(atom, real)
        if reduced[0] != atom or not type(atom[0]) is type(atom[1]) is type(atom[2]) is int:
            changed[atom] = reduced
    if not changed:
        return {monomial: mpq(c) for monomial, c in steps.items() if c}
    result: Steps = {}
    for monomial, c in steps.items():
        c = mpq(c)
        factors = []
        binomials = []
        for atom in monomial:
            image = changed.get(atom)
            if image is None:
                factors.append(atom)
            elif image[0] is None:
                c *= image[1]
            elif image[1]:
                binomials.append({(image[0],): ONE, (): image[1]})
            else:
                factors.append(image[0])
        factors.sort()
        if not binomials:
            add_term(result, tuple(factors), c)
        elif c:
            product = {tuple(factors): c}
            for binomial in binomials:
                product = multiply(product, binomial)
            for term in product.items():
                add_term(result, *term)
    return result


def add(*summands: Steps) -> Steps:
    """Return the sum."""
    result = dict(summands[0]) if summands else {}
    for steps in summands[1:]:
        for monomial, c in steps.items():
            add_term(result, monomial, c)
    return result


def scale(steps: Steps, factor: Any) -> Steps:
    """Return the multiple by a rational."""
    return {monomial: c * factor for monomial, c in steps.items()} if factor else {}


def subtract(left: Steps, right: Steps) -> Steps:
    """Return the difference."""
    return add(left, scale(right, -1))


def multiply(left: Steps, right: Steps) -> Steps:
    """Return the product."""
    result: Steps = {}
    for first, c in left.items():
        for second, d in right.items():
            add_term(result, tuple(sorted(first + second)), c * d)
    return result


def compose(steps: Steps, slope: Any, shift: Any, real: bool) -> Steps:
    """Return the function n -> f(slope*n + shift), for rational ``slope`` and ``shift``."""
    v = lcm(int(slope.denominator), int(shift.denominator))
    s, t = int(slope * v), int(shift * v)
    result: Steps = {}
    for monomial, c in steps.items():
        add_term(result, tuple(sorted((a * s, a * t + b * v, q * v) for a, b, q in monomial)), c)
    return normalize(result, real)


def tree_sum(terms: list[Any], zero: Any = ZERO) -> Any:
    """Add in a balanced tree, so that many distinct denominators cost near-linear time."""
    while len(terms) > 8:
        terms = [sum(terms[i + 1 : i + 4], terms[i]) for i in range(0, len(terms), 4)]
    return sum(terms, zero)


def tree_lcm(numbers: Iterable[int]) -> int:
    """Return the least common multiple, in a balanced tree."""
    level = list(set(numbers))
    if len(level) <= 8:
        return lcm(*level)
    level = [mpz(x) for x in level]
    while len(level) > 1:
        level = [fast_lcm(*level[i : i + 2]) for i in range(0, len(level) - 1, 2)] + level[len(level) & ~1 :]
    return int(level[0])


def evaluate(steps: Steps, n: Any) -> mpq:
    """Return the value at the integer or rational ``n``."""
    u, v = mpz(n.numerator), mpz(n.denominator)
    residues: dict[Atom, mpz] = {}
    # Terms with the same q's are added first, so that the sum meets each long denominator once.
    groups: dict[tuple[int, ...], list[mpq]] = {}
    for monomial, c in steps.items():
        product = 1
        for atom in monomial:
            residue = residues.get(atom)
            if residue is None:
                residue = residues[atom] = (atom[0] * u + atom[1] * v) % (atom[2] * v)
            product *= residue
        if product:
            groups.setdefault(tuple(sorted([atom[2] for atom in monomial])), []).append(c * product)
    return tree_sum([tree_sum(groups[key]) / prod(key, start=v ** len(key)) for key in sorted(groups)])


def substitute(steps: Steps, images: dict[Atom, Any], ring: Any) -> Any:
    """Return the element of a Sage ring in which each atom is replaced by its image."""
    terms = [prod([images[atom] for atom in monomial], start=ring(QQ(c))) for monomial, c in steps.items()]
    return tree_sum(terms, ring.zero())


def period_of(steps: Steps) -> int:
    """Return the integer period that the spelling shows."""
    return tree_lcm(q for _, _, q in atoms_of(steps))


def rational_lcm(numbers: Iterable[Any]) -> mpq:
    """Return the least positive rational that is an integer multiple of each; 1 if there are none."""
    numbers = list(numbers)
    return mpq(tree_lcm(int(x.numerator) for x in numbers), gcd(*[int(x.denominator) for x in numbers]) or 1)


def by_period(steps: Steps) -> dict[int, Steps]:
    """Group the terms by the integer period of their monomial. The constant has period 1."""
    groups: dict[int, Steps] = {}
    for monomial, c in steps.items():
        period = monomial[0][2] if len(monomial) == 1 else lcm(*[atom[2] for atom in monomial])
        groups.setdefault(period, {})[monomial] = c
    return groups


def coprime_classes(periods: Iterable[int]) -> list[list[int]]:
    """Split ``periods`` into as many classes as possible, such that different classes are coprime."""
    classes: list[tuple[int, list[int]]] = []
    for period in sorted(periods):
        product, members = period, [period]
        apart = []
        for other, others in classes:
            if gcd(other, period) == 1:
                apart.append((other, others))
            else:
                product = lcm(product, other)
                members += others
        classes = [*apart, (product, members)]
    return [members for _, members in classes]


def length_of(steps: Steps) -> int:
    """Estimate the number of characters that ``steps`` prints as."""
    bits = 0
    for monomial, c in steps.items():
        bits += 14 + c.numerator.bit_length() + c.denominator.bit_length()
        last = None
        for atom in monomial:
            if atom == last:
                bits += 2
            else:
                a, b, q = last = atom
                bits += 20 + a.bit_length() + q.bit_length() + 4 * (a < 0) + (b and 18 + b.bit_length())
    return bits * 3 // 10
