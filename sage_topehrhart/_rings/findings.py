"""Judge the coefficients of a result one by one, from the top down, and keep the findings as JSON."""

import json
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from gmpy2 import mpq
from sage.rings.integer import Integer
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from .._json import dumps, read_rational, reading
from .._numbers import brief
from .._steps.arithmetic import compose, is_plain, multiply, normalize
from .._steps.proofs import is_zero
from .._steps.signs import decide_positive
from .element import FunctionOfN

# An irrational witness is a root of a factor of a coefficient, whose degree is at most the number of terms.
_HIGHEST_ALGEBRAIC_DEGREE = 500
_TRUTH = {True: "true", False: "false", None: "null"}


class Finding(NamedTuple):
    """What is proved about the coefficient of one degree. A witness is a pair (n, value <= 0) with n > 0."""

    degree: int
    positive: bool | None
    method: str
    witness: tuple[Any, Any] | None = None
    bound: Any = None  # no value lies below it


def judge(result: FunctionOfN, step: Any, known: list[Finding], strict: bool = True) -> Iterator[Finding]:
    """
    Yield findings on the degrees below those in ``known``, on the multiples of ``step`` if it is not None.

    Leading coefficients that vanish identically lie above the degree of the function, and get no finding.
    Unless ``strict``, zero passes.
    """
    lowest, real = int(result.lowest_degree()), result.parent().dilation() == "real" and step is None
    coefficients = result._coefficients
    highest = known[-1].degree - 1 if known else max(coefficients, default=-1)
    # Whether all coefficients so far are proved to vanish, and whether one is proved not to
    all_zero, degree_reached = not known, any(finding.method != "vanishing" for finding in known)
    for m in range(highest, lowest - 1, -1):
        steps = coefficients.get(m, {})
        if len(steps) == 1 and steps.get((), 0) > 0:  # a census has these by the million
            all_zero, degree_reached = False, True
            yield Finding(m, True, "constant", None, steps[()])
            continue
        if step is not None:
            steps = compose(steps, mpq(step), mpq(0), False)
        zero = False if degree_reached else is_zero(steps, real)
        if zero and all_zero:
            continue
        all_zero, degree_reached = False, zero is False
        if not degree_reached and strict:
            yield Finding(m, None, "vanishing")
            continue
        proof = decide_positive(steps, real, strict)
        witness = proof.witness
        if witness is not None and step is not None:
            witness = _integer_if_possible(witness[0] * QQ(step)), witness[1]
        yield Finding(m, proof.positive, proof.method, witness, proof.lower_bound)
    if all_zero and not lowest:
        witness = (_integer_if_possible(QQ(step or 1)), QQ(0)) if strict else None
        yield Finding(0, not strict, "zero", witness, QQ(0))


def conclusion(result: FunctionOfN, findings: list[Finding]) -> bool | None:
    """Tell whether the whole function is positive. None if the findings prove neither."""
    truths = {finding.positive for finding in findings}
    if False in truths:
        return False
    return True if truths == {True} and result.is_complete() else None


def down_to_a_failure(result: FunctionOfN, step: Any, findings: list[Finding], strict: bool) -> list[Finding]:
    """Add to the findings until a coefficient fails, and return them."""
    for finding in judge(result, step, list(findings), strict):
        findings.append(finding)
        if finding.positive is False:
            break
    return findings


def why_undecided(findings: list[Finding], variable: str) -> str:
    if not findings:
        return "Undecided: every coefficient that was computed is zero."
    if unsettled := [f"{variable}^{finding.degree}" for finding in findings if finding.positive is None]:
        return f"Undecided: no proof and no witness was found for {', '.join(unsettled)}."
    return "Undecided: every coefficient that was computed is positive."


def worded(text: str, strict: bool) -> str:
    """Where zero passes, say so in the words."""
    return text if strict else text.replace("not positive", "negative").replace("positive", "nonnegative")


def step_of(result: FunctionOfN) -> Any:
    """Return the largest s such that the known coefficients vanish unless n is a multiple of s, or None."""
    coefficients, real = result._coefficients, result.parent().dilation() == "real"
    if any(map(is_plain, coefficients.values())):
        return None
    with suppress(NotImplementedError):
        if (top := next((result[m] for m in sorted(coefficients, reverse=True) if result[m]), None)) is None:
            return None
        period = top.minimal_period()
        # If a weight cancels the volume term, the top coefficient may have a longer period than the step.
        steps = [period] if real or period > 10**18 else period.divisors()[:0:-1]
        for step in [] if top.is_constant() else steps:
            a, q = int(step.denominator()), int(step.numerator())
            elsewhere = normalize({((a, 0, q),): mpq(1), ((-a, 0, q),): mpq(1)}, real)
            if all(is_zero(multiply(elsewhere, f), real) for f in coefficients.values()):
                return mpq(q, a)
    return None


def _integer_if_possible(n: Any) -> Any:
    return Integer(n) if n.denominator() == 1 else n


def number_data(x: Any) -> Any:
    """Return a rational as a string, and an irrational as its minimal polynomial and which root it is."""
    if x is None:
        return None
    if isinstance(x, (mpq, Integer)) or x.parent() is QQ:
        return str(x)
    polynomial = x.minpoly()
    return {"minpoly": list(map(str, polynomial.list())), "root": _real_roots(polynomial).index(x)}


def findings_text(findings: list[Finding], step: Any) -> str:
    """Return findings and their step as JSON."""
    # A sweep writes millions of these, and a JSON encoder would take three times as long.
    rows = [
        f'{{"bound":{_rational_text(bound)},"degree":{degree},"method":{dumps(method)},'
        f'"positive":{_TRUTH[positive]},"witness":{_witness_text(witness)}}}'
        for degree, positive, method, witness, bound in findings
    ]
    return f'{{"findings":[{",".join(rows)}],"step":{_rational_text(step)}}}'


def _witness_text(witness: tuple[Any, Any] | None) -> str:
    return "null" if witness is None else dumps(list(map(number_data, witness)))


def _rational_text(x: Any) -> str:
    return "null" if x is None else f'"{x!s}"'


def read_findings(text: str) -> tuple[list[Finding], Any]:
    """Undo :func:`findings_text`."""

    def dilation(data: Any) -> Any:
        if not isinstance(data, dict):
            return _integer_if_possible(read_rational(data))
        if len(data["minpoly"]) > _HIGHEST_ALGEBRAIC_DEGREE + 1:
            raise ValueError(f"a witness has a degree above {_HIGHEST_ALGEBRAIC_DEGREE}")
        return _real_roots(PolynomialRing(QQ, "x")(list(map(read_rational, data["minpoly"]))))[data["root"]]

    def finding(row: Any) -> Finding:
        degree, positive, method, witness, bound = (row[field] for field in Finding._fields)
        typed = type(degree) is int and type(positive) in (bool, type(None)) and type(method) is str
        if not typed or (positive is False) != (witness is not None):
            raise ValueError(f"{brief(row)} is not a finding")
        if witness is not None:
            witness = dilation(witness[0]), read_rational(witness[1])
        return Finding(degree, positive, method, witness, None if bound is None else read_rational(bound))

    with reading("report"):
        data = json.loads(text)
        step = None if data["step"] is None else read_rational(data["step"])
        return list(map(finding, data["findings"])), step


def _real_roots(polynomial: Any) -> list[Any]:
    from sage.rings.qqbar import AA

    return sorted(polynomial.roots(AA, multiplicities=False))
