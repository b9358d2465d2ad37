"""Other people's machines: their limits, their settings, and what they have installed."""

import ast
import importlib.util
import os
import runpy
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions
from types import SimpleNamespace

import matplotlib as mpl
import numpy as np
import pytest
import released
from nbformat.v4 import new_code_cell, new_notebook
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from repository import ROOT

import seirs_lib as sl
from seirs_engine.errors import PACKAGES
from seirs_lib.chapter import comparisons, notebook_output, plots, printed
from seirs_tools.cli import main
from seirs_tools.handouts import solving
from seirs_tools.notebooks import installing, kernels, pairs
from seirs_tools.notebooks.execute import execute, read

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
ADDRESS = "https://example.org/owner/name"
HEAD = released.git("rev-parse", "HEAD").decode().strip()

posix = pytest.mark.skipif(os.name != "posix", reason="needs a limit on open files")


@pytest.mark.parametrize(
    "setting, wanted, expected",
    [("", 1, (1, 8)), ("", 2, (2, 4)), ("", 64, (8, 1)), ("1", 2, (1, 1)), ("7", 2, (2, 3))],
)
def test_kernels_share_the_ceiling(monkeypatch, setting, wanted, expected):
    monkeypatch.setenv("SEIRS_WORKERS", setting)
    monkeypatch.setattr("loky.cpu_count", lambda: 64)
    monkeypatch.setattr(kernels, "_open_file_limit", lambda: None)
    assert kernels.plan(wanted) == expected
    with kernels.side_by_side(wanted):
        assert os.environ["SEIRS_WORKERS"] == str(expected[1])
    assert os.environ["SEIRS_WORKERS"] == setting


def test_kernels_share_the_cores(monkeypatch):
    monkeypatch.setenv("SEIRS_WORKERS", "")
    monkeypatch.setattr("loky.cpu_count", lambda: 2)
    assert (kernels.plan(1), kernels.plan(19)) == ((1, 2), (2, 1))


def test_a_bad_ceiling_gets_one_line(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("SEIRS_WORKERS", "all")
    assert main(["run", "gao2008", "--out", str(tmp_path)]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "SEIRS_WORKERS" in line


@posix
@pytest.mark.parametrize("limit, status", [(kernels.FILES_IN_A_KERNEL + 4, 0), (40, 2)])
def test_variants_on_many_cores_with_few_open_files(tmp_path, limit, status):
    code = f"""
import loky, resource, sys
loky.cpu_count = lambda: 64
resource.setrlimit(resource.RLIMIT_NOFILE, ({limit}, {limit}))
from seirs_tools.cli import main
main(["template", "mine.py"])
sys.exit(main("handout mine.py --variants 4 --out out".split()))
"""
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == status, done.stderr
    assert (tmp_path / "out/students/04.pdf").is_file() if status == 0 else done.stderr.count("\n") == 1


@posix
def test_kernels_leave_no_file_open():
    def open_files_after(count):
        with kernels.side_by_side(count) as pool:
            list(pool.map(execute, [new_notebook(cells=[new_code_cell("1")])] * count))
        return len(os.listdir("/dev/fd"))

    assert open_files_after(1) >= open_files_after(2)


def pictures(monkeypatch):
    shown = []
    monkeypatch.setattr(plots, "in_a_kernel", lambda: True)
    monkeypatch.setattr("IPython.display.display", lambda data, **_: shown.append(data.get("image/png")))
    plots.flow({"S": (0, 0), "I": (1, 0)}, [("S", "I", r"$\beta S I$")], "")
    first, second = plots.panels(), plots.panels()
    for ax in first, second:
        ax.plot([1, 2], [-1e7, 3e7], label="R₀")
        ax.set(xlabel="time", title="$R_0$")
        plots.show(ax, "")
    return shown


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "settings",
    [
        "dark_background",
        "classic",
        {"font.family": "No Such Font", "text.usetex": True, "mathtext.fontset": "cm"},
        {"figure.dpi": 30, "savefig.bbox": "tight", "savefig.transparent": True, "lines.linewidth": 9},
    ],
)
def test_figures_ignore_the_readers_settings_and_leave_them_alone(monkeypatch, caplog, settings):
    import matplotlib.style

    expected = pictures(monkeypatch)
    with matplotlib.style.context(settings):
        before = str(mpl.rcParams)
        assert pictures(monkeypatch) == expected
        assert str(mpl.rcParams) == before
    assert not caplog.records


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "use",
    [
        comparisons.digits,
        comparisons.from_log,
        lambda x: comparisons.at_most("a", 0, x),
        lambda x: comparisons.below("a", [0, 0], np.array([x, x])),
        lambda x: comparisons.outcome("a", True, x, ""),
        lambda x: printed("a", "0.5", x),
    ],
)
def test_real_numbers_may_have_a_complex_type(use):
    assert use(np.complex128(0.5)) == use(0.5)
    with pytest.raises(ValueError, match=r"must be real, got 0.5\+1j"):
        use(np.complex128(0.5 + 1j))


def test_a_table_shows_a_real_eigenvalue_as_real():
    assert notebook_output.markdown_table(["x"], [[np.complex128(0.5)]]) == notebook_output.markdown_table(
        ["x"], [[0.5]]
    )


def first_code(notebook):
    return next(cell.source for cell in notebook.cells if cell.cell_type == "code")


