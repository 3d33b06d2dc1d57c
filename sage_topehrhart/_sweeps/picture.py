"""The picture of the signs of the coefficients across a sweep."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import groupby
from typing import Any

from .._features import require_plot
from .._numbers import brief
from .._rings.findings import Finding

# From best to worst, in Okabe and Ito's colours, which the colour-blind can tell apart.
_COLORS = {
    "positive": "#56b4e9",
    "undecided": "#bbbbbb",
    "no result": "#555555",
    "zero": "#f0e442",
    "negative": "#d55e00",
}
_KINDS = list(_COLORS)

_MOST_COLUMNS = 300
_MOST_LABELS = 25


def _kind(finding: Finding) -> str:
    if finding.witness is not None:
        return "negative" if finding.witness[1] < 0 else "zero"
    return "positive" if finding.positive else "undecided"


def sign_picture(rows: Iterable[tuple[Any, list[Finding] | None]], count: int, options: Any) -> Any:
    """Return the Sage graphic for ``count`` pairs (label, findings), which are read once."""
    require_plot()
    from sage.plot.graphics import Graphics
    from sage.plot.polygon import polygon2d

    if not count:
        raise ValueError("the table is empty, so there is nothing to draw")
    width = -(-count // _MOST_COLUMNS)
    worst: dict[int, dict[int, int]] = defaultdict(dict)  # degree -> column -> index of the kind
    failed, labels = set(), []
    for position, (label, findings) in enumerate(rows):
        if count <= _MOST_LABELS:
            labels.append(label if isinstance(label, str) else brief(label))
        if findings is None:
            failed.add(position // width)
            continue
        for finding in findings:
            line = worst[finding.degree]
            line[position // width] = max(line.get(position // width, 0), _KINDS.index(_kind(finding)))

    low, high = min(worst, default=0), max(worst, default=0)
    boxes = defaultdict(list)
    for degree in sorted(worst) or [0]:
        line = worst[degree]
        kinds = [
            max(line.get(column, -1), _KINDS.index("no result") if column in failed else -1)
            for column in range(-(-count // width))
        ]
        start = 0
        for kind, run in groupby(kinds):
            end = min(count, start + width * len(list(run)))
            # With few columns, each gets a box of its own.
            for left in range(start, end) if labels else [start]:
                boxes[kind].append(
                    (left - 0.46, left + 0.46, degree) if labels else (left - 0.5, end - 0.5, degree)
                )
            start = end

    picture = Graphics()
    for kind, (name, color) in enumerate(_COLORS.items()):
        for i, (x0, x1, y) in enumerate(boxes[kind]):
            corners = [(x0, y - 0.46), (x1, y - 0.46), (x1, y + 0.46), (x0, y + 0.46)]
            legend = {} if i else {"legend_label": name, "legend_color": "black"}
            picture += polygon2d(corners, color=color, thickness=0.3, zorder=kind + 1, **legend)
    picture.set_legend_options(
        loc=(1.02, 0.4), shadow=False, handlelength=1.2, labelspacing=0.4, font_weight="normal"
    )
    short = bool(labels) and all(len(label) * count <= 70 and label.isprintable() for label in labels)
    degrees = list(range(low, high + 1, 1 + (high - low) // 20))
    positions = list(range(0, count, 1 if short else _round_step(count)))
    names = [label.replace("$", r"\$") for label in labels] if short else list(map(str, positions))
    defaults = {
        "axes": False,
        "frame": True,
        "aspect_ratio": "automatic",
        "figsize": (8, 4),
        "axes_labels": ["polytope" if short else "row of the table", "degree"],
        "axes_labels_size": 1.1,
        "ticks": [positions, degrees],
        "tick_formatter": [names, list(map(str, degrees))],
    }
    picture._set_extra_kwds(defaults | options)
    return picture


def _round_step(count: int) -> int:
    """Return 1, 2 or 5 times a power of ten, to cut ``count`` into at most ten parts."""
    return next(step for e in range(20) for k in (1, 2, 5) if 10 * (step := k * 10**e) >= count)
