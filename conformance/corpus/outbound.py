"""Messages from ЦОСЕП: what the reference hub sends, and what its seeded faults send in the same day."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from itertools import count
from typing import cast

from conformance.adapters.clients.in_process import InProcess
from conformance.adapters.clients.target import Target
from conformance.cases import worlds
from conformance.cases.case import Case
from conformance.cases.session import Session
from conformance.corpus.manifest import Manifest, breach
from conformance.faults.registry import reference_adapter
from conformance.model.check import Needs
from conformance.model.hub import ReferenceHub
from conformance.protocol.exchange import Step
from conformance.protocol.wire import read_sent
from conformance.referees.referee import Referee
from conformance.referees.scorecard import Scorecard
from conformance.scenarios.builders import deals, payments
from conformance.scenarios.hub import camt053
from conformance.spec import clock
from conformance.spec.document import parse
from conformance.spec.messages import STATEMENT_VERSIONS
from conformance.spec.profile import Profile
from conformance.spec.rules import written
from conformance.spec.world import Depository, Participant, World
from conformance.tables import Table

_SHOW_IN_FILES = {
    "camt.053": "schema sequence totals balance.types balance.closing balance.sign balance.time entry.amount"
    " entry.message-name page.numbers page.break page.first page.continued time.equal",
    "camt.054": "schema totals entry",
    "camt.029": "schema",
    "camt.025": "schema",
}
_NEED_HISTORY = {"camt.053": "entry.message-id entry.transactions", "camt.054": "batch references"}


class _Unjudged(Referee):
    """A faulty hub must get to the end of its day, so nothing is judged."""

    def _judge(self, step: Step, card: Scorecard) -> None:
        pass


def add_outbound(manifest: Manifest, profile: Profile, seed: int) -> None:
    """Each case has parties and ids of its own, so that the whole corpus can be checked at once."""
    for place, (message, own_profile, rule, needs) in enumerate(_cases(profile), start=1):
        hub = cast("ReferenceHub", reference_adapter(own_profile, "hub", rule))
        hub.serials = count(place * 10**6)
        world = _world(place)
        session = Session(
            Target(InProcess(hub)), hub.hello(), own_profile, "hub", world, 10**10 + (seed * 1000 + place) % 10**10
        )
        session.referee = _Unjudged(own_profile, session.hello)
        case = Case(session, "", f"{seed}/{place}")
        _DAYS[message](case)
        sent = (each for step in case.steps for each in read_sent(Table(step.reply, "the reply")))
        addressee = world.depositories[0].id if message == "camt.054" else world.participants[0].id
        folder = manifest.name(message, "faulty" if rule else "valid")
        wanted = [each.xml for each in sent if each.to == addressee and parse(each.xml).name == message]
        files = {f"{folder}/{number:02}.xml": xml for number, xml in enumerate(wanted, start=1)}
        manifest.files |= files
        version = {"version": own_profile.statement_version} if message == "camt.053" else {}
        row = {
            "message": message,
            **version,
            "verdict": "faulty" if rule else "valid",
            "title": rule or "as the reference sends it",
        }
        breaks = [breach(written()[rule], needs)] if rule else []
        manifest.cases.append(row | {"files": list(files), "world": manifest.world(world.to_json()), "breaks": breaks})


def _cases(profile: Profile) -> Iterator[tuple[str, Profile, str | None, Needs]]:
    for message, visible in _SHOW_IN_FILES.items():
        for own in map(profile.for_statements, STATEMENT_VERSIONS) if message == "camt.053" else [profile]:
            yield from [(message, own, None, Needs.NOTHING)] * 3
            for names, needs in ((visible, Needs.NOTHING), (_NEED_HISTORY.get(message, ""), Needs.HISTORY)):
                rules = (written()[f"{message.replace('.', '')}.{name}"] for name in names.split())
                yield from (
                    (message, own, rule.id, needs) for rule in rules if rule.version in (None, own.statement_version)
                )


def _world(place: int) -> World:
    head, branch, other = (f"4{place:03}{last:02}" for last in range(3))
    funds = Decimal("50000000.00")
    members = (
        Participant(head, instant=True, balance=funds),
        Participant(other, balance=funds),
        Participant(branch, head=head),
    )
    depository = Depository(f"15{place:04}", f"D{place:03}UAUKXXX")
    return replace(worlds.STATEMENTS, participants=members, depositories=(depository,), page_bytes=camt053.SMALL_PAGE)


def _two_periods(case: Case) -> None:
    head, other, branch = (member.id for member in case.world.participants)
    for sender, receiver in ((head, other), (other, head), (branch, other), (other, head)) * 3:
        amounts = [Decimal(case.rng.randrange(1, 10**7)).scaleb(-2) for _ in range(3)]
        camt053.send(case, sender, receiver, [*amounts[:2], -amounts[2]])
    camt053.close_period(case, 2)
    case.advance(case.now + clock.HOUR)


def _paid_deals(case: Case) -> None:
    for _ in range(3):
        deals.pay_for(case, deals.register(case, deals.draft(case, amount=Decimal(case.rng.randrange(1, 10**7)))))


def _rejected_request(case: Case) -> None:
    payment = payments.pay(case)
    payments.give_back(case, payment)
    payments.request_about(case, payment).send(case)


_DAYS: dict[str, Callable[[Case], None]] = {
    "camt.053": _two_periods,
    "camt.054": _paid_deals,
    "camt.029": _rejected_request,
    "camt.025": lambda case: deals.refusal(case, deals.draft(case)).send(case),
}
