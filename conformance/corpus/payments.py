"""Payments as XML: those in the cases' histories, one of each kind, and the templates that write them."""

from datetime import datetime
from decimal import Decimal
from random import Random
from typing import Any

from conformance.cases.worlds import ORDINARY
from conformance.corpus.manifest import Manifest
from conformance.payments.writing import TEMPLATES, write_payment, write_status
from conformance.spec import clock
from conformance.spec.payment import MESSAGES, Payment, Transaction
from conformance.spec.profile import Profile
from generators.fresh_ids import FreshIds, IdSettings

Originals = dict[str, tuple[str, str]]


def add_payment(manifest: Manifest, payment: Payment, now: datetime, profile: Profile, originals: Originals) -> str:
    """Gives the file's name. `originals` are the earlier payments of the same history, and this one joins them."""
    name = manifest.name("payments", payment.message) + ".xml"
    manifest.files[name] = write_payment(payment, now, ORDINARY, profile, originals=originals)
    if payment.message != "pacs.004":
        originals |= {each.uetr: (payment.message, payment.msg_id) for each in payment.accepted}
    return name


def add_examples(manifest: Manifest, profile: Profile, seed: int) -> None:
    assert ORDINARY.now is not None
    rng, layout, now = Random(seed), profile.message_id, ORDINARY.now
    fresh = FreshIds(lambda: rng.randrange(10**10, 10**11), IdSettings(layout.layout))
    one, other = (each.id for each in ORDINARY.participants if each.instant and not each.head)
    originals: Originals = {}
    rows: list[dict[str, Any]] = []
    for message in MESSAGES:
        sender, receiver = {"pacs.004": (other, one), "camt.050": (one, one)}.get(message, (one, other))
        uetr = next(iter(originals)) if message == "pacs.004" else fresh.uetr(rng)
        transactions: tuple[Transaction, ...] = (Transaction("INV-1", uetr, Decimal("1250.50")),)
        if message == "pacs.008":
            transactions += (Transaction("INV-2", fresh.uetr(rng), Decimal("0.01"), accepted=False),)
        msg_id = fresh.message_id(layout.participant, sender, clock.kyiv_date(now))
        payment = Payment(message, msg_id, sender, receiver, transactions, to_instant=message == "camt.050" or None)
        rows.append(
            {
                "message": message,
                "file": add_payment(manifest, payment, now, profile, originals),
                "payment": payment.to_json(),
            }
        )
        if message == "pacs.008":
            name = manifest.name("payments", "pacs.002") + ".xml"
            manifest.files[name] = write_status(
                payment, fresh.message_id(layout.hub, layout.hub_code, clock.kyiv_date(now)), now, profile
            )
            rows.append(rows[-1] | {"message": "pacs.002", "file": name})
    manifest.payments = rows
    manifest.files |= {f"templates/{each.name}": each.read_bytes() for each in sorted(TEMPLATES.iterdir())}
