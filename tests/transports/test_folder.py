import json
import threading
import time

import pytest
from transports.fakes.adapters import Echo
from transports.launching import HELLO, Server, eventually

from conformance.adapters.servers.folder import serve_folder
from conformance.errors import TargetError, TargetTimeoutError, UsageError


def gateway(directory, *pieces, delay=0.0):
    """Takes one new request, and writes its reply in place, piece by piece."""
    stale = set(directory.glob("requests/*.json"))

    def work():
        (request,) = eventually(lambda: set(directory.glob("requests/*.json")) - stale)
        request.unlink()
        for piece in pieces:
            time.sleep(delay)
            with (directory / "replies" / request.name).open("ab") as file:
                file.write(piece)

    threading.Thread(target=work, daemon=True).start()


def files(directory):
    return {path: path.read_bytes() for path in directory.rglob("*") if path.is_file()}


def test_a_late_and_half_written_reply_is_waited_for(reach, tmp_path):
    gateway(tmp_path, b"", b"\xef", b'\xbb\xbf{"id": 1,\r\n "name": "\xd1', b'\x97"}', delay=0.05)
    assert reach(f"folder:{tmp_path}").ask(HELLO) == {"name": "ї"}
    assert not files(tmp_path)


def test_stale_files_are_neither_read_nor_removed(reach, tmp_path):
    gateway(tmp_path, b"an earlier run's garbage")
    with pytest.raises(TargetError, match=r"is not JSON.*garbage"):
        reach(f"folder:{tmp_path}").ask(HELLO)
    (leftover,) = files(tmp_path)
    for path in (leftover, tmp_path / "replies" / "1.json", tmp_path / "requests" / "1.json"):
        path.write_text('{"id": 1, "stale": true}')
    before = files(tmp_path)
    gateway(tmp_path, b'{"id": 1}', delay=0.05)
    assert reach(f"folder:{tmp_path}").ask(HELLO) == {}
    assert files(tmp_path) == before


def test_a_request_that_nobody_takes_is_withdrawn(reach, tmp_path):
    with pytest.raises(TargetTimeoutError, match="withdrawn"):
        reach(f"folder:{tmp_path}", 0.05).ask(HELLO)
    assert not files(tmp_path)


@pytest.mark.parametrize(("pieces", "text"), [((), "took the request"), ((b'{"id": 1',), "is not JSON")])
def test_a_timeout_says_how_far_the_gateway_got(reach, tmp_path, pieces, text):
    gateway(tmp_path, *pieces)
    with pytest.raises(TargetTimeoutError, match=text):
        reach(f"folder:{tmp_path}", 0.5).ask(HELLO)


def test_a_file_is_no_folder(reach, tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(TargetError, match="cannot write a request"):
        reach(f"folder:{tmp_path / 'file'}").ask(HELLO)
    with pytest.raises(UsageError, match="exchange folder"):
        serve_folder(Echo(), tmp_path / "file")


def test_the_server_waits_for_half_a_request_and_refuses_garbage(reach, tmp_path):
    requests, replies = tmp_path / "requests", tmp_path / "replies"
    with Server("folder", tmp_path):
        (requests / "0-directory.json").mkdir()
        (requests / "1-garbage.json").write_bytes(b"\xff")
        (requests / "2-half.json").write_text('{"id": 5, ')
        (requests / ".3-draft.tmp").write_text("{}")
        reach(f"folder:{tmp_path}").hello()
        with (requests / "2-half.json").open("a") as file:
            file.write('"op": "hello"}')
        assert eventually((replies / "1-garbage.json").exists)
    assert "not UTF-8" in json.loads((replies / "1-garbage.json").read_bytes())["error"]
    assert json.loads((replies / "2-half.json").read_bytes())["id"] == 5
    assert (requests / ".3-draft.tmp").exists()
