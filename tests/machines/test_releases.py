"""What keeps one seed's cases the same from machine to machine."""

import re
import shlex
import tomllib
from pathlib import Path

import hypothesis
import pytest
from packaging.requirements import Requirement

from conformance.cli.main import parser
from conformance.results.merging import merge
from reports import runs

ROOT = Path(__file__).parents[2]


def test_the_result_and_the_summary_name_the_release_of_hypothesis():
    result = runs.passing()
    assert result.run.versions["hypothesis"] == hypothesis.__version__
    assert f"hypothesis {hypothesis.__version__}" in runs.rendered(result)["summary.html"].decode()


def test_merged_shards_name_every_release_that_they_used():
    shards = {Path(str(index)): runs.passing() for index in (1, 2, 3)}
    for index, (shard, version) in enumerate(zip(shards.values(), ("6.1", "6.2", "6.1"), strict=True), start=1):
        shard.run.shard, shard.run.versions["hypothesis"] = [index, 3], version
    assert merge(shards).run.versions["hypothesis"] == "6.1 / 6.2"


def declared():
    lines = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    return {each.name: each.specifier for each in map(Requirement, lines)}


@pytest.mark.parametrize("example", sorted((ROOT / "examples" / "ci").iterdir()), ids=lambda file: file.name)
def test_an_example_pins_the_suite_and_hypothesis(example):
    (line,) = re.findall("pip install .*", example.read_text("utf-8"))
    assert re.search(r"URL[ }]*@\S*.*RELEASE", line)
    assert re.search(r"hypothesis==(\S+)", line)[1] in declared()["hypothesis"]


@pytest.mark.parametrize("example", sorted((ROOT / "examples" / "ci").iterdir()), ids=lambda file: file.name)
def test_the_gate_of_an_example_requires_a_scope(example):
    gate = re.findall(r"sep-conformance ((?:run|report) .*(?:\n +--.*)*)", example.read_text("utf-8"))[-1]
    assert parser().parse_args(shlex.split(gate)).require


def test_every_dependency_has_a_floor_and_that_of_allure_suits_pytest():
    assert [name for name, versions in declared().items() if "0.0.1" in versions] == []
    assert "2.13.2" not in declared()["allure-pytest"]
