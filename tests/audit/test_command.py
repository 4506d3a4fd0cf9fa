"""The command, its reports, and files as they come."""

import base64
import csv
import gzip
import io
import re
import zipfile
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import replace
from pathlib import Path

import pytest
from audit.written import DEAL, HUB, audited, broken, camt053, camt054, forwarded, hub_id, pacs008, save
from by_hand import DEPOSITORY, IBANS, PRIVAT, UKRSIB, camt087, camt091, camt092, payment
from command_line import result_in, sep, statuses

from conformance.audit import Options, audit
from conformance.cli import audit as command
from conformance.cli.main import parser
from conformance.errors import UsageError

EXAMPLE = Path(__file__).parents[2] / "examples" / "archive"
SEND = "camt087.participant.send"


def called(*words):
    """In this process, which saves the second that a start takes."""
    options, said = parser().parse_args(list(map(str, words))), io.StringIO()
    with redirect_stdout(said), redirect_stderr(said):
        return options.execute(options), said.getvalue()


@pytest.fixture(autouse=True)
def _signals_stay(monkeypatch):
    monkeypatch.setattr(command.signals, "finish_undisturbed", lambda: None)


def table(file):
    return list(csv.DictReader(io.StringIO(file.read_text("utf-8-sig"))))


def test_the_example_has_the_faults_that_its_page_lists(tmp_path):
    done = sep("audit", EXAMPLE, "--as", PRIVAT, "--out", tmp_path, "--suggest-profile", tmp_path / "mine.toml")
    found = {rule: status for rule, status in statuses(tmp_path).items() if status in ("failed", "warned")}
    assert (done.returncode, found) == (
        1,
        {SEND: "failed", "camt092.participant.send": "failed", "camt060.participant.send.structure": "warned"},
    )
    assert [each["rule"] for each in result_in(tmp_path)["audit"]["apart"]] == ["camt053.entry.transactions"]
    assert [row["kind"] for row in table(tmp_path / "unmatched.csv")] == ["entry_without_payment", "entry_differs"]
    assert "real customers' data" in done.stdout and "replay" not in done.stdout
    assert 'statement_version = "2.5"' in (tmp_path / "mine.toml").read_text("utf-8")


def test_report_renders_an_audit_again_and_keeps_its_tables(tmp_path):
    called("audit", EXAMPLE, "--as", PRIVAT, "--out", tmp_path, "--rules", "camt087.participant.send")
    code, said = called("report", tmp_path, "--lang", "uk")
    assert (code, len(table(tmp_path / "findings.csv"))) == (1, 2)
    assert "Розбіжності між ЦОСЕП і моделлю" in said + (tmp_path / "summary.html").read_text("utf-8")


def test_require_strict_and_a_baseline_work_as_in_a_run(tmp_path):
    paid = payment()
    folder = save(tmp_path / "day", pacs008(paid), camt087(paid), camt092().replace(b"DRAFT1", b"DRAFT9"))
    (tmp_path / "known.toml").write_text(
        'format = 1\n[[known]]\nrule = "camt092.participant.send.structure"\nreason = "x"\nexpires = 2999-01-01\n'
    )
    more = ([], ["--strict"], ["--strict", "--baseline", tmp_path / "known.toml"], ["--require", "camt060.*"])
    rules = "--rules", "*.participant.send"
    assert [called("audit", folder, "--as", PRIVAT, "--out", tmp_path / "out", *rules, *each)[0] for each in more] == [
        0,
        1,
        0,
        3,
    ]


def test_a_party_with_no_message_gets_no_verdict():
    result = audit([EXAMPLE], "399999").result
    assert (result.verdict, result.notes[0].en) == (
        "no_verdict",
        "No message in the archive is from 399999. Check --as.",
    )


def test_a_cell_that_begins_like_a_formula_stays_text(tmp_path):
    entries = [forwarded(payment(end_to_end=text)) for text in ("=1+1", "@A1", "-2", "a;=1", "plain")]
    called(
        "audit", save(tmp_path / "day", camt053(PRIVAT, 6, "1.00", entries)), "--as", PRIVAT, "--out", tmp_path / "out"
    )
    assert [row["end_to_end_id"] for row in table(tmp_path / "out" / "unmatched.csv")] == [
        "'=1+1",
        "'@A1",
        "'-2",
        "a;'=1",
        "plain",
    ]


def everything_in(out):
    texts = [file.read_text("utf-8") for file in out.rglob("*") if file.is_file()]
    encoded = (each for text in texts for each in re.findall(r'"xml": "([^"]+)"', text))
    return "\n".join([*texts, *(base64.b64decode(each).decode() for each in encoded)])