@pytest.fixture
def installs(monkeypatch):
    """Pretend that the library is missing, and collect what pip is asked to install."""
    asked = []
    monkeypatch.setattr(installing, "commit", lambda: HEAD)
    monkeypatch.delenv("COLAB_RELEASE_TAG", raising=False)
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    monkeypatch.setattr(subprocess, "run", lambda words, **_: asked.append(words[-1]) or SimpleNamespace(returncode=0))
    return asked


@pytest.mark.parametrize("name", pairs.names(ROOT), ids=str)
def test_a_notebook_installs_the_library_on_colab_only(installs, monkeypatch, name):
    notebook = read(ROOT / name)
    published = installing.with_install(notebook, ADDRESS)
    assert sum("find_spec" in cell.source for cell in published.cells) == 1
    for copy in [published] if name.parent.name == "exercises" else [notebook, published]:
        with pytest.raises(ModuleNotFoundError, match="^Install seirs_lib first: %pip install [^\n]+$"):
            exec(first_code(copy), {})
    assert installs == []
    monkeypatch.setitem(sys.modules, "google.colab", SimpleNamespace())
    exec(first_code(published), {})
    assert installs == [f"git+{ADDRESS}@{HEAD}"]


@pytest.mark.parametrize("address", ["", ADDRESS])
def test_what_pip_uninstall_leaves_is_not_taken_for_the_library(tmp_path, address):
    (tmp_path / "seirs_lib" / "numerics" / "__pycache__").mkdir(parents=True)
    code = first_code(installing.with_install(new_notebook(), address))
    done = subprocess.run([sys.executable, "-ES", "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert done.stderr.splitlines()[-1].startswith("ModuleNotFoundError: Install seirs_lib first")


def test_handouts_know_the_repository(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(solving, "execute", lambda notebook, **_: notebook)
    command = ["handout", "gao2008", "--out", str(tmp_path), "--repository"]
    assert main([*command, "git@example.org:name"]) == 2 and "https://" in capsys.readouterr().err
    assert main([*command, f"{ADDRESS}.git"]) == 0
    for kind in "student", "solutions":
        code = first_code(read(tmp_path / f"{kind}.ipynb"))
        assert f"'git+{ADDRESS}@{HEAD}'" in code
    assert execute(new_notebook(cells=[new_code_cell(code)])).cells[0].outputs == []


def test_a_library_that_does_not_know_its_commit_cannot_promise_to_install_it(monkeypatch, capsys):
    monkeypatch.setattr(installing.sources, "full_commit", lambda root: "")
    assert main(["handout", "gao2008", "--repository", ADDRESS]) == 2
    assert "does not know its Git commit" in capsys.readouterr().err


def imported(*patterns):
    """The other people's packages that these files import."""
    files = [file for pattern in patterns for file in ROOT.glob(pattern)]
    modules = set()
    for node in (node for file in files for node in ast.walk(ast.parse(file.read_bytes()))):
        if isinstance(node, ast.Import):
            modules |= {alias.name.partition(".")[0] for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and not node.level:
            modules.add(node.module.partition(".")[0])
    return modules - {*PACKAGES, *sys.stdlib_module_names, *(file.stem for file in files)}


def undeclared(modules, *extras):
    lines = PROJECT["dependencies"] + [line for extra in extras for line in PROJECT["optional-dependencies"][extra]]
    declared = {canonicalize_name(Requirement(line).name) for line in lines}
    owners = packages_distributions()
    return {name for name in modules if not declared & set(map(canonicalize_name, owners.get(name, [name])))}


def test_every_import_is_a_declared_dependency():
    assert undeclared(imported("seirs_lib/**/*.py", "support/seirs_*/**/*.py", "notebooks/*.py", "book/*.py")) == {
        "openpyxl",
        "pypandoc",
        "typst",
    }
    assert undeclared(imported("support/seirs_tools/**/*.py", "book/_ext/*.py"), "book") == {
        "hatchling"
    }  # builds the wheel
    drivers = {"marionette_driver", "selenium"}  # `make test-browsers` installs them
    assert undeclared(imported("tests/**/*.py", "support/scripts/*.py", "book/_ext/*.py"), "book", "dev") == drivers


def test_installing_on_colab_replaces_nothing_that_is_running():
    colab = {"ipykernel": "6.17.1", "ipython": "7.34.0", "jupyter-client": "7.4.9", "numpy": "2.1.3"}
    ours = {requirement.name: requirement.specifier for requirement in map(Requirement, PROJECT["dependencies"])}
    assert [name for name, version in colab.items() if version not in ours[name]] == []


def test_make_accepts_the_pythons_that_the_metadata_and_the_workflow_name():
    objection = runpy.run_path(ROOT / "support" / "scripts" / "check_python.py")["objection"]
    accepted = [f"3.{minor}" for minor in range(6, 20) if not objection((3, minor), "Linux", "x86_64")]
    assert accepted == [line.split(" :: ")[-1] for line in PROJECT["classifiers"] if "Python ::" in line]
    assert str(accepted).replace("'", '"') in (ROOT / ".github/workflows/book.yml").read_text("utf-8")
    assert PROJECT["requires-python"] == f">={accepted[0]}"
    assert "Intel" in objection((3, 14), "Darwin", "x86_64")


def test_a_real_eigenvector_of_complex_type_can_start_a_run():
    def end(x):
        model = sl.PulsedSEIRS(b=x, lam=2, gamma=x, omega=1, tau=1, T=4, theta=x)
        return model.simulate({"S": x, "I": x}, 8).value("I", 8 * x)

    assert end(np.complex128(0.25)) == end(0.25)
    with pytest.raises(TypeError, match="must be a number"):
        end(np.complex128(0.25 + 1j))
