"""A camt.029 that a bank made. The creditor's agent answers camt.087 too: sections 2.7 and 2.8."""

from conformance.inspection.messages.note import Note
from conformance.inspection.outbound import schema_findings
from conformance.language.phrases import quoted, say
from conformance.model.camt087 import ASSIGNER
from conformance.spec.document import Document
from conformance.spec.finding import Finding
from conformance.spec.profile import Profile

_ID = "Assgnmt/Id"


def is_a_banks(answer: Document, profile: Profile) -> bool:
    return answer.text(ASSIGNER) not in ("", profile.message_id.hub_code)


def answer_findings(answer: Document, profile: Profile) -> tuple[list[Finding], list[Note]]:
    findings, notes = list(schema_findings(answer, profile, "camt029.schema")), []
    if _is_positive(answer) and answer.name not in profile.schemas:
        findings = [each for each in findings if each.path.partition("/")[0] == "Assgnmt"]
        text = say("A bank may send a positive camt.029. Its form is not in the texts, so only Assgnmt is judged.")
        notes.append(Note("partly_judged", text, line=answer.line("Sts")))
    layout, bank = profile.message_id, answer.text(ASSIGNER)
    # ЦОСЕП gives what it passes on an id of its own.
    is_right = layout.fits(answer.msg_id, layout.participant, bank) or layout.from_hub(answer.msg_id)
    if not is_right and not any(each.path in (_ID, ASSIGNER) for each in findings):
        due = say(
            "the layout {layout}, with kind {kind} and code {code}",
            layout=layout.layout,
            kind=layout.participant,
            code=bank,
        )
        findings.append(Finding("camt029.id-layout", due, quoted(answer.msg_id), path=_ID, line=answer.line(_ID)))
    return findings, notes


def _is_positive(answer: Document) -> bool:
    status = answer.text("Sts/Conf")
    return bool(status) and not status.startswith("RJ") and not answer.has("Sts/RjctdMod")
