import json

import pytest
from command_line import sep

from conformance.inspection.files import inspect
from conformance.inspection.statement_set import Expectations
from conformance.spec.messages import MESSAGES
from conformance.spec.profile import DEFAULT
from conformance.spec.world import load_world


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    out = tmp_path_factory.mktemp("corpus")
    assert sep("generate", "--seed", 5, "--out", out).returncode == 0
    return out, json.loads((out / "manifest.json").read_bytes())["cases"]


def content(folder):
    return {file.relative_to(folder): file.read_bytes() for file in folder.rglob("*.*") if file.is_file()}


def test_the_corpus_has_valid_and_faulty_messages_of_every_kind(corpus):
    assert {(case["message"], case["verdict"]) for case in corpus[1]} >= {
        (message, verdict) for message in MESSAGES for verdict in ("valid", "faulty")
    }


def test_the_same_seed_gives_the_same_files(corpus, tmp_path):
    sep("generate", "--seed", 5, "--out", tmp_path, env={"PYTHONHASHSEED": "1"})
    assert content(tmp_path) == content(corpus[0])


@pytest.mark.parametrize("known", [set(), {"world", "clock", "sender"}], ids=["files alone", "with world and sender"])
def test_check_agrees_with_the_manifest_on_every_case_that_it_can_judge(corpus, known):
    folder, cases = corpus
    disagreements = []
    for case in cases:
        expected = Expectations(world=load_world(folder / case["world"]) if known else None)
        inspection = inspect(
            [folder / file for file in case["files"]], DEFAULT, expected, case.get("sender") if known else None
        )
        found = {finding.rule for report in inspection.files for finding in report.findings}
        certain = [each for each in case["breaks"] if each["certain"]]
        due = {each["rule"] for each in certain if set(each["needs"]) <= known}
        due = {
            {"well-formed": "file.malformed", "namespace": "file.not-sep"}.get(rule.partition(".xml.")[2], rule)
            for rule in due
        }
        if case["verdict"] == "faulty" and case["title"].endswith(": two documents"):
            agrees = [report.notes[0].kind for report in inspection.files] == ["wrapping"] * 2
        elif case["verdict"] != "faulty":
            agrees = not found
        else:
            # With no sender, an id of the wrong sender cannot be told from a right one.
            agrees = due <= found or (not known and due - found <= {"camt087.id.form", "camt092.H026"})
        if not agrees:
            disagreements.append((case["title"], due, found))
    assert disagreements == []


def test_all_valid_files_can_be_checked_at_once(corpus):
    done = sep("check", *corpus[0].glob("*/valid"))
    assert (done.returncode, "Warned: 0. Failed: 0." in done.stdout) == (0, True), done.stdout[-2000:]
