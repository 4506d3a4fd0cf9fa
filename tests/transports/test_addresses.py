import contextlib
import subprocess
import sys

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from transports.launching import FAKES, Server, command, deliver

from conformance.adapters.clients.address import connect, shares_state
from conformance.adapters.clients.connection import Link
from conformance.adapters.processes.command_line import split_command
from conformance.errors import TargetDeclinedError, UsageError
from conformance.protocol.wire import write_xml


@pytest.mark.parametrize("kind", ["stdio", "python", "http", "folder"])
def test_every_transport_carries_the_same_conversation(kind, reach, echo_url, tmp_path, monkeypatch):
    monkeypatch.chdir(FAKES)
    monkeypatch.setenv("LC_ALL", "C")
    monkeypatch.setenv("PYTHONIOENCODING", "cp1251")
    address = {
        "stdio": "stdio:" + command(sys.executable, FAKES / "server.py", "stdio"),
        "python": "python:adapters:Echo",
        "http": echo_url + "/any/path?x=1",
        "folder": f"folder:{tmp_path}",
    }[kind]
    with Server("folder", tmp_path) if kind == "folder" else contextlib.nullcontext():
        target = reach(address)
        assert target.hello().name == "Відлуння"
        for xml in (b"", bytes(range(256)) * 8000):
            assert target.ask(deliver(xml)) == {"refused": False, "sent": [{"to": "300465", "xml": write_xml(xml)}]}
        with pytest.raises(TargetDeclinedError, match="KeyError"):
            target.ask(deliver(b"<raise/>"))
        with pytest.raises(TargetDeclinedError, match="cannot be written as JSON"):
            target.ask(deliver(b"<unwritable/>"))
        target.connection.restart()
        assert target.ask(deliver(b"<refuse/>"))["refused"] is True
        target.connection.close()
        target.connection.close()


@pytest.mark.parametrize("address", ["", "stdio", "ftp://127.0.0.1/", "127.0.0.1:80", "folder:"])
def test_an_unknown_form_lists_the_forms(address):
    with pytest.raises(UsageError, match=r"reference, stdio:COMMAND, .*folder:DIR"):
        connect(Link(address))


@pytest.mark.parametrize(
    "address",
    [
        *("stdio:", 'stdio:tool "open', "command:tool", "python:module", "python:dir/file.py:Hub", "python:.a:b"),
        *("http://", "http://127.0.0.1:port/", "http://127.0.0.1:99999/", "http://[::1/", "http://a b/"),
    ],
)
def test_a_malformed_address_is_a_usage_error(address):
    with pytest.raises(UsageError):
        connect(Link(address))


def test_only_servers_and_folders_share_state():
    assert all(map(shares_state, ["http://127.0.0.1/", "HTTPS://127.0.0.1/", "folder:x"]))
    assert not any(map(shares_state, ["reference", "stdio:tool http://127.0.0.1/", "python:a:b", "command:a {}"]))


def test_a_windows_path_keeps_its_backslashes():
    words = split_command(r'"C:\Program Files\hub.exe" -jar C:\O' + "'Neil\\a.jar", windows=True)
    assert words == [r"C:\Program Files\hub.exe", "-jar", r"C:\O'Neil\a.jar"]


@seed(1)
@settings(database=None, deadline=None)
@given(st.lists(st.text("a \t\\\"'ї", max_size=6), max_size=4))
def test_windows_splitting_undoes_windows_quoting(arguments):
    assert split_command(subprocess.list2cmdline(["tool", *arguments]), windows=True) == ["tool", *arguments]
