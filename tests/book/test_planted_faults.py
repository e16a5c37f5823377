"""Break a copy of the library in one place, and see that a chapter's check says so."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]

# The fault: (module, right code, wrong code, chapter, the check that must fail).
FAULTS = {
    "a wrong mu in the solver": (
        "replication",
        "-self.errors_per_daughter * mu * self.landscape.alpha",
        "-self.errors_per_daughter * 1.000001 * mu * self.landscape.alpha",
        "equilibrium",
        "Eq. 18",
    ),
    "a dropped factor of two": (
        "replication",
        "return 2 * self.fitness[nodes] * np.exp",
        "return self.fitness[nodes] * np.exp",
        "semiconservative",
        "Eq. 37",
    ),
    "a dropped share of the genome": (
        "localization",
        "errors = landscape.alpha[i] * regime.mu",
        "errors = regime.mu",
        "localization",
        "Eq. 29",
    ),
    "genes swapped in the effective fitness": (
        "model_base",
        "per_node_totals(landscape.lengths)",
        "per_node_totals(landscape.lengths[::-1])",
        "error-cascade",
        "Transitions",
    ),
}


def reproduce_with_fault(folder, module, right, wrong, chapter):
    for name in "qslib", "book":
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in "_toc.yml", "_config.yml":
        shutil.copy(ROOT / name, folder)
    (path,) = (folder / "qslib" / "maths").rglob(f"{module}.py")
    source = path.read_text(encoding="utf-8")
    assert source.count(right) == 1, f"{path.name} must hold `{right}` once. Update this fault."
    path.write_text(source.replace(right, wrong), encoding="utf-8")
    command = [sys.executable, "-m", "qslib", "reproduce", "out", "--only", chapter]
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")


@pytest.fixture(autouse=True)
def _import_the_copy(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))


@pytest.mark.parametrize("fault", FAULTS)
def test_a_chapter_catches_the_fault(tmp_path, fault):
    *planting, chapter, item = FAULTS[fault]
    done = reproduce_with_fault(tmp_path, *planting, chapter)
    report = json.loads((tmp_path / "out" / "report.json").read_text(encoding="utf-8"))
    assert [check["item"] for check in report["checks"] if not check["passed"]] == [item]
    assert done.returncode == 1
    assert f"FAILED {chapter}" in done.stderr and item in done.stderr


def test_a_cell_that_raises_is_named(tmp_path):
    done = reproduce_with_fault(tmp_path, "systems", "np.kron,", "np.korn,", "single-peak")
    assert done.returncode == 1
    assert "FAILED single-peak: cell" in done.stderr and "korn" in done.stderr
    assert "Traceback" not in done.stderr
