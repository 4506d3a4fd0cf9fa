import base64

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st
from transports.fakes import http_servers as fakes
from transports.launching import HELLO, program

from conformance.adapters.clients.address import connect, public_address, redactor
from conformance.adapters.clients.connection import Link
from conformance.errors import TargetError, UsageError

LINK = Link(
    "https://bank:p%40ss%2Fword@hub.example/sep?key=q%20secret&v=1",
    headers=(
        ("X-Auth", "Bearer abc.def.ghi"),
        ("X-Pin", "7391"),
        ("X-Version", "2"),
        ("X-Debug", "true"),
        ("Accept", "application/json"),
        ("Cookie", "session=s3ss10n-value; lang=uk"),
    ),
)


@pytest.mark.parametrize(
    "secret",
    [
        *("p%40ss%2Fword", "p%40ss%2fword", "p@ss/word", r"p@ss\/word", base64.b64encode(b"bank:p@ss/word").decode()),
        *("q secret", "q%20secret", "q+secret", "Bearer abc.def.ghi", "abc.def.ghi", "7391", "s3ss10n-value"),
    ],
)
def test_a_secret_is_masked_in_each_spelling(secret):
    assert redactor(LINK)(f"rejected [{secret}].") == "rejected [***]."


def test_a_short_or_common_value_is_masked_only_after_its_name():
    ordinary = 'exit code 2 after 1 try: {"refused": true} as application/json in uk, id 1739100'
    assert redactor(LINK)(ordinary) == ordinary
    assert redactor(LINK)('x-version: 2, {"X-Debug": "true"}, ?v=1') == 'x-version: ***, {"X-Debug": "***"}, ?v=***'


@pytest.mark.parametrize(
    ("address", "public"),
    [
        (LINK.address, "https://bank:***@hub.example/sep?key=***&v=***"),
        ("http://token@hub.example/?token", "http://***@hub.example/?***"),
        ("http://bank:a/b#c@hub.example/", "http://bank:***@hub.example/"),
        ("htp://bank:pw@hub.example/", "htp://bank:***@hub.example/"),
        ("stdio:hub --password=x --token y --port 1", "stdio:hub --password=*** --token *** --port 1"),
        ("stdio:java -Ddb.password='a b' --api-key \"c d\"", "stdio:java -Ddb.password='***' --api-key \"***\""),
        ("stdio:hub bank:pw@db postgres://bank:p@w@db/x", "stdio:hub bank:***@db postgres://bank:***@db/x"),
        ("command:curl -H 'X-Api-Key: k' -u a:b {}", "command:curl -H 'X-Api-Key: ***' -u a:*** {}"),
        ("stdio:ssh -T bank@host hub --no-auth --stdio", None),
        ("stdio:bank@host", None),
        ("http://127.0.0.1:8080/a@b", None),
        ("python:hub:Hub", None),
        ("reference", None),
    ],
)
def test_the_public_address(address, public):
    assert public_address(Link(address)) == (public or address)


@pytest.mark.parametrize(
    "reply",
    [
        fakes.response(b"bad login hunter2-pw, hunter2-query, hunter2-header", 401),
        fakes.response(b'{"id": 1, "error": "hunter2-header is unknown"}'),
        fakes.response(b"." * 193 + b"hunter2-header"),
        b"hunter2-header\r\n",
    ],
    ids=["status", "error", "at the cut", "not http"],
)
def test_what_a_server_repeats_is_masked(reach, raw_server, reply):
    address = f"http://bank:hunter2-pw@{raw_server(fakes.says(reply)).authority}/?k=hunter2-query"
    with pytest.raises(TargetError, match=r"\*\*\*") as caught:
        reach(address, headers=(("X-Key", "hunter2-header"),)).ask(HELLO)
    assert "hunter" not in str(caught.value)


def test_what_a_program_repeats_is_masked(reach):
    with pytest.raises(TargetError, match=r"INFO starting --token \*\*\*'"):
        reach("stdio:" + program("logs_to_stdout", "--token", "hunter2")).ask(HELLO)


@seed(1)
@settings(database=None, deadline=None, max_examples=200)
@given(
    st.sampled_from(["http://", "HTTP://u:", "stdio:", "command:", "python:", ""]),
    st.text(":/@?&=#[]%\"' \\a1.ї\udcff", max_size=12),
    st.text(max_size=8),
)
def test_no_address_makes_anything_but_a_usage_error(start, rest, value):
    link = Link(start + rest, headers=(("Authorization", "Basic " + value),))
    redactor(link)(public_address(link))
    try:
        connect(link).close()
    except UsageError as error:
        assert str(error)
