import json
import os
import random
import shutil
import signal
import time
import tracemalloc
from concurrent.futures import Future
from pathlib import Path

import pytest

from fslverify.sweep import local, store
from fslverify.sweep.task import Result

SMALL = ["table", "--alpha", "0.5:2:0.5", "--index", "0-1", "--digits", "8", "-o", "t.csv"]
ORDERS = ["1/2", "1", "3/2", "2"]


def finished():
    return [ORDERS[int(path.stem) - 1] for path in Path("t.sweep/certificates").glob("0*.json")]


def test_a_finished_sweep_computes_and_touches_nothing(run, inline):
    run(*SMALL)
    stamps = {path: path.stat().st_mtime_ns for path in Path().rglob("*") if path.is_file()}
    again = run(*SMALL, "--retry")
    assert again.exit_code == 0 and "0 computed in this run" in again.stderr and inline == ORDERS
    assert stamps == {path: path.stat().st_mtime_ns for path in Path().rglob("*") if path.is_file()}


def test_it_resumes_from_the_disk_as_it_is_at_every_step(run, inline, contents, rows, here, monkeypatch):
    """A copy of the folder before and after each change is what kill -9 leaves then. Unfinished files are torn too."""
    moments = []

    def watched(change):
        def step(*args, **options):
            moments.append((contents(), [path for path in Path().rglob("*") if path.is_dir()]))
            change(*args, **options)
            moments.append((contents(), [path for path in Path().rglob("*") if path.is_dir()]))

        return step

    def interrupt_once(self):
        if len(inline) == 2 and not Path("t.csv").exists():
            raise KeyboardInterrupt
        return 1

    with monkeypatch.context() as patch:
        for name in ("mkdir", "replace"):
            patch.setattr(os, name, watched(getattr(os, name)))
        patch.setattr(local.Local, "slots", interrupt_once)
        assert run(*SMALL).exit_code == 3  # so that a later table has an earlier one to replace
        assert [row["status"] for row in rows()] == 4 * ["proved"] + 4 * ["pending"]
        assert run(*SMALL).exit_code == 0
    assert inline == ORDERS and len(moments) > 25
    whole = contents()
    del whole["t.sweep/sweep.json"]
    for number, (files, folders) in enumerate(moments):
        (here.parent / str(number)).mkdir()
        monkeypatch.chdir(here.parent / str(number))
        for folder in folders:
            folder.mkdir(parents=True, exist_ok=True)
        for name, data in files.items():
            Path(name).write_bytes(data[: len(data) // 2] if name.endswith(".part") else data)
        done = finished()
        inline.clear()
        assert run(*SMALL).exit_code == 0
        assert sorted(inline + done) == sorted(ORDERS)
        assert {name: data for name, data in contents().items() if name != "t.sweep/sweep.json"} == whole


@pytest.mark.parametrize("kill", [os.kill, os.killpg])
def test_kill_9_loses_only_the_problem_under_way(run, stage, rows, kill):
    stage.faults({"3/2": "hang"})
    process = stage.start("fslverify", *SMALL, "--jobs", 1)
    stage.wait_until(lambda: "3/2" in stage.computed() and len(finished()) == 2)
    second = run(*SMALL)
    assert second.exit_code == 2 and "another run is working in t.sweep" in second.stderr
    kill(process.pid, signal.SIGKILL)
    process.wait()
    stage.wait_until(stage.workers_ended)
    stage.faults({})
    assert run(*SMALL, "--jobs", 1).exit_code == 0
    assert stage.computed() == ["1/2", "1", "3/2", "3/2", "2"]
    assert [row["status"] for row in rows()] == 8 * ["proved"]


@pytest.mark.slow
def test_kill_9_at_random_moments(run, stage):
    def certificates():
        return {path: path.stat().st_mtime_ns for path in Path("t.sweep/certificates").glob("0*.json")}

    words = ["table", "--alpha", "0.005:2:0.005", "--index", "0", "--digits", "8", "-o", "t.csv", "--jobs", 2]
    moments, stamps, kills = random.Random(0), {}, 0
    while len(stamps) < 400:
        process = stage.start("fslverify", *words)
        if moments.random() < 0.8:
            stage.wait_until(lambda: len(certificates()) > len(stamps))  # noqa: B023
        time.sleep(moments.uniform(0, 1))
        moments.choice([os.kill, os.killpg])(process.pid, signal.SIGKILL)
        assert process.wait() in (0, -signal.SIGKILL) and "Traceback" not in process.said()
        now = certificates()
        assert stamps.items() <= now.items()
        stamps, kills = now, kills + 1
    assert run(*words).exit_code == 0 and kills > 3
    resumed = Path("t.csv").read_bytes()
    shutil.rmtree("t.sweep")
    Path("t.csv").unlink()
    assert run(*words).exit_code == 0 and Path("t.csv").read_bytes() == resumed


def test_the_table_follows_the_run_and_ctrl_c_ends_it_cleanly(stage, rows):
    stage.faults({"3/2": "hang", "2": "hang"})
    process = stage.start("fslverify", *SMALL, "--jobs", 2)
    stage.wait_until(lambda: {"3/2", "2"} <= set(stage.computed()))  # both at once
    statuses = 4 * ["proved"] + 4 * ["pending"]
    stage.wait_until(lambda: Path("t.csv").exists() and [row["status"] for row in rows()] == statuses)
    os.killpg(process.pid, signal.SIGINT)
    assert process.wait(60) == 3
    assert "The same command resumes" in process.said() and "Traceback" not in process.said()
    assert [row["status"] for row in rows()] == statuses and stage.workers_ended()


def _cut(path):
    path.write_bytes(path.read_bytes()[:100])


def _edit(path):
    path.write_text(path.read_text().replace('"1.15777', '"1.15778'))


def _swap(path):
    for folder in ("rows", "certificates"):
        shutil.copy(f"t.sweep/{folder}/000001.json", f"t.sweep/{folder}/{path.name}")


@pytest.mark.parametrize("folder", ["rows", "certificates"])
@pytest.mark.parametrize("damage", [_cut, _edit, _swap, Path.unlink, lambda path: path.write_bytes(b"\0\xff" * 9)])
def test_a_damaged_file_is_computed_again_and_never_reaches_the_table(run, inline, contents, folder, damage):
    run(*SMALL)
    before = contents()
    damage(Path("t.sweep") / folder / "000002.json")
    assert run(*SMALL).exit_code == 0
    assert inline == [*ORDERS, "1"] and contents() == before


@pytest.mark.parametrize(
    "change", ["--alpha 0.25", "--potential x", "--domain 0,1", "--index 0-2", "--digits 9", "--digits 9 -o t.json"]
)
def test_another_sweep_is_never_overwritten(run, inline, contents, change):
    run(*SMALL)
    before = contents()
    result = run(*SMALL, *change.split(), "--retry")
    assert result.exit_code == 2 and "holds another sweep" in result.stderr and contents() == before


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda: shutil.rmtree("t.sweep"), "not overwritten"),
        (lambda: Path("t.csv").write_text(Path("t.csv").read_text() + "my note\n"), "was edited"),
        (lambda: Path("t.sweep/sweep.json").unlink(), "not a sweep's folder"),
        (lambda: Path("t.sweep/sweep.json").write_text("[]"), "not a sweep's folder"),
        (lambda: Path("t.sweep/sweep.json").write_text(json.dumps({"format_version": 2})), "Upgrade"),
        (lambda: (shutil.rmtree("t.sweep"), Path("t.sweep").write_text("mine")), "not a sweep's folder"),
    ],
)
def test_what_is_not_ours_is_left_alone(run, inline, contents, spoil, message):
    run(*SMALL)
    spoil()
    before = contents()
    result = run(*SMALL)
    assert result.exit_code == 2 and message in result.stderr and contents() == before


