import json

import pytest

from conformance.cli.main import main


@pytest.fixture
def check(tmp_path, monkeypatch, capsys):
    """Write the files into `in/`, and give the JSON of `check`, with its exit code under `exit`."""
    monkeypatch.chdir(tmp_path)

    def run(files, *arguments):
        for name, data in files.items():
            (path := tmp_path / "in" / name).parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        status = main(["check", *map(str, arguments or ["in"]), "--json"])
        out, error = capsys.readouterr()
        return json.loads(out.replace("in\\\\", "in/") or "{}") | {"exit": status, "error": error}

    return run
