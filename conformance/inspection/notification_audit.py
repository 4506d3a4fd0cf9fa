"""The rules that a Depository's camt.054 must meet on its own: section 2 of the annex."""

from collections.abc import Iterator

from conformance.language.phrases import say, verbatim
from conformance.spec import money
from conformance.spec.codes import FIXED_VERSION
from conformance.spec.document import Document
from conformance.spec.finding import Finding

NUMBER = "Ntfctn/Id"
CREATED = "Ntfctn/CreDtTm"
ACCOUNT = "Ntfctn/Acct/Id/Othr/Id"
SCHEME = "Ntfctn/Acct/Id/Othr/SchmeNm/Prtry"
CREDITS = "Ntfctn/TxsSummry/TtlCdtNtries"
DEBITS = "Ntfctn/TxsSummry/TtlDbtNtries"
AMOUNT = "Ntfctn/Ntry/Amt"
BOOKED = "Ntfctn/Ntry/BookgDt/DtTm"
BATCH_ID = "Ntfctn/Ntry/NtryDtls/Btch/MsgId"
BATCH_NAME = "Ntfctn/Ntry/NtryDtls/Btch/PmtInfId"
TRANSACTION = "Ntfctn/Ntry/NtryDtls/TxDtls"
END_TO_END = f"{TRANSACTION}/Refs/EndToEndId"
UETR = f"{TRANSACTION}/Refs/UETR"


def differs(document: Document, rule: str, path: str, due: object) -> Finding:
    return Finding(rule, verbatim(due), document.shown(path), path=path, line=document.line(path))


def notification_findings(document: Document) -> Iterator[Finding]:
    amount = money.amount(document.text(AMOUNT))
    name = document.text(BATCH_NAME)
    for rule, path, due, holds in (
        ("account", SCHEME, "TKR", document.text(SCHEME) == "TKR"),
        ("totals", f"{CREDITS}/NbOfNtries", 1, money.amount(document.text(f"{CREDITS}/NbOfNtries")) == 1),
        ("totals", f"{CREDITS}/Sum", amount, money.amount(document.text(f"{CREDITS}/Sum")) == amount),
        ("totals", DEBITS, say("nothing"), not document.has(DEBITS)),
        ("entry", "Ntfctn/Ntry/CdtDbtInd", "CRDT", document.text("Ntfctn/Ntry/CdtDbtInd") == "CRDT"),
        ("entry", TRANSACTION, say("exactly {least}", least=1), len(document.parts(TRANSACTION)) == 1),
        ("entry", f"{TRANSACTION}/Amt", amount, money.amount(document.text(f"{TRANSACTION}/Amt")) == amount),
        ("batch", BATCH_NAME, "pacs.008, pacs.009", name[:8] in ("pacs.008", "pacs.009")),
        ("batch.version", BATCH_NAME, name[:8] + FIXED_VERSION, name.endswith(FIXED_VERSION)),
    ):
        if not holds:
            yield differs(document, f"camt054.{rule}", path, due)
