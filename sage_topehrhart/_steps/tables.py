"""
Periodic functions on the integers as tables, and their primitive components.

A function of period q is in one way a sum of functions f_r, for r dividing q, where f_r is a
combination of the powers z^n of the primitive r-th roots of unity. The components do not depend
on q, so functions of different periods are added and compared without their common period.
"""

from collections.abc import Iterable
from functools import lru_cache
from itertools import accumulate
from math import gcd, lcm, prod
from operator import add, mul, sub
from typing import NamedTuple

from gmpy2 import mpq
from sage.rings.integer import Integer

from .arithmetic import Monomial, Steps, by_period, tree_lcm

LONGEST_TABLE = 10**6


class Table(NamedTuple):
    """The function n -> values[n % len(values)] / denominator."""

    values: list[int]
    denominator: int


Components = dict[int, Table]  # r -> f_r, where that is not zero


@lru_cache(maxsize=4096)
def prime_powers(q: int) -> tuple[tuple[int, int], ...]:
    """Return the factorization of a small integer."""
    return tuple((int(p), int(e)) for p, e in Integer(q).factor())


def _linear_parts(steps: Steps) -> dict[tuple[Monomial, int, int], dict[int, mpq]]:
    """Write ``steps`` as a constant plus a sum of cofactor * sum_b c_b {(a*n + b)/q}."""
    parts: dict[tuple[Monomial, int, int], dict[int, mpq]] = {}
    for monomial, c in steps.items():
        if monomial:
            i = 0 if len(monomial) == 1 else max(range(len(monomial)), key=lambda j: monomial[j][::-1])
            a, b, q = monomial[i]
            parts.setdefault((monomial[:i] + monomial[i + 1 :], a, q), {})[b] = c
    return parts


def table_work(steps: Steps, period: int) -> int:
    """Estimate the number of operations on small integers that :func:`tabulate` takes."""
    passes = 4 + sum(len(cofactor) + 2 for cofactor, _, _ in _linear_parts(steps))
    denominators = sorted({c.denominator for c in steps.values()}, reverse=True)
    # Denominators that share nothing multiply up in every entry of the table.
    common = 1
    for denominator in denominators:
        common = lcm(common, int(denominator))
        if common.bit_length() > 20000:
            return passes * period * sum(d.bit_length() for d in denominators) // 400
    return passes * period * (1 + common.bit_length() // 400)


def _sawtooth_sum(weights: dict[int, int], a: int, q: int) -> list[int]:
    """Return sum_b weights[b] * ((a*n + b) mod q) for 0 <= n < q, in O(q) operations."""
    if len(weights) == 1:
        ((b, weight),) = weights.items()
        return [weight * (m % q) for m in range(b, b + a * q, a)]
    # From m to m + 1 every residue grows by 1, and the one that reaches q drops by q.
    rises = [sum(weights.values())] * q
    for b, weight in weights.items():
        rises[q - 1 - b] -= q * weight
    sums = list(accumulate(rises, initial=sum(map(mul, weights, weights.values()))))
    return sums[:q] if a == 1 else [sums[m % q] for m in range(0, a * q, a)]


def tabulate(steps: Steps, period: int) -> Table:
    """Return the values on 0, ..., period - 1. The atoms are reduced, with periods dividing ``period``."""
    parts = _linear_parts(steps)
    scales = {key: key[2] * prod(q for _, _, q in key[0]) for key in parts}
    coefficients = tree_lcm(int(c.denominator) for c in steps.values())
    denominator = coefficients * tree_lcm(scales.values())
    values = [int(steps.get((), 0) * denominator)] * period
    residues = {}
    for key, linear in parts.items():
        cofactor, a, q = key
        factor = denominator // scales[key]
        column = _sawtooth_sum({b: int(c * factor) for b, c in linear.items()}, a, q) * (period // q)
        for atom in cofactor:
            if atom not in residues:
                residues[atom] = _sawtooth_sum({atom[1]: 1}, atom[0], atom[2]) * (period // atom[2])
            column = list(map(mul, column, residues[atom]))
        values = list(map(add, values, column))
    return Table(values, denominator)


def table_sum(tables: Iterable[Table], period: int) -> Table:
    """Return the sum of tables whose lengths divide ``period``."""
    tables = list(tables)
    denominator = lcm(*[table.denominator for table in tables])
    total = [0] * period
    for values, own in tables:
        factor = denominator // own
        scaled = values if factor == 1 else [x * factor for x in values]
        total = list(map(add, total, scaled * (period // len(values))))
    common = gcd(denominator, *total)
    return Table(total if common == 1 else [x // common for x in total], denominator // common)


def split(table: Table) -> Components:
    """Return the primitive components of a table."""
    q = len(table.values)
    parts = [[x * q for x in table.values]]  # the factor q keeps every average an integer
    for p, exponent in prime_powers(q):
        finer = []
        for part in parts:
            for _ in range(exponent):
                shorter = len(part) // p
                if p > shorter:
                    mean = [sum(part[i::shorter]) // p for i in range(shorter)]
                else:
                    rows = [part[i : i + shorter] for i in range(0, len(part), shorter)]
                    mean = [sum(column) // p for column in zip(*rows, strict=True)]
                finer.append(list(map(sub, part, mean * p)))
                part = mean
            finer.append(part)
        parts = [part for part in finer if any(part)]
    return {len(part): Table(part, table.denominator * q) for part in parts if any(part)}


def merge(total: Components, more: Components, sign: int = 1) -> None:
    """Add ``sign * more`` to ``total``, in place."""
    for r, table in more.items():
        if sign < 0:
            table = Table([-x for x in table.values], table.denominator)
        if r in total:
            table = table_sum([total.pop(r), table], r)
        if any(table.values):
            total[r] = table


def affordable(groups: dict[int, Steps], budget: int) -> list[int]:
    """Return the periods of the groups that can be tabulated within ``budget``, shortest first."""
    chosen = []
    for period in sorted(q for q in groups if q <= LONGEST_TABLE):
        group = groups[period]
        if period * 4 > budget:
            break
        work = table_work(group, period)
        if work <= budget:
            budget -= work
            chosen.append(period)
    return chosen


def components_of(steps: Steps, budget: int) -> tuple[Components, Steps]:
    """Write a function as the components of what can be tabulated within ``budget``, plus a rest."""
    groups = by_period(steps)
    total: Components = {}
    for period in affordable(groups, budget):
        merge(total, split(tabulate(groups.pop(period), period)))
    return total, {monomial: c for group in groups.values() for monomial, c in group.items()}
