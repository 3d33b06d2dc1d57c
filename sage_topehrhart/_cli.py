"""The command ``sage-topehrhart``."""

import argparse
import json
import logging
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any, NoReturn

from sage.misc.latex import latex
from sage.rings.rational_field import QQ

from ._ehrhart import ehrhart_coefficients, ehrhart_quasipolynomial, top_ehrhart
from ._formats.latte_weights import read_linear_forms, read_monomials, read_products
from ._formats.reader import FORMATS, read_polytope
from ._formats.source import parse_number
from ._formats.weight_expression import parse_weight
from ._numbers import brief
from ._questions import ehrhart_positivity
from ._questions.findings import number_data
from ._rings.storage import FORMAT
from ._routes import ALGORITHMS
from ._version import __version__
from ._weights import read_weight

_PROGRAM = "sage-topehrhart"
_JSON_VERSION = 1  # of evaluations and positivity reports; a quasi-polynomial carries its own


class _UsageError(Exception):
    """A fault in the arguments."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise _UsageError(message)


class _Once(argparse.Action):
    """Store a value. A second one is an error, since it would silently replace the first."""

    def __call__(self, parser: Any, namespace: Any, values: Any, option_string: str | None = None) -> None:
        if getattr(namespace, self.dest) is not None:
            raise argparse.ArgumentError(self, "may be given only once")
        setattr(namespace, self.dest, values)


def _positive_integer(text: str) -> int:
    if not (text.isascii() and text.isdigit() and (value := parse_number(text)) > 0):
        raise argparse.ArgumentTypeError(f"must be an integer >= 1, but is {brief(text)}")
    return int(value)


def _dilation(text: str) -> Any:
    try:
        value = parse_number(text)
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    if value < 0:
        raise argparse.ArgumentTypeError(f"must be at least 0, but is {brief(text)}")
    return QQ(value)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog=_PROGRAM,
        description="Compute the weighted Ehrhart quasi-polynomial of a rational polytope, or its top terms.",
        epilog=f"example: {_PROGRAM} simplex.vrep --terms 3 --weight 'x1^2*x2'",
        allow_abbrev=False,
    )
    parser.register("action", None, _Once)
    add = parser.add_argument
    add("file", metavar="FILE", help="a polytope in a file of LattE, cdd or Normaliz")
    add("--format", choices=FORMATS, help="the format of FILE (default: from its keywords and its name)")
    add("--terms", type=_positive_integer, metavar="K", help="only the top K coefficients (default: all)")
    weight = parser.add_mutually_exclusive_group().add_argument
    weight("--weight", metavar="FORMULA", help="a polynomial in x1, x2, ... (default: 1)")
    weight("--monomials", metavar="FILE", help="a weight from a LattE file of monomials")
    weight("--linear-forms", metavar="FILE", help="a weight from a LattE file of powers of linear forms")
    weight("--product-linear-forms", metavar="FILE", help="a weight from a LattE file of their products")
    add("--real-dilations", action="store_true", help="a result that holds for all real n >= 0")
    add("--interior", action="store_true", help="sum over the relative interior; holds for n > 0")
    task = parser.add_mutually_exclusive_group().add_argument
    task("--at", type=_dilation, metavar="N", help="the coefficients and the value at n = N")
    task("--positivity", action="store_true", help="decide whether the coefficients are positive")
    add("--output", choices=("text", "latex", "json"), help="how to print the result (default: text)")
    add("--algorithm", choices=ALGORITHMS, help="all give equal results (default: auto)")
    add("--verbose", action="store_true", help="tell the route taken, and the estimates that chose it")
    add("--workers", type=_positive_integer, metavar="W", help="the number of processes")
    add("--version", action="version", version=f"{_PROGRAM} {__version__}")
    return parser


def _arguments(argv: Sequence[str]) -> argparse.Namespace:
    # argparse would take the value in --weight -x1 for an option.
    words: list[str] = []
    for word in argv:
        if words and words[-1] in ("--weight", "--at") and not word.startswith("--"):
            words[-1] += "=" + word
        else:
            words.append(word)
    args = _parser().parse_args(words)
    if args.at is not None and args.at.denominator() != 1 and not args.real_dilations:
        raise _UsageError("--at takes a fraction only together with --real-dilations")
    if args.at == 0 and args.interior:
        raise _UsageError("--at must be positive with --interior")
    return args


def _weight(args: argparse.Namespace, dim: int) -> Any:
    if args.monomials is not None:
        return read_monomials(args.monomials, dim)
    if args.linear_forms is not None:
        return read_linear_forms(args.linear_forms, dim)
    if args.product_linear_forms is not None:
        return read_products(args.product_linear_forms, dim)
    return None if args.weight is None else parse_weight(args.weight, dim)


def _run(args: argparse.Namespace) -> str:
    P = read_polytope(args.file, args.format)
    if not P.is_compact():
        kind, direction = ("line", P.lines()[0]) if P.lines() else ("ray", P.rays()[0])
        raise ValueError(
            f"{args.file}: the polyhedron is unbounded, with the {kind} {brief(direction.vector())}"
            + "; if this is a LattE file of vertices, add --format latte-vrep" * (args.format is None)
        )
    options = {
        "weight": _weight(args, P.ambient_dim()),
        "dilation": "real" if args.real_dilations else "integer",
        "interior": args.interior,
        "algorithm": args.algorithm or "auto",
        "workers": args.workers,
    }
    if args.at is not None:
        return _evaluation(P, args, options)
    if args.positivity:
        return _positivity(P, args, options)
    E = ehrhart_quasipolynomial(P, **options) if args.terms is None else top_ehrhart(P, args.terms, **options)
    return E.to_json() if args.output == "json" else str(latex(E)) if args.output == "latex" else E.str()


def _json(kind: str, options: dict[str, Any], **fields: Any) -> str:
    head = {"format": FORMAT, "version": _JSON_VERSION, "type": kind}
    return json.dumps(head | {"dilation": options["dilation"], "interior": options["interior"]} | fields)


def _evaluation(P: Any, args: argparse.Namespace, options: dict[str, Any]) -> str:
    n = args.at
    top = max(int(P.dim()), 0) + read_weight(options["weight"], P.ambient_dim(), None).degree
    degrees = range(top, -1, -1)[: args.terms]
    coefficients = list(zip(degrees, ehrhart_coefficients(P, n, len(degrees), **options), strict=True))
    total = QQ(sum(c * n**m for m, c in coefficients)) if len(degrees) == top + 1 else None
    if args.output == "json":
        listed = [{"degree": m, "value": str(c)} for m, c in coefficients]
        value = None if total is None else str(total)
        return _json("Evaluation", options, n=str(n), coefficients=listed, value=value)
    show, index = (latex, "E_{{{}}}") if args.output == "latex" else (str, "E[{}]")
    named = [(index.format(m), c) for m, c in coefficients] + [("E", total)] * (total is not None)
    separator = " \\\\\n" if args.output == "latex" else "\n"
    return separator.join(f"{name}({show(n)}) = {show(c)}" for name, c in named)


def _positivity(P: Any, args: argparse.Namespace, options: dict[str, Any]) -> str:
    report = ehrhart_positivity(P, args.terms, **options)
    if args.output != "json":
        return str(latex(report) if args.output == "latex" else report)
    witness = None
    if report.witness is not None:
        m, n, value = report.witness
        witness = {"degree": int(m), "n": number_data(n), "value": str(value)}
    signs = [{"degree": int(m), "sign": sign} for m, sign in report.signs.items()]
    step = None if report.step is None else str(report.step)
    fields = {"is_positive": report.is_positive, "witness": witness, "signs": signs, "step": step}
    return _json("Positivity", options, **fields)


def _say(kind: str, message: Any) -> None:
    print(f"{_PROGRAM}: {kind}: {' '.join(str(message).split())}", file=sys.stderr)


@contextmanager
def _logging() -> Iterator[None]:
    """Show the package's log on the standard error."""
    log, handler = logging.getLogger("sage_topehrhart"), logging.StreamHandler(sys.stderr)
    handler.setFormatter(logging.Formatter(f"{_PROGRAM}: %(message)s"))
    level = log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.setLevel(level)
        log.removeHandler(handler)


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status. Every failure is one line on the standard error."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_: _say("warning", message)
            args = _arguments(sys.argv[1:] if argv is None else argv)
            with _logging() if args.verbose else nullcontext():
                print(_run(args), flush=True)
    except _UsageError as error:
        _say("error", f"{error} (see --help)")
        return 2
    except KeyboardInterrupt:
        _say("error", "interrupted")
        return 130
    except BrokenPipeError:
        # The reader has left, as head does. Python would try to flush once more at its exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        _say("error", error if error.filename is None else f"{error.filename}: {error.strerror}")
        return 1
    except Exception as error:
        _say("error", error if isinstance(error, ValueError) else f"{type(error).__name__}: {error}")
        return 1
    return 0
