"""How long work tells whoever is listening how far it is. By default nobody is."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Item = TypeVar("Item")
Listener = Callable[[str, int, int], None]  # what is being done, how many are done, and of how many

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_announcer: ContextVar[Callable[[str], None] | None] = ContextVar("announcer", default=None)
_MOST_REPORTS = 200


@contextmanager
def reporting_to(listener: Listener | None, announcer: Callable[[str], None] | None = None) -> Iterator[None]:
    tokens = _listener.set(listener), _announcer.set(announcer)
    try:
        yield
    finally:
        _listener.reset(tokens[0])
        _announcer.reset(tokens[1])


def announce(text: str) -> None:
    """Tell of a wait that has no progress to show."""
    if announcer := _announcer.get():
        announcer(text)


def tracked(items: Iterable[Item], what: str, total: int | None = None) -> Iterator[Item]:
    """Pass the items on, and report as they are done. Give `total` for items that have no length."""
    listener = _listener.get()
    if listener is None:
        yield from items
        return
    total = len(items) if total is None else total  # type: ignore[arg-type]
    for done, item in enumerate(items):
        if done % (total // _MOST_REPORTS + 1) == 0:
            listener(what, done, total)
        yield item
    listener(what, total, total)
