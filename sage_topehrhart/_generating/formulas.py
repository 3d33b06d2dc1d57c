"""Short formulas as text, LaTeX and symbolic expressions, in their two forms."""

from collections.abc import Sequence
from math import prod
from typing import Any

from gmpy2 import mpq
from sage.misc.latex import latex
from sage.rings.rational_field import QQ

from .._numbers import dot

FRACTIONAL, CEILING = "fractional", "ceiling"

Vertex = tuple[mpq, ...] | None  # None is the symbolic vertex (s0, s1, ...)
Summand = Any  # a ShortFormulaTerm, which prints itself through this module


def fractional_part(x: mpq) -> mpq:
    """Return x minus its floor."""
    return mpq(x.numerator % x.denominator, x.denominator)


def _signed_sum(parts: Sequence[str]) -> str:
    return " + ".join(parts).replace("+ -", "- ") or "0"


def _number(x: mpq, tex: bool) -> str:
    return str(latex(QQ(x)) if tex else QQ(x))


def _linear(coefficients: Sequence[mpq], name: str, tex: bool) -> str:
    parts = []
    for i, c in enumerate(coefficients):
        variable = ("\\xi" if name == "xi" else name) + f"_{{{i}}}" if tex else f"{name}{i}"
        if c:
            parts.append({1: "", -1: "-"}.get(c, _number(c, tex) + (" " if tex else "*")) + variable)
    return _signed_sum(parts)


def _bracket(text: str, tex: bool) -> str:
    if text.isidentifier() or (tex and text.startswith(("\\xi", "s")) and " " not in text):
        return text
    return rf"\left({text}\right)" if tex else f"({text})"


def _exp(text: str, tex: bool) -> str:
    return f"e^{{{text}}}" if tex else f"exp({text})"


def _shift(eta: Sequence[mpq], vertex: Vertex, style: str, tex: bool) -> str:
    """Return the first argument of T."""
    if vertex is not None:
        x = dot(eta, vertex)
        return _number(fractional_part(-x) + (x if style == CEILING else 0), tex)
    if style == CEILING:
        return (r"\left\lceil {} \right\rceil" if tex else "ceil({})").format(_linear(eta, "s", tex))
    return (r"\left\{{{}\right\}}" if tex else "{{{}}}").format(_linear([-x for x in eta], "s", tex))


def term_text(term: Summand, vertex: Vertex, style: str, tex: bool) -> str:
    """Return one summand. In the fractional form, the common exponential is left out."""
    times = " " if tex else "*"
    factors = [] if abs(term._alpha) == 1 else [_number(abs(term._alpha), tex)]
    for w, eta in term._summed():
        arguments = f"{_shift(eta, vertex, style, tex)}, {_linear(w, 'xi', tex)}"
        factors.append(rf"T\left({arguments}\right)" if tex else f"T({arguments})")
    for i in term._I if style == CEILING else ():
        w, eta = term._rays[i], term._duals[i]
        if vertex is None:
            pair = _linear(eta, "s", tex), _linear(w, "xi", tex)
            factors.append(_exp(times.join(_bracket(text, tex) for text in pair), tex))
        elif height := dot(eta, vertex):
            factors.append(_exp(_linear([height * x for x in w], "xi", tex), tex))
    above = times.join(factors) or "1"
    below = times.join(_bracket(_linear(w, "xi", tex), tex) for w in term._rays)
    sign = "-" if term._alpha < 0 else ""
    if tex:
        return rf"{sign}\frac{{{above}}}{{{below}}}"
    return f"{sign}{above}/({below})" if len(term._rays) > 1 else f"{sign}{above}/{below}"


def formula_text(terms: Sequence[Summand], vertex: Vertex, style: str, tex: bool, omitted: int = 0) -> str:
    """Return the whole formula; ``omitted`` counts further terms that are only mentioned."""
    parts = [term_text(term, vertex, style, tex) for term in terms]
    text = _signed_sum([*parts, f"... ({omitted} more terms: see .formula())"] if omitted else parts)
    if style == CEILING or (vertex is not None and not any(vertex)):
        return text
    if vertex is None:
        pattern = r"s_{{{0}}} \xi_{{{0}}}" if tex else "s{0}*xi{0}"
        exponent = " + ".join(map(pattern.format, range(len(terms[0]._rays))))
    else:
        exponent = _linear(vertex, "xi", tex)
    return _exp(exponent, tex) + (rf" \left({text}\right)" if tex else f"*({text})")


def symbols(name: str, d: int) -> list[Any]:
    """Return the symbolic variables name0, name1, ..."""
    from sage.symbolic.ring import SR

    return [SR.symbol(f"{name}{i}") for i in range(d)]


def symbolic_shift(eta: Sequence[mpq]) -> Any:
    """Return {-<eta, s>} for the symbolic vertex."""
    from sage.functions.other import frac

    return frac(-dot(map(QQ, eta), symbols("s", len(eta))))


def expression(terms: Sequence[Summand], vertex: Vertex, style: str) -> Any:
    """Return the formula in the symbolic ring, with T(tau, x) / x written as exp(tau x) / (1 - exp(x))."""
    from sage.functions.other import ceil
    from sage.symbolic.ring import SR

    d = len(terms[0]._rays)
    xi, s = symbols("xi", d), symbols("s", d) if vertex is None else [QQ(x) for x in vertex]
    total = SR(0)
    for term in terms:
        exponent, below = SR(0), []
        for i, (w, eta) in enumerate(zip(term._rays, term._duals, strict=True)):
            x, height = dot(map(QQ, w), xi), dot(map(QQ, eta), s)
            below.append(x if i in term._I else 1 - x.exp())
            if style == CEILING:
                exponent += (height if i in term._I else ceil(height)) * x
            elif i not in term._I:
                exponent += x * (symbolic_shift(eta) if vertex is None else ceil(height) - height)
        total += QQ(term._alpha) * exponent.exp() / prod(below)
    return total if style == CEILING else dot(s, xi).exp() * total
