import importlib.util
import re
from pathlib import Path

import pytest

import conformance
from conformance.spec.messages import MESSAGES
from conformance.spec.profile import DEFAULT, load_profile

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")), *sorted((ROOT / "examples").rglob("*.md"))]


def test_the_generated_pages_are_current():
    spec = importlib.util.spec_from_file_location("make_docs", ROOT / "tools" / "make_docs.py")
    spec.loader.exec_module(make_docs := importlib.util.module_from_spec(spec))
    stale = [path.name for path, text in make_docs.pages().items() if path.read_text("utf-8") != text]
    assert stale == [], "run: python tools/make_docs.py"


def test_the_profile_in_the_docs_gives_every_default(tmp_path):
    toml = re.search(r"```toml\n(.*?)```", (ROOT / "docs" / "reference" / "profile.md").read_text("utf-8"), re.DOTALL)[
        1
    ]
    (tmp_path / "default.toml").write_text(toml, encoding="utf-8")
    namespaces = {name: message.namespace for name, message in MESSAGES.items()}
    assert load_profile(tmp_path / "default.toml").to_json() == DEFAULT.to_json() | {"namespaces": namespaces}
    assert [key for key in DEFAULT.to_json() if key not in toml and key != "name"] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    for file, anchor in re.findall(
        r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", re.sub(r"`[^`]*`", "", page.read_text("utf-8"))
    ):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_public_names_are_in_the_docs():
    page = (ROOT / "docs" / "reference" / "python.md").read_text("utf-8")
    assert [name for name in conformance.__all__ if f"`{name}" not in page or not hasattr(conformance, name)] == []
