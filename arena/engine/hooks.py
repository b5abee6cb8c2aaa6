"""Temporary replacements for library functions, which act only in a thread that asks for them.

While any thread holds the hooks, each hooked function first looks for the current thread's
*target*. With one, it calls the hook's replacement. Without one, it calls the original, so other
threads and the host's own code notice nothing. The originals return when the last holder leaves.
"""

import os
import threading
from collections.abc import Callable
from typing import Any

from arena.base.states import Shared

# Takes the thread's target, the original function, and the arguments of the call.
Replacement = Callable[..., Any]

_ABSENT = object()


class _Current(threading.local):
    target: Any = None


class _Hooked(Shared):
    """Stands in for one function."""

    def __init__(self, current: _Current, original: Any, replacement: Replacement) -> None:
        self._current, self._replacement = current, replacement
        self.__wrapped__ = original

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        target = self._current.target
        if target is None:
            return self.__wrapped__(*arguments, **keywords)
        return self._replacement(target, self.__wrapped__, *arguments, **keywords)

    def __get__(self, instance: Any, owner: type) -> Any:
        """Bind like the original, so that a method stays a method and a built-in stays unbound."""
        if instance is None or not hasattr(type(self.__wrapped__), "__get__"):
            return self
        return _Hooked(self._current, self.__wrapped__.__get__(instance, owner), self._replacement)


class Hooks:
    """A set of hooks. As a context manager, which may be nested, it keeps them installed."""

    def __init__(self) -> None:
        self.current = _Current()
        self._wanted: list[tuple[Any, str, Replacement]] = []
        self._made: dict[int, _Hooked] = {}
        self._displaced: list[tuple[Any, str, Any]] = []
        self._holders = 0
        self._lock = threading.Lock()
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._renew_lock)

    def add(self, owner: Any, name: str, replacement: Replacement) -> None:
        """Hook the attribute `name` of a module, a class or an object."""
        self._wanted.append((owner, name, replacement))

    def __enter__(self) -> None:
        with self._lock:
            if not self._holders:
                self._install()
            self._holders += 1

    def __exit__(self, *error: object) -> None:
        with self._lock:
            self._holders -= 1
            if not self._holders:
                self._remove()

    def _install(self) -> None:
        self._remove()  # An exception from a signal handler may have cut the last removal short.
        for index, (owner, name, replacement) in enumerate(self._wanted):
            original, hooked = getattr(owner, name), self._made.get(index)
            if hooked is None or hooked.__wrapped__ != original:
                hooked = self._made[index] = _Hooked(self.current, original, replacement)
            self._displaced.append((owner, name, owner.__dict__.get(name, _ABSENT)))
            setattr(owner, name, hooked)

    def _remove(self) -> None:
        while self._displaced:
            owner, name, original = self._displaced.pop()
            if original is _ABSENT:
                owner.__dict__.pop(name, None)
            else:
                setattr(owner, name, original)

    def _renew_lock(self) -> None:
        self._lock = threading.Lock()  # Another thread may have held it at the fork.
