"""Weights as formulas, and in LattE's files."""

import random
import re
import subprocess
import time
from fractions import Fraction

import pytest

from sage_topehrhart import LinearFormPower
from sage_topehrhart._formats.latte_weights import read_linear_forms, read_monomials, read_products
from sage_topehrhart._formats.weight_expression import parse_weight

# isort: split
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ


def value(weight, *point):
    return weight if weight in QQ else weight(*map(QQ, point))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x1^2*x2", 12),
        ("x[1]**2 * x[2]", 12),
        ("-x1^2", -4),
        ("(-x1)^2", 4),
        ("1/2*x1", 1),
        ("x2/2/3", QQ("1/2")),
        ("2/3^2", QQ("2/9")),
        ("x1 - x2 - 1", -2),
        ("x1*-x2 \u2212 -1", -5),
        ("(x1 + x2)^(2)*x1", 50),
        ("(3*(x1 - 2*x2)^3)^2", 192**2),
        ("(x1 + x2 + 1)^3 - x1^12", 216 - 4096),
        ("(x1 + x2)^0 + 0^0 + 0^3", 2),
        ("010", 10),
        ("x1 - x1", 0),
    ],
)
def test_values(text, expected):
    assert value(parse_weight(text, 2), 2, 3) == expected


def test_powers_of_linear_forms_are_not_expanded():
    weight = parse_weight("(x1 + 2*x2 - x3/3)^100000/7 - x2^5000", 3)
    assert weight == LinearFormPower([1, 2, QQ("-1/3")], 100000) / 7 - LinearFormPower([0, 1, 0], 5000)


def test_products_of_affine_forms_are_not_expanded(write):
    weight = parse_weight("x1*(x1 + x2)^50000*(x1 - x2 + 1/2)^40000", 2)
    assert len(weight.products()) == 1 and weight(1, 2) == ZZ(3) ** 50000 / ZZ(2) ** 40000
    h = read_products(
        write("[[3,[[1000,[1,2]], [2,[0,1]]]], [-1/2,[[1,[1,1]]]], [7,[]], [1,[[1,[0,0]]]]]"), 2
    )
    assert len(h.products()) == 1 and h(1, 3) == 3 * ZZ(7) ** 1000 * 9 - 2 + 7


def test_numbers_too_long_for_python():
    assert parse_weight("1" + "0" * 5000, 1) == ZZ(10) ** 5000


def _formula(rng, depth, point):
    """Return a random formula and its value at the point."""
    if not depth:
        i, c = rng.randrange(3), rng.randint(0, 9)
        return (f"x{i + 1}", point[i]) if rng.random() < 0.7 else (str(c), Fraction(c))
    (a, x), (b, y) = _formula(rng, depth - 1, point), _formula(rng, rng.randrange(depth), point)
    k = rng.randint(0, 3)
    choices = [(f"{a} + {b}", x + y), (f"{a} - ({b})", x - y), (f"({a})*({b})", x * y)]
    return rng.choice([*choices, (f"({a})^{k}", x**k), (f"-({a})/{k + 1}", -x / (k + 1))])


def test_random_formulas(rounds):
    rng = random.Random(4)
    for _ in range(300 * rounds):
        point = [Fraction(rng.randint(-9, 9), rng.randint(1, 5)) for _ in range(3)]
        text, expected = _formula(rng, rng.randint(1, 4), point)
        assert value(parse_weight(text, 3), *point) == QQ(expected), text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "character 1: expected a number or one of the variables x1 to x2, but the text ends"),
        ("x0", "variables x1 to x2, but found 'x0'"),
        ("x1 + x3", "character 6: .* found 'x3'"),
        ("x" + "1" * 5000, "variables x1 to x2"),
        ("2x1", r"character 2: expected \+, -, \* or /"),
        ("x1x2", "found 'x1x2'"),
        ("x1^2^3", "character 5"),
        ("x1^-1", "integer exponent"),
        ("x1^(1/2)", "after the integer exponent"),
        ("x1^x2", "integer exponent"),
        ("0.5*x1", "floating-point"),
        ("1e3", "floating-point"),
        ("1/x1", "character 3: a divisor must be a nonzero number"),
        ("x1/(2 - 2)", "a divisor must be a nonzero number"),
        ("(x1", "the text ends"),
        ("__import__('os').getpid()", "found '__import__'"),
        ("x1^100001", "limit of 100000"),
        ("(x1^1000)^1000", "degree .* limit of 100000"),
        ("((x1 + x2)^1000)^1000", "degree .* limit of 100000"),
        ("((9^99999)^99999)^99999", "limit of 1000000 digits"),
        ("(9^999*x1^2 + x2 + 1)^9999", "limit of 1000000 products"),
        ("x1*(x1^2 + x2)^9999", "limit of 1000000 products"),
        ("+".join(["9^99999"] * 9999), "limit of 1000000 products"),
        ("(" * 9999 + "1" + ")" * 9999, "nested deeper than the limit of 100"),
    ],
    ids=lambda value: value[:30],
)
def test_faults(text, message):
    start = time.process_time()
    with pytest.raises(ValueError, match=message):
        parse_weight(text, 2)
    assert time.process_time() - start < 10


