"""Lets one thread ask another to give up a calculation whose answer is no longer wanted."""

import contextlib
from collections.abc import Iterator
from contextvars import ContextVar
from threading import Event

_signal: ContextVar[Event | None] = ContextVar("signal", default=None)


class Stopped(BaseException):
    """Not an Exception, so that no handler of bad input takes it for its own."""


def checkpoint() -> None:
    """All long work passes here: at each use of an equation, and each chunk of simulation."""
    if (signal := _signal.get()) is not None and signal.is_set():
        raise Stopped


@contextlib.contextmanager
def stopped_by(signal: Event) -> Iterator[None]:
    token = _signal.set(signal)
    try:
        with contextlib.suppress(Stopped):
            yield
    finally:
        _signal.reset(token)
