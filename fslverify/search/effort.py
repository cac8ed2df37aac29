"""The budget, the progress reports and the global settings of one computation."""

import os
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache

from flint import ctx
from threadpoolctl import ThreadpoolController

from fslverify.kernel.outcome import on_checkpoint

Progress = Callable[[str], None]

# flint's precision is one global setting, so threads take turns.
_TURN = threading.RLock()
_blas = cache(ThreadpoolController)


class OutOfTime(Exception):
    """The budget has ended."""


@contextmanager
def precision(bits: int) -> Iterator[None]:
    """Work at this precision, undisturbed by fslverify's other threads."""
    with _TURN, ctx.workprec(bits):
        yield


@contextmanager
def effort(max_seconds: float | None = None, progress: Progress | None = None) -> Iterator[Progress]:
    """Raise `OutOfTime` at the first checkpoint past the budget. Yields a function that names the current step."""
    start = shown = time.monotonic()
    step = ""

    def report(message: str) -> None:
        nonlocal step, shown
        step, shown = message, time.monotonic()
        if progress is not None:
            progress(message)

    def check() -> None:
        now = time.monotonic()
        if max_seconds is not None and now - start > max_seconds:
            raise OutOfTime
        if step and now - shown > 10:
            report(step)

    # The double-precision matrices are small, and BLAS threads that wait for a busy core cost more than they gain.
    with precision(64), _blas().limit(limits=1):
        token = on_checkpoint.set(check)
        try:
            yield report
        finally:
            on_checkpoint.reset(token)


@contextmanager
def threads(size: int, bits: int) -> Iterator[None]:
    """Let flint use several cores for matrices that are large enough to gain. FSLVERIFY_THREADS caps them."""
    before = ctx.threads
    setting = os.environ.get("FSLVERIFY_THREADS", "")
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    try:
        if size**3 * bits > 2e9:
            ctx.threads = max(1, min(cores, int(setting) if setting.isdecimal() else 4))
        yield
    finally:
        if ctx.threads != before:
            ctx.threads = before
