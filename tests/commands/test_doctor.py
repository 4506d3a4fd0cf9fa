import tomllib

import pytest
from command_line import sep, stdio


def test_a_working_adapter():
    done = sep("doctor", "--target", stdio())
    assert (done.returncode, done.stdout.count("\nok ")) == (0, 11)


def test_the_targets_error_output_is_shown():
    done = sep("doctor", "--target", stdio("--fault", "no-such"))
    assert (done.returncode, "there is no fault no-such" in done.stdout) == (3, True)


@pytest.mark.parametrize(
    ("profile", "hint"),
    [
        ('[message_id]\ndepository = "7"', "Set [message_id]"),
        ('end_to_end_id = "D-{bic}{serial}"', "Set end_to_end_id"),
        ('[namespaces]\n"camt.091" = "urn:example:other"', "set [namespaces] or [schemas]"),
        ('statement_version = "2.1"', 'statement_version = "2.1"'),
    ],
)
def test_the_likely_setting_is_named(profile, hint, tmp_path):
    (tmp_path / "theirs.toml").write_text(profile)
    done = sep("doctor", "--target", stdio("--profile", tmp_path / "theirs.toml"))
    assert (done.returncode, hint in done.stdout) == (1, True), done.stdout


def test_the_place_of_the_codes_is_found_and_given_as_toml(tmp_path):
    theirs = '[codes."camt.092"]\niso = "SttlmInstrSts/Rsn/Cd"\nsep = "SttlmInstrSts/Rsn/Prtry"\n'
    (tmp_path / "theirs.toml").write_text(theirs)
    said = sep("doctor", "--target", stdio("--profile", tmp_path / "theirs.toml")).stdout
    assert tomllib.loads("\n".join(said[said.index('[codes."camt.092"]') :].splitlines()[:3])) == tomllib.loads(theirs)


@pytest.mark.parametrize(
    ("fault", "case"),
    [
        ("camt053.duplicate.query", "a duplicate of camt.053"),
        ("camt053.page.continued", "camt.053 of several pages"),
        ("camt053.output", "camt.053 for one period"),
    ],
)
def test_a_faulty_page_or_duplicate_is_no_pass(fault, case):
    done = sep("doctor", "--target", f"reference:{fault}")
    (line,) = [each for each in done.stdout.splitlines() if each.endswith(case)]
    assert (done.returncode, line.startswith("ok")) == (1, False), done.stdout
