"""Public solvers get the verdicts that they deserve. `solvers/README.md` has the sources of the numbers."""

import json
from pathlib import Path

import pytest
import scipy.io

from fslverify import Problem
from fslverify.validation import validate_file

SOLVERS = Path(__file__).parent / "solvers"
FEM = [1.1588023098105062, 2.7571682369956534, 4.3205415125220084, 5.8972018005329838, 7.4665209947653768]  # DyCon's


def orders(report):
    return {float(study.problem.alpha): study.order for study in report.convergence}


@pytest.mark.parametrize(
    ("name", "rtol", "expected"),
    [
        ("jacobi_galerkin", 1e-5, {0.5: 4, 1: 6, 1.5: 8}),
        ("dycon_fem", 5e-3, {0.5: 1, 1: 1, 1.5: 1}),
        ("huang_oberman_linear", 2e-2, {0.5: 1, 1: 0.9, 1.5: 0.6}),
    ],
)
def test_right_solvers(name, rtol, expected):
    fitting, strict = (validate_file(SOLVERS / f"{name}.csv", rtol=tolerance) for tolerance in (rtol, 1e-8))
    assert (fitting.verdict, fitting.diagnoses, len(fitting.results)) == ("pass", (), 45)
    assert strict.verdict == "fail" and {diagnosis.kind for diagnosis in strict.diagnoses} == {"discretisation"}
    assert orders(fitting) == pytest.approx(expected, rel=0.13)


@pytest.mark.parametrize("name", ["jacobi_galerkin", "dycon_fem", "huang_oberman_linear"])
def test_no_single_run_of_a_right_solver_is_accused(name):
    runs = {}
    for alpha, size, _, value in (line.split(",") for line in (SOLVERS / f"{name}.csv").read_text().split()[1:]):
        runs.setdefault((alpha, size), []).append(value)
    kinds = {
        found.kind for (alpha, _), values in runs.items() for found in Problem(alpha=alpha).validate(values).diagnoses
    }
    assert kinds == {"discretisation"}


def test_the_papers_method_passes_against_the_pencil():
    """That code's N is the highest degree, one less than the size."""
    report = validate_file(SOLVERS / "jacobi_galerkin.csv", size=16, rtol=1e-12)
    assert {found.kind for found in report.diagnoses} == {"pencil-size"} and "--size 17" in report.diagnoses[0].message
    report = validate_file(SOLVERS / "jacobi_galerkin.csv", size=17, rtol=1e-12)
    assert (report.verdict, report.subject, len(report.results)) == ("pass", "matrix", 15)


def test_ranort_has_another_normalisation_and_overflows(run):
    result = run("validate", SOLVERS / "ranort.csv", "--format", "json")
    document = json.loads(result.stdout)
    assert result.exit_code == 1 and document["counts"]["fail"] == 60
    for alpha in ("1/2", "1", "3/2"):
        found = {item["kind"]: item for item in document["diagnoses"] if item["alpha"] == alpha}
        assert set(found) - {"domain-length"} == {"constant-factor", "not-finite"}
        assert " cos(απ/2)" in found["constant-factor"]["message"] and found["not-finite"]["N"] == 255


def test_pyslise_misses_the_middle_of_a_cluster():
    problem = Problem(alpha=2, potential="-60cos(2x) + 900sin(2x)^2", domain="-pi/2,pi/2")
    report = problem.validate(SOLVERS / "pyslise_coffey_evans.txt")
    assert [result.verdict for result in report.results] == ["pass"] * 4 + ["fail"]
    assert [diagnosis.kind for diagnosis in report.diagnoses] == ["missing"]
    assert "eigenvalue of index 3," in report.diagnoses[0].message


def test_octaves_files_give_the_same_values(tmp_path):
    (tmp_path / "ascii").write_text("".join(f" {value:.8e}\n" for value in FEM))
    (tmp_path / "display").write_text("lambda =\n\n" + "".join(f"   {value:.4f}\n" for value in FEM) + "\n")
    head = "# Created by Octave\n# name: lambda\n# type: matrix\n# rows: 5\n# columns: 1\n"
    (tmp_path / "save").write_text(head + "".join(f" {value:.17g}\n" for value in FEM) + "\n\n")
    scipy.io.savemat(tmp_path / "v7.mat", {"lambda": FEM}, do_compression=True, oned_as="column")
    for path in tmp_path.iterdir():
        report = Problem(alpha=1).validate(path, rtol=1e-3)
        assert report.verdict == "pass"
        assert [float(result.value) for result in report.results] == pytest.approx(FEM, abs=5e-5)


def test_a_misprint_in_circulation(run):
    wrong = run(
        "validate", "-", "--alpha", 1, "--as-printed", "--format", "json", input="1.1577738 2.7547541 4.3168010"
    )
    document = json.loads(wrong.stdout)
    assert wrong.exit_code == 1 and [item["verdict"] for item in document["results"]] == ["pass", "fail", "pass"]
    assert [item["kind"] for item in document["diagnoses"]] == ["isolated"]
    assert "2.7547547" in document["diagnoses"][0]["message"]
    assert run("validate", "-", "--alpha", 1, "--as-printed", input="1.1577738 2.7547547 4.3168010").exit_code == 0
