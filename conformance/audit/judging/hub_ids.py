"""The ids that ЦОСЕП gives to its statements."""

from collections.abc import Iterable

from conformance.audit.archive.archive import Archive
from conformance.audit.judging.copies import Copy
from conformance.audit.judging.scores import Scores
from conformance.inspection.outbound import id_layout_findings
from conformance.language.phrases import say
from conformance.spec.finding import Finding

_PATH = "GrpHdr/MsgId"


def judge_page_ids(archive: Archive, copies: Iterable[Copy], taken: set[str], scores: Scores) -> None:
    """The schema has judged their form."""
    for page in (page for copy in copies for page in copy.pages):
        if page.msg_id in taken:
            found = say("{id}, which has been used before", id=page.msg_id[:40])
            scores.add(page, [Finding("camt053.message-id", say("a new id"), found, path=_PATH)])
        scores.add(page, id_layout_findings("camt.053", page.msg_id, _PATH, archive.profile))
        scores.meet(page, "camt053.message-id", "camt053.id-layout")
        taken.add(page.msg_id)
