import json

import pytest
from by_hand import OSCHAD, PRIVAT, at, hub_in, payment
from files.samples import BAD, GOOD, HEADER, PACS, bare, findings, notes, statuses

from conformance.inspection.reading import envelopes
from conformance.spec.document import MalformedError, parse

BOM = b"\xef\xbb\xbf"
AROUND = {
    "an envelope": b"<Envelope>" + HEADER + bare(BAD) + b"</Envelope>",
    "SOAP": b'<s:Envelope xmlns:s="urn:soap"><s:Body><Put>' + bare(BAD) + b"text</Put></s:Body></s:Envelope>",
    "an envelope named Document": b"<Document><Meta><Document>7</Document></Meta>" + bare(BAD) + b"</Document>",
    "a header before": HEADER + bare(BAD),
    "a header and two declarations": b'<?xml version="1.0"?>' + HEADER + BAD,
    "a signature after": BAD + b"<!-- </Signature> --><Signature a='>'><![CDATA[</Signature>]]></Signature>\n",
}


@pytest.mark.parametrize("way", AROUND)
@pytest.mark.parametrize("line_end", [b"\n", b"\r\n", b"\r"])
def test_the_document_is_judged_on_the_lines_of_its_file(check, way, line_end):
    report = check({"a.xml": AROUND[way].replace(b"\n", line_end)})
    assert findings(report, "file", "rule", "line") == [("in/a.xml", "camt091.T012", 9)]
    assert notes(report, "kind", "line") == [("wrapping", 2)]


def in_encoding(xml, name, codec):
    return xml.decode().replace("UTF-8", name).encode(codec)


SEVERAL = {
    "one after another": GOOD + BAD,
    "each with a mark": BOM + GOOD + BOM + BAD,
    "in an envelope": b"<Day><Msg>" + bare(GOOD) + b"</Msg><Msg>" + bare(BAD) + b"</Msg></Day>",
    "UTF-16": in_encoding(GOOD, "UTF-16", "utf-16") + in_encoding(BAD, "UTF-16", "utf-16"),
    "windows-1251": in_encoding(GOOD + BAD, "windows-1251", "cp1251"),
}


@pytest.mark.parametrize("way", SEVERAL)
def test_each_of_several_documents_is_judged(check, way):
    report = check({"a.xml": SEVERAL[way]})
    assert statuses(report) == {"a.xml#1": "passed", "a.xml#2": "failed"}
    assert findings(report, "rule", "line") == [("camt091.T012", GOOD.count(b"\n") + 9)]


BROKEN_SECOND = {
    "a misspelt Document": bare(GOOD).replace(b"Document", b"Documnet"),
    "a misspelt message": bare(GOOD).replace(b"ReqToModfyPmt", b"ReqToModifyPmt"),
    "no Document": GOOD[GOOD.index(b"<ReqToModfyPmt") : GOOD.index(b"</Document")],
    "no namespace": bare(GOOD).replace(b"xmlns=", b"x="),
    "a missing field": bare(GOOD).replace(b"Case>", b"Cose>"),
}


