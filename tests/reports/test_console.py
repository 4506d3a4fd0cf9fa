from pathlib import Path

from conformance.reporting.console import summary
from reports import runs


def test_the_cause_comes_first_and_the_verdict_last() -> None:
    lines = summary(runs.mixed(), Path("reports"), "en").splitlines()
    assert lines[0] == f"FAILED {runs.BROKEN} (section 3.4): Wrong content"
    assert [line.split() for line in lines if "camt087.wake" in line] == [["In", "its", "wake:", "camt087.wake"]]
    assert "Not run (1): no statement has come yet" in lines
    assert lines[-1].startswith("Verdict: Does not conform")


def test_a_run_that_stopped_says_why() -> None:
    text = summary(runs.stopped(), Path("reports"), "en")
    assert "Stopped early: the run was interrupted" in text
    assert "No verdict" in text


def test_a_target_cannot_steer_the_terminal() -> None:
    text = summary(runs.spoken("\x1b[2J\r\ud800\u202e"), Path("reports"), "en")
    assert text.replace("\n", "").isprintable()
