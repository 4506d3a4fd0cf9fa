"""Systems that are dead, late, restarted or shared, each a real process that knows nothing of the suite."""

import csv
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from command_line import COMMAND, result_in
from gateways.benches import EXAMPLES, WORLD, example_bank, run, with_status

UNRULY = Path(__file__).with_name("unruly_bank.py")
RULES = "camt087.participant"
AMOUNT, DATE, FORM = (f"{RULES}.{name}" for name in ("amount", "settlement-date", "form"))


def few(jobs):
    return [
        job
        for job in jobs
        if job.id.endswith(("/the_amount", "/a_settlement_date_of", "/a_request_that_is_wrong_in", "/a_plain_request"))
    ]


def with_habit(tmp_path, *habits, rules=(AMOUNT, DATE), **keys):
    return run(example_bank(tmp_path, UNRULY, *habits, **keys), *rules, choose=few)


def statuses(result):
    return {rule.id: rule.status for rule in result.rules}


def test_a_late_answer_gives_no_verdict_on_its_rule_alone(tmp_path):
    result = with_habit(tmp_path, "late_for_one_amount")
    assert (result.verdict, statuses(result)) == ("no_verdict", {AMOUNT: "error", DATE: "passed"})
    assert "camt.029 came late" in with_status(result, "error")[AMOUNT]
    assert "1250.49" in next(rule.failure.case for rule in result.rules if rule.failure)


def test_a_late_rejection_takes_back_the_pass_that_silence_gave(tmp_path):
    assert statuses(with_habit(tmp_path, "wrongly_rejects_late")) == {AMOUNT: "passed", DATE: "error"}


def test_a_system_that_is_always_late_is_told_so(tmp_path):
    result = with_habit(tmp_path, "always_late", reply_seconds=0.7)
    assert (result.verdict, with_status(result, "passed", "failed")) == ("no_verdict", {})
    assert "reply_seconds is 0.7" in str(result.stopped)


def test_a_system_that_takes_files_and_says_nothing_never_passes(tmp_path, monkeypatch):
    monkeypatch.setattr("conformance.gateways.gateway._SECONDS_TO_START", 1)
    result = with_habit(tmp_path, "answers_nothing", rules=(DATE,), reply_seconds=0.3)
    assert (result.verdict, with_status(result, "passed", "failed")) == ("no_verdict", {})
    assert "silence proves nothing" in str(result.stopped)


def test_with_no_system_nothing_is_left_in_the_inbox(tmp_path):
    for name in ("inbox", "outbox"):
        (tmp_path / name).mkdir()
    result = run(example_bank(tmp_path, start=None, reply_seconds=0.2), DATE)
    assert (result.verdict, list((tmp_path / "inbox").iterdir())) == ("no_verdict", [])
    assert "Is the system running?" in str(result.stopped)


def test_a_system_that_dies_on_the_way_fails_no_rule(tmp_path):
    result = with_habit(tmp_path, "dies_after_its_first_cases")
    assert (result.verdict, with_status(result, "failed"), bool(result.stopped)) == ("no_verdict", {}, True)


def test_a_message_that_is_lost_once_fails_no_rule(tmp_path):
    result = with_habit(tmp_path, "forgets_once")
    assert (result.verdict, with_status(result, "failed")) == ("no_verdict", {})
    assert "seen only once" in with_status(result, "error")[AMOUNT]


def start_run(tmp_path, file, *rules):
    words = [
        *COMMAND,
        "run",
        "--target",
        f"gateway:{file}",
        "--world",
        WORLD,
        "--out",
        tmp_path / "reports",
        "--examples",
        0,
        "--max-size",
        12,
        "--rules",
        *rules,
    ]
    return subprocess.Popen(
        list(map(str, words)),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        encoding="utf-8",
        # A shell starts its background jobs with Ctrl-C ignored.
        preexec_fn=None if os.name == "nt" else lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )


def wait_for_traffic(tmp_path, count):
    end = time.monotonic() + 60
    while len(list(tmp_path.glob("reports/traffic/*/*.xml"))) < count:
        assert time.monotonic() < end
        time.sleep(0.02)


