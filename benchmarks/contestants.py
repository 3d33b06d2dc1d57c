"""
Run one program on one input, in a process of its own, on one core.

    python contestants.py < request.json

The answer has the seconds of the computation alone, the peak memory, and the coefficients at each of
``POINTS`` from the top down.
"""

import json
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
import time
from fractions import Fraction
from math import floor, lcm
from pathlib import Path

import inputs

POINTS = (1, 77)


def ours(shape, terms, weight=None, **options):
    from sage_topehrhart import top_ehrhart

    P = inputs.polyhedron(shape)
    top = P.dim()
    if weight:
        options["weight"] = inputs.weight(weight, P.ambient_dim())
        top += options["weight"].degree()
    start = time.perf_counter()
    E = top_ehrhart(P, terms, progress=False, **options)
    seconds = time.perf_counter() - start
    degrees = range(top, -1, -1)[:terms]
    return seconds, [[E[m](n) for m in degrees] for n in POINTS]


def binary(name):
    """Find one of LattE's programs, on the path or in its wheel."""
    wheels = Path(sysconfig.get_path("platlib")) / "sage_wheels" / "bin"
    return shutil.which(name, path=f"{wheels}{os.pathsep}{os.environ['PATH']}") or sys.exit(
        f"{name} is not installed"
    )


def _run_latte(name, text, arguments):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "input").write_text(text)
        program = binary(name)
        environment = os.environ | {"PATH": f"{Path(program).parent}{os.pathsep}{os.environ['PATH']}"}
        start = time.perf_counter()
        done = subprocess.run(
            [program, *arguments], cwd=folder, env=environment, capture_output=True, text=True, check=True
        )
        seconds, output = time.perf_counter() - start, Path(folder, "output")
        return seconds, output.read_text() if output.exists() else done.stdout


def _table(rows):
    return f"{len(rows)} {len(rows[0])}\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows)


def latte(shape, terms, flags):
    if "ieqs" in shape:
        equations = shape.get("eqns", [])
        text = _table(equations + shape["ieqs"])
        if equations:
            text += f"linearity {len(equations)} {' '.join(str(i + 1) for i in range(len(equations)))}\n"
    else:
        text, flags = _table([[1, *vertex] for vertex in shape["vertices"]]), [*flags, "--vrep"]
    seconds, output = _run_latte("count", text, ["--ehrhart-polynomial", *flags, "input"])
    found = {
        int(m): Fraction(c.replace(" ", "")) for c, m in re.findall(r"([-+] ?[\d/]+) \* t\^(\d+)", output)
    }
    return seconds, [[found.get(m, 0) for m in range(max(found), -1, -1)]] * len(POINTS)


def latte_knapsack(shape, terms):
    text = f"{len(shape['parts'])}\n{' '.join(map(str, shape['parts']))}\n"
    seconds, output = _run_latte(
        "top-ehrhart-knapsack", text, ["-f", "input", "-o", "output", "--all-k", str(terms)]
    )
    formulas = re.findall(r"coeff\d+minus\d+:=(.*);", output)
    return seconds, [[_maple_value(formula, n) for formula in formulas] for n in POINTS]


def _maple_value(formula, n):
    """Evaluate LattE's fully bracketed step polynomials, innermost brackets first."""
    stack = [[]]
    for token in [*re.findall(r"\d+|MOD|[-+*/^(),t]", formula), "end"]:
        if token == "(":
            stack.append([])
        elif token in (")", "end"):
            items = stack.pop()
            if "," in items:  # MOD(x, 1)
                stack[-1].pop()
                value = _flat_value(items[: items.index(",")])
                value -= floor(value)
            else:
                value = _flat_value(items)
            if not stack:
                return value
            stack[-1].append(value)
        else:
            stack[-1].append(Fraction(n) if token == "t" else Fraction(token) if token.isdigit() else token)


def _flat_value(items):
    """Brackets hold one operation on two operands, or a signed fraction."""
    if items[0] == "-":
        items = [-items[1], *items[2:]]
    if len(items) == 1:
        return items[0]
    a, operation, b = items
    return {"+": a.__add__, "-": a.__sub__, "*": a.__mul__, "/": a.__truediv__, "^": a.__pow__}[operation](b)


def _homogeneous(vertex):
    row = [*map(Fraction, vertex), Fraction(1)]
    return [int(x * lcm(*[y.denominator for y in row])) for x in row]


def normaliz(shape, terms):
    import PyNormaliz_cpp as library

    library.NmzSetNumberOfNormalizThreads(1)
    if "vertices" in shape:
        data = {"cone": [_homogeneous(vertex) for vertex in shape["vertices"]]}
    else:
        data = {"inequalities": [[*row[1:], row[0]] for row in shape["ieqs"]]}
    size = len(next(iter(data.values()))[0])
    start = time.perf_counter()
    cone = library.NmzCone(grading=[[0] * (size - 1) + [1]], **data)
    library.NmzCompute(cone, ["HilbertQuasiPolynomial", "NoGradingDenom"])
    *constituents, denominator = library.NmzResult(cone, "HilbertQuasiPolynomial")
    seconds = time.perf_counter() - start
    return seconds, [
        [Fraction(c, denominator) for c in constituents[n % len(constituents)][::-1]] for n in POINTS
    ]


def barvinok(shape, terms, rows):
    """``rows`` are the integer inequalities. Its result has floors, so only whole values can be compared."""
    import islpy

    names = [f"x{i}" for i in range(len(rows[0]) - 1)]
    sides = [" + ".join(f"{a}*{x}" for a, x in zip(row, ["n", *names], strict=True)) for row in rows]
    start = time.perf_counter()
    count = islpy.Set(
        f"[n] -> {{ [{', '.join(names)}] : n >= 0 and {' >= 0 and '.join(sides)} >= 0 }}"
    ).card()
    seconds = time.perf_counter() - start
    return seconds, [[count.eval_with_dict({"n": n})] for n in POINTS]


def measure(program, limit, **request):
    """Return {"seconds", "megabytes", "values"}, or None if the program takes over ``limit`` seconds."""
    process = subprocess.Popen(
        [sys.executable, __file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,
    )
    try:
        output, _ = process.communicate(json.dumps([program, request]), timeout=limit)
    except subprocess.TimeoutExpired:
        return None
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
            process.wait()
    if process.returncode:
        raise RuntimeError(f"{program} ended with the status {process.returncode}")
    return json.loads(output)


def _peak_megabytes(children):
    status = Path("/proc/self/status")
    if status.exists() and not children:  # on Linux, getrusage would count the parent's memory at the fork
        return int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) / 2**10
    usage = resource.getrusage(resource.RUSAGE_CHILDREN if children else resource.RUSAGE_SELF)
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def _main():
    sys.set_int_max_str_digits(0)
    program, request = json.load(sys.stdin)
    resource.setrlimit(resource.RLIMIT_AS, (16 << 30, 16 << 30))
    seconds, values = globals()[program](**request)
    megabytes = _peak_megabytes(children=program.startswith("latte"))
    json.dump(
        {"seconds": seconds, "megabytes": megabytes, "values": [list(map(str, v)) for v in values]},
        sys.stdout,
    )


if __name__ == "__main__":
    _main()
