import gzip
import io
import random
import struct
import tarfile
import zipfile
import zlib

import pytest
from files.samples import BAD, GOOD, findings, statuses, zipped
from hypothesis import given, settings
from hypothesis import strategies as st

from conformance.inspection.reading import archives, read


def test_archives_in_a_folder_are_read_in_place_whatever_their_names(check, tmp_path):
    inner = zipped({"a.XML": GOOD, "b.xml.gz": gzip.compress(BAD), "c.001": GOOD})
    report = check(
        {"day.zip": zipped({"x/inner.zip": inner}), "d.001.gz": gzip.compress(GOOD), "e.dat": zipped({"e.xml": BAD})}
    )
    assert statuses(report) == {
        "d.001.gz!d.001": "passed",
        "day.zip!x/inner.zip!a.XML": "passed",
        "day.zip!x/inner.zip!b.xml.gz!b.xml": "failed",
        "day.zip!x/inner.zip!c.001": "passed",
        "e.dat!e.xml": "failed",
    }
    assert findings(report, "rule", "line") == [("camt091.T012", 9)] * 2
    assert len(list(tmp_path.rglob("*"))) == 4


def with_raw_name(raw, extra=b""):
    """`zipfile` always flags a name that is not ASCII, so the bytes go in afterwards."""
    member = zipfile.ZipInfo("#" * len(raw))
    member.extra = extra
    return zipped({member: GOOD}).replace(b"#" * len(raw), raw)


DOS = "Запит_1 Ки_в.xml".encode("cp866")
TRUE = "Запит№1 Київ.xml".encode()
NAMES = {
    "flagged UTF-8": (zipped({"Вхідні/Запит.xml": GOOD}), "Вхідні/Запит.xml"),
    "UTF-8 with no flag": (with_raw_name("Вхідні/Запит.xml".encode()), "Вхідні/Запит.xml"),
    "cp866": (with_raw_name("Банк\\Запит Єї.xml".encode("cp866")), "Банк/Запит Єї.xml"),
    "an extra field": (
        with_raw_name(DOS, struct.pack("<HHBL", 0x7075, 5 + len(TRUE), 1, zlib.crc32(DOS)) + TRUE),
        TRUE.decode(),
    ),
    "controls": (zipped({"a\n\x1b.xml": GOOD}), "a\\n\\x1b.xml"),
}


@pytest.mark.parametrize("kind", NAMES)
def test_names_of_members(check, kind):
    data, name = NAMES[kind]
    assert statuses(check({"a.zip": data})) == {f"a.zip!{name}": "passed"}


def test_a_member_does_not_hide_another_of_the_same_name(check):
    data = zipped({"a.xml": BAD, "b.xml": GOOD}, zipfile.ZIP_STORED).replace(b"b.xml", b"a.xml")
    assert statuses(check({"z.zip": data})) == {"z.zip!a.xml": "failed", "z.zip!a (2).xml": "passed"}


def test_what_is_no_message_is_skipped(check):
    report = check(
        {
            "a.zip": zipped({"__MACOSX/._a.xml": b"\0\5\26\7", "dir/": b"", "a.xml": GOOD, "read.me": b"hello"}),
            "book.xlsx": zipped({"[Content_Types].xml": b"<Types/>", "xl/workbook.xml": b"<workbook/>"}),
            "log.gz": gzip.compress(b"started"),
        }
    )
    assert (report["exit"], statuses(report)) == (0, {"a.zip!a.xml": "passed"})
    assert report["skipped"] == ["in/a.zip!__MACOSX/._a.xml", "in/a.zip!read.me", "in/book.xlsx", "in/log.gz!log"]


@pytest.mark.parametrize("data", [zipped({}), zipped({"read.me": b"hello"}), gzip.compress(b"hello", mtime=0)])
def test_a_named_archive_must_hold_a_message(check, data):
    assert findings(check({"a": data}, "in/a"), "rule") == [("file.malformed",)]


