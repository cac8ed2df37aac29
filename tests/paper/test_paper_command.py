import csv
import io
import json
import math
from fractions import Fraction
from pathlib import Path

import pytest
from click.testing import CliRunner

from fslverify import Problem, double
from fslverify.cli import cli
from fslverify.paper import NAMES
from fslverify.paper.lab import Lab

SAMPLES = Path(__file__).parent / "samples"


def rows(path):
    return list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8"))))


def reproduce(folder, *words):
    words = ["reproduce", "--output", str(folder), "--format", "json", *words]
    result = CliRunner().invoke(cli, words, catch_exceptions=False)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


@pytest.fixture(scope="module")
def quick(tmp_path_factory):
    folder = tmp_path_factory.mktemp("paper") / "new" / "folder"
    return folder, reproduce(folder, "--quick")


def test_every_experiment_leaves_its_findings_its_data_and_a_figure(quick):
    folder, document = quick
    assert tuple(document["experiments"]) == NAMES and document["unfinished"] == []
    for name, experiment in document["experiments"].items():
        saved = rows(folder / f"{name}.csv")
        assert [row["ours"] for row in saved] == [finding["ours"] for finding in experiment["findings"]]
        assert all(row["paper"] and row["status"] and row["range"] and row["setting"] == "quick" for row in saved)
        assert "Quick setting" in experiment["notes"][-1]
        assert {row["format_version"] for row in saved + rows(folder / f"{name}-data.csv")} == {"1"}
        assert {path.read_bytes()[:4] for path in folder.glob(f"{name}*.png")} == {b"\x89PNG"}


def test_only_proved_rows_have_bounds_and_they_are_narrow(quick):
    data = [row for name in NAMES for row in rows(quick[0] / f"{name}-data.csv")]
    assert {row["status"] for row in data} == {"proved", "estimated"}
    for row in data:
        if row["status"] == "estimated":
            assert row["lower"] == row["upper"] == ""
        else:
            lower, value, upper = (Fraction(row[name]) for name in ("lower", "value", "upper"))
            assert lower <= value <= upper and upper - lower < abs(value) / 1000


def test_the_proved_errors_match_the_papers_way_of_measuring_them(quick):
    for row in rows(quick[0] / "order-data.csv"):
        if (row["N"], row["k"]) == ("40", "10"):
            small, large = (double.solve(row["alpha"], row["potential"], size=size)[10] for size in (40, 400))
            assert float(row["value"]) == pytest.approx(small - large, rel=1e-4)


def test_the_mean_is_subtracted(quick):
    (row,) = (row for row in rows(quick[0] / "mean-value-data.csv") if row["status"] == "proved" and row["k"] == "24")
    loaded, free = (double.solve(1.5, q, size=200)[24] for q in ("-cos(3x)+sin(2x)", 0))
    assert float(row["value"]) == pytest.approx(loaded - free + math.sin(3) / 3, rel=1e-5)


@pytest.mark.parametrize(
    ("name", "quantity", "law", "slack"),
    [
        ("coefficients", "decay", 4, 0.1),
        ("order", "k = ", 6, 0.15),
        ("growth", "k + 1", 3, 0.15),
        ("mean-value", "η", 1.5, 0.1),
        ("schemes", "Duo-Zhang", 1, 0.05),
        ("entries", "m = 0", 5, 0.1),
        ("entries", "m = n − 2", 2.5, 0.05),
        ("entries", "first entry", 8, 0.15),
        ("entries", "last entry", 6.5, 0.3),
    ],
)
def test_the_exponents_are_near_their_laws_even_at_small_sizes(quick, name, quantity, law, slack):
    found = [f for f in quick[1]["experiments"][name]["findings"] if quantity in f["quantity"]]
    assert found and all(abs(float(finding["last_octave"]) - law) <= slack for finding in found)


def test_disagreements_are_reported(quick):
    def verdicts(name, quantity):
        return [f["verdict"] for f in quick[1]["experiments"][name]["findings"] if quantity in f["quantity"]]

    assert verdicts("schemes", "relative error") == ["agrees", "differs"]
    assert verdicts("coefficients", "largest") == ["differs"]
    assert verdicts("conditioning", "ratio") == ["agrees"] * 4 + ["attained"]


def test_the_files_keep_format_version_1(quick):
    assert rows(quick[0] / "growth.csv") == rows(SAMPLES / "growth-v1.csv")
    for new, old in zip(rows(quick[0] / "growth-data.csv"), rows(SAMPLES / "growth-data-v1.csv"), strict=True):
        numbers = {name: old[name] for name in ("value", "lower", "upper")}
        assert list((new | numbers).items()) == list(old.items())
        assert float(new["value"]) == pytest.approx(float(old["value"]), rel=1e-6)


def test_ctrl_c_inside_a_proof_keeps_what_finished(run, tmp_path, monkeypatch):
    def within(self, step):
        def report(detail):
            if "2*x*(x+1)" in step:
                raise KeyboardInterrupt

        return report

    monkeypatch.setattr(Lab, "_within", within)
    monkeypatch.chdir(tmp_path)
    result = run("reproduce", "growth", "order", "schemes", "growth", "--quick")
    assert result.exit_code == 3
    assert "r: α = 1" in result.stdout and "Order" not in result.stdout
    assert "Interrupted" in result.stderr and result.stderr.endswith("names: order schemes\n")
    kept = {path.name for path in (tmp_path / "reproduction-quick").iterdir()}
    assert kept == {"growth.csv", "growth-data.csv", "growth.png"}


def test_a_budget_that_ends_is_undecided(run, tmp_path):
    result = run("reproduce", "order", "--output", tmp_path, "--max-seconds", 0.01, "--format", "json")
    assert result.exit_code == 3 and "budget of 0.01 seconds" in result.stderr
    assert json.loads(result.stdout)["unfinished"] == ["order"] and not list(tmp_path.iterdir())


def test_enclosures_short_of_their_digits_are_not_used(run, tmp_path, monkeypatch):
    short = Problem(1).certify(0, 100, max_seconds=1e-6)
    monkeypatch.setattr(Problem, "certify", lambda *arguments, **options: short)
    result = run("reproduce", "growth", "--output", tmp_path)
    assert result.exit_code == 3 and "Undecided: the operator" in result.stderr and not result.stdout


def test_bad_input_is_refused_before_any_work(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("file").write_text("mine")
    Path("taken/order.csv").mkdir(parents=True)
    for words, cause in [
        (["tables"], "coefficients"),
        (["--output", "file"], "Choose another --output"),
        (["--output", "taken"], "it is a folder"),
        (["--max-seconds", "-1"], "seconds"),
    ]:
        result = run("reproduce", *words)
        assert result.exit_code == 2 and cause in result.stderr and not result.stdout
    assert Path("file").read_text() == "mine" and not Path("reproduction").exists()


@pytest.mark.slow
def test_the_full_run_differs_from_the_paper_where_the_manual_says(tmp_path):
    experiments = reproduce(tmp_path)["experiments"]
    counts = {name: sum(f["verdict"] == "differs" for f in e["findings"]) for name, e in experiments.items()}
    assert counts == dict(zip(NAMES, (6, 2, 5, 0, 0, 4, 0), strict=True))
    assert len(experiments["order"]["findings"]) == 32
    assert all(0 <= float(f["law"]) - float(f["ours"]) < 0.04 for f in experiments["order"]["findings"])