def test_long_flat_input_needs_no_recursion():
    assert parse_weight("-" * 5000 + "(" * 100 + "+".join(["1"] * 5000) + ")" * 100, 1) == 5000


def test_the_examples_of_lattes_manual(write):
    h = read_monomials(write("[[3,[2,4,6]], [7,[0,3,5]]]"), 3)
    assert h(2, 3, 5) == 3 * 2**2 * 3**4 * 5**6 + 7 * 3**3 * 5**5
    h = read_linear_forms(write("[[3,[10,[2,4,6]]], [7,[12,[0,3,5]]]]"), 3)
    assert h == 3 * LinearFormPower([2, 4, 6], 10) + 7 * LinearFormPower([0, 3, 5], 12)


def test_repeated_constant_and_zero_terms(write):
    text = "[[1/2, [1, 0]],\r\n [1/2, [1, 0]], [-4, [0, 0]], [0, [9, 9]]];\r\n"
    h = read_monomials(write(text.encode("utf-16")), 2)
    assert (h(7, 1), h.degree()) == (3, 1)
    assert read_linear_forms(write("[[5,[0,[0,0]]], [1,[3,[0,0]]]]"), 2) == 5
    assert read_monomials(write("[]"), 2) == 0


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (
            read_monomials,
            "[[1,[1,0]],\n[1,[1,0,0]]]",
            "line 2: a vector has 3 entries, but the polytope has 2",
        ),
        (read_monomials, "[[1,[2,[1,0]]]]", r"expected an exponent of a monomial, but found '\['"),
        (read_monomials, "[[1,[-1,0]]]", "expected an exponent"),
        (read_monomials, "[[1,[99999,99999]]]", "degree .* limit"),
        (read_monomials, "[[0.5,[1,0]]]", "floating-point"),
        (read_monomials, "[[1,[1,0]]]\n[[1,[0,1]]]", "line 2: expected the end of the file"),
        (read_monomials, "[[1,[1,0]]", "the file ends"),
        (read_monomials, "[" * 9999, "expected a coefficient"),
        (read_products, "[[1,[3,[1,2]]]]", r"expected '\['"),
        (read_products, "[[1,[[99999,[1,2]],[99999,[1,1]]]]]", "degree .* limit"),
        (read_linear_forms, "[[1,[1,0]]]", "expected a linear form in brackets"),
        (read_linear_forms, "[[1,[[3,[1,2]],[6,[4,5]]]]]", "expected the power of a linear form"),
        (read_linear_forms, "[[1,[100001,[1,0]]]]", "must be from 0 to 100000"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_faults_in_files(write, reader, text, message):
    with pytest.raises(ValueError, match=message):
        reader(write(text), 2)


@pytest.mark.parametrize(
    ("reader", "flag", "text"),
    [
        (read_monomials, "--monomials", "[[3,[2,4]],[-1/7,[0,3]]]"),
        (read_linear_forms, "--linear-forms", "[[3,[5,[2,-1]]],[1/7,[4,[0,3]]]]"),
    ],
)
def test_integrals_agree_with_latte(write, peer, reader, flag, text):
    """In particular, a power of a linear form carries no factorial."""
    square, path = write("2 3\n1 -1 0\n1 0 -1\nnonnegative 2 1 2\n"), write(text + "\n", "weight")
    command = [peer("integrate"), "--valuation=integrate", "--triangulate", f"{flag}=weight", square.name]
    run = subprocess.run(command, cwd=path.parent, capture_output=True, text=True, check=True)
    polynomial = reader(path, 2)(*QQ["x, y"].gens())
    integral = sum(c / ((a + 1) * (b + 1)) for (a, b), c in polynomial.dict().items())
    assert integral == QQ(re.search(r"Answer: (\S+)", run.stdout + run.stderr)[1])
