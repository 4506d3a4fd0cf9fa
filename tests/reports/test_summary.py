import json

from lxml import etree, html
from roles.runs import run

from conformance.reporting.explanation import DISCLAIMER
from conformance.reporting.summary_page import summary_html
from conformance.results.records import Result
from reports import runs


def sections(result: Result) -> dict[str, str]:
    page = html.fromstring(runs.rendered(result)["summary.html"])
    return {each.get("id", each.tag): " ".join(each.text_content().split()) for each in page.xpath("//main/*")}


def test_the_cause_leads_and_its_wake_has_no_card_of_its_own() -> None:
    page = html.fromstring(runs.rendered(runs.mixed())["summary.html"])
    assert page.xpath("//section[@id='failed']//h3/code/text()") == [runs.BROKEN]
    assert "In its wake (1)camt087.wake" in page.get_element_by_id("failed").text_content()
    assert page.xpath("//section/@id")[0] == "failed"


def test_it_holds_what_an_auditor_files() -> None:
    result = runs.mixed()
    result.run.seed, result.run.profile["clock_tolerance_seconds"] = 424242, 5
    found = sections(result)
    assert "Does not conform" in found["header"]
    assert result.scope.en in found["header"]
    assert DISCLAIMER.en in found["footer"]
    for fact in ("424242", "default", result.run.suite_version, *(text.en for text in result.run.texts)):
        assert fact in found["particulars"]
    assert "§ 3.4" in found["coverage"]
    assert "camt087.warned" in found["warned"]
    assert "the vendor is mending it, until 2999-01-01" in found["known"]
    assert "no statement has come yetcamt087.skipped" in found["not_run"]
    assert "clock_tolerance_secondschanged5" in found["assumptions"].replace(" ", "")
    assert "camt087.warned" in found["assumptions"]


def test_a_run_that_stopped_has_no_verdict_and_says_why() -> None:
    header = sections(runs.stopped())["header"]
    assert "No verdict" in header
    assert "the run was interrupted" in header


def test_it_has_no_script_and_nothing_to_fetch() -> None:
    page = html.fromstring(runs.rendered(runs.spoken(runs.MARKUP))["summary.html"])
    assert page.xpath("//script | //*[@src] | //*[@id='planted']") == []
    assert page.xpath("//@href") == ["data:,"]


def test_control_characters_and_lone_surrogates_break_no_report() -> None:
    files = runs.rendered(runs.spoken("\x00\x1b\x85\ud800\uffff😀"))
    for name, content in files.items():
        text = content.decode()
        if name.endswith(".json"):
            json.loads(text)
        else:
            assert not set(text) & set("\x00\x1b\x85\uffff"), name
    etree.fromstring(files["junit.xml"])
    assert r"name \x00\x1b\x85\ud800\uffff😀" in files["summary.html"].decode()


def test_the_summary_shows_how_far_the_run_reached(tmp_path):
    result = run("depository", "camt091.depository.send", examples=0, max_size=None)
    assert "<dt>Securities in one deal</dt><dd>1 030</dd>" in summary_html(result, tmp_path, "en").decode()
