"""A wrong file or option exits 2, and names the file, the key and the mend."""

import pytest

from conformance.cli.main import main

KNOWN = 'format = 1\n[[known]]\nrule = "camt091.T031"\nreason = "soon"\n'


@pytest.mark.parametrize(
    ("option", "content", "said"),
    [
        ("--profile", 'statment_version = "2.1"', "statment_version: unknown key. Did you mean statement_version?"),
        ("--profile", "statement_version = 2.1", "statement_version: must be a string, not 2.1"),
        ("--profile", 'statement_version = "3"', "Choose from: 2.5, 2.1"),
        ("--profile", "format = 2", "format: is 2, and this release reads format 1. Upgrade"),
        ("--profile", "a = ", "is not valid TOML"),
        ("--profile", '[message_id]\nlayout = "{kind}{date}"', "message_id.layout: must hold {code} and {serial}"),
        ("--profile", '[namespaces]\n"camt.91" = "urn:a"', "namespaces.camt.91: unknown key. Did you mean camt.091?"),
        ("--profile", '[schemas]\n"camt.087" = "no.xsd"', "schemas.camt.087: there is no file"),
        ("--profile", '[schemas]\n"camt.087" = "given"', "is not a usable XSD for camt.087"),
        ("--profile", 'confirm = ["camt091.T02"]', "confirm: no rule matches camt091.T02. Did you mean"),
        ("--profile", '[reasons]\n"camt087.dat" = "ABCD"', "Did you mean camt087.date?"),
        ("--world", '{"participants": [{"id": 300465}]}', "participants[0].id: must be a string, not 300465"),
        ("--world", '{"participant": []}', "participant: unknown key. Did you mean participants?"),
        (
            "--world",
            '{"participants": [{"id": "300465", "head": "300466"}]}',
            "participants[0].head: 300466 must be a listed",
        ),
        ("--world", '{"now": "2025-03-04T10:00:00"}', "now: must be a time with an offset"),
        ("--world", '{"statement_hours": 5}', "statement_hours: must divide a day"),
        ("--world", "[]", "must be a table"),
        ("--world", "[" * 100_000, "is not valid JSON"),
        ("--baseline", KNOWN + "expire = 2030-01-01", "known[0].expire: unknown key. Did you mean expires?"),
        ("--baseline", KNOWN + 'expires = "soon"', "known[0].expires: must be a date"),
        ("--baseline", KNOWN.replace("T031", "T31") + "expires = 2030-01-01", "Did you mean camt091.T031?"),
        ("--baseline", "known = []", "format: is missing. Add it, with the value 1"),
    ],
)
def test_a_wrong_file(option, content, said, tmp_path, capsys):
    (file := tmp_path / "given").write_text(content, encoding="utf-8")
    assert main(["run", option, str(file), "--out", str(tmp_path / "out")]) == 2
    error = capsys.readouterr().err
    assert said in error
    assert str(file) in error


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["run", "--rules", "camt091.T31"], "Did you mean camt091.T031?"),
        (["run", "--target", "ftp://x"], "stdio:"),
        (["run", "--target", "reference:no-such"], "there is no fault no-such"),
        (["run", "--header", "secret"], "--header number 1"),
        (["run", "--profile", "nowhere.toml"], "nowhere.toml: cannot be read"),
        (["run", "--out", "taken"], "cannot write to taken"),
        (["run", "--out", "mine"], "was not written by sep-conformance"),
        (["serve", "--stdio", "--fault", "camt091.T02"], "Did you mean"),
        (["check", "nowhere"], "nowhere: there is no such file"),
        (["check", "mine"], "no file to check"),
        (["replay", "mine/result.json", "--target", "reference"], "is not a stored failure"),
        (["report", "mine"], "is not the result of a run"),
        (["rules", "camt099"], "no rule matches"),
    ],
)
def test_a_wrong_option(arguments, said, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken").touch()
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine" / "result.json").write_text('{"format": 1}')
    assert main(arguments) == 2
    assert said in capsys.readouterr().err
    assert (tmp_path / "mine" / "result.json").read_text() == '{"format": 1}'
