"""Every element and facet has a case on both sides. The sides are told by the model, from the bytes alone."""

from collections import defaultdict
from decimal import Decimal
from functools import cache

import pytest

from conformance.adapters.clients.in_process import InProcess
from conformance.adapters.clients.target import Target
from conformance.cases.case import Case as Stage
from conformance.cases.probe import Witnesses
from conformance.cases.session import Session
from conformance.model.hub import ReferenceHub
from conformance.runner.plan import probes_for
from conformance.spec.document import parse
from conformance.spec.messages import INBOUND, prefix
from conformance.spec.profile import DEFAULT
from conformance.spec.schemas import schema_for


@cache
def cases_of(message):
    """For each field: its cases that meet the schema, and those with one problem, which is that field's."""
    hub, schema = ReferenceHub(), schema_for(DEFAULT, message)
    delivered = []
    deliver = hub.deliver
    hub.deliver = lambda sender, xml: delivered.append(xml) or deliver(sender, xml)
    session = Session(Target(InProcess(hub)), hub.hello(), DEFAULT, "hub")
    inside, outside = defaultdict(list), defaultdict(list)
    for probe, _ in probes_for(DEFAULT, "hub"):
        if isinstance(probe, Witnesses) and probe.focus.startswith(f"{prefix(message)}.field."):
            for name, scenario in probe.cases():
                scenario(Stage(session, probe.focus, name))
                document = parse(delivered[-1])
                problems = schema.problems(document)
                if not problems:
                    inside[probe.focus].append(document)
                elif len(problems) == 1 and problems[0].field.rule == probe.focus:
                    outside[probe.focus].append((problems[0].kind, document))
    return inside, outside


def digits(text):
    _, figures, exponent = Decimal(text).normalize().as_tuple()
    return len(figures) + max(exponent, 0), max(-exponent, 0)


def is_number(text):
    return text.lstrip("-").replace(".", "", 1).isdigit()


def gaps(field, is_branch, inside, outside):
    """The name of each boundary that lacks a case on one side."""
    kinds = {kind for kind, _ in outside}
    counts = {len(each.parts(field.path)) for each in inside}
    yield "no lawful case", bool(inside)
    if field.path:
        yield "at the maximum", field.most in counts if field.most else max(counts) > 3
        yield "past the maximum", field.most is None or "repeated" in kinds
        yield "at the minimum", field.least in counts
        yield "below the minimum", not field.least or is_branch or "missing" in kinds
    if field.children:
        yield "a stray element", "unexpected" in kinds
        yield "order or choice", len(field.children) < 2 or ("choice" if field.choice else "order") in kinds
    if field.attributes:
        yield "attribute", {"attribute", "structure"} <= kinds
    if value := field.value:
        good = {each.text(field.path) for each in inside if each.has(field.path)}
        bad = {each.text(field.path) for kind, each in outside if kind == "value"}
        yield "empty", "" in bad
        yield "a wrong value", bool(bad - {""})
        yield "every code", set(value.codes) <= good
        if value.longest:
            yield (
                "lengths",
                {value.shortest, value.longest} <= set(map(len, good)) and value.longest + 1 in map(len, bad),
            )
        if value.patterns:
            lengths = set(map(len, good))
            yield "pattern", max(lengths) + 1 in map(len, bad) and bool(lengths & set(map(len, bad)))
        if value.base == "decimal":
            wrong = set(filter(is_number, bad))
            for place, limit in enumerate((value.total_digits, value.fraction_digits)):
                yield (
                    "digits",
                    limit in {digits(each)[place] for each in good}
                    and limit + 1 in {digits(each)[place] for each in wrong},
                )
            step = Decimal(1).scaleb(-value.fraction_digits)
            least = value.at_least if value.above is None else value.above + step
            yield "the least value", least in map(Decimal, good) and least - step in map(Decimal, wrong)


@pytest.mark.parametrize("message", INBOUND)
def test_every_element_and_facet_has_a_case_on_both_sides(message):
    inside, outside = cases_of(message)
    fields = list(schema_for(DEFAULT, message).fields.walk())
    branches = {child.path for field in fields if field.choice for child in field.children}
    lacking = [
        f"{field.path}: {name}"
        for field in fields
        for name, is_there in gaps(field, field.path in branches, inside[field.rule], outside[field.rule])
        if not is_there
    ]
    assert lacking == []


def test_texts_at_full_length_hold_the_awkward_letters():
    (longest,) = {
        text
        for each in cases_of("camt.087")[0]["camt087.field.Mod.RmtInf.Ustrd"]
        if len(text := each.text("Mod/RmtInf/Ustrd")) == 140
    }
    assert set("їєҐ'’&<") <= set(longest)
