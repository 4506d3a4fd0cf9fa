"""Lifelike parties, accounts and institutions, for every message that names them."""

from collections.abc import Iterable, Mapping, Sequence
from random import Random

from generators import identifiers, texts
from generators.blueprint import Maker
from generators.tree import Node

BANKS = ("300465", "305299", "322001", "351005", "380805")


def any_iban(rng: Random) -> str:
    bank = rng.choice(BANKS)
    return identifiers.iban(bank, identifiers.account(rng, bank))


def one_of(*choices: str) -> Maker:
    return lambda rng: rng.choice(choices)


def _faked(provider: str) -> Maker:
    return lambda rng: rng.choice(texts.pool(provider))


MAKERS: Mapping[str, Sequence[Maker]] = {
    "Nm": (texts.party_name,),
    "StrtNm": (_faked("street_name"),),
    "TwnNm": (_faked("city"),),
    "PstCd": (_faked("postcode"),),
    "EmailAdr": (lambda rng: f"office{identifiers.digits(rng, 3)}@example.org",),
    "IBAN": (any_iban,),
    "CtgyDtls": (any_iban,),
    "MmbId": (one_of(*BANKS),),
    "LEI": (identifiers.lei,),
    "BICFI": (one_of("COSBUAUK", "PBANUA2X"), one_of("COSBUAUKKIE", "PBANUA2XXXX")),
    "Ctry": (one_of("UA", "PL"),),
    "CtryOfRes": (one_of("UA", "UA", "DE"),),
    "FinInstnId/Othr/Id": (identifiers.edrpou, lambda rng: identifiers.party_code(rng, "TRAN")),
    "OrgId/Othr/SchmeNm/Prtry": (one_of("USRC"),),
    "PrvtId/Othr/SchmeNm/Prtry": (one_of("RNRCT"),),
    "Phone": (
        lambda rng: f"+380-44{identifiers.digits(rng, 7)}",
        one_of("+1-2"),
        lambda rng: f"+380-(44){identifiers.digits(rng, 3)}-{identifiers.digits(rng, 22)}",
    ),
}


def match_codes_to_schemes(tree: Node, rng: Random, kept: Iterable[str]) -> None:
    """Give each party a code that fits its scheme."""
    given = [tree.find(path) for path in kept if path.endswith("Othr/Id")]
    pending = [tree]
    while pending:
        node = pending.pop()
        if node.name not in ("OrgId", "PrvtId"):
            pending += (child for child in node.children if child.children)
        elif (code := node.find("Othr/Id")) and not any(code is each for each in given):
            code.text = identifiers.party_code(rng, node.read("Othr/SchmeNm/Prtry"))
