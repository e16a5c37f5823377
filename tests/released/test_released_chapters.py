"""Chapters downloaded from the site of each release still run."""

import nbformat
import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from released_files import RELEASES, environment, outputs, stderr

import qslib
from qslib.booktools.checks import recorded

pytestmark = pytest.mark.slow

CHECKS = {
    ("0.1.0", "real-network"): ["E. coli cascade", "E. coli equilibrium"],
    ("0.1.0", "mutation-graph"): ["Fig. 1", "Fig. 2", "Fig. 3", "Effective fitness"],
    ("0.2.0", "error-cascade"): [
        "Transitions",
        "Transitions",
        "Phase theorem",
        "A gene comes back",
        "Seven transitions",
    ],
    ("0.2.0", "semiconservative"): [
        "Eq. 37",
        "Eq. 37",
        "Erratum: Eq. 37",
        "Eq. 37",
        "Semiconservative equilibrium",
        "Semiconservative threshold",
        "Semiconservative example",
        "Erratum: Eq. 37",
    ],
}


def run(notebook, folder):
    """Run in this Python, whatever other kernel is installed as "python3". An error raises."""
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    client = NotebookClient(notebook, km=manager, timeout=300)
    client.execute(cwd=folder, env=environment(), cleanup_kc=True)


@pytest.mark.parametrize(("release", "name"), CHECKS)
def test_a_downloaded_chapter_runs_cleanly_and_passes_its_checks(tmp_path, release, name):
    notebook = nbformat.read(RELEASES[release] / f"{name}.ipynb", as_version=4)
    notebook.cells.append(nbformat.v4.new_code_cell("print(qslib.__file__)"))
    run(notebook, tmp_path)
    assert notebook.cells[-1].outputs[0].text.strip() == qslib.__file__
    assert stderr(notebook) == []
    checks = [(check.item, check.passed) for check in recorded(notebook)]
    assert checks == [(item, True) for item in CHECKS[release, name]]
    assert any("image/png" in output.get("data", {}) for output in outputs(notebook))
