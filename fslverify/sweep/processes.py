"""Worker processes, lent to threads.

flint's precision is global and its long calls hold Python's lock, so each problem needs a process to itself. The
standard pool will not do: one death breaks all of its tasks, and Dask's workers may not start it.
"""

import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress

from fslverify.sweep.task import Result, Task, accident

_ONE_THREAD = dict.fromkeys(["FSLVERIFY_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"], "1")
LIFETIME = 500  # problems; a fresh process gives back whatever caches have gathered
IDLE_SECONDS = 30


class _Process:
    def __init__(self) -> None:
        self.popen = subprocess.Popen(
            [sys.executable, "-P", "-m", "fslverify.sweep.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ONE_THREAD | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
        )
        self.served = 0

    def ask(self, task: Task, max_seconds: float | None) -> Result:
        assert self.popen.stdin and self.popen.stdout
        self.served += 1
        with suppress(OSError):  # a dead process is noticed below
            self.popen.stdin.write(json.dumps([vars(task), max_seconds]).encode() + b"\n")
            self.popen.stdin.flush()
        line = self.popen.stdout.readline()
        return Result(**json.loads(line)) if line.endswith(b"\n") else accident(_obituary(self.popen.wait()))

    def end(self) -> None:
        self.popen.kill()
        with suppress(OSError), self.popen:  # closes the pipes and waits
            pass


def _obituary(status: int) -> str:
    if status >= 0:
        return f"its worker died with exit status {status}"
    hint = ", as when memory runs out" if -status == signal.SIGKILL else ""
    return f"its worker died of signal {-status} ({signal.strsignal(-status)}){hint}"


class Processes:
    """As many processes as there are threads in `certify` at once."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: dict[_Process, threading.Timer] = {}
        self._busy: set[_Process] = set()
        self._closed = False

    def certify(self, task: Task, max_seconds: float | None) -> Result:
        with self._lock:
            if self._closed:
                return accident("the sweep was stopped")
            try:
                process = self._take()
            except OSError as error:
                return accident(f"its worker could not start: {error.strerror or error}")
            self._busy.add(process)
        result = process.ask(task, max_seconds)
        with self._lock:
            self._busy.remove(process)
            if self._closed or not result.settled or process.served >= LIFETIME:
                process.end()
            else:
                timer = self._idle[process] = threading.Timer(IDLE_SECONDS, self._retire, [process])
                timer.daemon = True
                timer.start()
        return result

    def _take(self) -> _Process:
        while self._idle:
            process, timer = self._idle.popitem()
            timer.cancel()
            if process.popen.poll() is None:
                return process
            process.end()
        return _Process()

    def _retire(self, process: _Process) -> None:
        with self._lock:
            if timer := self._idle.pop(process, None):
                timer.cancel()
                process.end()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._busy:
                process.popen.kill()
            idle = list(self._idle)
        for process in idle:
            self._retire(process)
