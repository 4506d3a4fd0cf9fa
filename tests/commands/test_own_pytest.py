import subprocess
import sys

import pytest

OWN = """
from conformance import pytest_suite

test_sep = pytest_suite({target!r}, rules=["camt091.T031", "camt091.DE1[78]", "camt091.id.*"], examples=3, out="out")
"""


@pytest.mark.parametrize(
    ("target", "closing", "said"),
    [
        ("reference", "5 passed", ""),
        ("reference:camt091.DE17", "1 failed, 4 passed", "All securities of the deal are of one type."),
        ("reference:camt091.id.any-date", "5 passed, 1 warning", "camt091.id.any-date"),
        ("stdio:no-such-program", "1 failed, 4 skipped", "No verdict"),
    ],
)
def test_a_vendor_runs_the_suite_in_their_own_pytest(target, closing, said, tmp_path):
    (tmp_path / "test_own.py").write_text(OWN.format(target=target))
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "--alluredir", "allure"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=False,
    )
    assert closing in done.stdout.splitlines()[-1], done.stdout
    assert said in done.stdout
    assert len(list((tmp_path / "allure").glob("*-result.json"))) == 5
