"""The limits that calls run under."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from fencepost._checks import at_least

Limits = tuple[int | None, float | None]

current: ContextVar[Limits] = ContextVar("limits", default=(None, None))


@contextmanager
def limits(*, max_memory: int | None = None, timeout: float | None = None) -> Iterator[None]:
    """Within this, a call raises `LimitError` past so many bytes, or so many seconds an input.

    The usual limits are 2 GiB and no timeout. An iterator's time runs from when it is made.
    """
    at_least(1, max_memory=max_memory)
    at_least(0, timeout=timeout)
    memory, seconds = current.get()
    token = current.set((max_memory or memory, seconds if timeout is None else timeout))
    try:
        yield
    finally:
        current.reset(token)


def threads(jobs: int | None) -> int:
    at_least(1, jobs=jobs)
    if jobs is not None:
        return min(jobs, 1024)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
