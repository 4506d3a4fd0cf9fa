"""The gateway file and the world that `init` writes."""

import json
from dataclasses import replace
from pathlib import Path

import jinja2

from conformance.spec.world import FORMAT, Depository, Participant, World

GATEWAY, WORLD = "gateway.toml", "world.json"
CODES = {"participant": "322001", "depository": "100024"}
_MESSAGES = {
    "participant": ["camt.087"],
    "depository": ["camt.091", "camt.092", "camt.054", "camt.060", "camt.025"],
    "hub": ["camt.087", "camt.029", "camt.091", "camt.092", "camt.025", "camt.054", "camt.060"],
}
_COMMENT = [
    "The directory that your test system holds. These codes are examples: put in those of your bench.",
    "A bank needs itself and two other banks. For a participant, accounts may list customers that really exist:",
    "[{'iban': 'UA...', 'name': '...', 'code': '...', 'scheme': 'USRC'}], in double quotes. Payments then use them.",
]


def first_files(role: str, carrier: str, code: str | None, example: World) -> dict[str, bytes]:
    template = Path(__file__).with_name("gateway.toml.jinja").read_text("utf-8")
    code = code or CODES.get(role)
    gateway = jinja2.Template(template, trim_blocks=True, keep_trailing_newline=True).render(
        role=role, carrier=carrier, code=code, messages=_MESSAGES[role]
    )
    rows = {"format": FORMAT, "comment": _COMMENT} | _world(role, code, example).to_json()
    lines = (
        f" {json.dumps(key)}: [\n" + ",\n".join(f"  {json.dumps(each)}" for each in value) + "\n ]"
        if isinstance(value, list) and value
        else f" {json.dumps(key)}: {json.dumps(value)}"
        for key, value in rows.items()
    )
    return {GATEWAY: gateway.encode(), WORLD: ("{\n" + ",\n".join(lines) + "\n}\n").encode()}


def _world(role: str, code: str | None, example: World) -> World:
    if code is None:
        return replace(example, now=None)
    banks = [Participant(each.id) for each in example.participants if not each.head and each.id != code][:3]
    if role == "participant":
        return World(participants=(Participant(code), *banks[:2]), depositories=example.depositories[:1])
    return World(participants=tuple(banks), depositories=(example.depository(code) or Depository(code, "NDUAUAUKXXX"),))