@pytest.mark.parametrize("party", ["hub", PRIVAT, DEPOSITORY])
def test_masked_reports_hold_no_customers_data(tmp_path, party):
    onward = forwarded(paid := payment(end_to_end="Secret's 1"))
    lost, deal = (forwarded(payment(end_to_end=text, dvp=True)) for text in ("Secret 2", DEAL))
    changed = camt087(
        onward, id=hub_id(), end_to_end="Secret 3", mod=f"<RmtInf><Ustrd>{'Secret ' * 15}</Ustrd></RmtInf>"
    )
    other = replace(deal, transactions=(replace(deal.transactions[0], end_to_end_id=DEAL + "Secret"),))
    wrong = {"payer_code": ("USRC", "00032107"), "payee_iban": IBANS[UKRSIB][:-1] + "1"}
    messages = (
        *(pacs008(paid), pacs008(onward), camt087(paid, end_to_end="Secret 3"), changed),
        *(camt091(**wrong), camt091(id=hub_id(), **wrong), pacs008(deal), camt054(1, other, "08:00:00")),
        *(camt053(PRIVAT, 6, "99.00", [lost], [replace(lost, msg_id=paid.msg_id)]), camt092(reason="NARR", details="Secret " * 30)),
    )  # fmt: skip
    folder, secrets = (
        save(tmp_path / "day", *messages),
        re.compile("Secret|Ґрунт|м'яту|00032107|37567866|UA[0-9]{27}|DEAL1"),
    )
    shown = {}
    for flags in ([], ["--mask"]):
        rules = "--rules", "*.send", "*.T0??", "camt05[34].*", "camt087.original.*", "*.forward.*"
        code, said = called("audit", folder, "--as", party, "--out", tmp_path / "out", *rules, *flags)
        shown[bool(flags)] = code, set(secrets.findall(said + everything_in(tmp_path / "out")))
    assert shown[True] == (1, set()) and len(shown[False][1]) > 2


def test_files_are_read_as_they_come(tmp_path):
    paid = payment()
    request = camt087(paid, end_to_end="INV-І").partition(b"\n")[2]
    with zipfile.ZipFile(tmp_path / "day.zip", "w") as archive:
        archive.writestr(
            "вихідні/запит.dat", b"<Envelope><Hdr/>" + request + camt092().partition(b"\n")[2] + b"</Envelope>"
        )
        archive.writestr("__MACOSX/._запит.xml", b"\0\5\26\7")
    (tmp_path / "payment.xml.gz").write_bytes(gzip.compress(pacs008(paid)))
    (tmp_path / "signed.xml").write_bytes(camt092(deal="OTHER") + b"\0" * 9)
    (tmp_path / "log.jsonl").write_text('{"xml": "<Document/>"}\n')
    done = audit([tmp_path], PRIVAT)
    found = {Path(name).name: each.found.en for name, [each] in done.findings.items()}
    assert found.keys() == {"запит.dat#1", "signed.xml"} and not done.not_judged
    assert "Cyrillic І (U+0406)" in found["запит.dat#1"] and found["signed.xml"].startswith("9 bytes after the end")


def test_an_archive_that_is_past_a_limit_gives_no_verdict_and_stops_nothing(tmp_path):
    with zipfile.ZipFile(tmp_path / "bomb.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.xml", b" " * (33 << 20))
    done = audited(tmp_path, PRIVAT, camt092())
    assert (done.result.verdict, len(done.met)) == ("no_verdict", 1) and "limit" in done.result.stopped.en
    assert audited(tmp_path, PRIVAT, camt092(reason="XXXX")).result.verdict == "does_not_conform"


@pytest.mark.parametrize(
    "text",
    [
        "file,time,from,to,note\nday/a.xml,2025-03-04T09:00:00+02:00,{other},{hub},x\nday/b.xml,2025-03-04T09",
        "\ufeffTo;From;Time;File\r\n;{other};2025-03-04 09:00:00;day\\a.xml\r\n\r\n",
        "file,time,from,to\nday/a.xml,,{other},\nday/b.xml,2025-03-04T09:00:00,{other},0000",
    ],
)
def test_an_index_as_programs_and_spreadsheets_write_it(tmp_path, text):
    (tmp_path / "list.csv").write_bytes(text.format(other=UKRSIB, hub=HUB).encode())
    done = audited(
        tmp_path / "day",
        PRIVAT,
        camt092(deal="B"),
        a=camt092(reason="XXXX"),
        options=Options(index=tmp_path / "list.csv"),
    )
    assert (broken(done), done.result.audit.indexed, done.result.notes) == ({}, 1, [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,time\n", "line 1: the first line must name the columns"),
        ("file,time,from,to\na.xml,noon,,\n", "line 2: time must be"),
        ("file,time,from,to\na.xml,,12,\nb.xml,,,", "line 2: from must be six digits"),
        ("file,time,from,to\na.xml\n", "line 2: has 1 of the 4 columns"),
    ],
)
def test_a_wrong_index_names_its_line(tmp_path, text, words):
    (save(tmp_path, camt092()) / "index.csv").write_text(text)
    with pytest.raises(UsageError, match=words):
        audit([tmp_path], PRIVAT)


@pytest.mark.parametrize(("party", "words"), [("30529", "must be six digits or hub"), (PRIVAT, "no file to audit")])
def test_wrong_arguments(tmp_path, party, words):
    with pytest.raises(UsageError, match=words):
        audit([tmp_path], party)


def test_long_work_shows_its_progress(monkeypatch, tmp_path):
    seconds = iter(range(0, 10**6, 5))
    monkeypatch.setattr(command, "monotonic", lambda: next(seconds))
    assert "%  messages read: 9\n" in called("audit", EXAMPLE, "--as", PRIVAT, "--out", tmp_path, "--rules", SEND)[1]