@pytest.mark.parametrize("way", BROKEN_SECOND)
@pytest.mark.parametrize("around", [b"%s", b"<Day>%s</Day>"])
def test_a_broken_message_is_not_taken_for_wrapping(check, way, around):
    report = check({"a.xml": around % (bare(GOOD) + BROKEN_SECOND[way])})
    assert statuses(report) == {"a.xml#1": "passed", "a.xml#2": "failed"}


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (GOOD + BAD[:-20], "another document begins here, and does not end"),
        (GOOD + in_encoding(GOOD, "windows-1251", "cp1251"), "two encodings"),
        (GOOD + GOOD.decode().encode("cp1251"), "contradict"),
        (GOOD + BOM + BOM + GOOD, "after the end"),
        (GOOD + b"<!DOCTYPE a>" + bare(GOOD), "after the end"),
        (b"\n" + GOOD + GOOD, "not well formed"),
        (b"", "an empty file"),
        (HEADER + HEADER, "it is head.001"),
        (b"<Envelope>" + HEADER + b"</Envelope>", "it is <Envelope>"),
        (BOM + BOM + GOOD + GOOD, "second byte-order mark"),
        (("\ufeff" + GOOD.decode().replace("UTF-8", "UTF-16")).encode("utf-16"), "second byte-order mark"),
        (b"\x30\x82\x05\xff" + GOOD, "not XML. They begin with 30 82 05 ff"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_still_at_fault(check, data, cause):
    report = check({"a.xml": data})
    assert (report["exit"], [cause in found for (found,) in findings(report, "found")]) == (1, [True])


@pytest.mark.parametrize("tail", [b"\0" * 512, b"\x1a\x1a", b"\x30\x82\xff</Document>\xfe", b"</Document>"])
@pytest.mark.parametrize(("name", "codec"), [("UTF-8", "utf-8"), ("UTF-16", "utf-16"), ("windows-1251", "cp1251")])
def test_bytes_after_the_end_are_counted_and_the_document_is_judged(check, tail, name, codec):
    report = check({"a.xml": in_encoding(BAD + b"\n", name, codec) + tail})
    assert findings(report, "rule", "line") == [("camt091.T012", 9), ("file.malformed", BAD.count(b"\n") + 2)]
    assert report["findings"][1]["found"].startswith(f"{len(tail)} bytes after the end")


def test_a_document_in_a_payments_own_data_is_no_message(check):
    payment_with_data = PACS.replace(b"Trf/>", b"Trf><SplmtryData>" + bare(BAD) + b"</SplmtryData></FIToFICstmrCdtTrf>")
    report = check({"a.xml": payment_with_data, "b.xml": b"<E>" + payment_with_data + bare(GOOD) + b"</E>"})
    assert statuses(report) == {"a.xml": "not_judged", "b.xml#1": "not_judged", "b.xml#2": "passed"}


@pytest.mark.parametrize("around", [b"%s", b"<Day>%s</Day>"])
def test_the_limit_of_documents(check, monkeypatch, around):
    monkeypatch.setattr(envelopes, "MAX_DOCUMENTS", 3)
    report = check({"3.xml": around % (bare(GOOD) * 3), "4.xml": around % (bare(GOOD) * 4)})
    assert findings(report, "file", "found") == [("in/4.xml", "more than the limit of 3 documents in one file")]


def test_pages_in_one_envelope_make_a_statement_and_each_has_its_own_size(check, tmp_path):
    hub = hub_in("2025-03-04T13:00:00", page_bytes=3000)
    for _ in range(8):
        hub.settle(payment(PRIVAT, OSCHAD, ["1.00"], end_to_end="Їжак"))
    pages = [bare(sent.xml).strip() for sent in hub.advance(at("2025-03-04T18:00:00")) if sent.to == PRIVAT]
    files, largest = {"a.xml": b"<Day>" + HEADER + b"\n".join(pages) + b"</Day>"}, max(map(len, pages))

    def under(limit):
        (tmp_path / "world.json").write_text(json.dumps(hub.state.world.to_json() | {"page_bytes": limit}))
        return check(files, "in", "--world", "world.json")

    assert (under(largest)["findings"], len(under(largest)["statements"][0]["files"])) == ([], len(pages))
    assert set(findings(under(largest - 1), "rule", "found")) == {("camt053.page.size", f"{largest} bytes")}


@pytest.mark.parametrize("xml", [HEADER + bare(GOOD), GOOD + GOOD, GOOD + b"\0", BOM + BOM + GOOD], ids=range(4))
def test_what_a_target_sends_is_not_unwrapped(xml):
    with pytest.raises(MalformedError):
        parse(xml)
    assert parse(b"<Envelope>" + bare(GOOD) + b"</Envelope>").message is None
