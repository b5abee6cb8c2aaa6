"""Compiling a function with numba."""

from arena.toolkit import compiled


def test_a_cache_that_cannot_be_written_is_done_without(monkeypatch):
    def njit(function=None, *, cache=False):
        if cache:
            raise RuntimeError("cannot cache function: no locator available")
        return function

    monkeypatch.setattr("numba.njit", njit)
    assert compiled.Compiled(abs)(-3) == 3
