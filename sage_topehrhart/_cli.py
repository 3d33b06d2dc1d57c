"""The command ``sage-topehrhart``."""

import argparse
import logging
import os
import re
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from itertools import chain, islice
from typing import Any, NoReturn

from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ._choice import ALGORITHMS
from ._ehrhart import top_ehrhart
from ._formats import answers
from ._formats.detection import FORMATS
from ._formats.family_answers import of_family, verified_dilations
from ._formats.graph_lists import GraphList, family_named
from ._formats.latte_weights import read_linear_forms, read_monomials, read_products
from ._formats.reader import PolytopeFile
from ._formats.source import parse_number
from ._formats.weight_expression import parse_weight
from ._inputs import ParametricPolytope, as_polytope
from ._inputs.checks import counted
from ._inputs.graphs import GRAPH_FAMILIES
from ._inputs.parametric import names_of_coordinates
from ._numbers import brief
from ._questions import ehrhart_positivity
from ._rings import property_name
from ._sweeps import SweepTable, sweep
from ._version import __version__

_PROGRAM = "sage-topehrhart"
# With one of these formats the output has the lines of a list, however short that is.
_ALWAYS_LISTS = ("palp", "points")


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


def _point(text: str) -> Any:
    """Read a dilation, or values of parameters: a list of several, or a dictionary."""
    if "," not in text and "=" not in text:
        return _dilation(text)
    pairs = [word.rpartition("=") for word in text.replace(" ", "").split(",")]
    named = {name: _integer(value) for name, _, value in pairs}
    if "=" in text and ("" in named or len(named) < len(pairs)):
        raise argparse.ArgumentTypeError(f"must name each parameter once, or none, but is {brief(text)}")
    return named if "=" in text else [_integer(value) for _, _, value in pairs]


def _integer(text: str) -> int:
    if not re.fullmatch("[-+]?[0-9]+", text):
        raise argparse.ArgumentTypeError(f"expected an integer, but found {brief(text)}")
    return int(parse_number(text))


def _family(text: str) -> Any:
    try:
        return family_named(text)
    except (TypeError, ValueError) as error:
        raise argparse.ArgumentTypeError(str(error).replace("a function of a graph, or ", "")) from None


def _questions(text: str) -> list[str]:
    try:
        return list(dict.fromkeys(map(property_name, text.split(","))))
    except ValueError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def _range(text: str) -> tuple[int, int]:
    low, colon, high = text.partition(":")
    if not colon or _integer(low) > _integer(high):
        raise argparse.ArgumentTypeError(f"must be LOW:HIGH with LOW <= HIGH, but is {brief(text)}")
    return _integer(low), _integer(high)


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog=_PROGRAM,
        description="Compute the weighted Ehrhart quasi-polynomial of a rational polytope, or its top terms.",
        epilog=f"example: {_PROGRAM} simplex.vrep --terms 3 --weight 'x1^2*x2'",
        allow_abbrev=False,
    )
    parser.register("action", None, _Once)
    add = parser.add_argument
    add(
        "file",
        metavar="FILE",
        help="a file of one polytope or of many, which may be gzipped; - for the standard input",
    )
    add(
        "--format",
        choices=FORMATS,
        help="the format of FILE (default: from its content and its name)",
    )
    add("--terms", type=_positive_integer, metavar="K", help="only the top K coefficients (default: all)")
    weight = parser.add_mutually_exclusive_group().add_argument
    weight("--weight", metavar="FORMULA", help="a polynomial in x1, x2, ... (default: 1)")
    weight("--monomials", metavar="FILE", help="a weight from a LattE file of monomials")
    weight("--linear-forms", metavar="FILE", help="a weight from a LattE file of powers of linear forms")
    weight("--product-linear-forms", metavar="FILE", help="a weight from a LattE file of their products")
    add("--real-dilations", action="store_true", help="a result that holds for all real n >= 0")
    add("--interior", action="store_true", help="sum over the relative interior; holds for n > 0")
    task = parser.add_mutually_exclusive_group().add_argument
    task(
        "--at",
        type=_point,
        metavar="N",
        help="the coefficients and the value at n = N; or 3,5 for parameters",
    )
    task("--positivity", action="store_true", help="decide whether the coefficients are positive")
    add("--h-star", action="store_true", help="print the h*-vector")
    add("--series", action="store_true", help="print the Ehrhart series")
    add("--properties", action="store_true", help="decide unimodality, real-rootedness and the like")
    add("--verify", action="store_true", help="compare the formula with values that are computed one by one")
    add("--range", type=_range, metavar="LOW:HIGH", help="of n, or of each parameter, for --verify")
    families = [name.replace("_", "-") for name in GRAPH_FAMILIES]
    add(
        "--family",
        type=_family,
        metavar="F",
        help=f"FILE lists graphs, for the polytopes {', '.join(families)}",
    )
    add(
        "--questions", type=_questions, metavar="Q,R", help="properties to decide for each polytope of a list"
    )
    add("--keep", choices=("all", "counterexamples"), help="which rows of a list to store and print")
    add("--store", metavar="STORE", help="keep the results here, and print them as a list")
    add("--output", choices=("text", "latex", "json"), help="how to print the result (default: text)")
    algorithms = [name for name in ALGORITHMS if name != "enumeration"]  # which gives no coefficients
    add("--algorithm", choices=algorithms, help="all give equal results (default: auto)")
    add("--verbose", action="store_true", help="tell the route taken, and the estimates that chose it")
    add("--workers", type=_positive_integer, metavar="W", help="the number of processes")
    add(
        "--checkpoint",
        metavar="PATH",
        help="keep the work on one polytope here, and go on from it after a kill",
    )
    add("--version", action="version", version=f"{_PROGRAM} {__version__}")
    return parser


