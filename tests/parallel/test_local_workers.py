"""Pieces in this process and on forked workers."""

import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import parallel_pieces as pieces
import pytest
from parallel_pieces import eventually, hanging, is_running

from sage_topehrhart._parallel import Progress, check_execution


def run(work, workers=2):
    return list(check_execution(workers, None, None).run(work))


@pytest.mark.parametrize("workers", [None, 1])
def test_a_serial_run_stays_in_this_process(workers):
    assert check_execution(workers, None, None).capacity == 1
    assert run([pieces.process_id, lambda tick: "not picklable"], workers) == [os.getpid(), "not picklable"]


@pytest.mark.parametrize("workers", [None, 2, 5])
def test_results_keep_their_order(workers):
    work = [partial(pieces.after, 0.1, -1), *[partial(pieces.square, x) for x in range(50)]]
    assert run(work, workers) == [-1, *[x * x for x in range(50)]]
    assert run([], workers) == []


def test_workers_are_reused_and_gone_afterwards():
    pids = set(run([pieces.process_id] * 20))
    assert 1 <= len(pids) <= 2 and os.getpid() not in pids
    assert not any(Path(f"/proc/{pid}").exists() for pid in pids)


def test_large_pieces_and_results():
    data = bytes(range(256)) * 20000
    assert run([partial(pieces.after, 0, data)] * 3) == [data] * 3


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ((0, None, None), ValueError, "workers must be an integer >= 1, but is 0"),
        ((1.5, None, None), TypeError, "workers must be an integer"),
        ((True, None, None), TypeError, "workers must be an integer"),
        ((None, 4, None), TypeError, "executor must be a concurrent.futures.Executor or a Dask Client"),
        ((None, ThreadPoolExecutor, None), TypeError, "executor must be"),
        ((2, ThreadPoolExecutor(1), None), ValueError, "not both"),
        ((None, None, "yes"), TypeError, "progress must be None, True or False"),
    ],
)
def test_bad_options(options, error, message):
    with pytest.raises(error, match=message):
        check_execution(*options)


def test_an_exception_keeps_its_type_and_ends_the_other_workers(tmp_path):
    work = [partial(pieces.hang, tmp_path), partial(pieces.fail, ZeroDivisionError("no"))]
    with pytest.raises(ZeroDivisionError, match="no") as caught:
        run(work)
    assert "in fail" in str(caught.value.__cause__)
    assert not any(map(is_running, hanging(tmp_path)))


def test_an_exception_that_cannot_travel_is_described():
    with pytest.raises(RuntimeError, match="Awkward: this and that"):
        run([pieces.fail_awkwardly])


def test_a_dead_worker_is_replaced(tmp_path):
    assert run([partial(pieces.die_once, tmp_path / "died"), partial(pieces.square, 3)]) == ["survived", 9]
    with pytest.raises(RuntimeError, match="died 3 times, at last of signal 9"):
        run([pieces.die])


def test_workers_ignore_ctrl_c():
    assert run([pieces.interrupt_self]) == ["undisturbed"]


def test_closing_the_generator_ends_the_workers(tmp_path):
    work = [partial(pieces.await_hanging, tmp_path), partial(pieces.hang, tmp_path)]
    results = check_execution(2, None, None).run(work)
    assert next(results) is True
    results.close()
    assert not any(map(is_running, hanging(tmp_path)))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGALRM])
def test_an_interrupt_leaves_no_worker(tmp_path, number):
    def interrupt():
        eventually(lambda: len(hanging(tmp_path)) == 2)
        os.kill(os.getpid(), number)

    thread = threading.Thread(target=interrupt)
    thread.start()
    with pytest.raises(KeyboardInterrupt):  # Sage's AlarmInterrupt is one
        run([partial(pieces.hang, tmp_path)] * 3)
    thread.join()
    assert len(hanging(tmp_path)) == 2 and not any(map(is_running, hanging(tmp_path)))
    assert run([partial(pieces.square, 5)]) == [25]


def test_workers_die_with_a_killed_script_that_has_no_main_guard(tmp_path):
    script = (
        "from functools import partial; import parallel_pieces\n"
        "from sage_topehrhart._parallel import check_execution\n"
        f"list(check_execution(2, None, None).run([partial(parallel_pieces.hang, {str(tmp_path)!r})] * 2))"
    )
    with subprocess.Popen([sys.executable, "-c", script], cwd=Path(__file__).parent) as parent:
        try:
            assert eventually(lambda: len(hanging(tmp_path)) == 2)
        finally:
            parent.kill()
    assert eventually(lambda: not any(map(is_running, hanging(tmp_path))))


def test_normaliz_works_after_a_fork():
    assert pieces.normaliz_cube_vertices(9, None) == 2**9  # this starts OpenMP's threads
    tasks = [(0, partial(pieces.normaliz_cube_vertices, 9))]
    [(_, outcome)] = check_execution(2, None, None).outcomes(tasks, Progress(False, None), timeout=60)
    assert outcome[:2] == ("done", 2**9)


def test_outcomes_tell_the_four_endings_apart(tmp_path):
    work = [partial(pieces.hang, tmp_path), pieces.die, partial(pieces.fail, KeyError(1)), pieces.process_id]
    outcomes = dict(check_execution(None, None, None).outcomes(enumerate(work), Progress(False, None), 1.5))
    assert [outcomes[i].status for i in range(4)] == ["timeout", "crashed", "raised", "done"]
    assert not any(map(is_running, hanging(tmp_path)))


def test_tasks_are_read_lazily_and_finished_before_their_error():
    read, seen = [], []

    def tasks():
        for x in range(30):
            read.append(x)
            yield x, partial(pieces.square, x)
        raise OSError("the source broke")

    with pytest.raises(OSError, match="the source broke"):
        for x, outcome in check_execution(2, None, None).outcomes(tasks(), Progress(False, None)):
            seen.append(x)
            assert outcome.value == x * x and len(read) <= len(seen) + 3
    assert sorted(seen) == read
