"""Real traffic meets the published schemas, and a reply that breaks the protocol is an error, not a verdict."""

import json
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator
from referencing import Registry, Resource
from roles.runs import row, run

from conformance.adapters.clients import in_process
from conformance.cases import worlds
from conformance.errors import TargetError, UsageError
from conformance.faults.registry import REFERENCES
from conformance.protocol.dispatch import OPERATIONS, dispatch
from conformance.spec.profile import DEFAULT
from conformance.spec.world import read_world
from conformance.tables import Table

FOLDER = Path(__file__).parents[2] / "docs" / "schemas"
SCHEMAS = {file.name: json.loads(file.read_text("utf-8")) for file in FOLDER.glob("*.json")}
REGISTRY = Registry().with_resources((name, Resource.from_contents(schema)) for name, schema in SCHEMAS.items())


def validator(reference: str) -> Draft202012Validator:
    return Draft202012Validator({"$ref": reference}, registry=REGISTRY)


@pytest.mark.parametrize("name", SCHEMAS)
def test_a_schema_is_a_schema(name):
    Draft202012Validator.check_schema(SCHEMAS[name])


def test_real_traffic_of_every_operation_validates(monkeypatch):
    shapes = {}

    def recording(adapter, request):
        reply = dispatch(adapter, request)
        shapes[request["op"], *request, *(key for key, value in reply.items() if value)] = request, dict(reply)
        return reply

    monkeypatch.setattr(in_process, "dispatch", recording)
    run("hub", "camt087.assigner.listed", "camt087.original.retention", examples=0)
    run("participant", "*.send", "*.copied", "*.forward", "*.incomplete", examples=0)
    run("depository", "camt060.depository.year-end", "camt054.depository.match", examples=0)
    run("depository", "camt091.depository.answer", examples=0)
    run("validator", "camt054.totals", examples=0)
    recording(REFERENCES["depository"](DEFAULT), {"id": 1, "op": "last_number"})
    assert {shape[0] for shape in shapes} == set(OPERATIONS) == set(SCHEMAS["request.json"]["properties"]["op"]["enum"])
    for request, reply in shapes.values():
        assert "error" not in reply
        validator("request.json").validate(request)
        validator("reply.json").validate(reply)
        validator(f"reply.json#/$defs/{request['op']}").validate(reply)


def test_a_request_that_lacks_a_field_does_not_validate():
    assert not validator("request.json").is_valid({"id": 1, "op": "read_page", "inbox": "1"})


@pytest.mark.parametrize("world", [worlds.ORDINARY, worlds.WITH_BLOCKS, worlds.ALL_BLOCKED, worlds.STATEMENTS])
def test_a_world_validates(world):
    validator("world.json").validate(world.to_json())


@pytest.mark.parametrize(
    "world",
    [
        {"participant": []},
        {"statement_hours": 5},
        {"participants": [{"id": 1}]},
        {"blocks": [{"kind": "to_participant"}]},
    ],
)
def test_the_schema_and_the_reader_refuse_the_same_world(world):
    assert not validator("world.json").is_valid(world)
    with pytest.raises(UsageError):
        read_world(Table(world, "world"))


def answering(monkeypatch, operation, fields):
    def altered(adapter, request):
        return dispatch(adapter, request) | (fields if request["op"] == operation else {})

    monkeypatch.setattr(in_process, "dispatch", altered)


@pytest.mark.parametrize(
    ("role", "rule", "operation", "fields"),
    [
        ("participant", "camt053.participant.digits", "read_page", {"blocks": 3}),
        ("participant", "camt053.participant.digits", "read_page", {"blocks": [None]}),
        ("participant", "camt053.participant.digits", "read_page", {"blocks": [{"opening": 1.5, "closing": "1"}]}),
        ("participant", "camt053.participant.digits", "read_page", {"blocks": [{"opening": "NaN", "closing": "1"}]}),
        ("participant", "camt087.participant.receiver", "pass_on", {"forwarded_msg_id": None}),
        ("participant", "camt087.participant.receiver", "deliver", {"refused": "no"}),
        ("participant", "camt087.participant.case.new", "amend", {"sent": [{"to": "000000", "xml": "<Document/>"}]}),
        ("depository", "camt054.depository.new-year", "count_payments", {"payments": "1"}),
        ("depository", "camt054.depository.new-year", "count_payments", {"payments": -1}),
        ("depository", "camt060.depository.gap", "reconcile", {"sent": {}}),
        ("validator", "camt054.totals", "validate", {"valid": "yes"}),
        ("validator", "camt091.T002", "validate", {"valid": None}),
    ],
)
def test_a_malformed_reply_is_an_error(role, rule, operation, fields, monkeypatch):
    answering(monkeypatch, operation, fields)
    result = run(role, rule, examples=0)
    assert (result.verdict, row(result, rule).status) == ("no_verdict", "error")


@pytest.mark.parametrize("xml", ["", "bm90IFhNTA==", "PERvY3VtZW50PjxBY2N0UnB0Z1JlcS8+PC9Eb2N1bWVudD4="])
@pytest.mark.parametrize(
    ("role", "rule", "operation"),
    [("participant", "camt060.participant.send", "ask_statement"), ("depository", "camt060.depository.*", "reconcile")],
)
def test_a_message_that_is_no_message_fails(role, rule, operation, xml, monkeypatch):
    answering(monkeypatch, operation, {"sent": [{"to": "000000", "xml": xml}]})
    assert run(role, rule, examples=0).verdict == "does_not_conform"


def test_a_misspelt_feature_is_named(monkeypatch):
    answering(monkeypatch, "hello", {"features": ["page"]})
    with pytest.raises(TargetError, match="Did you mean pages"):
        run("participant")
