"""The layers of the library, and the files that install it."""

import ast
import importlib.util
import math
import os
import re
import subprocess
import sys
import tomllib
from datetime import date
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import qslib

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
LAYERS = ["cli", "course", "booktools", "readers", "explorer", "plots", "maths", "paper"]
MATHS = ["finite", "dynamics", "measured", "distances", "core", "base"]


def syntax(layer):
    for path in (ROOT / "qslib" / layer).rglob("*.py"):
        package = ".".join(path.parent.relative_to(ROOT).parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            yield package, node


def imports(layer, depth=2):
    """Outside packages by their name, and our own layers as "qslib.maths" and so on."""
    found = set()
    for package, node in syntax(layer):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            found |= {f"{base}.{alias.name}" for alias in node.names}
    names = {
        ".".join(name.split(".")[: depth if name.startswith("qslib.") else 1]) for name in found
    }
    # Type checkers bring their own typing_extensions, and we import it for them alone.
    return names - sys.stdlib_module_names - {"typing_extensions"}


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_down_the_list(layer):
    allowed = {f"qslib.{name}" for name in [*LAYERS[LAYERS.index(layer) :], "__version__"]}
    assert {name for name in imports(layer) if name.startswith("qslib")} <= allowed


@pytest.mark.parametrize("folder", MATHS)
def test_imports_point_down_within_the_mathematics(folder):
    ours = {name for name in imports(f"maths/{folder}", depth=3) if name.startswith("qslib")}
    assert ours <= {f"qslib.maths.{name}" for name in MATHS[MATHS.index(folder) :]}


def test_every_folder_is_on_those_lists():
    assert {path.parent.name for path in ROOT.glob("qslib/*/__init__.py")} == set(LAYERS)
    assert {path.parent.name for path in ROOT.glob("qslib/maths/*/__init__.py")} == set(MATHS)


def test_the_core_runs_on_numpy_alone():
    code = """
import sys
sys.modules.update(scipy=None, matplotlib=None, pandas=None)  # importing them now raises
import qslib
two = qslib.Landscape([10, 5, 5, 1])
many = qslib.independent_genes([0.5] * 12)
for options in {}, {"replication": "semiconservative"}, {"error_rates": [1, 2, 2, 3]}:
    for mu in qslib.cascade(two, **options).transitions:
        qslib.equilibrium(two, mu, **options).to_dict()
print(qslib.equilibrium(many.landscape(), 1).mean_fitness, qslib.equilibrium(many, 1).mean_fitness)
"""
    printed = subprocess.check_output([sys.executable, "-c", code], encoding="utf-8")
    assert list(map(float, printed.split())) == pytest.approx([math.exp(-1)] * 2)


def test_the_fast_solvers_and_the_plain_equations_share_no_code():
    assert imports("maths") == {"numpy", "scipy", "pandas", "qslib.maths"}
    assert imports("paper") == {"numpy", "qslib.paper"}


def test_pandas_is_imported_once_in_the_function_that_makes_a_frame():
    def names_pandas(node):
        is_import = isinstance(node, ast.Import | ast.ImportFrom)
        return is_import and bool(re.search(r"\bpandas\b", ast.unparse(node)))

    nodes = [node for layer in LAYERS for _, node in syntax(layer)]
    functions = [node for node in nodes if isinstance(node, ast.FunctionDef)]
    assert sum(map(names_pandas, nodes)) == 1
    assert [f.name for f in functions if any(map(names_pandas, ast.walk(f)))] == ["data_frame"]


def test_the_mathematics_neither_prints_nor_opens_files():
    assert not {node.id for _, node in syntax("maths") if isinstance(node, ast.Name)} & {
        "print",
        "open",
    }


def test_the_readme_prints_what_it_shows_after_a_plain_install():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    ((code, shown),) = re.findall(r"```python\n(.*?)```\s*```text\n(.*?)```", readme, re.DOTALL)
    without_pandas = "import sys; sys.modules['pandas'] = None\n"
    command = [sys.executable, "-X", "utf8", "-c", without_pandas + code]
    assert subprocess.check_output(command, encoding="utf-8") == shown


def test_importing_qslib_loads_neither_matplotlib_nor_jupyter():
    code = "import sys, qslib; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").split())
    assert "numpy" in loaded
    assert not loaded & {"matplotlib", "IPython", "ipywidgets", "nbformat", "pandas"}


