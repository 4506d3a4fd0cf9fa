"""What a run knows of a delivery and an archive does not: the sender, the rule under test, and hidden faults."""

from collections.abc import Iterable
from dataclasses import replace

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.messages import Letter
from conformance.audit.judging.expectation import with_doubt_about_texts
from conformance.audit.judging.pairing import Exchange
from conformance.language.phrases import say
from conformance.model import camt060, guessed
from conformance.model.ruling import Violation
from conformance.referees.hub.rejections import codes_anywhere
from conformance.referees.scorecard import Scorecard
from conformance.spec import guesses
from conformance.spec.finding import Category, Finding
from conformance.spec.messages import prefix
from conformance.spec.profile import Profile
from conformance.spec.rules import Level, Rule, select, written

# ЦОСЕП may rightly turn down under these codes what the model, with its guess, finds lawful.
_GUESSED_CHECKS = {
    "camt091.H026": guesses.ID_LAYOUT,
    "camt092.H026": guesses.ID_LAYOUT,
    "camt091.DE05": guesses.DEAL_ID,
    "camt091.DE18": guesses.CERTIFICATE,
}
_OF_THE_SENDER = frozenset(
    select(
        written(),
        (
            *("camt087.id.form", "camt087.assigner.sender", "camt060.*"),
            *(f"camt091.{code}" for code in ("DE01", "DE02", "AI01", "AI02", "AI22")),
            *(f"camt092.{code}" for code in ("TE03", "TE04", "H026", "DE13")),
        ),
    )
)
_OF_TIME = frozenset({"camt087.forward.time", "camt054.time"})


def sender_of(exchange: Exchange) -> str:
    """An answer that goes back shows who asked, better than the request's id does."""
    request, answer = exchange.request, exchange.answer
    goes_back = answer is not None and answer.name in ("camt.029", "camt.053", "camt.054")
    return request.row.sender or (answer.to if answer and goes_back else "") or request.sender


def of_an_impostor(request: Letter) -> frozenset[str]:
    """The checks that fail if the message came from another than it says. Only the index rules that out."""
    return frozenset() if request.row.sender else _OF_THE_SENDER


def allow_silence(violations: Iterable[Violation]) -> bool:
    return any(set(each.levels) - {Level.REJECTION} for each in violations)


def excuses(exchange: Exchange, shown: list[Violation], possible: list[Violation], archive: Archive) -> list[Violation]:
    """The faults that the archive may hide, and that would explain this outcome."""
    request, answer = exchange.request, exchange.answer
    if exchange.is_accepted:
        return []
    if answer is None:
        if request.flaw or request.is_wrapped:
            words = say("an XML document")
            return [Violation(f"{prefix(request.name)}.xml.well-formed", (Level.REFUSAL,), words, words, certain=False)]
        return [] if allow_silence(shown) else [each for each in possible if allow_silence([each])]
    if request.name in ("camt.087", "camt.060"):
        return [each for each in possible if Level.REJECTION in each.levels]
    named = {rule.id for rule in _named_by(exchange, archive.profile)}
    found = [each for each in possible if each.rule in named or ".open." in each.rule]
    if request.name == "camt.091" and not named and not archive.extent.from_start:
        point = written()["camt091.open.repeated-deal"]
        found.append(Violation(point.id, point.levels, point.text, point.text, certain=False))
    return found


def blamed_for(exchange: Exchange, profile: Profile) -> str:
    """If a lawful message is turned down, the check whose code ЦОСЕП gave is at fault."""
    texts = {each.text for each in exchange.request.document.descendants("Prtry")}
    named = sorted(_named_by(exchange, profile), key=lambda rule: rule.id.rpartition(".")[2] not in texts)
    return named[0].id if named else f"{prefix(exchange.request.name)}.accept"


def unshown(exchange: Exchange, focus: str, card: Scorecard) -> set[str]:
    """The rules that the referee has covered, and that this exchange does not put to the test."""
    answer, name = exchange.answer, prefix(exchange.request.name)
    rules = set() if exchange.is_accepted or focus in card.broken else {focus}
    if not (answer and answer.row.time):
        rules |= _OF_TIME
    if answer and answer.name == "camt.053":
        rules.add("camt060.accept")
    return rules | (set() if answer and answer.row.to else {f"{name}.reject.sender", "camt053.duplicate.sent"})


def with_guess(finding: Finding, exchange: Exchange, profile: Profile) -> Finding:
    """A case says which guesses it leans on. Here the request shows that."""
    document, is_turned_down = exchange.request.document, finding.category is Category.WRONGLY_REJECTED
    guess = None
    if is_turned_down or finding.category is Category.WRONG_CODE:
        guess = _GUESSED_CHECKS.get(finding.rule)
    if is_turned_down and document.text(camt060.WANTED).startswith("camt.053"):
        guess = guesses.LOOKUP
    elif is_turned_down and exchange.answer is None:
        guess = guesses.FORM if document.name != "camt.087" else next(iter(guessed.parts_of(document, profile)), None)
    if finding.rule.endswith(".xml.namespace") and document.name != "camt.087":
        guess = guesses.NAMESPACE
    if guess and not finding.guess:
        return replace(finding, guess=guess.id)
    if is_turned_down:
        texts = [each.text or "" for each in document.descendants() if not len(each)]
    else:
        texts = [document.text(finding.path)] * finding.rule.endswith(".content")
    return with_doubt_about_texts([finding], texts)[0]


def _named_by(exchange: Exchange, profile: Profile) -> list[Rule]:
    if exchange.answer is None or exchange.is_accepted:
        return []
    codes = {code for _, code in codes_anywhere(exchange.answer.document, profile)}
    own = prefix(exchange.request.name)
    return [rule for rule in written().values() if rule.code in codes and rule.id.startswith(own)]
