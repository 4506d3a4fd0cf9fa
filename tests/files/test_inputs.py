"""One file of each kind that people bring, as the console shows it."""

import pytest
from files.samples import INPUTS

from conformance.cli.main import main

RESULTS = {
    "tax-no-record.xml": (0, ":6: note camt087.open.tax-record", "ЦОСЕП may turn the message down"),
    "bad-edrpou-iban.xml": (0, ":6: note camt087.open.identification", "With open points: 1."),
    "camt029-of-a-bank.xml": (0, "passed (camt.029)"),
    "day.zip": (1, "day.zip!bad.xml:2: error camt091.T012"),
    "bad.xml.gz": (1, "bad.xml.gz!bad.xml:2: error camt091.T012"),
    "wrapped.xml": (0, "passed (camt.087", ":2: note: The message is inside <Envelope>"),
    "siblings.xml": (0, "passed (camt.087", ":3: note: The message stands beside <AppHdr>"),
    "nul-last.xml": (1, ":2: malformed: 1 byte after the end of the document, perhaps padding or a signature"),
    "signature-last.xml": (1, ":2: malformed: 132 bytes after the end of the document"),
    "two-boms.xml": (1, ":1: malformed: a second byte-order mark"),
    "sep-cyr-E.xml": (1, "character 2 is Cyrillic Е (U+0415)"),
    "tag-cyr-C.xml": (1, "character 1 is Cyrillic С (U+0421)"),
    "nbsp-indent.xml": (1, ":3: error", "a no-break space (U+00A0)"),
}


@pytest.mark.parametrize("name", RESULTS)
def test_the_result(name, capsys):
    status, *words = RESULTS[name]
    assert main(["check", str(INPUTS / name), "--strict"]) == status
    out = capsys.readouterr().out
    assert [each for each in words if each not in out] == []


@pytest.mark.parametrize("name", ["orgid-lei.xml", "prvtid-birth.xml"])
def test_more_inside_a_partys_id_only_warns(name, capsys):
    assert main(["check", str(INPUTS / name)]) == 0
    assert "warning camt087.extra-element" in capsys.readouterr().out


def test_the_same_in_ukrainian(capsys):
    main(["check", str(INPUTS), "--lang", "uk"])
    out = capsys.readouterr().out
    assert "символ 2 — кирилична Е (U+0415)" in out
    assert "примітка camt087.open.tax-record" in out
    assert "Файлів: 15. Пройшли: 5." in out
