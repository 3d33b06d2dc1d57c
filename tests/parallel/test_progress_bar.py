"""When the bar shows, and that it leaves nothing behind."""

import io
import sys
import threading
from functools import partial

import parallel_pieces as pieces
import pytest

from sage_topehrhart._parallel import check_execution, progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


class Notebook(io.StringIO):
    __module__ = "ipykernel.iostream"


@pytest.mark.parametrize("workers", [None, 2])
@pytest.mark.parametrize(
    ("option", "stream", "delay", "shown"),
    [
        (True, io.StringIO, 1e6, True),
        (False, Terminal, 0, False),
        (None, Terminal, 0, True),
        (None, Notebook, 0, True),
        (None, Terminal, 1e6, False),
        (None, io.StringIO, 0, False),
    ],
)
def test_when_the_bar_shows(monkeypatch, workers, option, stream, delay, shown):
    monkeypatch.setattr(progress, "_DELAY", delay)
    monkeypatch.setattr(sys, "stderr", stream())
    threads = set(threading.enumerate())
    assert list(check_execution(workers, None, option).run([partial(pieces.square, 2)] * 3)) == [4] * 3
    text = sys.stderr.getvalue()
    assert "%|" in text if shown else not text
    assert "100%" in text or not option
    assert set(threading.enumerate()) <= threads


def test_ticks_move_the_bar_inside_a_piece(capsys):
    def piece(tick):
        for _ in range(5):  # a little too much in all
            pieces.after(0.12, None, None)
            tick(0.25)

    list(check_execution(None, None, True).run([piece]))
    text = capsys.readouterr().err
    assert all(f"{percent}%" in text for percent in (25, 50, 75, 100)) and "125%" not in text
