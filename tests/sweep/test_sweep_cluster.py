"""A real scheduler and real workers, each a process of its own, on 127.0.0.1 alone."""

import json
import shutil
import signal
import socket
import sys
from pathlib import Path

import pytest

from fslverify.sweep import cluster
from fslverify.sweep.task import Task

SWEEP = ["table", "--alpha", "0.25:2:0.25", "--index", "0", "--digits", "8", "-o", "t.csv"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Dask:
    def __init__(self, stage):
        self.stage, file = stage, stage.folder / "scheduler.json"
        self.scheduler = stage.start("dask", "scheduler", *LOOPBACK, "--port", 0, "--scheduler-file", file)
        stage.wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]

    def add_worker(self, threads=1):
        worker = self.stage.start("dask", "worker", self.address, *LOOPBACK, "--no-nanny", "--nthreads", threads)
        self.stage.wait_until(lambda: "Registered to" in worker.said())
        return worker

    def sweep(self):
        return self.stage.start("fslverify", *SWEEP, "--scheduler", self.address)


@pytest.fixture
def loopback(stage, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setenv("DASK_TEMPORARY_DIRECTORY", str(stage.folder))
    monkeypatch.setenv("DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED", "False")
    yield stage
    assert {host for (host,) in stage.lines("hosts")} == {"127.0.0.1"}


def test_a_cluster_gives_the_same_table_and_outlives_its_workers(run, loopback, inline, contents, rows, monkeypatch):
    stage = loopback
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "1")
    dask = Dask(stage)
    workers = {worker.pid: worker for worker in (dask.add_worker(), dask.add_worker())}

    # A computation that crashes costs its row. A Dask worker that is killed costs nothing while another is there.
    stage.faults({"1/2": "die", "2": "hang"})
    process = dask.sweep()
    stage.wait_until(lambda: "2" in stage.computed())
    stage.faults({"1/2": "die"})
    workers[stage.parent(next(pid for alpha, pid, _ in stage.lines("calls") if alpha == "2"))].kill()
    assert process.wait(120) == 3 and "Traceback" not in process.said()
    (failed,) = (row for row in rows() if row["status"] != "proved")
    assert failed["alpha"] == "0.5" and "died of signal 9" in failed["reason"]

    # A problem that takes every worker with it is given up. The sweep waits while the cluster has no worker.
    stage.faults({"1/2": "kill the Dask worker"})
    before = len(stage.computed())
    process = dask.sweep()
    stage.wait_until(lambda: all(worker.poll() is not None for worker in workers.values()))
    stage.wait_until(lambda: "waiting for the cluster" in process.said())
    dask.add_worker()
    assert process.wait(120) == 3 and "Traceback" not in process.said()
    (failed,) = (row for row in rows() if row["status"] != "proved")
    assert failed["alpha"] == "0.5" and "Dask worker died, on each of 2 attempts" in failed["reason"]
    assert stage.computed()[before:] == ["1/2", "1/2"]
    stage.wait_until(stage.workers_ended)

    assert run(*SWEEP).exit_code == 0 and inline == ["1/2"]
    table, certificates = Path("t.csv").read_bytes(), contents("t.sweep/certificates")
    shutil.rmtree("t.sweep")
    Path("t.csv").unlink()
    assert run(*SWEEP).exit_code == 0
    assert Path("t.csv").read_bytes() == table and contents("t.sweep/certificates").keys() == certificates.keys()


def test_ctrl_c_or_a_lost_scheduler_stops_the_sweep_and_local_cores_finish_it(run, loopback, inline, rows, monkeypatch):
    stage = loopback
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "5s")
    dask = Dask(stage)
    stage.faults({"2": "hang"})
    dask.add_worker(threads=2)
    process = dask.sweep()
    stage.wait_until(lambda: len(list(Path("t.sweep/certificates").glob("0*.json"))) == 7 and "2" in stage.computed())
    process.send_signal(signal.SIGINT)
    assert process.wait(120) == 3 and "interrupted" in process.said() and "Traceback" not in process.said()
    process = dask.sweep()
    stage.wait_until(lambda: len(stage.computed()) == 9)
    dask.scheduler.kill()
    assert process.wait(120) == 3
    assert "connection to the scheduler was lost" in process.said() and "Traceback" not in process.said()
    assert [row["status"] for row in rows()] == 7 * ["proved"] + ["pending"]
    assert run(*SWEEP).exit_code == 0 and inline == ["2"]


def test_an_address_without_a_scheduler_is_refused(loopback, here, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "0.3s")
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        process = loopback.start("fslverify", *SWEEP, "--scheduler", f"tcp://127.0.0.1:{deaf.getsockname()[1]}")
        assert process.wait(120) == 2
    assert "cannot reach a scheduler" in process.said() and "Traceback" not in process.said()
    assert not list(here.iterdir())


@pytest.mark.parametrize("address", ["", "127.0.0.1", "127.0.0.1:abc", "127.0.0.1:99999", "http://127.0.0.1:1"])
def test_a_malformed_address_is_refused_without_connecting(run, monkeypatch, address):
    monkeypatch.setattr(pytest.importorskip("distributed"), "Client", None)
    result = run(*SWEEP, "--scheduler", address)
    assert result.exit_code == 2 and "cannot read the scheduler's address" in result.stderr


def test_without_dask_it_names_the_extra(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = run(*SWEEP, "--scheduler", "unused")
    assert result.exit_code == 2 and "fslverify[cluster]" in result.stderr


def test_a_worker_with_another_version_declines():
    result = cluster.certify(Task(1, "1", "0", ("-1", "1"), (0,), 5), None, "0.0.0")
    assert (result.status, result.settled) == ("failed", False) and "install 0.0.0" in result.reason