@pytest.mark.parametrize("name", ["a.xml", "a.001"])
def test_a_damaged_member_does_not_stop_the_next(check, name):
    data = zipped({name: GOOD, "b.xml": BAD}, zipfile.ZIP_STORED).replace(b"<Case>", b"<Cose>")
    report = check({"z.zip": data})
    assert findings(report, "file", "rule") == [
        (f"in/z.zip!{name}", "file.malformed"),
        ("in/z.zip!b.xml", "camt091.T012"),
    ]
    assert "a damaged archive" in report["findings"][0]["found"]


@pytest.mark.parametrize(("name", "data"), [("a.zip", zipped({"a.xml": GOOD})), ("a.gz", gzip.compress(GOOD))])
def test_an_archive_that_is_cut_short_does_not_stop_the_next_file(check, name, data):
    report = check({name: data[:-30], "b.xml": GOOD})
    assert (report["exit"], list(statuses(report).values())) == (1, ["failed", "passed"])
    assert "a damaged archive" in report["findings"][0]["found"]


def with_password():
    data = bytearray(zipped({"a.xml": GOOD}))
    data[data.index(b"PK\1\2") + 8] |= 1
    return bytes(data)


def tarred():
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w:gz") as archive:
        (member := tarfile.TarInfo("a.xml")).size = len(GOOD)
        archive.addfile(member, io.BytesIO(GOOD))
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (with_password(), "password"),
        (zipped({"a.xml": GOOD}, zipfile.ZIP_BZIP2), "not packed with Deflate"),
        (b"7z\xbc\xaf\x27\x1c\0\4", "packed with 7z"),
        (tarred(), "packed with tar"),
    ],
    ids=["password", "bzip2", "7z", "tar"],
)
def test_what_cannot_be_unpacked_gives_no_verdict(check, data, cause):
    report = check({"a": data, "b.xml": GOOD}, "in/a", "in/b.xml")
    assert (report["exit"], report["verdict"], list(statuses(report).values())) == (
        2,
        "no_verdict",
        ["not_judged", "passed"],
    )
    assert cause in report["findings"][0]["found"]


def nested(depth):
    return zipped({"a.zip": nested(depth - 1)}) if depth > 1 else zipped({"a.xml": GOOD})


def test_nesting_up_to_the_limit(check):
    report = check({"3.zip": nested(3), "4.zip": nested(4)})
    assert statuses(report) == {"3.zip!a.zip!a.zip!a.xml": "passed", "4.zip": "failed"}
    assert "nested deeper than the limit of 3" in report["findings"][0]["found"]


@pytest.mark.parametrize(
    ("limit", "value", "cause"),
    [("MAX_MEMBERS", 2, "limit of 2 files"), ("MAX_UNPACKED", 5000, "GiB"), ("MAX_INNER", 4000, "inside another")],
)
def test_inner_archives_count_towards_the_limits(check, monkeypatch, limit, value, cause):
    files = {"a.zip": zipped({"b.zip": zipped({"a.xml": GOOD, "noise": random.Random(1).randbytes(3500)})})}
    assert check(files)["exit"] == 0
    monkeypatch.setattr(archives, limit, value)
    report = check(files)
    assert (report["exit"], cause in report["findings"][0]["found"]) == (1, True)


WHOLE = [zipped({"а.xml": GOOD, "b.zip": zipped({"c.gz": gzip.compress(BAD)})}, method) for method in (0, 8)]
WHOLE.append(gzip.compress(WHOLE[0]))


@settings(max_examples=400)
@given(
    st.sampled_from(WHOLE), st.lists(st.tuples(st.integers(-200, 60), st.binary(min_size=1, max_size=4)), max_size=3)
)
def test_any_damage_gives_an_item_and_raises_nothing(tmp_path_factory, whole, changes):
    data = bytearray(whole)
    for place, new in changes:
        data[place : place + len(new) or None] = new
    (path := tmp_path_factory.getbasetemp() / "damaged.zip").write_bytes(data)
    assert list(read([path]))
