"""The JSON of polymake, polyDB and Oscar."""

import json

import pytest

from sage_topehrhart import ehrhart_value, read_polytope, read_polytopes

# isort: split
from sage.rings.rational_field import QQ

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

CORNERS = [[0, 0], [0, QQ("1/2")], [3, 0]]
POINTS = [["1", "0", "0"], ["2", "6", "0"], ["1", "0", "1/2"]]
FACETS = [{"1": "1"}, {"2": "1"}, {"0": "3", "1": "-1", "2": "-6"}, {"cols": 3}]
POLYHEDRON = {"name": "Polyhedron", "params": {"_type": "QQField"}}


def polymake(**properties):
    return {"_ns": {"polymake": ["", "4.6"]}, "_type": "polytope::Polytope<Rational>", **properties}


def oscar(kind, data, **refs):
    return {"_ns": {"Oscar": ["", "1.0.0"]}, "_type": kind, "data": data, "_refs": refs}


@pytest.mark.parametrize(
    "value",
    [
        polymake(POINTS=[*POINTS, ["1", "1", "0"], ["0", "0", "0"]], INPUT_LINEALITY=[{"cols": 3}]),
        polymake(VERTICES=POINTS, FACETS=FACETS, N_VERTICES=3, LINEALITY_SPACE=[], VOLUME=0.75),
        polymake(FACETS=FACETS, AFFINE_HULL=[{"cols": 3}], VERTICES=None, CONE_DIM=3),
        polymake(FACETS=FACETS[:-1], CONE_AMBIENT_DIM=3),
        polymake(INEQUALITIES=[[0, 1, 0], {"2": 1, "_dim": 3}, [3, -1, -6], [1, 0, 0]]),
        {"_id": "F.2D.0", "VERTICES": POINTS, "_polyDB": {"collection": "c"}},
        [polymake(POINTS=POINTS)],
        oscar(POLYHEDRON, polymake(FACETS=FACETS)),
        oscar({"name": "Polyhedron", "params": "f"}, polymake(POINTS=POINTS), f={"_type": "QQField"}),
        oscar(POLYHEDRON, "p", p={"_type": POLYHEDRON, "data": polymake(POINTS=POINTS)}),
        oscar(
            {"name": "Polyhedron", "params": {"field": {"_type": "QQField"}}},
            {"VERTICES": [*POINTS[:2], ["1", "0", "1//2"]], "CONE_AMBIENT_DIM": "3"},
        ),
    ],
)
@pytest.mark.parametrize("indent", [None, 2])
def test_a_triangle(read, write, value, indent):
    text = json.dumps(value, indent=indent)
    assert sorted(read(text).vertices_list()) == CORNERS
    [(_, P)] = read_polytopes(write(text), "polymake")
    assert ehrhart_value(P, 2) == ehrhart_value(read_polytope(write(text), "oscar", implicit=True), 2) == 8


def test_equations_rays_lines_and_nothing(read, write):
    flat = read(json.dumps(polymake(INEQUALITIES=FACETS, EQUATIONS=[["-1", "1", "0"]])))
    assert sorted(flat.vertices_list()) == [[1, 0], [1, QQ("1/3")]]
    text = json.dumps(polymake(POINTS=[[1, 0, 0], [0, 1, 0]], INPUT_LINEALITY=[[0, 0, 1]]))
    assert (read(text).rays_list(), read(text).lines_list()) == ([[1, 0]], [[0, 1]])
    with pytest.raises(ValueError, match="line 1: the polytope must be bounded"):
        list(read_polytopes(write(text)))
    for value in (polymake(VERTICES=[{"cols": 3}]), polymake(FACETS=[{"cols": 3}], FEASIBLE=False)):
        assert (read(json.dumps(value)).is_empty(), read(json.dumps(value)).ambient_dim()) == (True, 2)
        assert [P.dim() for _, P in read_polytopes(write(json.dumps(value)))] == [-1]


