"""What a participant or a Depository makes of the answers to its own messages."""

from conformance.language.phrases import say
from conformance.model import camt087, camt091, camt092
from conformance.referees.hub.rejections import is_negative
from conformance.referees.scorecard import Scorecard
from conformance.spec import guesses
from conformance.spec.document import Document
from conformance.spec.finding import Category, Finding
from conformance.spec.messages import prefix
from conformance.spec.profile import Profile

ANSWERS = {"camt.087": "camt.029", "camt.091": "camt.092", "camt.092": "camt.025"}


class AnswerJudge:
    """Keeps the target's own messages, and which of them an answer has turned down."""

    def __init__(self, role: str, profile: Profile) -> None:
        self._role, self._profile = role, profile
        self._own: dict[str, Document] = {}
        self._rejected: set[str] = set()

    def note(self, message: Document) -> None:
        self._own[_subject(message)] = message
        self._rejected.discard(_subject(message))

    def renewed(self, answer: Document) -> Document:
        """A stored camt.025 names the id that the refusal had in another run. It is about the latest one."""
        refusals = [each.msg_id for each in self._own.values() if each.name == "camt.092"]
        if answer.name == "camt.025" and refusals and answer.text(_ORIGINAL) not in refusals:
            answer.put(_ORIGINAL, refusals[-1])
        return answer

    def take(self, answer: Document) -> None:
        if answer.name in ANSWERS.values() and is_negative(answer, self._profile):
            self._rejected.update(subject for subject, own in self._own.items() if _answers(answer, own))

    def judge(self, subject: str, is_rejected: bool, card: Scorecard) -> None:
        """The answer's shape is a guess, which explains that one was not understood, and not that it hit another."""
        if (own := self._own.get(subject)) is None:
            return
        rule, due = f"{prefix(own.name)}.{self._role}.answer", subject in self._rejected
        card.cover(*[rule] * due)
        if is_rejected != due:
            words = {True: say("{id} is rejected", id=subject), False: say("{id} is not rejected", id=subject)}
            category = Category.WRONGLY_ACCEPTED if due else Category.WRONG_CONTENT
            card.stop(Finding(rule, words[due], words[is_rejected], category, guess=guesses.FORM.id if due else ""))


_ORIGINAL = "RctDtls/OrgnlMsgId/MsgId"


def _subject(message: Document) -> str:
    """The UETR of a camt.087, and the deal's id of a camt.091 or camt.092."""
    return message.text(
        {"camt.087": camt087.UETR, "camt.091": camt091.END_TO_END}.get(message.name, camt092.END_TO_END)
    )


def _answers(answer: Document, own: Document) -> bool:
    if answer.name != ANSWERS[own.name]:
        return False
    if answer.name == "camt.025":
        return answer.text(_ORIGINAL) == own.msg_id
    return answer.text("ModDtls/OrgnlUETR" if answer.name == "camt.029" else camt092.END_TO_END) == _subject(own)