def test_a_file_that_appears_during_the_run_is_left_alone(run, inline, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(local.Local, "close", lambda self: Path("t.csv").write_text("mine"))
        assert run(*SMALL).exit_code == 2
    assert Path("t.csv").read_text() == "mine"
    Path("t.csv").write_text("")  # an empty file holds nothing to lose
    assert run(*SMALL).exit_code == 0 and inline == ORDERS


def test_a_table_moves_with_its_folder_and_is_found_through_a_link(run, inline):
    run(*SMALL)
    Path("new").mkdir()
    os.rename("t.csv", "new/u.csv")
    os.rename("t.sweep", "new/u.sweep")
    Path("t.csv").symlink_to("new/u.csv")
    assert run(*SMALL).exit_code == 0 and inline == ORDERS
    assert Path("t.csv").is_symlink() and "u.sweep/certificates/000001.json" in Path("t.csv").read_text()


def test_a_full_disk_stops_the_run_and_loses_nothing(run, inline, monkeypatch):
    def fsync(descriptor):
        if len(finished()) == 2:
            raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        result = run(*SMALL)
    assert result.exit_code == 2 and "No space left" in result.stderr
    inline.clear()
    assert run(*SMALL).exit_code == 0 and inline == ORDERS[2:]


def test_memory_does_not_grow_with_the_rows(run, monkeypatch):
    def submit(self, task, max_seconds):
        eigenvalues = [{"index": k, "lower": "1." + "0" * 999, "upper": "2.0", "digits": 15} for k in task.indices]
        future = Future()
        future.set_result(Result("proved", None, eigenvalues, "certificate " * 400))
        return future

    def peak(problems):
        tracemalloc.start()
        try:
            for suffix in ("csv", "json"):
                words = ["--alpha", f"0.001:{problems}/1000:0.001", "-j", 2, "-o", f"{problems}.{suffix}"]
                assert run("table", *words).exit_code == 0
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    monkeypatch.setattr(local.Local, "submit", submit)
    monkeypatch.setattr(store, "write_text", lambda path, text: path.write_text(text))  # no waiting for the disk
    peak(5)
    few, many = peak(30), peak(300)
    assert Path("300.csv").stat().st_size > 1_500_000 and many < few + 150_000
