import json
import re
import subprocess
import sys
from dataclasses import replace

import pytest
from by_hand import (
    DEPOSITORY,
    OSCHAD,
    OSCHAD_BRANCH,
    PRIVAT,
    UKRSIB,
    at,
    camt060,
    camt087,
    camt091,
    hub_in,
    payment,
    world,
)
from command_line import sep

from conformance import Participant
from conformance.cli.main import main
from conformance.spec.profile import DEFAULT


@pytest.fixture
def check(tmp_path, capsys):
    def run(files, *options):
        for name, xml in (
            files.items() if isinstance(files, dict) else ((f"{place}.xml", each) for place, each in enumerate(files))
        ):
            (tmp_path / name).write_bytes(xml)
        status = main(["check", str(tmp_path), "--json", *map(str, options)])
        for file in tmp_path.glob("*.[xX][mM][lL]"):
            file.unlink()
        return status, json.loads(capsys.readouterr().out)

    return run


def rules_in(report):
    return sorted({finding["rule"] for finding in report[1]["findings"]})


def periods(code=OSCHAD, count=2, profile=None, hub=None):
    """The pages of each period, for one addressee."""
    hub = hub or hub_in("2025-03-04T13:00:00", page_bytes=3000, profile=profile)
    pages = []
    for end in ("2025-03-04T18:00:00", "2025-03-05T00:00:00", "2025-03-05T06:00:00")[:count]:
        for parties in [(PRIVAT, OSCHAD), (OSCHAD_BRANCH, UKRSIB)] * 3:
            hub.settle(payment(*parties, ["10.50", "2.00"], end_to_end="Їжак-1"))
        pages.append([sent.xml for sent in hub.advance(at(end)) if code in (sent.to, None)])
    return pages


@pytest.mark.parametrize("version", ["2.5", "2.1"])
def test_pages_of_every_bank_assemble_in_any_order(check, version):
    pages = [page for period in periods(None, 3, DEFAULT.for_statements(version)) for page in period]
    status, report = check([*pages[::-1], pages[0]])
    assert (status, report["findings"]) == (0, [])
    assert {each["version"] for each in report["files"]} == {version, None}
    assert len(report["statements"]) == 7 * 3
    assert all(each["complete"] for each in report["statements"])


def test_two_head_banks_with_the_same_breaks_are_kept_apart(check):
    members = [
        Participant(f"40{bank}00{place}", head=f"40{bank}000" if place else None)
        for bank in (1, 2)
        for place in range(4)
    ]
    sent = hub_in(participants=tuple(members), page_bytes=1500).advance(at("2025-03-04T12:00:00"))
    status, report = check([each.xml for each in sent][::-1])
    heads = [
        [account["account"][4:7] for account in each["accounts"]]
        for each in report["statements"]
        if len(each["files"]) > 1
    ]
    assert (status, sorted(heads)) == (0, [["401"] * 4, ["402"] * 4])


@pytest.mark.parametrize("lost", [0, 1, -1])
def test_a_missing_page(check, lost):
    (pages,) = periods(count=1)
    del pages[lost]
    report = check(pages)
    assert (report[0], rules_in(report), report[1]["statements"][0]["complete"]) == (1, ["camt053.page.numbers"], False)


def test_an_original_and_a_duplicate_do_not_make_one_statement(check):
    hub = hub_in("2025-03-04T13:00:00", page_bytes=3000)
    (original,) = periods(count=1, hub=hub)
    duplicate = [sent.xml for sent in hub.deliver(OSCHAD, camt060(OSCHAD, 251, "camt.053")).sent]
    assert check(original + duplicate)[0] == 0
    assert [each["complete"] for each in check(original[:1] + duplicate[1:])[1]["statements"]] == [False, False]
    assert rules_in(check(original + [page.replace("Їжак".encode(), b"x") for page in duplicate])) == [
        "camt053.duplicate.content"
    ]


def test_a_wrong_total_gives_file_line_path_and_both_values(check, tmp_path):
    (pages,) = periods(PRIVAT, 1)
    pages[0] = pages[0].replace(b"<Sum>37.50<", b"<Sum>37.51<").replace(b"<Stmt>", b"\n\n<Stmt>", 1)
    (finding,) = check(pages)[1]["findings"]
    assert [finding[key] for key in ("file", "line", "path", "rule", "found", "due")] == [
        *(str(tmp_path / "0.xml"), 4, "Stmt/TxsSummry/TtlDbtNtries/Sum", "camt053.totals", "37.51", "37.50")
    ]


def test_breaks_between_consecutive_statements(check):
    first, second, third = periods(UKRSIB, 3)
    assert rules_in(check(first + third)) == ["camt053.schedule"]
    shifted = [re.sub(rb">30([37][0-9]\.[0-9]+)<", rb">40\1<", page) for page in second]
    assert rules_in(check(shifted)) == []
    assert rules_in(check(first + shifted)) == ["camt053.balance.opening"]


