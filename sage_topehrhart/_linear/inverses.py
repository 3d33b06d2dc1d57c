"""The inverse of an integer matrix, times the absolute value of its determinant."""

from collections.abc import Sequence
from itertools import count
from random import Random

from gmpy2 import gcd, invert, mpz

from .._kernel.modular import prime
from .._numbers import Vector, dot
from .matrices import integer_matrix, solve_integers

# Below this size, it is faster to solve for every column of the inverse.
_LARGE = 32


def scaled_inverse(square: Sequence[Vector]) -> tuple[list[list[mpz]], int]:
    """Return X and D with ``square * X = D``, the absolute value of the determinant, which is not 0."""
    size, index = len(square), abs(int(integer_matrix(square).determinant()))
    if size >= _LARGE:
        return _by_congruences(square, index), index
    return _solution(square, [tuple([int(i == j) for j in range(size)]) for i in range(size)], index), index


def _solution(square: Sequence[Vector], right: Sequence[Vector], index: int) -> list[list[mpz]]:
    solution, d = solve_integers(square, right)
    return solution if d == index else [[x * index // d for x in row] for row in solution]


def _by_congruences(square: Sequence[Vector], index: int) -> list[list[mpz]]:
    """
    Find X modulo most of D from two linear systems, and then modulo primes until that determines it.

    By Jacobi's identity, D divides the 2 by 2 minors of X. So ``(u X v) X = (X v) (u X)`` modulo D for any
    vectors u and v, and this gives X modulo the part of D that is coprime to ``u X v``. The entries of X are
    seldom much larger than D, so that one or two primes are left to do.

    If X is right modulo m, then m divides ``square * X - D``. Once that is less than m in size, it is 0.
    The choice of u and v thus affects the time only.
    """
    source = Random(0)
    u, v = ([(source.getrandbits(20),) for _ in square] for _ in range(2))
    column = [x for [x] in _solution(square, v, index)]
    row = [x for [x] in _solution(list(zip(*square, strict=True)), u, index)]
    middle, modulus = dot(row, [x for (x,) in v]), mpz(index)
    while (common := gcd(modulus, middle)) > 1:
        modulus //= common
    unit = invert(middle, modulus) if modulus > 1 else 0
    inverse = [[a * b % modulus for b in row] for a in [x * unit % modulus for x in column]]
    matrix, norm = integer_matrix(square).transpose().__pari__(), max(sum(map(abs, r)) for r in square)
    for p in (p for p in map(prime, count()) if index % p):
        residues = (matrix.Mod(p) ** -1 * index).lift()  # PARI lists a matrix by its columns
        step, half = invert(modulus, p), p // 2
        inverse = [
            [x + modulus * (((int(r) - x % p) * step + half) % p - half) for x, r in zip(*pair, strict=True)]
            for pair in zip(inverse, residues, strict=True)
        ]
        modulus *= p
        if norm * max(max(map(max, inverse)), -min(map(min, inverse))) + index < modulus:
            break
    return inverse
