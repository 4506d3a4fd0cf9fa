"""What a tester does to touch each rule that a record can show."""

from conformance.language.phrases import Phrase, say
from conformance.sandbox.others import BUTTONS, FAULTS
from conformance.spec.rules import select

_AGENT = "camt087.participant"


def _faulty(fault: str) -> Phrase:
    return say(
        "Press “{payment}”, then “{request}” with “{fault}”. Let your system answer.",
        payment=BUTTONS["payment"].label,
        request=BUTTONS["faulty-request"].label,
        fault=FAULTS[fault][0],
    )


# The first that matches holds. An id also matches the rules below it.
_ADVICE = (
    (
        (f"{_AGENT}.returned",),
        say(
            "Return a payment from your system with a pacs.004. Then press “{request}” with “{fault}”.",
            request=BUTTONS["faulty-request"].label,
            fault=FAULTS["returned"][0],
        ),
    ),
    *(((f"{_AGENT}.{fault}",), _faulty(fault)) for fault in FAULTS),
    ((f"{_AGENT}.reject",), _faulty("amount")),
    (
        (f"{_AGENT}.forward", f"{_AGENT}.receiver"),
        say("An intermediary's messages to its branch do not pass ЦОСЕП. Judge them with run, over a gateway."),
    ),
    (
        (f"{_AGENT}.case.copied",),
        say(
            "Send a payment from your system, and press “{inquiry}”. Answer that in your system with an amendment.",
            inquiry=BUTTONS["inquiry"].label,
        ),
    ),
    ((f"{_AGENT}.case",), say("In your system, amend two different payments that it has sent.")),
    ((_AGENT,), say("Send a payment from your system, and then amend it there.")),
    (("camt092.participant",), say("Press “{deal}”, and refuse the deal in your system.", deal=BUTTONS["deal"].label)),
    (
        ("camt060.participant", "camt053.participant"),
        say("Press “{period}”, and ask for that statement again in your system.", period=BUTTONS["period"].label),
    ),
    (("camt091.depository",), say("Start a deal in your system.")),
    (
        ("camt054.depository",),
        say("Start a deal in your system, and press “{pay}”.", pay=BUTTONS["pay"].label),
    ),
    (
        ("camt060.depository",),
        say(
            "Start four deals. Press “{pay}” and “{lose}” in turn, for all four. Then have your system reconcile.",
            pay=BUTTONS["pay"].label,
            lose=BUTTONS["lose"].label,
        ),
    ),
)


def advice_for(rule: str) -> Phrase | None:
    return next((advice for globs, advice in _ADVICE if select([rule], globs)), None)