def test_gaps_in_a_depositorys_numbers(check):
    hub, notifications = hub_in(), []
    for number in range(5):
        hub.deliver(DEPOSITORY, camt091(deal=f"NDUAUAUKXXX{number}"))
        notifications.append(hub.settle(payment(end_to_end=f"NDUAUAUKXXX{number}", dvp=True)).sent[0].xml)
    assert check(notifications[1:])[0] == 0
    (finding,) = check([notifications[0], *notifications[3:]])[1]["findings"]
    assert (finding["rule"], "2-3 of 2025" in finding["due"]) == ("camt054.number", True)


def test_all_findings_are_listed_with_their_codes(check):
    xml = camt091(payer_code=("USRC", "00032107"), payee_code=("UNKN", "1"), payee=PRIVAT).replace(b">10.50<", b">-1<")
    findings = check([xml])[1]["findings"]
    assert [(each["line"], each["code"]) for each in findings] == [(7, None), (9, "T012"), (10, "T031"), (11, "T040")]


def test_a_world_and_a_sender_let_more_be_judged(check, tmp_path):
    xml, file = camt091(deadline="2025-03-01T00:00:00"), tmp_path / "world.json"
    status, report = check([xml])
    assert (
        status,
        {"camt091.DE07", "camt091.DE08", "camt091.DU01"} <= {each["rule"] for each in report["not_judged"]},
    ) == (0, True)
    file.write_text(json.dumps(replace(world(leave_out=[PRIVAT]), now=None).to_json()))
    assert rules_in(check([xml], "--world", file)) == ["camt091.DE08"]
    file.write_text(json.dumps(world().to_json()))
    assert rules_in(check([xml], "--world", file, "--sender", "100016")) == [
        "camt091.DE01.bic",
        "camt091.DE01.message-id",
        "camt091.DE07",
    ]


def declared(text, name):
    return text.replace("UTF-8", name)


AS_PEOPLE_SAVE = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "CRLF": lambda text: text.replace("<Ntry>", "\n<Ntry>").replace("\n", "\r\n").encode(),
    "UTF-16": lambda text: declared(text, "UTF-16").encode("utf-16"),
    "UTF-16, big-endian, no mark": lambda text: declared(text, "UTF-16BE").encode("utf-16-be"),
    "UTF-16, no declaration": lambda text: text.partition("\n")[2].encode("utf-16"),
    "windows-1251": lambda text: declared(text, "windows-1251").encode("cp1251"),
    "prefixes": lambda text: re.sub(r"<(/?)(?=[A-Z])", r"<\1ns2:", text).replace("xmlns=", "xmlns:ns2=").encode(),
    "leading zeros": lambda text: re.sub(r'("UAH">|<Sum>|<PgNb>|<LglSeqNb>|<NbOfNtries>)', r"\g<1>00", text).encode(),
    "nine fractional digits": lambda text: re.sub(r"(:\d\d)(\+02:00)", r"\1.000000000\2", text).encode(),
    "no offsets": lambda text: text.replace("+02:00", "").encode(),
    "spaces around numbers and times": lambda text: re.sub(
        r">([0-9]+\.[0-9]{2}|2025-[^<]+)<", r">\n  \1\n<", text
    ).encode(),
}


@pytest.mark.parametrize("way", AS_PEOPLE_SAVE)
def test_files_as_people_save_them(check, way):
    pages = {f"Виписка {place}.XML": page for place, page in enumerate(periods(count=1)[0])}
    saved = {name: AS_PEOPLE_SAVE[way](page.decode()) for name, page in pages.items()}
    assert check(saved) == check(pages)
    assert check(saved)[0] == 0


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("cp1251"),
        lambda text: declared(text, "windows-1251").encode(),
        lambda text: text.encode("utf-16"),
        lambda text: declared(text, "UTF-16").encode(),
        lambda text: declared(text, "windows-1251").encode("utf-8-sig"),
    ],
)
def test_bytes_that_contradict_the_declared_encoding_are_called_so(check, save):
    status, report = check([save(camt087(payment()).decode())])
    assert (status, "contradict" in report["findings"][0]["found"]) == (1, True)


def test_foreign_camt_files_are_told_apart_and_the_reason_is_given(shared):
    done = sep("check", shared / "public-camt")
    lines = done.stdout.splitlines()[:-1]
    assert (done.returncode, len(lines)) == (1, len(list((shared / "public-camt").iterdir())))
    assert all("not a SEP message" in line and "is not 32 digits" in line and "not UAH" in line for line in lines)


@pytest.mark.parametrize(
    ("xml", "rule"), [(b"", "file.malformed"), (b"<a>", "file.malformed"), (b"<html/>", "file.not-sep")]
)
def test_what_is_no_message_exits_1(check, xml, rule):
    report = check([xml])
    assert (report[0], rules_in(report)) == (1, [rule])


@pytest.mark.parametrize("arguments", [["--help"], ["check", "one.xml"]])
def test_help_and_check_load_neither_hypothesis_nor_pytest(arguments, tmp_path):
    (tmp_path / "one.xml").write_bytes(camt087(payment()))
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "conformance", *arguments],
        capture_output=True,
        text=True,
        cwd=tmp_path,
        check=True,
    )
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert "conformance" in loaded
    assert not loaded & {"hypothesis", "pytest", "_pytest", "faker", "xmlschema"}