def test_lists(write):
    items = [polymake(_id="a", POINTS=POINTS), polymake(_id="a", FACETS=FACETS), polymake(POINTS=[[1, 0]])]
    for text in [
        json.dumps(items, indent=1),
        "\n".join(map(json.dumps, items)),
        json.dumps({"_type": None, "data": items}),
        json.dumps({"_type": "common::Array<polytope::Polytope<Rational>>", "data": items}),
        json.dumps(oscar({"name": "Vector", "params": POLYHEDRON}, items)),
        json.dumps(oscar({"name": "Tuple", "params": [POLYHEDRON] * 3}, items)),
    ]:
        found = [(label, ehrhart_value(P)) for label, P in read_polytopes(write(text))]
        assert found == [("a", 4), ("a #1", 4), (2, 1)]
    found = read_polytopes(write(json.dumps({"_type": None, "data": {"t": items[0]}})))
    assert list(found) == [("t", [(0, 0), (3, 0), (0, QQ("1/2"))])]


def test_numbers_too_long_for_python(read):
    assert max(read('{"POINTS": [[1, 0], [1, 1' + "0" * 5000 + "]]}").vertices_list()) == [10**5000]


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (polymake(POINTS=POINTS, _type="polytope::Polytope<Float>"), "only the exact and rational type"),
        (polymake(POINTS=POINTS, _type="polytope::Polytope<QuadraticExtension<Rational>>"), "only the exact"),
        (polymake(FACETS=FACETS, _type="polytope::Cone<Rational>"), "Cone"),
        ({"_type": "Array<Cone<Rational>>", "data": [{"FACETS": FACETS}]}, "Cone"),
        (polymake(POINTS=[[1, 0.5]]), "floating-point"),
        (polymake(POINTS=[[1, "inf"]]), "expected a number"),
        (polymake(POINTS=[[1, True]]), "expected a rational number"),
        (polymake(POINTS=[[1, 0], [1]]), "has 2 columns, but here are 1"),
        (polymake(POINTS=POINTS, CONE_AMBIENT_DIM=4), "has 4 columns"),
        (polymake(POINTS=[[-1, 0]]), "starts with 1"),
        (polymake(POINTS=[[0, 1]]), "holds no point"),
        (polymake(VERTICES=POINTS, N_VERTICES=4), "has 3 rows"),
        (polymake(FACETS=FACETS, CONE_DIM=2), "no AFFINE_HULL"),
        (polymake(FACETS=FACETS[:-1]), "number of columns of FACETS is not stated"),
        (polymake(FACETS=[{"3": "1"}, {"cols": 3}]), "the columns are 0 to 2"),
        (polymake(FACETS=[{"0": "1"}, {"cols": 10**12}]), "limit"),
        (polymake(FACETS=[{}] * 10001 + [{"cols": 1000}]), "limit"),
        (polymake(VERTICES_IN_FACETS=[[0], [1]]), "with one of VERTICES"),
        ({"vertices": [[0], [1]]}, "the formats are latte, .*polylib"),
        (oscar({"name": "Cone", "params": {"_type": "QQField"}}, {}), "the type is 'Cone'"),
        (
            oscar({"name": "Polyhedron", "params": "f"}, {}, f={"_type": {"name": "NumField"}}),
            "over 'NumField'",
        ),
        (oscar({"name": "Polyhedron", "params": {"_type": "Floats"}}, {}), "over 'Floats'"),
        (oscar({"name": "Vector"}, "r", r={"data": ["r"]}), "must name a polyhedron"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(read, value, message):
    with pytest.raises(ValueError, match=f"line 1: .*{message}"):
        read(json.dumps(value))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"POINTS": [\n[1, 0],\n[1, "x"]]}', "line 3: expected a number"),
        ('{"POINTS": [\n[1, 0]\n[1, 1]]}', "line 3: expected the ',' or ']' of JSON"),
        ('{"POINTS": [\n[1, 0],\n', "line 2: expected a value of JSON, but the file ends"),
        ('{"POINTS": [[1, 0]],\n"POINTS": [[1, 1]]}', "line 2: the key 'POINTS' appears twice"),
        ('{"a":\n' + "[" * 10**5, "line 2: the nesting is deeper than the limit"),
        ('{"POINTS": [[1, ' + "1" * (10**6 + 1) + "]]}", "line 1: a number is longer than the limit"),
    ],
    ids=lambda value: value[:30],
)
def test_faults_name_their_lines(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)
