"""The choice among routes: on made-up routes whose costs are known, and on the real ones."""

import logging
from random import Random

import pytest
from random_inputs import random_polytope, random_weight
from references import enumerate_sum
from sage.geometry.polyhedron.library import polytopes

from sage_topehrhart import ehrhart_quasipolynomial, random_simplex, top_ehrhart
from sage_topehrhart._choice import portfolio
from sage_topehrhart._costs import Operations
from sage_topehrhart._jobs.method import Inapplicable, OverBudget
from sage_topehrhart._routes.route import Route

SEGMENT = [[0], [1]]


def made_up(events, label, estimate, *, investigated=None, true=0.0, obstacle=None):
    """A route that expects ``estimate``, then ``investigated``, and whose run would take ``true`` seconds."""

    class MadeUp(Route):
        name = algorithm = label
        expected = estimate

        def operations(self):
            if obstacle:
                raise Inapplicable(obstacle)
            return Operations(second=self.expected)

        def investigate(self, budget):
            if investigated in (None, self.expected):
                return False
            events.append(f"investigate {label}")
            self.expected = investigated
            return True

        def run(self, budget, execution):
            events.append(f"run {label}")
            if true > budget:
                raise OverBudget(true)
            return {(0, ()): 1}

    return MadeUp


def test_only_the_route_in_the_lead_investigates(monkeypatch):
    events = []
    routes = [
        made_up(events, "c", 50, investigated=1),
        made_up(events, "a", 1, investigated=30),
        made_up(events, "b", 2, investigated=3),
    ]
    monkeypatch.setattr(portfolio, "METHODS", routes)
    top_ehrhart(SEGMENT)
    assert events == ["investigate a", "investigate b", "run b"]


def test_a_route_gives_way_when_its_budget_is_spent_and_can_come_back(monkeypatch, caplog):
    events = []
    monkeypatch.setattr(
        portfolio, "METHODS", [made_up(events, "a", 1, true=10), made_up(events, "b", 2, true=99)]
    )
    with caplog.at_level(logging.INFO, "sage_topehrhart"):
        top_ehrhart(SEGMENT)
    assert events == ["run a", "run b", "run a"]
    assert caplog.messages[:2] == ["route: a; estimates: a 1 s; b 2 s", "a gives way, and now expects 10 s"]


def test_a_job_is_refused_only_when_every_route_has_refused_it(monkeypatch):
    events = []
    routes = [made_up(events, "a", 1e20), made_up(events, "b", 0, obstacle="it is Sunday")]
    monkeypatch.setattr(portfolio, "METHODS", [*routes, made_up(events, "c", 1e6)])
    assert top_ehrhart(SEGMENT) == 1 and events == ["run c"]
    monkeypatch.setattr(portfolio, "METHODS", routes)
    with pytest.raises(ValueError, match="10\\^13 years"):
        top_ehrhart(SEGMENT)
    monkeypatch.setattr(portfolio, "METHODS", routes[1:])
    with pytest.raises(ValueError, match="b does not apply, because it is Sunday"):
        top_ehrhart(SEGMENT)


def test_a_forced_route_says_why_it_does_not_apply():
    with pytest.raises(ValueError, match=r"algorithm='vertices' cannot do this: .* real dilations"):
        top_ehrhart(SEGMENT, algorithm="vertices", dilation="real")


@pytest.mark.parametrize("algorithm", ["vertices", "faces", "local"])
@pytest.mark.parametrize("seed", range(12))
def test_each_forced_route_is_enumeration(algorithm, seed):
    rng = Random(seed)
    P = random_polytope(rng, (1, 2, 3))
    weight, h = random_weight(rng, P.ambient_dim(), 2)
    E = ehrhart_quasipolynomial(P, weight=weight, algorithm=algorithm)
    assert [E(n) for n in range(4)] == [enumerate_sum(P, n, h) for n in range(4)]


def test_the_log_names_the_route_and_is_silent_by_default(caplog):
    top_ehrhart(polytopes.cube())
    assert not caplog.messages
    with caplog.at_level(logging.INFO, "sage_topehrhart"):
        top_ehrhart(random_simplex(12, seed=0), algorithm="faces")
    [message] = caplog.messages
    assert message.startswith("route: the sum over the faces of a simplex; estimates: the sum over ")


def test_only_the_packages_own_logger_turns_the_log_on(caplog):
    """The prompt of conda-forge's Sage sets the root logger to INFO."""
    with caplog.at_level(logging.INFO):
        top_ehrhart(random_simplex(3, seed=0))
        assert not caplog.messages
        with caplog.at_level(logging.DEBUG, "sage_topehrhart"):
            top_ehrhart(random_simplex(3, seed=0))
    assert caplog.messages[0].startswith("route: ")