def test_a_bank_that_is_killed_and_started_again_fails_no_rule(tmp_path):
    def start():
        return subprocess.Popen([sys.executable, EXAMPLES / "folder-bank" / "bank.py", "0.02"], cwd=tmp_path)

    bank = start()
    try:
        suite = start_run(tmp_path, example_bank(tmp_path, start=None), AMOUNT)
        wait_for_traffic(tmp_path, 50)
        bank.kill()
        bank.wait()
        bank = start()
        said = suite.communicate(timeout=120)[0]
    finally:
        bank.kill()
    assert suite.returncode in (0, 3), said
    assert [rule["status"] for rule in result_in(tmp_path / "reports")["rules"]] == [
        "passed" if suite.returncode == 0 else "error"
    ]


@pytest.mark.skipif(os.name == "nt", reason="there is no SIGINT to send")
def test_ctrl_c_writes_what_there_is_and_stops_the_system(tmp_path):
    suite = start_run(tmp_path, example_bank(tmp_path), f"{RULES}.*")
    wait_for_traffic(tmp_path, 100)
    suite.send_signal(signal.SIGINT)
    said = suite.communicate(timeout=30)[0]
    assert (suite.returncode, "Traceback" in said, "the run was interrupted" in said) == (3, False, True), said
    assert not [rule for rule in result_in(tmp_path / "reports")["rules"] if rule["status"] == "failed"]
    (tmp_path / "inbox" / "1.xml").write_text("<a/>")
    time.sleep(0.3)
    assert (tmp_path / "inbox" / "1.xml").exists()


def test_a_fault_is_found_among_other_peoples_files_which_are_left_alone(tmp_path):
    (tmp_path / "outbox").mkdir()
    theirs = {
        tmp_path
        / "outbox"
        / "theirs.XML": f"<Document><RsltnOfInvstgtn><Id>{'1' * 32}</Id></RsltnOfInvstgtn></Document>",
        tmp_path / "outbox" / "notes.txt": "mine",
    }
    for path, text in theirs.items():
        path.write_text(text)
    result = with_habit(tmp_path, "takes_any_amount", "ignores_unknown_payments", "writes_slowly", reply_seconds=1.2)
    assert statuses(result) == {AMOUNT: "failed", DATE: "passed"}
    assert {path: path.read_text() for path in theirs} == theirs
    assert "were left alone: 1" in str(result.notes[-1])


def test_a_system_that_works_in_any_order_passes_and_all_its_answers_are_kept(tmp_path):
    assert with_habit(tmp_path, "works_in_any_order", reply_seconds=1.5).verdict == "conforms"
    (index,) = tmp_path.glob("reports/traffic/*/index.csv")
    rows = list(csv.DictReader(index.read_text().splitlines()))
    assert {row["file"] for row in rows} == {each.name for each in index.parent.glob("*.xml")}
    assert sum(row["from"] == "322001" for row in rows) >= 5
    sent = [(index.parent / row["file"]).read_bytes() for row in rows if row["to"] == "322001"]
    assert len(set(sent)) == len(sent)


def test_with_no_folder_for_refusals_the_rule_of_form_is_not_judged(tmp_path):
    result = with_habit(tmp_path, "writes_slowly", rules=(FORM, DATE), own={"refused": None}, reply_seconds=1.2)
    assert statuses(result) == {FORM: "not_run", DATE: "passed"}
    assert "Set refused" in with_status(result, "not_run")[FORM]


@pytest.mark.parametrize("habit", ["reads_no_pacs009", "sends_payments_back"])
def test_a_payment_that_the_bank_does_not_take_fails_no_rule(tmp_path, habit):
    result = with_habit(tmp_path, habit, rules=(f"{RULES}.accept",), reply_seconds=0.7)
    assert (result.verdict, with_status(result, "failed", "passed")) == ("no_verdict", {})
    assert "[templates]" in with_status(result, "error")[f"{RULES}.accept"]


def test_a_system_that_leaves_its_inbox_full_passes_but_not_on_output_of_unknown_origin(tmp_path):
    result = with_habit(tmp_path, "leaves_what_it_has_read", "writes_rubbish", rules=(AMOUNT, f"{RULES}.output"))
    assert statuses(result) == {AMOUNT: "passed", f"{RULES}.output": "not_run"}
