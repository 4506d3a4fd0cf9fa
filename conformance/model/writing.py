"""XML as text. A statement's pages are cut by their size in bytes, which strings give cheaply and trees do not."""

from decimal import Decimal
from functools import cache

from conformance.spec import money
from conformance.spec.messages import MESSAGES
from conformance.spec.profile import Profile
from conformance.spec.schemas import schema_for


def nest(path: str, *inner: str) -> str:
    """Markup inside the elements of a path such as `Sts/Cd`."""
    opening, closing = _tags(path)
    return opening + "".join(inner) + closing


def leaf(path: str, value: object) -> str:
    opening, closing = _tags(path)
    text = str(value).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;").replace("\r", "&#13;")
    return opening + text + closing


def amount(value: Decimal) -> str:
    return f'<Amt Ccy="UAH">{money.spell(value)}</Amt>'


def direction(credit: bool) -> str:
    return leaf("CdtDbtInd", "CRDT" if credit else "DBIT")


def agent(path: str, code: str) -> str:
    return nest(f"{path}/Agt/FinInstnId/ClrSysMmbId", leaf("ClrSysId/Prtry", "SEP"), leaf("MmbId", code))


def technical_account(account: str, scheme: str) -> str:
    return nest("Acct/Id/Othr", leaf("Id", account), leaf("SchmeNm/Prtry", scheme))


def document(profile: Profile, message: str, *inner: str) -> bytes:
    namespace = schema_for(profile, message).namespace
    body = nest(MESSAGES[message].root, *inner)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<Document xmlns="{namespace}">{body}</Document>'.encode()


@cache
def _tags(path: str) -> tuple[str, str]:
    names = path.split("/")
    return "".join(f"<{name}>" for name in names), "".join(f"</{name}>" for name in reversed(names))
