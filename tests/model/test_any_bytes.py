"""No bytes make the model or `check` raise, and what is past a limit is refused quickly and cheaply."""

import gzip
import re
import subprocess
import sys

import pytest
from by_hand import DEPOSITORY, PRIVAT, at, camt060, camt087, camt091, camt092, hub_in, payment
from command_line import COMMAND
from files.samples import zipped
from hypothesis import given, settings
from hypothesis import strategies as st

from conformance.inspection.files import inspect
from conformance.inspection.statement_set import Expectations
from conformance.inspection.views import View
from conformance.spec.document import MAX_BYTES
from conformance.spec.profile import DEFAULT

PAID = payment(amounts=["1.00", "2.00"])


def samples():
    hub = hub_in(page_bytes=2500)
    for each in (PAID, payment(), payment()):
        hub.settle(each)
    inbound = [
        camt087(PAID),
        camt091(),
        camt092(),
        camt060(DEPOSITORY, 1),
        camt060(PRIVAT, None, "camt.053", "2025-03-04T06:00:00"),
    ]
    hub.deliver(DEPOSITORY, inbound[1])
    sent = [*hub.settle(payment(end_to_end="NDUAUAUKXXXDEAL1", dvp=True)).sent, *hub.deliver(PRIVAT, inbound[2]).sent]
    sent += [*hub.deliver(PRIVAT, camt087(PAID, amount="9")).sent, *hub.advance(at("2025-03-04T18:00:00"))[:5]]
    return inbound + [each.xml for each in sent]


SAMPLES = samples()
ODD = [
    *(
        "",
        " ",
        "0",
        "-1",
        "1e9",
        "NaN",
        "sNaN",
        "Infinity",
        "9" * 5000,
        "1E999999999",
        "0." + "0" * 200 + "1",
        "٣",
        "99999",
    ),
    *("0001-01-01T00:00:00+14:00", "9999-12-31T24:00:00-14:00", "-0001-01-01T00:00:00", "99999-01-01T00:00:00"),
    *(
        "9998-12-31T24:00:00",
        "0002-01-01T00:00:00",
        "2025-10-26T03:30:00",
        "2025-03-30T03:30:00",
        "2025-03-04T10:00:00+99:99",
    ),
    *("9999-12-31", "24:00:00", "<a/>", "<![CDATA[]]>", "&#13;", "{0}", "true", "TRF", "OPBD"),
]


@st.composite
def damaged(draw):
    """A real message with a few values or elements changed, or a few bytes."""
    xml = draw(st.sampled_from(SAMPLES))
    for _ in range(draw(st.integers(1, 3))):
        leaves = list(re.finditer(rb"<(\w+)[^<>]*>([^<]*)</\1>", xml))
        how = draw(st.integers(0, 9))
        if leaves and how < 9:
            leaf = draw(st.sampled_from(leaves))
            span, new = (
                (leaf.span(2), draw(st.sampled_from(ODD)).encode())
                if how < 7
                else (leaf.span(), leaf[0] * 2 * (how - 7))
            )
        else:
            start = draw(st.integers(0, len(xml)))
            span, new = (start, start + draw(st.integers(0, 40))), draw(st.binary(max_size=6))
        xml = xml[: span[0]] + new + xml[span[1] :]
    return xml


ENCODINGS = (
    "utf-16",
    "utf-7",
    "idna",
    "rot13",
    "hex",
    "punycode",
    "unicode_escape",
    "undefined",
    "cp037",
    "x",
    "utf-8-sig",
    "utf_32",
)
declared = st.builds(
    lambda xml, name: xml.replace(b"UTF-8", name.encode()), st.sampled_from(SAMPLES), st.sampled_from(ENCODINGS)
)
any_bytes = st.one_of(damaged(), damaged(), damaged(), declared, st.binary(max_size=60))


@settings(max_examples=700)
@given(any_bytes, st.sampled_from([PRIVAT, DEPOSITORY]))
def test_the_model_answers_any_bytes(xml, sender):
    hub = hub_in()
    hub.settle(PAID)
    delivery = hub.deliver(sender, xml)
    assert not (delivery.refused and delivery.sent)


@settings(max_examples=500)
@given(st.lists(any_bytes, min_size=1, max_size=2))
def test_check_judges_any_bytes(tmp_path_factory, files):
    folder = tmp_path_factory.mktemp("bytes")
    for place, xml in enumerate([*files, *SAMPLES[-3:]]):
        (folder / f"{place}.xml").write_bytes(xml)
    view = View(inspect([folder], DEFAULT, Expectations(world=hub_in().state.world, hours=6)), DEFAULT, False, "en")
    assert len(view.as_json()["files"]) == len(files) + 3
    assert f"Files: {len(files) + 3}." in view.as_text()


LAUGHS = (
    '<!DOCTYPE a [<!ENTITY a "aaaaaaaaaa">'
    + "".join(f'<!ENTITY {b} "{f"&{a};" * 10}">' for a, b in zip("abcdefgh", "bcdefghi", strict=True))
    + "]><a>&i;</a>"
)
OVER_LIMIT = {
    "size": (lambda: b"<a>" + b"x" * MAX_BYTES + b"</a>", "limit of 32 MiB"),
    "tags": (lambda: b"<a>" + b"<b/>" * 7_000_000 + b"</a>", "tags and attributes"),
    "depth": (lambda: b"<a>" * 100_000 + b"</a>" * 100_000, "nested deeper"),
    "entities": (LAUGHS.encode, "DOCTYPE"),
    "entities in UTF-16": (lambda: LAUGHS.encode("utf-16"), "DOCTYPE"),
    "roots": (lambda: b"<a/>" * 1_500_000, "documents in one file"),
    "documents": (lambda: b"<a>" + b"<Document/>" * 900_000 + b"</a>", "documents in one file"),
    "comments that never end": (lambda: b"<a>" + b"<!--" * 900_000, "not well formed"),
    "a ZIP bomb": (lambda: zipped({"a.xml": bytes(40 << 20)}), "200 times its size"),
    "a gzip bomb": (lambda: gzip.compress(bytes(8 << 20)) * 500, "MiB for one message"),
    "gzip bombs in a ZIP": (
        lambda: zipped(dict.fromkeys((f"{each}.xml.gz" for each in range(300)), gzip.compress(bytes(30 << 20)))),
        "200 times its size",
    ),
    "just under the limits": (lambda: camt087(PAID, tail="<b/>x" * 990_000), "the element b"),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are set with Linux's resource limits")
@pytest.mark.parametrize("name", OVER_LIMIT)
def test_input_past_a_limit_is_refused_under_caps_of_512_mb_and_five_seconds_of_processor(name, tmp_path):
    import resource

    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (512 << 20, 512 << 20))
        resource.setrlimit(resource.RLIMIT_CPU, (5, 5))

    make, cause = OVER_LIMIT[name]
    (tmp_path / "big.xml").write_bytes(make())
    done = subprocess.run([*COMMAND, "check", tmp_path], capture_output=True, text=True, preexec_fn=cap, check=False)
    assert (done.returncode, done.stderr) == (1, "")
    assert cause in done.stdout


def test_an_external_entity_is_never_read(tmp_path):
    (secret := tmp_path / "secret").write_text("Справа")
    doctype = f'<!DOCTYPE Document [<!ENTITY x SYSTEM "{secret.as_uri()}">]>\n<Document'.encode()
    hub = hub_in()
    hub.settle(PAID)
    assert hub.deliver(PRIVAT, camt087(PAID).replace(b"<Document", doctype).replace("Справа".encode(), b"&x;")).refused
