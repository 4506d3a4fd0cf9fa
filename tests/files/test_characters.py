"""Characters that the eye misses, and the lines that findings point to."""

import pytest
from by_hand import camt091
from files.samples import BAD, GOOD, findings

from conformance.language.phrases import quoted


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("SЕP", "character 2 is Cyrillic Е (U+0415)"),
        ("ОТ", "character 1 is Cyrillic О (U+041E), character 2 is Cyrillic Т (U+0422)"),
        ("3О5О99", "character 2 is Cyrillic О (U+041E)"),
        ("Плата за свiтло", "character 12 is Latin i (U+0069)"),
        ("UΑH", "character 2 is Greek Α (U+0391)"),
        ("1\u00a0000", "character 2 is a no-break space (U+00A0)"),
        ("Плата\u200b", "character 6 is a zero-width space (U+200B)"),
        ("2025–03", "character 5 is EN DASH (U+2013)"),
        ("A\ufe0f", "character 2 is VARIATION SELECTOR-16 (U+FE0F)"),
        ("x" * 70 + "\x7f", "character 71 is an invisible character (U+007F)"),
    ],
)
def test_a_misleading_character_is_named(text, named):
    assert quoted(text).en.endswith(f": {named}")


@pytest.mark.parametrize("text", ["SEP", "a\tb\n", "ТОВ «Їжак» №1 — оплата за м’яту", "Справа1 INV-2", "Müller"])
def test_ordinary_text_is_only_quoted(text):
    assert quoted(text).en == repr(text)


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        (">SEP<", ">СЕП<", "character 3 is Cyrillic П (U+041F)"),
        ('"UAH"', '"UАH"', "character 2 is Cyrillic А (U+0410)"),
        ("Ccy=", "Сcy=", "character 1 is Cyrillic С (U+0421)"),
        ("ReqToModfyPmt", "RеqToModfyPmt", "character 2 is Cyrillic е (U+0435)"),
        ("Document", "Dоcument", "character 2 is Cyrillic о (U+043E)"),
        ("camt.087", "сamt.087", "Cyrillic с (U+0441)"),
        ("</Case>", "</Сase>", "Cyrillic С (U+0421)"),
        (" Ccy=", "\u00a0Ccy=", "a no-break space (U+00A0)"),
        ('"UAH"', "“UAH”", "LEFT DOUBLE QUOTATION MARK (U+201C)"),
        ("Справа", "Справа\x01", "an invisible character (U+0001)"),
        ("<?xml", "\u200b<?xml", "a zero-width space (U+200B)"),
        ("<ReqToModfyPmt>", "\u00a0<ReqToModfyPmt>", "a no-break space (U+00A0)"),
    ],
)
def test_the_finding_names_it_wherever_it_stands(check, old, new, named):
    report = check({"a.xml": GOOD.decode().replace(old, new).encode()})
    assert report["exit"] == 1
    assert named in " ".join(found for (found,) in findings(report, "found"))


def test_a_logical_rule_names_it_too(check):
    report = check({"a.xml": camt091(securities=[("DСNBU1", "DC")])})
    assert findings(report, "rule", "found") == [("camt091.DE18", "'DСNBU1': character 2 is Cyrillic С (U+0421)")]


@pytest.mark.parametrize("place", [b"<Assgnmt>", b"<Undrlyg>", b"</Undrlyg>", b"</ReqToModfyPmt>"])
@pytest.mark.parametrize("line_end", [b"\n", b"\r\n", b"\r"])
def test_stray_text_has_its_own_line(check, place, line_end):
    xml = GOOD.replace(b"><", b">\n<").replace(place, "\n\u00a0\n\n".encode() + place)
    line = xml[: xml.index("\u00a0".encode())].count(b"\n") + 1
    assert findings(check({"a.xml": xml.replace(b"\n", line_end)}), "line") == [(line,)]


@pytest.mark.parametrize("new", [b"<<", b"\xff"])
@pytest.mark.parametrize("line_end", [b"\n", b"\r\n", b"\r"])
def test_the_line_of_a_malformed_file(check, new, line_end):
    report = check({"a.xml": BAD.replace(b"00032107", new).replace(b"\n", line_end)})
    assert findings(report, "rule", "line") == [("file.malformed", 9)]


@pytest.mark.parametrize(
    "extra", [b"<X>\n\n<Y/></X>", b"<X/>\n\n", b"<X><Y><Y><Y><Y><Y><Y>1</Y></Y></Y></Y></Y></Y></X>"]
)
def test_lines_past_65535(check, extra):
    xml = GOOD.replace(b"<Case>", b"\n" * 70_000 + extra + b"<Case>")
    assert findings(check({"a.xml": xml}), "line") == [(xml[: xml.index(b"<X")].count(b"\n") + 1,)]
