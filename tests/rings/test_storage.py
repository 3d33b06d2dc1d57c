"""JSON and pickles: round trips, the fixtures of format 1, and damaged text."""

import copy
import json
import pickle
import pickletools
from pathlib import Path

import pytest
from gmpy2 import mpq
from hypothesis import given
from hypothesis import strategies as st
from sage.misc.persist import dumps, load, loads
from step_oracle import seeded, step_data

from sage_topehrhart import QuasiPolynomial, QuasiPolynomialRing, StepPolynomial, StepPolynomialRing
from sage_topehrhart._rings import from_coefficients, storage

FIXTURES = Path(__file__).parent / "fixtures"
TEXT = (FIXTURES / "triangle-format-1.json").read_text()


def changed(**entries):
    return json.dumps(json.loads(TEXT) | entries)


def term(number, factors=(), degree=0):
    return changed(coefficients=[{"degree": degree, "terms": [[number, factors]]}])


def test_the_fixtures_of_format_1_count_the_points_of_the_triangle():
    counts = [sum(2 * a + 1 for a in range(5 * n // 28 + 1)) for n in range(60)]
    for E in (QuasiPolynomial.from_json(TEXT), load(str(FIXTURES / "triangle-format-1.sobj"))):
        assert [E(n) for n in range(60)] == counts
        assert json.loads(E.to_json()) == json.loads(TEXT)


@seeded(50)
@given(
    st.dictionaries(st.integers(0, 5), step_data(), max_size=3),
    st.integers(0, 2),
    st.booleans(),
    st.booleans(),
)
def test_round_trips(data, lowest, real, interior):
    E = from_coefficients(data, lowest, real=real, variable="k", interior=interior)
    for F in (QuasiPolynomial.from_json(E.to_json()), loads(dumps(E)), copy.deepcopy(E)):
        assert F == E and F.parent() is E.parent() and repr(F) == repr(E)
        assert json.loads(F.to_json())["interior"] is interior
    assert loads(dumps(E[3])) == E[3] == StepPolynomial.from_json(E[3].to_json())


@pytest.mark.parametrize("protocol", range(pickle.HIGHEST_PROTOCOL + 1))
def test_pickles_name_only_the_top_level(protocol):
    E = QuasiPolynomial.from_json(TEXT)
    for thing in (E, E[0], QuasiPolynomialRing(), StepPolynomialRing("t", "real")):
        data = pickle.dumps(thing, protocol)
        words = " ".join(str(argument) for _, argument, _ in pickletools.genops(data))
        assert "sage_topehrhart" in words and "sage_topehrhart." not in words and "sage." not in words
        assert pickle.loads(data) == thing


def test_integers_beyond_pythons_limit_on_digits():
    q = 10**5000 + 1
    E = from_coefficients({1: {((3**9000, 0, q),): mpq(q, 7**9000)}}, 0, real=False, variable="n")
    assert QuasiPolynomial.from_json(E.to_json())(1) == mpq(3, 7) ** 9000 == loads(dumps(E))(1)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_text_as_editors_save_it(encoding):
    data = TEXT.replace("\n", "\r\n").encode(encoding)
    assert QuasiPolynomial.from_json(data)(6) == 4 == QuasiPolynomial.from_json("\ufeff" + TEXT)(6)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (changed(version=2, novelty=[]), "format 2.*upgrade"),
        (changed(version=True), "version"),
        (changed(format="other"), "format"),
        (changed(extra=1), "unknown key 'extra'"),
        (changed(variable="__import__('os')"), "variable"),
        (changed(dilation="complex"), "dilation"),
        (changed(lowest=1), "at least"),
        (changed(lowest=-1), "lowest"),
        (changed(type="StepPolynomial"), "only degree 0"),
        (changed(atoms=[["5", "0", "0"]]), "reduced"),
        (changed(atoms=[["2", "1", "4"]]), "reduced"),
        (changed(atoms=[[5, 0, 28]]), "string"),
        (term("1/0"), "denominator"),
        (term("1e999999999"), "string"),
        (term("0.5"), "string"),
        (term(0.5), "string"),
        (term("1", [1]), "index"),
        (term("1", [-1]), "index"),
        (term("1", degree=10**19), "degree"),
        (TEXT.replace('"lowest"', '"lowest": 0, "lowest"'), "twice"),
        (TEXT[:-20], "invalid JSON"),
        ("", "invalid JSON"),
        (b"\xff\xfe\xfd", "invalid JSON"),
        ("[" * 10**6, "nested"),
        ("9" * 10**6, "short"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_damaged_text_is_refused_with_the_cause(text, message):
    with pytest.raises(ValueError, match=message):
        QuasiPolynomial.from_json(text)


@pytest.mark.parametrize("limit", ["MOST_CHARACTERS", "MOST_DIGITS", "MOST_FACTORS", "MOST_EXPANDED_BITS"])
def test_each_limit_is_enforced(limit, monkeypatch):
    monkeypatch.setattr(storage, limit, 1)
    with pytest.raises(ValueError, match=r"(more than|over) 1 "):
        QuasiPolynomial.from_json(TEXT)


def read_or_refuse(text):
    try:
        E = QuasiPolynomial.from_json(text)
    except ValueError as error:
        assert "stored" in str(error)
    else:
        assert QuasiPolynomial.from_json(E.to_json()).str() == E.str()


def places(data):
    for key in list(data) if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], (dict, list)):
            yield from places(data[key])


leaves = st.none() | st.booleans() | st.integers() | st.floats() | st.text("-/0123 n", max_size=4)
values = (
    leaves
    | st.lists(leaves | st.lists(leaves, max_size=2), max_size=3)
    | st.dictionaries(st.sampled_from(["degree", "terms", ""]), leaves, max_size=2)
)


@seeded(300)
@given(st.integers(0, 10**4), values)
def test_fuzzed_values(position, value):
    data = json.loads(TEXT)
    spots = list(places(data))
    holder, key = spots[position % len(spots)]
    holder[key] = value
    read_or_refuse(json.dumps(data))


@seeded(300)
@given(
    st.integers(0, len(TEXT)), st.integers(0, 4), st.binary(max_size=3) | st.sampled_from([b"9", b"-", b"]"])
)
def test_fuzzed_bytes(start, length, insert):
    read_or_refuse(TEXT.encode()[:start] + insert + TEXT.encode()[start + length :])