def _arguments(argv: Sequence[str]) -> argparse.Namespace:
    # argparse would take the value in --weight -x1 for an option.
    words: list[str] = []
    for word in argv:
        if words and words[-1] in ("--weight", "--at", "--range") and not word.startswith("--"):
            words[-1] += "=" + word
        else:
            words.append(word)
    args = _parser().parse_args(words)
    if args.family is not None and (args.format or args.checkpoint is not None):
        raise _UsageError("--family does not go with --format or --checkpoint")
    if args.range is not None and not args.verify:
        raise _UsageError("--range goes with --verify")
    if args.verify and (args.terms or args.store is not None or args.questions or args.keep):
        raise _UsageError("--verify does not go with --terms, --store, --questions or --keep")
    if isinstance(args.at, Rational) and args.at.denominator() != 1 and not args.real_dilations:
        raise _UsageError("--at takes a fraction only together with --real-dilations")
    if (args.h_star or args.series or args.properties) and (
        args.terms or args.positivity or args.at is not None
    ):
        raise _UsageError("--h-star, --series and --properties do not go with --terms, --at or --positivity")
    if args.checkpoint is not None and args.store is not None:
        raise _UsageError("--checkpoint does not go with --store, which resumes by itself")
    if args.checkpoint == "":
        raise _UsageError("--checkpoint needs the path of a file")
    if args.at == 0 and args.interior:
        raise _UsageError("--at must be positive with --interior")
    return args


def _weight(args: argparse.Namespace, dim: int, names: Sequence[Any]) -> Any:
    if args.monomials is not None:
        return read_monomials(args.monomials, dim)
    if args.linear_forms is not None:
        return read_linear_forms(args.linear_forms, dim)
    if args.product_linear_forms is not None:
        return read_products(args.product_linear_forms, dim)
    return None if args.weight is None else parse_weight(args.weight, dim, names)


def _options(args: argparse.Namespace, dim: int, names: Sequence[Any] = ()) -> dict[str, Any]:
    return {
        "weight": _weight(args, dim, names),
        "dilation": "real" if args.real_dilations else "integer",
        "interior": args.interior,
        "algorithm": args.algorithm or "auto",
        "workers": args.workers,
    }


