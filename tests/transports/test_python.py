import pytest
from transports.launching import FAKES, deliver

from conformance.errors import TargetError, TargetTimeoutError, UsageError


@pytest.fixture(autouse=True)
def among_the_fakes(monkeypatch):
    monkeypatch.chdir(FAKES)


@pytest.mark.parametrize("name", ["ready", "factory"])
def test_an_object_or_a_factory_will_do(reach, name):
    assert reach(f"python:adapters:{name}").hello().roles == ("hub",)


def test_whatever_the_adapter_prints_goes_to_stderr(reach):
    target = reach("python:adapters:Prints")
    target.hello()
    target.connection.close()
    lines = ["printed while starting", "надруковано", "written to descriptor 1", "printed at exit"]
    assert target.error_output().splitlines() == lines


@pytest.mark.parametrize(
    ("location", "text"),
    [
        ("no_such.module:Hub", r"no module no_such\.module"),
        ("adapters:Ecko", "no name Ecko. Did you mean Echo?"),
        ("adapters:not_an_adapter", "no method hello"),
    ],
)
def test_a_wrong_name_is_a_usage_error_with_no_traceback(reach, location, text):
    target = reach(f"python:{location}")
    with pytest.raises(UsageError, match=text):
        target.hello()
    assert target.error_output() == ""


def test_a_missing_dependency_is_the_adapters_fault(reach, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "hub.py").write_text("import no_such_driver")
    (tmp_path / "json.py").write_text("raise SystemExit('shadowed')")
    target = reach("python:hub:Hub")
    with pytest.raises(TargetError, match=r"importing hub raised ModuleNotFoundError: .*no_such_driver"):
        target.hello()
    assert "hub.py" in target.error_output()


@pytest.mark.parametrize(
    ("name", "text"), [("FailsToConstruct", "ConnectionError: no database"), ("Exits", "exit code 7")]
)
def test_a_failure_is_contained(reach, name, text):
    with pytest.raises(TargetError, match=text):
        reach(f"python:adapters:{name}").hello()


def test_a_hang_is_contained(reach):
    with pytest.raises(TargetTimeoutError):
        reach("python:adapters:Hangs", 0.5).ask(deliver(b""))
