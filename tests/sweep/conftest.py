import csv
import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import Future
from contextlib import suppress
from functools import cache
from pathlib import Path

import pytest

from fslverify.sweep import local, worker

_certify = cache(worker.certify)


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    """An empty working folder."""
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    return tmp_path / "here"


@pytest.fixture
def inline(monkeypatch):
    """Certify in this process, which saves starting others. The list holds the orders that were asked for."""
    asked = []

    def submit(self, task, max_seconds):
        asked.append(task.alpha)
        future = Future()
        future.set_result(_certify(task, max_seconds))
        return future

    monkeypatch.setattr(local.Local, "submit", submit)
    return asked


@pytest.fixture
def rows():
    return lambda path="t.csv": list(csv.DictReader(Path(path).read_text("utf-8").splitlines()))


@pytest.fixture
def contents():
    def read(folder="."):
        return {str(path.relative_to(folder)): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}

    return read


def _ps(field, pid):
    return subprocess.run(["ps", "-o", f"{field}=", "-p", pid], capture_output=True, text=True).stdout.strip()


class Stage:
    """Real processes, with the faults of site/sitecustomize.py."""

    def __init__(self, folder):
        self.folder, self.started = folder, []
        self.faults({})

    def faults(self, by_order):
        (self.folder / "next").write_text(json.dumps(by_order))
        (self.folder / "next").replace(self.folder / "faults")

    def lines(self, name):
        path = self.folder / name
        return [line.split() for line in path.read_text().splitlines()] if path.exists() else []

    def computed(self):
        return [alpha for alpha, _, _ in self.lines("calls")]

    def parent(self, pid):
        return int(_ps("ppid", pid))

    def start(self, module, *words):
        log = self.folder / f"stderr-{len(self.started)}"
        with log.open("w") as stream:
            process = subprocess.Popen(
                [sys.executable, "-m", module, *map(str, words)],
                stderr=stream,
                start_new_session=True,
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits SIG_IGN
            )
        process.said = log.read_text
        self.started.append(process)
        return process

    def wait_until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, [process.said() for process in self.started]
            time.sleep(0.01)

    def workers_ended(self):
        def running(pid):
            return _ps("stat", pid)[:1] not in ("", "Z")

        return not any(map(running, {pid for _, pid, _ in self.lines("calls")}))


@pytest.fixture
def stage(tmp_path, monkeypatch):
    site = str(Path(__file__).parent / "site")
    monkeypatch.syspath_prepend(site)
    monkeypatch.setenv("PYTHONPATH", site, prepend=os.pathsep)
    monkeypatch.setenv("SWEEP_STAGE", str(tmp_path))
    monkeypatch.setenv("OPENBLAS_NUM_THREADS", "1")
    yield (stage := Stage(tmp_path))
    for process in stage.started:
        if process.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
