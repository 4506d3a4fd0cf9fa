"""Payments as XML, from the built-in templates or the user's own."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

import jinja2
from jinja2.sandbox import SandboxedEnvironment
from markupsafe import Markup, escape
from stdnum.iso7064 import mod_97_10

from conformance.errors import UsageError
from conformance.model.identifiers import Iban
from conformance.spec import clock, money
from conformance.spec.codes import FIXED_VERSION
from conformance.spec.document import MalformedError, parse
from conformance.spec.payment import NAMESPACES, Payment, Transaction
from conformance.spec.profile import Profile
from conformance.spec.world import CustomerAccount, World

TEMPLATES = Path(__file__).with_name("templates")
_MOST_CHARACTERS = 19
# ISO's code, since the NBU's are not known.
_WRONG_ACCOUNT = "AC01"


def _text(value: object) -> Markup:
    """A parser would read a bare carriage return as a line feed."""
    return value if isinstance(value, Markup) else escape(value).replace("\r", Markup("&#13;"))


_ENVIRONMENT = SandboxedEnvironment(
    loader=jinja2.FileSystemLoader(TEMPLATES),
    undefined=jinja2.StrictUndefined,
    autoescape=True,
    finalize=_text,
    trim_blocks=True,
    lstrip_blocks=True,
)


def write_payment(
    payment: Payment,
    now: datetime,
    world: World,
    profile: Profile,
    *,
    agent: str | None = None,
    originals: Mapping[str, tuple[str, str]] | None = None,
) -> bytes:
    """A transaction that is not `accepted` gets a creditor's IBAN with wrong check digits, so that a hub rejects it.

    `agent` is the creditor's agent, if the receiver is to pass the payment on. For a pacs.004, `originals` gives by
    UETR the message that is returned and its id.
    """
    debtor_agent, creditor_agent = payment.sender, agent or payment.receiver
    if payment.message == "pacs.010":
        debtor_agent, creditor_agent = creditor_agent, debtor_agent
    debtors, creditors = _accounts(world, debtor_agent, 1), _accounts(world, creditor_agent, 2)
    rows = []
    for place, each in enumerate(payment.transactions):
        creditor = creditors[place % len(creditors)]
        message, msg_id = (originals or {}).get(each.uetr, ("", ""))
        rows.append(
            _row(each)
            | {
                "debtor": debtors[place % len(debtors)],
                "creditor": creditor if each.accepted else _with_wrong_check_digits(creditor),
                "original_message": message and message + FIXED_VERSION,
                "original_msg_id": msg_id,
            }
        )
    total = money.spell(sum((each.amount for each in payment.transactions), money.ZERO))
    values = {
        "msg_id": payment.msg_id,
        "sender": payment.sender,
        "receiver": payment.receiver,
        "debtor_agent": debtor_agent,
        "creditor_agent": creditor_agent,
        "instant": payment.instant,
        "dvp": payment.dvp,
        "total": total if len(total) <= _MOST_CHARACTERS and len(total.replace(".", "")) < _MOST_CHARACTERS else "",
        "from_account": profile.account_id(payment.sender, instant=not payment.to_instant),
        "to_account": profile.account_id(payment.sender, instant=bool(payment.to_instant)),
        "transactions": rows,
    }
    return _render(payment.message, now, profile, values)


def write_status(payment: Payment, msg_id: str, now: datetime, profile: Profile) -> bytes:
    """The pacs.002 that tells the sender which transactions were rejected."""
    rejected = [_row(each) for each in payment.transactions if not each.accepted]
    values = {
        "msg_id": msg_id,
        "receiver": payment.sender,
        "original_msg_id": payment.msg_id,
        "original_message": payment.message + FIXED_VERSION,
        "status": "RJCT" if not payment.accepted else "PART" if rejected else "ACSC",
        "reason": _WRONG_ACCOUNT,
        "transactions": rejected,
    }
    return _render("pacs.002", now, profile, values)


def _row(transaction: Transaction) -> dict[str, Any]:
    return {
        "end_to_end_id": transaction.end_to_end_id,
        "uetr": transaction.uetr,
        "amount": money.spell(transaction.amount),
    }


def _render(message: str, now: datetime, profile: Profile, values: Mapping[str, Any]) -> bytes:
    own = profile.templates.get(message)
    shared = {
        "namespace": profile.namespaces.get(message, NAMESPACES[message]),
        "created": clock.spell(now.replace(microsecond=0)),
        "day": str(clock.kyiv_date(now)),
    }
    if own is None:
        return _ENVIRONMENT.get_template(f"{message}.xml").render(shared | dict(values)).encode()
    try:
        xml = _own_template(own).render(shared | dict(values)).encode()
        parse(xml)
    except MalformedError as error:
        raise UsageError(f"{own}: the template for {message} gives {error}") from None
    except Exception as error:  # A template can raise whatever its expressions do.
        line = f"line {error.lineno}: " if isinstance(error, jinja2.TemplateSyntaxError) else ""
        raise UsageError(f"{own}: is not a usable template for {message}: {line}{error}") from None
    return xml


@lru_cache(maxsize=32)
def _own_template(path: Path) -> jinja2.Template:
    return _ENVIRONMENT.from_string(path.read_text("utf-8-sig"))


def _accounts(world: World, code: str, number: int) -> tuple[CustomerAccount, ...]:
    member = world.participant(code)
    return member.accounts if member and member.accounts else (_example_account(code, number),)


@lru_cache(maxsize=4096)
def _example_account(bank: str, number: int) -> CustomerAccount:
    bodies = (f"{bank}{f'2600{key}{number:09}':0>19}" for key in range(10))
    body = next(each for each in bodies if Iban(f"UA00{each}").has_right_key(bank))
    iban = f"UA{mod_97_10.calc_check_digits(body + 'UA')}{body}"
    return CustomerAccount(iban, f"ТОВ Приклад {number}", "00032106")


def _with_wrong_check_digits(account: CustomerAccount) -> CustomerAccount:
    return replace(account, iban=f"UA{(int(account.iban[2:4]) - 1) % 97 + 2:02}{account.iban[4:]}")
