"""A profile that does not say what its author meant."""

import re

import pytest
from command_line import sep

from conformance.errors import UsageError
from conformance.spec.profile import load_profile


def with_code(folder, code):
    (folder / "profile.toml").write_text(f'deposit_certificate = "{code}"', encoding="utf-8")
    return load_profile(folder / "profile.toml")


@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("D\u0421", "character 2 is Cyrillic \u0421 (U+0421)"),
        ("NBU_D\u0395P", "character 6 is Greek \u0395 (U+0395)"),
        ("\uff24\uff23", "character 1 is FULLWIDTH LATIN CAPITAL LETTER D (U+FF24)"),
        ("dc", "Did you mean DC?"),
    ],
)
def test_a_code_that_would_switch_its_rule_off_is_refused(code, said, tmp_path):
    with pytest.raises(UsageError, match=f"deposit_certificate: .*{re.escape(said)}"):
        with_code(tmp_path, code)


@pytest.mark.parametrize("code", ["DC", "CD", "DepCert", "ДС", "СЕРТ", "NBU_ДС1"])
def test_a_code_that_may_be_meant_still_opens(code, tmp_path):
    assert with_code(tmp_path, code).deposit_certificate == code


@pytest.mark.parametrize(("content", "is_empty"), [("", True), ("# later\nformat = 1", True), ('name = "a"', False)])
def test_an_empty_profile_gets_a_word_and_still_works(content, is_empty, tmp_path):
    (tmp_path / "mine.toml").write_text(content)
    done = sep("rules", "camt091.T031", "--profile", tmp_path / "mine.toml")
    assert (done.returncode, "mine.toml: the profile is empty" in done.stderr) == (0, is_empty)
