"""Names in a vendor's project that the suite uses too, and odd paths to the suite itself."""

import ast
import shutil
import sys
from pathlib import Path

import pytest
from command_line import COMMAND, result_in
from machines.vendors import INSTALLED, ONE_RULE, PYTEST, closing, run
from transports.launching import command

import conformance

PACKAGE = Path(conformance.__file__).parent
THEIRS = "from generators import tree\n"
OURS = """from conformance import pytest_suite
test_hub = pytest_suite("reference", rules=["camt091.T031"], examples=2)
test_reader = pytest_suite("reference", role="participant", rules=["camt053.*"], examples=2)
"""
USE = "def test_own():\n    import generators.tree\n    assert tree.OWNER == generators.tree.OWNER == 'vendor'\n"
HUB = """from conformance.adapters.servers.stdio import serve_stdio
from conformance.model.hub import ReferenceHub
import sibling
serve_stdio(ReferenceHub())
"""


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)


@pytest.mark.parametrize("imports", [THEIRS + OURS, OURS + THEIRS], ids=["theirs first", "ours first"])
def test_both_packages_named_generators_work(imports, tmp_path):
    write(
        tmp_path, {"generators/__init__.py": "", "generators/tree.py": "OWNER = 'vendor'", "test_own.py": imports + USE}
    )
    done = run(PYTEST, tmp_path)
    assert (done.returncode, "skipped" in closing(done)) == (0, False), done.stdout


def test_the_suite_imports_generators_only_while_it_loads():
    """Later the name may be the vendor's."""
    late = [
        f"{file.name}:{node.lineno}"
        for file in PACKAGE.rglob("*.py")
        if file.parent.name != "cli"
        for function in ast.walk(ast.parse(file.read_text("utf-8")))
        if isinstance(function, ast.FunctionDef)
        for node in ast.walk(function)
        if isinstance(node, ast.Import | ast.ImportFrom) and ast.unparse(node).split()[1].startswith("generators")
    ]
    assert late == []


def test_workers_are_not_misled_by_the_current_directory_and_the_target_keeps_its_own(tmp_path):
    shadow = "raise SystemExit('shadowed')"
    write(tmp_path, {"queue.py": shadow, "generators/__init__.py": shadow, "hub/main.py": HUB, "hub/sibling.py": ""})
    target = "stdio:" + command(sys.executable, Path("hub", "main.py"))
    done = run([*COMMAND, "run", "--target", target, *ONE_RULE, "--workers", 2], tmp_path)
    assert (done.returncode, result_in(tmp_path / "reports")["run"]["workers"]) == (0, 2), done.stdout


@pytest.fixture
def namesake(tmp_path):
    write(tmp_path, {"conformance/__init__.py": "", "conformance/test_mine.py": "def test_mine(): assert True"})
    return tmp_path


def test_the_command_and_the_vendors_own_tests_work_beside_a_folder_named_conformance(namesake):
    assert run([*INSTALLED, "run", *ONE_RULE, "--workers", 2], namesake).returncode == 0
    assert closing(run(PYTEST, namesake)) == "1 passed"


@pytest.mark.parametrize(
    "words",
    [
        [*PYTEST, "test_own.py"],
        [*PYTEST, "--pyargs", "conformance", "--sep-target", "reference"],
        [*INSTALLED, "run", "--target", "python:conformance.adapter:Hub"],
    ],
    ids=["pytest_suite", "pyargs", "adapter"],
)
def test_where_that_folder_cannot_work_the_clash_is_named(words, namesake):
    write(namesake, {"test_own.py": OURS, "conformance/adapter.py": "class Hub: ..."})
    done = run(words, namesake)
    assert (done.returncode in (2, 4), "Rename" in done.stdout) == (True, True), done.stdout


def test_the_suite_runs_from_a_path_with_escapes_and_brackets(tmp_path):
    home = tmp_path / "feature%2Fx a%20b [x] #1 звіт"
    for name in ("conformance", "generators"):
        shutil.copytree(PACKAGE.with_name(name), home / name)
    done = run([*COMMAND, "run", *ONE_RULE, "--workers", 2], home)
    assert done.returncode == 0, done.stdout
