"""A sweep's rows for a spreadsheet and for LaTeX. In both, a label stays text, whatever it holds."""

import csv
from collections.abc import Iterable
from typing import Any

from sage.misc.latex import latex

from .labels import printed
from .spreadsheets import as_text

_SPECIAL = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "-": "{-}",  # two would make a dash
    "[": "{[}",  # at the start of a row, these two would belong to the \\ before it
    "*": "{*}",
}
_COLUMNS = ("label", "verdict", "result", "degree", "coefficients", "witness", "message", "options")
_DEFAULTS = {"weight": None, "dilation": "integer", "interior": False, "terms": None}


def _options(row: Any) -> str:
    """Return the options that decide the result, unless they are the defaults."""
    options = _DEFAULTS | (row.options or {})
    changed = [name for name, default in _DEFAULTS.items() if str(options[name]) != str(default)]
    return ", ".join([f"{name}={options[name]!r}" for name in changed])


def _label(row: Any) -> str:
    return row.label if isinstance(row.label, str) else printed(row.label)


def write_csv(rows: Iterable[Any], path: str) -> None:
    """Exact values stand inside longer texts, which no spreadsheet takes for numbers."""
    with open(path, "w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(_COLUMNS)
        for row in rows:
            cells = [_label(row), row._shown_verdict(), "", "", "", "", row.message or "", _options(row)]
            if (E := row.result) is not None:
                coefficients = E.coefficients()
                cells[2] = f"E({E.parent().variable_name()}) = {E.str()}"
                cells[3] = str(max(coefficients, default=""))
                cells[4] = f"[{', '.join([c.str() for c in coefficients.values()])}]"
            if row.is_empty:
                cells[6] = row._remark()
            elif row.witness is not None:
                cells[5] = "E[{}]({}) = {}".format(*row.witness)
            writer.writerow(list(map(as_text, cells)))


def _text(text: str) -> str:
    return "".join([_SPECIAL.get(c, c if c.isprintable() else " ") for c in text])


def tabular(rows: Iterable[Any]) -> str:
    lines = [r"\begin{tabular}{lll}", r"label & verdict & result \\", r"\hline"]
    for row in rows:
        result = _text(row.message or "") if row.result is None else f"${latex(row.result)}$"
        lines.append(rf"{_text(_label(row))} & {row._shown_verdict()} & {result} \\")
    return "\n".join([*lines, r"\end{tabular}"])
