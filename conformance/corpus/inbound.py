"""Messages to ЦОСЕП: the suite's own witnesses, played against the reference hub and written down."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from random import Random
from typing import Any

from conformance.adapters.clients.in_process import InProcess
from conformance.adapters.clients.target import Target
from conformance.cases.case import Case
from conformance.cases.parties import UnreachableError
from conformance.cases.probe import Probe, Scenario, Witnesses
from conformance.cases.session import Session
from conformance.corpus.manifest import Manifest, breach
from conformance.corpus.payments import Originals, add_payment
from conformance.model.check import Needs
from conformance.model.hub import ReferenceHub
from conformance.model.ruling import CHECKLISTS, Ruling, Violation
from conformance.protocol.wire import read_xml
from conformance.runner.plan import probes_for
from conformance.spec.messages import INBOUND, prefix
from conformance.spec.payment import read_payment
from conformance.spec.profile import Profile
from conformance.spec.rules import catalogue, written
from conformance.spec.world import World
from conformance.tables import Table
from generators.tree import NoSuchElementError

_NEEDS = {(check.rule, check.at): check.needs for checklist in CHECKLISTS.values() for check in checklist.checks}
_ID_LAYOUTS = ("camt087.id.form", "camt091.H026", "camt092.H026")


class _Scribe(ReferenceHub):
    def __init__(self, profile: Profile) -> None:
        super().__init__(profile)
        self.rulings: list[tuple[Ruling, World]] = []

    def choose(self, ruling: Ruling) -> Violation | None:
        self.rulings.append((ruling, replace(self.state.world, now=self.state.now)))
        return super().choose(ruling)


def add_inbound(manifest: Manifest, profile: Profile, seed: int, field_cases: int) -> None:
    """A seeded sample of field cases, and each other witness that is short, with no restart and no guessed limit."""
    rng = Random(seed)
    cases = list(_witnesses(profile))
    of_fields = [place for place, (probe, _, _) in enumerate(cases) if ".field." in probe.focus]
    left_out = set(of_fields) - set(rng.sample(of_fields, min(field_cases, len(of_fields))))
    scribe = _Scribe(profile)
    session = Session(
        Target(InProcess(scribe)), scribe.hello(), profile, "hub", first_nonce=rng.randrange(10**10, 9 * 10**10)
    )
    for place, (probe, name, scenario) in enumerate(cases):
        if place not in left_out:
            case = Case(session, probe.focus, f"{seed}/{place}")
            case.afresh()
            scribe.rulings.clear()
            with suppress(UnreachableError, NoSuchElementError):
                scenario(case)
            if not any(step.guesses or step.request["op"] == "restart" for step in case.steps):
                _write_down(manifest, case, f"{probe.focus}: {name}", scribe.rulings)


def _witnesses(profile: Profile) -> Iterator[tuple[Probe, str, Scenario]]:
    for probe, _ in probes_for(profile, "hub"):
        if (
            isinstance(probe, Witnesses)
            and not (probe.sized or probe.unless)
            and catalogue(profile)[probe.focus].message in INBOUND
        ):
            yield from ((probe, name, scenario) for name, scenario in probe.cases())


def _write_down(manifest: Manifest, case: Case, title: str, rulings: list[tuple[Ruling, World]]) -> None:
    history: list[dict[str, Any]] = []
    pending, originals = iter(rulings), Originals()
    for step in case.steps:
        request = dict(step.request)
        if "world" in request:
            request["world"] = manifest.world(request["world"])
        if "payment" in request:
            payment = read_payment(Table(request["payment"], "the payment"))
            settled = case.model.payments[payment.msg_id].at if payment.msg_id in case.model.payments else case.now
            request["file"] = add_payment(manifest, payment, settled, case.profile, originals)
        if "xml" in request:
            ruling, world = next(pending)
            message = (ruling.document and ruling.document.name) or catalogue(case.profile)[step.focus].message
            verdict = "faulty" if ruling.certain else "open" if ruling.violations else "valid"
            file = manifest.name(message, verdict) + ".xml"
            manifest.files[file] = read_xml(Table(request, "the request"))
            request["xml"] = file
            row = {
                "message": message,
                "verdict": verdict,
                "title": title,
                "files": [file],
                "sender": request["sender"],
            }
            manifest.cases.append(
                row
                | {"world": manifest.world(world.to_json()), "history": list(history)}
                | _expected(ruling, message, case.profile)
            )
        history.append(request)


def _expected(ruling: Ruling, message: str, profile: Profile) -> dict[str, Any]:
    outcomes = ["acceptance"] * (not ruling.certain) + sorted(
        {str(level) for each in ruling.violations for level in each.levels}
    )
    rules = {**written(), **catalogue(profile)}
    # An id of ЦОСЕП's own is right in a forwarded message, so it is wrong only once the sender is known.
    hubs_id = ruling.document is not None and profile.message_id.from_hub(ruling.document.msg_id)
    breaches = []
    for each in ruling.violations:
        # Bytes that do not say which message they are break the rule of the one that they were meant to be.
        rule = rules[f"{prefix(message)}.{each.rule.partition('.')[2]}"]
        needs = _NEEDS.get((each.rule, each.path), Needs.NOTHING)
        if each.rule in _ID_LAYOUTS and hubs_id:
            needs |= Needs.SENDER
        breaches.append(breach(rule, needs, certain=each.certain))
    return {"outcomes": outcomes, "breaks": breaches}
