"""Counts of operations, and the table that turns them into seconds."""

from math import inf

import pytest

from sage_topehrhart._costs import NOTHING, Operations, affordable
from sage_topehrhart._costs.unit_costs import SECONDS


def test_the_seconds_are_those_of_the_counts():
    work = 3 * (Operations(face=2, hull=1) + Operations(face=5) / 5) + max(NOTHING, Operations(probe=4))
    assert work.counts() == pytest.approx({"face": 9, "hull": 3, "probe": 4})
    assert work.seconds == pytest.approx(9 * SECONDS["face"] + 3 * SECONDS["hull"] + 4 * SECONDS["probe"])
    assert affordable("face", Operations(face=7).seconds) == pytest.approx(7)
    assert work.at_most(inf) is work and work.at_most(work.seconds / 3).counts()["hull"] == pytest.approx(1)


def test_long_sums_and_endless_work():
    assert sum([Operations(face=1)] * 10**4, NOTHING).counts() == {"face": 10**4}
    endless = Operations(face=inf)
    assert (0 * endless).seconds == (inf * NOTHING).seconds == 0 and endless.at_most(5).seconds == 5


def test_every_cost_is_positive_and_an_unknown_kind_is_an_error():
    assert min(SECONDS.values()) > 0 and SECONDS["second"] == 1
    with pytest.raises(KeyError):
        Operations(fcae=1)
