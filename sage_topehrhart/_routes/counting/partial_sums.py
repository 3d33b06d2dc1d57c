"""
Carry a weight through the variables, as a vector of partial sums on which each variable acts by a matrix.

Up to some variable, there is a sum for each *head* of a monomial: its factor in the variables fixed so far.
From there on, there is a sum for each *tail*, which is the coefficient of that factor in the others. A power
of a linear form takes the sums of all its lower powers, by the binomial theorem.
"""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from math import comb

from ..._weights import Weight

# (sum before, sum after, exponent of the variable, coefficient)
Entry = tuple[int, int, int, int]

_START, _END = ("head", ()), ("tail", ())


def weight_matrices(weight: Weight, order: Sequence[int]) -> list[tuple[list[Entry], int]]:
    """
    Return each variable's matrix and the number of sums after it, for an integer weight.

    There is one sum before the first variable, and one after the last. The identity has no entries.
    """
    steps: list[dict[tuple[Hashable, Hashable, int], int]] = [defaultdict(int) for _ in order]

    def wait(first: int, last: int) -> None:
        for k in range(first):
            steps[k][_START, _START, 0] = 1
        for k in range(last + 1, len(order)):
            steps[k][_END, _END, 0] = 1

    monomials = {
        tuple([(k, a[i]) for k, i in enumerate(order) if a[i]]): c for a, c in weight.monomials.items()
    }
    turn = _turning_point(list(monomials), len(order))
    for factors, c in monomials.items():
        exponents, done = dict(factors), 0
        for k, step in enumerate(steps):
            before = ("head", factors[:done]) if k <= turn else ("tail", factors[done:])
            done += k in exponents
            after = ("head", factors[:done]) if k < turn else ("tail", factors[done:])
            step[before, after, exponents.get(k, 0)] = int(c) if k == turn else 1

    forms: dict[tuple[int, ...], dict[int, int]] = defaultdict(dict)
    for (form, M), c in weight.powers.items():
        forms[tuple([form[i] for i in order])][M] = int(c)
    for number, (form, powers) in enumerate(forms.items()):
        used = [k for k, a in enumerate(form) if a]
        wait(used[0], used[-1])
        for k in range(used[0], used[-1] + 1):
            for j in powers if k == used[-1] else range(max(powers) + 1):
                target, c = (_END, powers[j]) if k == used[-1] else ((number, j), 1)
                for i in [0] if k == used[0] else range(j + 1) if form[k] else [j]:
                    source = _START if k == used[0] else (number, i)
                    steps[k][source, target, j - i] += c * comb(j, i) * form[k] ** (j - i)

    matrices, numbers = [], dict[Hashable, int]({_START: 0})
    for step in steps:
        following: dict[Hashable, int] = {}
        for key in sorted(step, key=lambda key: numbers[key[0]]):
            following.setdefault(key[1], len(following))
        entries = [(numbers[source], following[target], e, c) for (source, target, e), c in step.items()]
        is_identity = sorted(entries) == [(i, i, 0, 1) for i in range(len(numbers))]
        matrices.append(([] if is_identity else entries, len(following)))
        numbers = following
    return matrices


def _turning_point(monomials: Sequence[tuple[tuple[int, int], ...]], size: int) -> int:
    """Return the last variable before which the heads are no more than the tails."""
    for k in range(1, size):
        heads = {tuple([factor for factor in factors if factor[0] < k]) for factors in monomials}
        if len(heads) > len(
            {tuple([factor for factor in factors if factor[0] >= k]) for factors in monomials}
        ):
            return k - 1
    return size - 1


def matrix_entries(weight: Weight) -> int:
    """Estimate the entries of the largest of those matrices."""
    return len(weight.monomials) + sum(
        comb(M + 2, 2) if sum(map(bool, form)) > 2 else M for form, M in weight.powers
    )
