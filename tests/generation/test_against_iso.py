"""What is generated and what is sent, held to ISO's own schemas, which nobody here wrote."""

from collections import Counter
from random import Random

import pytest
import xmlschema
from hypothesis import given, settings
from lxml import etree

from conformance.adapters.clients.connection import Link
from conformance.model.hub import ReferenceHub
from conformance.runner.in_process import run_directly
from conformance.runner.settings import Settings
from conformance.scenarios.builders.samples import blueprint_for
from conformance.spec.document import MalformedError, parse
from conformance.spec.profile import DEFAULT
from conformance.spec.schemas import schema_for
from generators import strategies
from generators.blueprint import Blueprint
from generators.spellings import spell
from generators.variations import variations

WITH_ISO_SCHEMA = {
    "camt.025": "05",
    "camt.029": "10",
    "camt.053": "08",
    "camt.054": "08",
    "camt.060": "05",
    "camt.087": "07",
}


@pytest.fixture(scope="module")
def iso(shared):
    return {
        name: etree.XMLSchema(file=str(shared / "iso20022" / f"{name}.001.{version}.xsd"))
        for name, version in WITH_ISO_SCHEMA.items()
    }


def draft_tree(shared, name):
    """The paths of ISO's draft, each with its place, from the indented list that stands in for a schema."""
    paths, above = {}, []
    for place, line in enumerate((shared / "iso20022" / name).read_text("utf-8").strip().splitlines()):
        above[(len(line) - len(line.lstrip())) // 2 :] = [line.split()[0]]
        paths["/".join(above[1:])] = place
    return paths


@pytest.mark.parametrize(("version", "rules"), [("2.5", ()), ("2.1", ("camt053.*",))])
def test_every_valid_message_of_a_run_passes_isos_schema(iso, version, rules):
    profile = DEFAULT.for_statements(version)
    hub, counts, departures = ReferenceHub(profile), Counter(), set()

    def look(xml, *, is_sent):
        try:
            document = parse(xml)
        except MalformedError:
            assert not is_sent
            return
        if document.name in iso and (is_sent or not hub.rulebook.technological(document)):
            counts[document.name] += 1
            if not iso[document.name].validate(document.root):
                departures.update(
                    (error.path.count("/"), error.message.split("}")[1][:4]) for error in iso[document.name].error_log
                )

    def watched(method):
        def call(*arguments):
            reply = method(*arguments)
            for xml in arguments[1:]:
                look(xml, is_sent=False)
            for sent in getattr(reply, "sent", reply):
                look(sent.xml, is_sent=True)
            return reply

        return call

    hub.deliver, hub.settle, hub.advance = map(watched, (hub.deliver, hub.settle, hub.advance))
    result = run_directly(Settings(Link("reference"), profile, rules=rules, examples=40, max_size=12), hub)
    assert result.verdict == "conforms"
    assert {name for _, name in departures} <= {"Ctgy"}, "the table allows Ctgy 140 characters, and ISO 35"
    assert set(counts) == set(iso) or rules
    assert counts["camt.053"] > 500


@pytest.mark.parametrize("message", ["camt.087", "camt.060"])
def test_what_sep_leaves_out_is_lawful_for_iso_and_not_for_sep(iso, message):
    blueprint, tried = blueprint_for(DEFAULT, message), set()
    for variation in (each for slot in blueprint.slots.values() for each in variations(blueprint, slot)):
        if "leaves out" in variation.name:
            tree = blueprint.grow(variation.plan, Random(0))
            variation.edit(tree)
            document = parse(spell(tree, blueprint.namespace))
            assert schema_for(DEFAULT, message).problems(document), variation
            # ISO's Envlp takes any one element, but lxml asks for its declaration.
            assert iso[message].validate(document.root) or "SplmtryData" in variation.name, variation
            tried.add((variation.path, variation.name))
    assert len(tried) >= len(blueprint.hints.left_out)


@pytest.mark.parametrize(
    ("message", "name"), [("camt.091", "camt.091-draft2-tree.txt"), ("camt.092", "camt.092-draft1-tree.txt")]
)
def test_the_assumed_structures_follow_isos_drafts(shared, message, name):
    draft = draft_tree(shared, name)
    leaves = {path for path in draft if not any(other.startswith(f"{path}/") for other in draft)}
    places = []
    for field in schema_for(DEFAULT, message).fields.walk():
        assert field.path in draft or any(field.path.startswith(f"{leaf}/") for leaf in leaves - {""}), field.path
        places += [draft[field.path]] if field.path in draft else []
    assert places == sorted(places)


@pytest.mark.parametrize("message", ["camt.025", "camt.060", "camt.087"])
def test_valid_trees_come_from_any_such_schema(shared, iso, message):
    blueprint = Blueprint(xmlschema.XMLSchema(shared / "iso20022" / f"{message}.001.{WITH_ISO_SCHEMA[message]}.xsd"))

    @settings(max_examples=60)
    @given(strategies.valid_trees(blueprint))
    def check(tree):
        tree.remove("SplmtryData")
        iso[message].assertValid(etree.fromstring(spell(tree, blueprint.namespace)))

    check()
