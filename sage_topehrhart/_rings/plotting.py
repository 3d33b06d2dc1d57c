"""Pictures of step polynomials and quasi-polynomials. Values are exact until they become coordinates."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from gmpy2 import mpq
from sage.misc.latex import latex_variable_name
from sage.rings.rational_field import QQ

from .._features import require_plot
from .._numbers import brief, exact_integer, exact_rational
from .._steps.arithmetic import Atom, Steps, atoms_of, period_of, tree_lcm, tree_sum
from .._steps.pieces import jumps_between, local_polynomial, real_period
from .._steps.values import value_at
from .printing import rough_size

_MOST_POINTS = 20000
_MOST_JUMPS = 5000
_HIGHEST_DEGREE = 1000
_COLORS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")

Coefficients = dict[int, Steps]


def _atoms(coefficients: Coefficients) -> set[Atom]:
    return set().union(*map(atoms_of, coefficients.values()))


def _end(value: Any, what: str) -> mpq:
    """Read an end of the range. It only frames the picture, so it may be a float."""
    try:
        return exact_rational(value, what)
    except (TypeError, ValueError):
        try:
            if not isinstance(value, (str, bytes)):
                return mpq(float(value))
        except (TypeError, ValueError, OverflowError):
            pass
    raise TypeError(f"{what} must be a finite real number, but is {brief(value)}")


def _range(coefficients: Coefficients, real: bool, xmin: Any, xmax: Any) -> tuple[mpq, mpq]:
    if isinstance(xmin, (tuple, list)) and len(xmin) in (2, 3) and xmax is None:
        xmin, xmax = xmin[-2:]  # Sage's plot also takes (variable, xmin, xmax)
    low = _end(xmin, "xmin")
    if xmax is not None:
        high = _end(xmax, "xmax")
    elif real and (atoms := _atoms(coefficients)):
        density = tree_sum([mpq(abs(a), q) for a, _, q in atoms])
        high = low + min(3 * real_period(atoms), 60 / density)
    else:
        high = low + min(max(2 * tree_lcm(map(period_of, coefficients.values())), 10), 120)
    if high <= low:
        raise ValueError(f"xmin must be less than xmax, but they are {brief(xmin)} and {brief(xmax)}")
    return low, high


def _coordinates(points: Iterable[tuple[Any, Any]]) -> list[tuple[float, float]]:
    result = []
    for point in points:
        x, y = (exact_rational(entry, "a coordinate") for entry in point)
        if max(abs(x), abs(y)) > 10**300:
            raise ValueError(
                "the values exceed 10^300, too large to draw; plot a multiple or a shorter range"
            )
        result.append((float(x), float(y)))
    return result


def _dots(coefficients: Coefficients, low: mpq, high: mpq, color: Any, label: Any, faint: bool) -> Any:
    from sage.plot.line import line2d

    first, last = int(-(-low // 1)), int(high // 1)
    if not 0 <= last - first < _MOST_POINTS:
        raise ValueError(
            f"the range must hold from 1 to {_MOST_POINTS} integers, but holds {rough_size(last - first + 1)}"
        )
    points = _coordinates((n, value_at(coefficients, mpq(n))) for n in range(first, last + 1))
    size = 4 if len(points) <= 150 else 2
    style = (
        {"linestyle": ":", "marker": ".", "zorder": 2}
        if faint
        else {"linestyle": "", "marker": "o", "zorder": 3}
    )
    return line2d(points, color=color, markersize=size, legend_label=label, **style)


def _curves(coefficients: Coefficients, low: mpq, high: mpq, color: Any, label: Any, faint: bool) -> Any:
    from sage.plot.graphics import Graphics
    from sage.plot.line import line2d

    jumps = jumps_between(_atoms(coefficients), low, high, _MOST_JUMPS)
    if jumps is None:
        raise ValueError(f"there are more than {_MOST_JUMPS} jumps in this range; choose a smaller xmax")
    picture = Graphics()
    limits: dict[mpq, set[Any]] = {point: set() for point in jumps}
    for left, right in pairwise(jumps):
        pieces = [local_polynomial(steps, (left + right) / 2).shift(m) for m, steps in coefficients.items()]
        polynomial = sum(pieces, local_polynomial({}, left))
        count = 1 if polynomial.degree() <= 1 else 4 + int(300 * (right - left) / (high - low))
        places = [QQ(left + (right - left) * k / count) for k in range(count + 1)]
        values = [polynomial(x) for x in places]
        limits[left].add(values[0])
        limits[right].add(values[-1])
        points = _coordinates(zip(places, values, strict=True))
        picture += line2d(
            points, color=color, thickness=1 if faint else 1.8, legend_label=label, zorder=3 - faint
        )
        label = None
    if not faint:
        exact = {point: value_at(coefficients, point) for point in jumps}
        hollow = [(point, limit) for point in jumps for limit in limits[point] if limit != exact[point]]
        full = [(point, exact[point]) for point in jumps if limits[point] != {exact[point]}]
        style = {"linestyle": "", "marker": "o", "markersize": 5 if len(full) <= 40 else 2.5, "color": color}
        if hollow:
            picture += line2d(_coordinates(hollow), markerfacecolor="white", zorder=4, **style)
            picture += line2d(_coordinates(full), zorder=5, **style)
    return picture


def plot_function(
    coefficients: Coefficients, ring: Any, xmin: Any, xmax: Any, options: dict[str, Any], faint: bool = False
) -> Any:
    """Draw one function; ``faint`` is for one that stands beside the main one."""
    require_plot()
    from sage.plot.graphics import Graphics

    low, high = _range(coefficients, ring._real, xmin, xmax)
    if max(coefficients, default=0) > _HIGHEST_DEGREE:
        raise ValueError(f"the degree is above {_HIGHEST_DEGREE}, too high to draw; plot a coefficient E[m]")
    options = dict(options)
    color, label = options.pop("color", _COLORS[0]), options.pop("legend_label", None)
    for name in options:
        if name not in Graphics.SHOW_OPTIONS:
            raise TypeError(f"unknown option {name!r}; allowed are color, legend_label and those of show()")
    picture = (_curves if ring._real else _dots)(coefficients, low, high, color, label, faint)
    picture._set_extra_kwds({"axes_labels": [f"${latex_variable_name(ring._variable)}$", ""], **options})
    # Matplotlib's own font lacks Sage's default weight, and its newer versions say so at every picture.
    picture.set_legend_options(font_weight="normal")
    return picture


def _top_label(count: int) -> str:
    return "top term" if count == 1 else f"top {count} terms"


def plot_with_truncations(E: Any, xmin: Any, xmax: Any, terms: Any, options: dict[str, Any]) -> Any:
    """Draw a quasi-polynomial, and beside it the sums of as many top terms as ``terms`` lists."""
    counts = [exact_integer(k, "terms", 1) for k in (terms if isinstance(terms, Iterable) else [terms])]
    ring = E.parent()
    low, high = _range(E._coefficients, ring._real, xmin, xmax)
    if E._interior and not ring._real and low == 0 and high > 1:
        low = mpq(1)  # at 0 the formula does not count anything
    known = E._top_degree() - E._lowest + 1
    if not E.is_complete():
        if any(k > known for k in counts):
            raise ValueError(f"terms must be at most the {known} that were computed, but is {brief(terms)}")
        options = {"legend_label": _top_label(known), **options}
    elif counts:
        options = {"legend_label": "exact", **options}
    picture = plot_function(E._coefficients, ring, low, high, options)
    for i, k in enumerate(counts):
        style = {**options, "color": _COLORS[1 + i % (len(_COLORS) - 1)], "legend_label": _top_label(k)}
        picture += plot_function(E.top(k)._coefficients, ring, low, high, style, faint=True)
    return picture