def _run(args: argparse.Namespace) -> None:
    name = "the standard input" if args.file == "-" else args.file
    with nullcontext(sys.stdin.buffer) if args.file == "-" else open(args.file, "rb") as file:
        if args.family is not None:
            _check_plain_options(args, name, True)
            _run_sweep(args, GraphList(file, args.family))
            return
        opened = PolytopeFile(name, file, args.format)
        if args.store is not None and opened.choice.format == "latte-hrep" and opened.advice("palp"):
            raise ValueError(f"{name}: a single matrix may be a file of LattE or of PALP; give its format")
        records = opened.records()
        is_swept = args.store is not None or args.questions or args.keep
        is_list = is_swept or args.format in _ALWAYS_LISTS
        first = list(islice(records, 1 if is_list else 2))
        if not opened.holds_one and (is_list or len(first) > 1):
            if args.checkpoint is not None:
                raise _UsageError(f"--checkpoint is for one polytope, but {name} is a list: use --store")
            _check_plain_options(args, name, True)
            _run_sweep(args, opened.pairs(chain(first, records)))
            return
        P = opened.polytope(first[0], implicit=True)
    if isinstance(P, ParametricPolytope):
        _run_family(args, name, P)
        return
    _check_plain_options(args, name, False)
    if args.at == 0 and P.strict_inequalities():
        raise ValueError("--at must be positive for a polytope with excluded faces or strict inequalities")
    if is_swept:
        _run_sweep(args, iter([(name, P)]))
        return
    options = _options(args, P.ambient_dim()) | {"checkpoint": args.checkpoint}
    if args.at is not None:
        text = answers.evaluation(P, args, options)
    elif args.positivity:
        text = answers.positivity(ehrhart_positivity(P, args.terms, **options), args, options)
    else:
        text = answers.of_result(E := top_ehrhart(P, args.terms, **options), args, options)
    print(text, flush=True)
    if args.verify:
        _say_verified(args, verified_dilations(P, E, args.range, options))


def _check_plain_options(args: argparse.Namespace, name: str, is_list: bool) -> None:
    if isinstance(args.at, (list, dict)):
        raise _UsageError(f"--at must be one number, since {name} has no parameters")
    if args.verify and (is_list or args.positivity or args.at is not None):
        raise _UsageError(
            "without parameters, --verify is for one polytope, and not with --at or --positivity"
        )


def _run_family(args: argparse.Namespace, name: str, Q: ParametricPolytope) -> None:
    for option in (
        "real_dilations",
        "interior",
        "h_star",
        "series",
        "properties",
        "store",
        "questions",
        "keep",
        "algorithm",
    ):
        if getattr(args, option) not in (None, False, "auto"):
            raise _UsageError(
                f"--{option.replace('_', '-')} is not for a family with parameters, as in {name}"
            )
    coordinates = names_of_coordinates(Q)
    options = _options(args, int(Q.ambient_dim()), coordinates.labels if coordinates else ())
    text, E = of_family(Q, args, options | {"checkpoint": args.checkpoint})
    print(text, flush=True)
    if args.verify:
        _say_verified(args, E.verify(*args.range or ()))


def _say_verified(args: argparse.Namespace, count: int) -> None:
    """A formula for other programs stays alone on the standard output."""
    if not count:
        raise ValueError("no point of the range could be compared; choose another with --range")
    file = sys.stdout if args.output in (None, "text") else sys.stderr
    print(
        f"Verified: the formula agrees with ehrhart_value at {counted(count, 'point')}.",
        file=file,
        flush=True,
    )


def _run_sweep(args: argparse.Namespace, items: Iterator[tuple[Any, Any]]) -> None:
    """
    Print a line for each polytope. The weight is read in the dimension of the first.

    ``--at`` evaluates the quasi-polynomials, so that a store serves every n and every other question.
    """
    if not isinstance(items, GraphList):
        items = chain([first := next(items)], items)
        ambient_dim = as_polytope(first[1]).ambient_dim
    elif args.weight or args.monomials or args.linear_forms or args.product_linear_forms:
        ambient_dim = items.first_size()
        items.sort_coordinates()
    else:
        ambient_dim = 0
    options = _options(args, ambient_dim)
    degree, keep = answers.weight_degree(options, ambient_dim), args.keep or "all"

    def print_rows(table: SweepTable) -> None:
        for row in table:
            is_evaluated = args.at is not None and row.result is not None
            top = max(as_polytope(row.polytope).dim, 0) + degree if is_evaluated else None
            print(answers.of_row(row, top, args, options))
        sys.stdout.flush()

    try:
        table = sweep(items, args.terms, store=args.store, questions=args.questions, keep=keep, **options)
    except Exception as error:
        if isinstance(before := getattr(error, "table", None), SweepTable):  # its totals would mislead
            with before:
                print_rows(before)
        raise
    with table:
        print_rows(table)
        if args.questions or keep == "counterexamples":
            print(answers.totals(table, args, options), flush=True)
        if failures := table.failures():
            raise ValueError(f"{len(failures)} of {sum(table.counts().values())} polytopes have no result")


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
                _run(args)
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
