"""This machine's cores."""

import os
from concurrent.futures import Future, ThreadPoolExecutor

from fslverify.sweep.processes import Processes
from fslverify.sweep.task import Result, Task

JOBS = 1024


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Local:
    def __init__(self, jobs: int | None = None) -> None:
        self._jobs = jobs or cores()
        self._threads, self._processes = ThreadPoolExecutor(self._jobs), Processes()

    def slots(self) -> int:
        return self._jobs

    def submit(self, task: Task, max_seconds: float | None) -> Future[Result]:
        return self._threads.submit(self._processes.certify, task, max_seconds)

    def result(self, future: Future[Result]) -> Result:
        return future.result()

    def close(self) -> None:
        self._processes.close()
        self._threads.shutdown(cancel_futures=True)
