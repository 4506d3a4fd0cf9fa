"""Which of ЦОСЕП's messages answer a request, and what each says that it is about."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from conformance.audit.archive.archive import Archive
from conformance.audit.archive.direction import ANSWERED, rejects_a_deal
from conformance.audit.archive.messages import Letter
from conformance.audit.archive.times import ANSWER_WAIT
from conformance.audit.judging.history import History
from conformance.audit.judging.notifications import QUERY
from conformance.audit.judging.pairing import BY_ID, Answer, Subject
from conformance.model import camt087, camt091, camt092
from conformance.referees.hub.rejections import is_negative, is_positive

RESOLVED_UETR = "ModDtls/OrgnlUETR"
RESOLVED_ID = "ModDtls/OrgnlGrpInf/OrgnlMsgId"
_SUBJECTS = {"camt.087": camt087.UETR, "camt.091": camt091.END_TO_END, "camt.092": camt092.END_TO_END}


def subjects_of(request: Letter) -> Iterator[Subject]:
    if request.name in _SUBJECTS:
        yield request.name, request.document.text(_SUBJECTS[request.name])
    if request.name in ("camt.092", "camt.060"):
        yield BY_ID, request.msg_id


def is_relayed(resolution: Letter, archive: Archive) -> bool:
    """A camt.029 that an agent wrote, and ЦОСЕП only passed on."""
    assigner = resolution.document.text(camt087.ASSIGNER)
    return assigner not in ("", archive.hub) and archive.hub not in resolution.document.text(
        "ModDtls/ModStsRsnInf/Orgtr/Id/OrgId/Othr/Id"
    )


def answers_in(
    archive: Archive, requests: Sequence[Letter], duplicates: Iterable[Letter], history: History
) -> Iterator[Answer]:
    refusals: defaultdict[str, set[tuple[str, str]]] = defaultdict(set)
    for refusal in (each for each in requests if each.name == "camt.092"):
        refusals[refusal.document.text(camt092.END_TO_END)].add(_reason(refusal))
    started = Counter(each.document.text(camt091.END_TO_END) for each in requests if each.name == "camt.091")
    taken = Counter(each.document.text(camt091.END_TO_END) for each in archive.letters("camt.091", sender=archive.hub))
    has_lost_refusals = any(each.name == "camt.092" for each in archive.traffic.broken)
    not_queries = {each.msg_id for each in requests} - {each.msg_id for each in requests if each.name == "camt.060"}

    def is_no_refusal(advice: Letter, deal: str) -> bool:
        """A camt.092 with no code of the annex is ЦОСЕП's own only where no bank's refusal explains it."""
        if archive.role != "hub" or not started[deal] or _reason(advice) in refusals[deal]:
            return False
        return started[deal] > taken[deal] or not (refusals[deal] or has_lost_refusals)

    def answer(letter: Letter, subject: Subject, *, accepts: bool, is_about_the_archive: object = False) -> Answer:
        """What is about a payment or a deal in the archive was asked for after that, and so within the archive."""
        is_anchored = bool(is_about_the_archive) or archive.extent.began_before(letter.span.earliest - ANSWER_WAIT)
        return Answer(letter, subject, accepts, is_anchored)

    for letter in (*(each for each in archive.traffic.letters if each.sender == archive.hub), *duplicates):
        document, profile = letter.document, archive.profile
        match letter.name:
            case "camt.087":
                payment = archive.payments.with_id(document.text(camt087.ORIGINAL_ID))
                yield answer(letter, next(subjects_of(letter)), accepts=True, is_about_the_archive=payment)
            case "camt.029" if not is_relayed(letter, archive):
                payment = archive.payments.with_id(document.text(RESOLVED_ID))
                subject = "camt.087", document.text(RESOLVED_UETR)
                yield answer(letter, subject, accepts=False, is_about_the_archive=payment)
            case "camt.091":
                yield answer(letter, next(subjects_of(letter)), accepts=True)
            case "camt.092":
                deal = document.text(camt092.END_TO_END)
                if rejects_a_deal(letter, profile) or is_no_refusal(letter, deal):
                    yield answer(letter, ("camt.091", deal), accepts=False)
                else:
                    yield answer(letter, ("camt.092", deal), accepts=True, is_about_the_archive=history.deal_of(deal))
            case "camt.025" if not is_positive(document, profile):
                if is_negative(document, profile) or document.text(ANSWERED) not in not_queries:
                    yield answer(letter, (BY_ID, document.text(ANSWERED)), accepts=False)
            case "camt.053" | "camt.054" if document.has(QUERY):
                yield answer(letter, (BY_ID, document.text(f"{QUERY}/MsgId")), accepts=True)


def _reason(advice: Letter) -> tuple[str, str]:
    return advice.document.text(camt092.REASON), advice.document.text(camt092.DETAILS)
