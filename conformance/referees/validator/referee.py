"""The referee of the validator role: one yes or no, against what the model makes of the bytes."""

from conformance.language.phrases import say
from conformance.model import guessed
from conformance.protocol.exchange import Step
from conformance.protocol.wire import read_xml
from conformance.referees.referee import Referee
from conformance.referees.scorecard import Scorecard
from conformance.roles import lone_message
from conformance.roles.validator import MESSAGES
from conformance.spec.document import Document, Element, local_name
from conformance.spec.fields import Field
from conformance.spec.finding import Category, Finding
from conformance.spec.messages import prefix
from conformance.spec.rules import catalogue
from conformance.spec.schemas import schema_for
from conformance.tables import Table


class ValidatorReferee(Referee):
    reads_the_clock = False

    def _judge(self, step: Step, card: Scorecard) -> None:
        request = Table(step.request, "the request", strict=False)
        if request.get("op", str) == "reset":
            return
        reply = Table(step.reply, "the reply to validate", strict=False)
        is_valid, reason = reply.get("valid", bool), reply.get("reason", str, "")
        message = request.choice("message", MESSAGES)
        ruling = lone_message.rule_on(message, read_xml(request), self._profile)
        if is_valid and ruling.certain:
            for each in ruling.certain:
                due = say("no, for {fault} where the rule is: {rule}", fault=each.found, rule=each.due)
                symptom = f"{message} accepted against its schema" if each.structural else ""
                guess = guessed.behind(each, ruling.document, None, self._profile)
                card.add(
                    [
                        Finding(
                            each.rule,
                            due,
                            say("yes"),
                            Category.WRONGLY_ACCEPTED,
                            each.path,
                            each.line,
                            symptom=symptom,
                            guess=guess.id if guess else "",
                        )
                    ]
                )
        elif not is_valid and not ruling.violations and ruling.document:
            found = say("no: {reason}", reason=reason[:300]) if reason else say("no")
            rule = self._blamed(ruling.document, step.focus)
            card.add([Finding(rule, say("yes"), found, Category.WRONGLY_REJECTED, symptom=f"{message} turned down")])
            # The assumed parts of camt.087 have a rule of their own.
            for doubted in guessed.parts_of(ruling.document, self._profile) if message != "camt.087" else ():
                card.doubt(doubted, len(card.findings) - 1)
        else:
            broken = {each.rule for each in ruling.certain}
            card.credit(broken)
            card.cover(*broken)
            # A rule of camt.053 or camt.054 has no levels, and must not pass on valid messages alone.
            if message not in lone_message.OUTBOUND:
                card.cover(step.focus)
            elif not ruling.violations:
                card.cover(self._outbound_rule(message, step.focus))

    def _blamed(self, document: Document, focus: str) -> str:
        """Only camt.087 has assumed parts that are optional. The others cannot be written without theirs."""
        if document.name in lone_message.OUTBOUND:
            return self._outbound_rule(document.name, focus)
        rule = catalogue(self._profile).get(focus)
        is_stated = document.name == "camt.087" and rule is not None and rule.basis != "assumed"
        if is_stated and _holds_assumed_parts(document.element, schema_for(self._profile, document.name).fields):
            return "camt087.accept.assumed-parts"
        return focus

    def _outbound_rule(self, message: str, focus: str) -> str:
        return focus if focus.endswith(".spelling") else f"{prefix(message)}.accept"


def _holds_assumed_parts(element: Element, field: Field) -> bool:
    known = (child for child in element if local_name(child) in field.places)
    return field.basis == "assumed" or any(
        _holds_assumed_parts(child, field.children[field.places[local_name(child)]]) for child in known
    )
