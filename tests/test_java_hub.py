"""An independent hub in Java conforms, which cross-checks the suite's model of camt.091 and camt.092."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
MESSAGES = {"camt.025", "camt.091", "camt.092"}


@pytest.mark.skipif(not (shutil.which("javac") and shutil.which("java")), reason="needs javac and java, 17 or later")
def test_java_hub_conforms(tmp_path):
    classes, out = tmp_path / "classes", tmp_path / "reports"
    sources = sorted((ROOT / "examples" / "java-hub" / "src").glob("*.java"))
    subprocess.run(["javac", "--release", "17", "-d", classes, *sources], check=True, timeout=120)

    target = f'stdio:java -cp "{classes}" Main'
    options = ["--timeout", "30", "--strict", "--seed", "1", "--examples", "30", "--max-size", "40", "--out", out]
    run = subprocess.run(
        [sys.executable, "-m", "conformance", "run", "--target", target, *options],
        cwd=ROOT,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=300,
        check=False,
    )
    assert run.returncode == 0, run.stdout + run.stderr

    rules = json.loads((out / "result.json").read_text(encoding="utf-8"))["rules"]
    coded = [rule for rule in rules if rule["message"] in MESSAGES and rule["code"]]
    assert len({(rule["message"], rule["code"]) for rule in coded}) == 41
    assert [rule["id"] for rule in coded if not rule["reached"] or rule["status"] != "passed"] == []
    assert {rule["status"] for rule in rules if rule["message"] not in MESSAGES} == {"not_run"}
