"""The generating function of a simplicial affine cone, as a Sage object."""

from collections.abc import Sequence
from functools import cached_property, reduce
from math import ceil, prod
from operator import add
from typing import Any

from gmpy2 import mpq
from sage.structure.sage_object import SageObject

from .._numbers import Vector, brief, dot, exact_integer, primitive
from .arguments import read_vector
from .components import Components, sum_in_lowest_terms
from .formulas import CEILING, FRACTIONAL, Vertex, expression, formula_text
from .projection import Cone, TransverseCone
from .summand import ShortFormulaTerm

# A longer formula prints abridged.
_TERMS_SHOWN = 8


class GeneratingFunction(SageObject):
    r"""
    A meromorphic function of `\xi` that belongs to a simplicial affine cone `s + \mathfrak{c}`.

    Get one from :func:`cone_generating_function`, :func:`cone_integral`,
    :func:`intermediate_generating_function` or :func:`patched_generating_function`. It prints as its
    short formula, in the coordinates ``xi0, xi1, ...`` of `\xi` and ``s0, s1, ...`` of a symbolic
    vertex. There ``{x}`` is the fractional part and `T(\tau, x) = x e^{\tau x} / (1 - e^x)`.

    ``==`` and ``hash`` are those of the function. The decomposition and the order of the rays do not
    matter, nor does the vertex of a sum as long as the lattice points stay the same.

    EXAMPLES::

        sage: from sage_topehrhart import cone_generating_function
        sage: g = cone_generating_function([(1,)]); g
        exp(s0*xi0)*(T({-s0}, xi0)/xi0)
        sage: latex(g)
        e^{s_{0} \xi_{0}} \left(\frac{T\left(\left\{-s_{0}\right\}, \xi_{0}\right)}{\xi_{0}}\right)
        sage: from sage.symbolic.ring import SR
        sage: SR(g).subs(s0=1/2, xi0=-1)
        -e^(-1)/(e^(-1) - 1)
        sage: g.at_vertex([1/3]) == g.at_vertex([1]) != g.at_vertex([0])
        True
    """

    def __init__(
        self, rays: Sequence[Vector], factors: dict[Vector, mpq], vertex: Vertex, refine: bool
    ) -> None:
        """The function is the sum of ``factors[I] * S^{L_I}``."""
        self._cone = Cone(rays)
        self._vertex = vertex
        self._factors, self._refine = factors, refine
        self._summands = [(TransverseCone(self._cone, I, refine), factor) for I, factor in factors.items()]

    @cached_property
    def _terms(self) -> list[ShortFormulaTerm]:
        return [term for transverse, factor in self._summands for term in transverse.terms(factor)]

    def _components(self, shared: Sequence[ShortFormulaTerm] = ()) -> Components:
        return Components(self._cone, self._terms, self._vertex, shared)

    def _expansions(self) -> list[tuple[Cone, Components]]:
        return [(self._cone, self._components())]

    def terms(self) -> list[ShortFormulaTerm]:
        r"""
        Return the summands of the short formula. The function is `e^{\langle\xi, s\rangle}` times their sum.

        They hold for every vertex, and so print with a symbolic one.

        EXAMPLES::

            sage: from sage_topehrhart import patched_generating_function
            sage: patched_generating_function([(1, 0), (0, 1)], 1).terms()
            [-T({-s1}, xi1)/(xi0*xi1), -T({-s0}, xi0)/(xi0*xi1), -1/(xi0*xi1)]
        """
        return list(self._terms)

    def at_vertex(self, vertex: Any) -> "GeneratingFunction":
        r"""
        Return the function of the same cone at another vertex, without decomposing the cone again.

        INPUT:

        - ``vertex`` -- a rational point, or ``None`` for a symbolic one

        EXAMPLES::

            sage: from sage_topehrhart import cone_generating_function
            sage: cone_generating_function([(1,)]).at_vertex([1/3])
            exp(1/3*xi0)*(T(2/3, xi0)/xi0)
        """
        return self._moved(vertex)

    def _moved(self, vertex: Any) -> "GeneratingFunction":
        point = None if vertex is None else read_vector(vertex, "vertex", len(self._cone.rays))
        moved = GeneratingFunction.__new__(GeneratingFunction)
        moved.__dict__.update(self.__dict__, _vertex=point, _terms=self._terms)
        return moved

    def formula(self, style: str = FRACTIONAL, *, latex: bool = False) -> str:
        r"""
        Return the whole short formula as a string.

        INPUT:

        - ``style`` -- ``"fractional"``, which has the factor `e^{\langle\xi, s\rangle}` in front and
          fractional parts inside, or ``"ceiling"``
        - ``latex`` -- whether to write LaTeX

        EXAMPLES::

            sage: from sage_topehrhart import intermediate_generating_function
            sage: g = intermediate_generating_function([(1, 0), (0, 1)], [1])
            sage: print(g.formula())
            exp(s0*xi0 + s1*xi1)*(-T({-s0}, xi0)/(xi0*xi1))
            sage: print(g.formula("ceiling"))
            -T(ceil(s0), xi0)*exp(s1*xi1)/(xi0*xi1)
        """
        return self._formula(_checked_style(style), bool(latex))

    def _formula(self, style: str, latex: bool) -> str:
        return formula_text(self._terms, self._vertex, style, latex)

    def expression(self, style: str = FRACTIONAL) -> Any:
        r"""
        Return the short formula in the symbolic ring, with `T` written out. ``SR(g)`` gives the default.

        INPUT:

        - ``style`` -- ``"fractional"`` for Sage's ``frac``, or ``"ceiling"`` for its ``ceil``

        EXAMPLES::

            sage: from sage_topehrhart import cone_generating_function
            sage: cone_generating_function([(1,)]).expression("ceiling")
            -e^(xi0*ceil(s0))/(e^xi0 - 1)
        """
        return self._expression(_checked_style(style))

    def _expression(self, style: str) -> Any:
        return expression(self._terms, self._vertex, style)

    def homogeneous_component(self, m: Any) -> Any:
        r"""
        Return the part of degree ``m`` in `\xi`. It is zero below minus the dimension.

        For a rational vertex it lies in the fraction field of ``QQ[xi0, xi1, ...]``, in lowest terms.
        For a symbolic vertex it is a symbolic expression.

        EXAMPLES::

            sage: from sage_topehrhart import cone_generating_function
            sage: g = cone_generating_function([(1, 0), (1, 2)], (0, 0))
            sage: g.homogeneous_component(-2)
            2/(xi0^2 + 2*xi0*xi1)
            sage: g.homogeneous_component(-1)
            (-xi0 - xi1)/(xi0^2 + 2*xi0*xi1)
            sage: cone_generating_function([(1,)]).homogeneous_component(0)
            -s0 - frac(-s0) + 1/2
        """
        degree, parts = exact_integer(m, "m"), [part for _, part in self._expansions()]
        if len(parts) == 1 or parts[0].is_symbolic:
            return reduce(add, [part.component(degree) for part in parts])
        return sum_in_lowest_terms([part.fraction(degree) for part in parts])

    def series(self, form: Any, order: Any, *, perturbation: Any = None, eps_order: Any = 3) -> Any:
        r"""
        Expand along `\xi = t(\ell + \varepsilon\ell')`, in Laurent series in ``t`` over those in ``eps``.

        The coefficient of `t^m` is the homogeneous component of degree `m` at
        `\ell + \varepsilon\ell'`. For a symbolic vertex, the base ring is a polynomial ring in its
        coordinates and in the variables that :meth:`fractional_parts` explains.

        INPUT:

        - ``form`` -- the rational form `\ell`, which may vanish on rays of the cone
        - ``order`` -- the result ends in ``O(t^order)``
        - ``perturbation`` -- the rational form `\ell'`. The default is `(1, 10, 100, \dots)` for every
          cone, so that the series of different cones can be added.
        - ``eps_order`` -- a coefficient ends in ``O(eps^eps_order)``, or after its first nonzero term
          if that comes later. A coefficient that is absent is exactly zero.

        EXAMPLES::

            sage: from sage_topehrhart import cone_generating_function
            sage: g = cone_generating_function([(1, 0), (0, 1)], (0, 0))
            sage: g.series((1, 2), 0, eps_order=1)
            (1/2 + O(eps))*t^-2 + (-3/4 + O(eps))*t^-1 + O(1)

        A form that vanishes on a ray meets a pole::

            sage: f = g.series((1, 0), 1, perturbation=(0, 1))
            sage: f[-2], f[0]
            (eps^-1 + O(eps^3), 1/12*eps^-1 + 1/4 + 1/12*eps + O(eps^3))
        """
        expansions = self._expansions()
        d = len(expansions[0][0].rays)
        ell = read_vector(form, "form", d)
        tilt = read_vector(
            [10**i for i in range(d)] if perturbation is None else perturbation, "perturbation", d
        )
        order, eps_order = exact_integer(order, "order"), exact_integer(eps_order, "eps_order", 1)
        for ray in [ray for cone, _ in expansions for ray in cone.rays]:
            if not dot(ell, ray) and not dot(tilt, ray):
                raise ValueError(
                    f"form and perturbation both vanish on the ray {brief(ray)}, where the function has "
                    "a pole; pass a perturbation that does not"
                )
        return reduce(add, [part.series(ell, tilt, order, eps_order) for _, part in expansions])

    def fractional_parts(self) -> dict[Any, Any]:
        r"""
        Return what the variables ``tau0, tau1, ...`` in the series at a symbolic vertex stand for.

        EXAMPLES::

            sage: from sage_topehrhart import cone_generating_function
            sage: g = cone_generating_function([(1,)])
            sage: g.series([1], 1)[0][0]
            -s0 - tau0 + 1/2
            sage: g.fractional_parts()
            {tau0: frac(-s0)}
        """
        return self._expansions()[0][1].fractional_parts()

    def _key(self) -> frozenset[Any]:
        """
        Describe each S^{L_I} by its half-lines of heights above the facets, all turned one way.

        Modulo a line, the reals from h on are minus those up to h, and the integers from h on are minus
        those up to h - 1.
        """
        axes = []
        for ray, dual in zip(self._cone.rays, self._cone.scaled_duals, strict=True):
            sign = 1 if next(x for x in ray if x) > 0 else -1
            if self._vertex is None:
                integrated, summed = None, sign
            else:
                height = dot(primitive(dual)[0], self._vertex)
                integrated, summed = sign * height, ceil(height) if sign > 0 else 1 - ceil(height)
            axes.append((tuple([sign * x for x in ray]), sign, integrated, summed))
        turned = prod(axis[1] for axis in axes)
        return frozenset(
            (
                turned * factor,
                frozenset(
                    (line, i in I, integrated if i in I else summed, self._vertex is None)
                    for i, (line, _, integrated, summed) in enumerate(axes)
                ),
            )
            for I, factor in self._factors.items()
        )

    def __reduce__(self) -> Any:
        return GeneratingFunction, (self._cone.rays, self._factors, self._vertex, self._refine)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, GeneratingFunction) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _symbolic_(self, ring: Any) -> Any:
        return ring(self.expression())

    def _repr_(self) -> str:
        omitted = max(0, len(self._terms) - _TERMS_SHOWN)
        return formula_text(self._terms[:_TERMS_SHOWN], self._vertex, FRACTIONAL, False, omitted)

    def _latex_(self) -> str:
        return self.formula(latex=True)


def _checked_style(style: Any) -> str:
    if not isinstance(style, str) or style not in (FRACTIONAL, CEILING):
        raise ValueError(f'style must be "{FRACTIONAL}" or "{CEILING}", but is {brief(style)}')
    return style
