"""Pictures show exact values and jumps, and optional parts name their extra."""

import pytest
from gmpy2 import mpq

from sage_topehrhart import QuasiPolynomialRing, _features

Q = QuasiPolynomialRing()
REAL = QuasiPolynomialRing(dilation="real")


def points(primitive):
    return sorted(zip(primitive.xdata, primitive.ydata, strict=True))


def segment(ring):
    """The integers from 0 to n/2."""
    return ring.gen() / 2 - ring.frac(mpq(1, 2)) + 1


def test_integer_values_stand_beside_their_truncation(tmp_path):
    picture = segment(Q).plot(0, 6, terms=1)
    exact, top = picture
    assert points(exact) == [(n, n // 2 + 1) for n in range(7)]
    assert points(top) == [(n, n / 2) for n in range(7)]
    assert [part.options()["legend_label"] for part in picture] == ["exact", "top term"]
    picture.save(str(tmp_path / "picture.png"))
    assert (tmp_path / "picture.png").read_bytes().startswith(b"\x89PNG")


def test_a_truncated_result_is_labelled_so():
    assert segment(Q).top(1).plot()[0].options()["legend_label"] == "top term"
    with pytest.raises(ValueError, match="terms must be at most"):
        segment(Q).top(1).plot(terms=2)


def test_no_line_crosses_a_jump():
    *lines, hollow, full = segment(REAL).plot(0, 5)
    assert list(map(points, lines)) == [[(0, 1), (2, 1)], [(2, 2), (4, 2)], [(4, 3), (5, 3)]]
    assert points(hollow) == [(2, 1), (4, 2)]
    assert points(full) == [(2, 2), (4, 3)]


def test_an_isolated_value_is_drawn():
    *_, hollow, full = (1 - REAL.frac(1) - REAL.frac(-1))[0].plot(0, 2)
    assert points(hollow) == [(0, 0), (1, 0), (2, 0)]
    assert points(full) == [(0, 1), (1, 1), (2, 1)]


def test_huge_periods_get_a_short_default_range_and_bad_ranges_are_refused():
    assert len(Q.frac(mpq(1, 10**30))[0].plot()[0]) <= 200
    assert len(REAL.frac(10**30)[0].plot()) <= 200
    for ring in (Q, REAL):
        with pytest.raises(ValueError, match="range"):
            segment(ring).plot(0, 10**30)
    with pytest.raises(ValueError, match="less than"):
        segment(Q).plot(3, 1)
    with pytest.raises(TypeError, match="colour"):
        segment(Q).plot(colour="red")


@pytest.mark.parametrize(("extra", "use"), [("plot", segment(Q).plot), ("dask", _features.require_dask)])
def test_a_missing_part_names_its_extra(extra, use, monkeypatch):
    monkeypatch.setattr(_features, f"_{extra.upper()}", (_features.PythonModule("no_such_module_here"),))
    with pytest.raises(RuntimeError, match=rf"sage-topehrhart\[{extra}\]"):
        use()
