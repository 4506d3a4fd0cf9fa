from lxml import etree

from reports import runs


def test_each_status_has_its_element() -> None:
    result = runs.mixed()
    suite = etree.fromstring(runs.rendered(result)["junit.xml"])[0]
    inside = {case.get("name"): [child.tag for child in case] for case in suite}
    assert list(inside) == [rule.id for rule in result.rules]
    assert inside[runs.BROKEN] == inside["camt087.wake"] == ["failure"]
    assert inside["camt087.error"] == ["error"]
    assert inside["camt087.known"] == inside["camt087.skipped"] == ["skipped"]
    assert inside["camt087.warned"] == ["system-out"]
    assert inside["camt087.forward.id"] == []
    assert [suite.get(name) for name in ("failures", "errors", "skipped")] == ["2", "1", "2"]


def test_a_failure_gives_its_source_its_cause_and_its_replay() -> None:
    root = etree.fromstring(runs.rendered(runs.mixed())["junit.xml"])
    text = root.findtext(".//testcase[@name='camt087.wake']/failure") or ""
    assert "version 1.0, section 3.4" in text
    assert f"in the wake of {runs.BROKEN}" in text
    assert "sep-conformance replay" in text


def test_the_timestamp_keeps_its_offset() -> None:
    result = runs.passing()
    result.run.started = "2026-07-01T09:30:00+03:00"
    assert etree.fromstring(runs.rendered(result)["junit.xml"])[0].get("timestamp") == "2026-07-01T09:30:00+03:00"


def test_a_run_that_stopped_is_not_green() -> None:
    assert etree.fromstring(runs.rendered(runs.passing())["junit.xml"])[0].get("errors") == "0"
    assert etree.fromstring(runs.rendered(runs.stopped())["junit.xml"])[0].get("errors") == "1"
