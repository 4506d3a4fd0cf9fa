"""Seeded faults that break a rule which an archive can show, in a way that their own traffic does not."""

_AT_AN_EDGE = "it shows only within the tolerance of the clock"
_WHY = "the traffic does not show why a lawful message was turned down, so another rule takes the blame"
_REFUSED = "a refusal leaves no message"
_CUT_SHORT = "the run stops at the first needless question, and a Depository may ask for several numbers at once"

UNSEEN = {
    "camt087.original.retention": _AT_AN_EDGE,
    "deadline-now-rejected": _AT_AN_EDGE,
    "deadline-now-accepted": _AT_AN_EDGE,
    "camt091.accept": _WHY,
    "today-only": _WHY,
    "camt092.accept": "the directory changes between the deal and its refusal",
    "camt092.DE16": "the directory changes between the deal and its refusal",
    "camt060.statement.issued": _REFUSED,
    "logic-refused": _REFUSED,
    "camt087.participant.reject:refuses": _REFUSED,
    "camt087.participant.reject": "its second answer is a copy of the first, and a copy counts once",
    "camt087.participant.case.copied": "a bank may open a case of its own while another is open",
    "camt060.depository.stop:same-number": _CUT_SHORT,
}
