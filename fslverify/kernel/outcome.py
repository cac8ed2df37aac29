"""The two ways in which a proof stops without a result."""

from collections.abc import Callable
from contextvars import ContextVar


class Undecided(ArithmeticError):
    """A hypothesis could not be proved. That says nothing about whether it is true."""


on_checkpoint: ContextVar[Callable[[], None]] = ContextVar("on_checkpoint", default=lambda: None)


def checkpoint() -> None:
    """Let the caller end long work, by raising from the function that it put in `on_checkpoint`."""
    on_checkpoint.get()()
