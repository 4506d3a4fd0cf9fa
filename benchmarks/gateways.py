"""Runs over a gateway: a bank that polls a folder, and a hub that takes its time."""

import json
import re
import shlex
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.processes import SEP, Row, cost_of

EXAMPLES = Path(__file__).parents[1] / "examples"
WORLD = EXAMPLES / "world.json"
POLL_SECONDS = 2
_BANK = """role = "participant"\ncode = "322001"\nmessages = ["camt.087"]\nreply_seconds = 3\n"""
_HUB = """role = "hub"\nmessages = ["camt.087", "camt.091", "camt.092", "camt.054", "camt.060"]\nreply_seconds = 1\n"""
_FILES = """[files]\ninbox = "inbox"\noutbox = "outbox"\nrefused = "error"\n"""
_NAMES = """inbox_name = "{order}_{sender}.xml"\noutbox_name = "{to}_*.xml"\n"""


def _run(folder: Path, keys: str, start: list[object], names: str = "", *options: object) -> tuple[float, int, int]:
    """The seconds of the whole command, the messages that its cases sent, and the rules that passed."""
    folder.mkdir()
    command = json.dumps(shlex.join(map(str, start)))
    (folder / "gateway.toml").write_text(f"format = 1\n{keys}start = {command}\n{_FILES}{names}")
    target = f"gateway:{folder / 'gateway.toml'}"
    cost = cost_of(*SEP, "run", "--seed", 0, "--target", target, "--world", WORLD, "--out", folder, *options)
    result = json.loads((folder / "result.json").read_bytes())
    sent = re.search("Messages sent: ([0-9]+)", result["notes"][0]["en"])
    assert sent is not None
    return cost.seconds, int(sent[1]), sum(rule["status"] == "passed" for rule in result["rules"])


def rows(scratch: Path) -> Iterator[Row]:
    bank = [sys.executable, EXAMPLES / "folder-bank" / "bank.py", POLL_SECONDS]
    seconds, sent, _ = _run(scratch / "bank", _BANK, bank)
    polls = seconds / POLL_SECONDS
    measure = "A bank's camt.087 rules, with a folder that is polled every 2 s"
    yield Row(measure, f"{polls:.0f} polls ({sent:,} messages)", "within 60 polls", polls <= 60)
    hub = [*SEP, "serve", "--gateway", "gateway.toml", "--world", WORLD, "--delay", 0.1]
    seconds, sent, passed = _run(scratch / "hub", _HUB, hub, _NAMES)
    # One at a time would take twenty minutes, so its pace is taken from two short runs, less what they share.
    few, more = (
        _run(scratch / str(place), f"{_HUB}in_flight = 1\n", hub, _NAMES, "--examples", 0, "--rules", *rules)
        for place, rules in enumerate(
            (["camt087.original.receiver"], ["camt087.original.receiver", "camt087.field.Case.Cretr.Agt"])
        )
    )
    in_turn = sent * (more[0] - few[0]) / (more[1] - few[1])
    figure = f"1/{in_turn / seconds:.0f} ({seconds:.0f} s against {in_turn:,.0f} s; {sent:,} messages, {passed} rules)"
    measure = "A hub's rules that need no clock, with 100 ms to each answer, to one at a time"
    yield Row(measure, figure, "1/25", in_turn / seconds >= 25)
