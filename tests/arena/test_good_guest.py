"""The arena inside other programs: their threads, forks and timeouts."""

import signal

import pytest

import arena
from adversaries.search.budget import Budget
from arena.base.time_limits import hurry_solvers, solver_clock
from arena.problems import k_server

from support import copy_faults, line, python, servers


@pytest.mark.parametrize(
    ("script", "printed"),
    [
        ("threads_numpy.py", "1999"),
        pytest.param("threads_attack.py", "[mpq", marks=pytest.mark.slow),
        pytest.param("fork_after_highs.py", "child [", marks=pytest.mark.slow),
    ],
)
def test_a_host_program_gets_its_answer(script, printed, tmp_path):
    copy_faults("host", tmp_path)
    process = python(script, cwd=tmp_path)
    assert (process.returncode, printed in process.stdout) == (0, True), process.stderr


def test_the_failure_of_pytest_timeout_passes_through(tmp_path):
    copy_faults("host", tmp_path)
    process = python("-m", "pytest", "-p", "no:cacheprovider", "timeout_case.py", cwd=tmp_path)
    assert "Failed: Timeout" in process.stdout


@pytest.mark.parametrize("work", [arena.fuzz, arena.attack])
def test_the_error_of_a_signal_handler_is_no_fault_of_the_algorithm(work):
    class Signals(k_server.Algorithm):
        def on_event(self, view):
            signal.raise_signal(signal.SIGUSR1)

    def give_up(number, frame):
        raise TimeoutError

    before = signal.signal(signal.SIGUSR1, give_up)
    try:
        with pytest.raises(TimeoutError):
            work("k-server", Signals)
    finally:
        signal.signal(signal.SIGUSR1, before)


def test_a_run_is_cut_off_when_its_budget_is_overdue():
    calls = []

    class TakesASecond(k_server.Algorithm):
        def on_event(self, view):
            calls.append(view.request.at)

    with Budget(3, None, clock=lambda: len(calls)).cut_off(overtime=1):
        arena.run(servers(2, [0], [0] * 100), TakesASecond)
    assert len(calls) == 5


def test_a_solver_that_is_hurried_returns_its_bounds(monkeypatch):
    instance = servers(line(0, 1, 5, 9), [0, 3], [1, 2, 0, 3, 1, 2])
    best = arena.opt(instance).cost

    def hurried_clock():
        hurry_solvers()
        return solver_clock()

    monkeypatch.setattr("arena.base.time_limits.current.leap", 0.0)
    monkeypatch.setattr("arena.problems.k_server.optimum.solver_clock", hurried_clock)
    optimum = arena.opt(instance)
    assert optimum.lower < best <= optimum.upper