def test_the_explorer_shares_the_palette_without_loading_matplotlib():
    code = "import sys, qslib.explorer; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").split())
    assert "qslib.plots.palette" in loaded and "matplotlib" not in loaded


def test_no_module_at_the_top_shares_its_name_with_a_public_function():
    """Importing it would put the module in the function's place."""
    functions = {name for name in qslib.__all__ if callable(getattr(qslib, name))}
    modules = {path.stem for path in (ROOT / "qslib").iterdir()}
    assert "cascade" in functions and not functions & modules


def test_every_public_name_is_on_the_library_page():
    page = (ROOT / "book" / "reference" / "api.md").read_text(encoding="utf-8")
    assert set(qslib.__all__) <= set(re.findall(r":: qslib\.(\w+)", page))


def test_the_pins_are_plain_and_meet_every_requirement():
    lines = (ROOT / "pins.txt").read_text(encoding="utf-8").splitlines()
    pins = [Requirement(line) for line in lines]
    assert all(re.fullmatch(r"==[\w.]+", str(pin.specifier)) and not pin.url for pin in pins)
    extras = PROJECT["optional-dependencies"].values()
    for wanted in map(Requirement, sum(extras, PROJECT["dependencies"])):
        found = [pin for pin in pins if pin.name == canonicalize_name(wanted.name)]
        assert found and all(str(pin.specifier)[2:] in wanted.specifier for pin in found)


def test_the_extra_for_the_book_holds_that_for_reproducing():
    extras = PROJECT["optional-dependencies"]
    assert set(extras["reproduce"]) < set(extras["book"])


def test_the_conda_environment_agrees_with_pyproject():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text(encoding="utf-8"))
    python, _, pip = environment["dependencies"]
    assert python.replace("python=", ">=") == PROJECT["requires-python"]
    extras = ",".join(name for name in PROJECT["optional-dependencies"] if name != "reproduce")
    assert pip["pip"] == ["--constraint pins.txt", f"--editable .[{extras}]"]


def test_the_citation_has_the_current_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == qslib.__version__
    assert date.fromisoformat(citation["date-released"])


def test_no_page_or_message_installs_the_stranger_on_pypi_or_names_an_old_wheel():
    texts = [ROOT / "README.md", *ROOT.glob("book/**/*.md"), *ROOT.glob("qslib/**/*.py")]
    everything = "\n".join(path.read_text(encoding="utf-8") for path in texts)
    assert not re.findall(r"""pip3? install (?:-\S+ )*["']?qslib(?!-)""", everything)
    assert set(re.findall(r"qslib-(\d+(?:\.\d+)+)", everything)) == {qslib.__version__}


@pytest.mark.slow
@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_reproduces_outside_the_checkout(tmp_path, route):
    def pip(*arguments):
        options = ["--quiet", "--no-deps", "--no-index", "--no-build-isolation"]
        subprocess.run([sys.executable, "-m", "pip", *arguments, *options], check=True)

    if route == "wheel":
        pip("wheel", ROOT, "--wheel-dir", tmp_path)
        (source,) = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists():
        source = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("This copy is no git repository.")
    pip("install", source, "--target", tmp_path / "site")

    plain = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    options = dict(cwd=tmp_path, env={**os.environ, **plain, "PYTHONPATH": str(tmp_path / "site")})
    where = "from qslib.booktools.shipped import BOOK; print(BOOK)"
    book = subprocess.check_output([sys.executable, "-c", where], encoding="utf-8", **options)
    assert Path(book.strip()).is_relative_to(tmp_path.resolve())
    command = [sys.executable, "-m", "qslib", "reproduce", "résultats", "--only"]
    chapters = ["real-network", "mutation-graph"]  # one reads a shipped file, and one saves figures
    said = subprocess.check_output([*command, *chapters], encoding="utf-8", **options)
    assert re.match(r"([1-9]\d*) of \1 checks passed.* in résultats$", said)
    assert (tmp_path / "résultats" / "figure1.png").is_file()
