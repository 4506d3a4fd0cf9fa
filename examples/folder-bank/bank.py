"""A small bank that knows nothing of the suite. It polls a folder, books payments, and checks each camt.087.

python bank.py [SECONDS BETWEEN POLLS]
"""

import itertools
import re
import sys
import time
import xml.etree.ElementTree as ET
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path
from xml.sax.saxutils import escape

CODE = "322001"
INBOX, OUTBOX, ERROR = (Path(name) for name in ("inbox", "outbox", "error"))
MEMBER = "FinInstnId/ClrSysMmbId/MmbId"
ORIGINAL = "Undrlyg/IntrBk/"

# By message id: the message's name, its sender, and its transactions by UETR.
payments: dict[str, tuple[str, str, dict[str, tuple[str, Decimal]]]] = {}
serials = itertools.count(time.time_ns() // 1000)


def text(element: ET.Element, path: str) -> str:
    return element.findtext(path) or ""


def book(name: str, message: ET.Element) -> None:
    transactions = {
        text(each, "PmtId/UETR"): (text(each, "PmtId/EndToEndId"), Decimal(text(each, "IntrBkSttlmAmt")))
        for each in message.findall("CdtTrfTxInf")
    }
    payments[text(message, "GrpHdr/MsgId")] = name, text(message, f"GrpHdr/InstgAgt/{MEMBER}"), transactions


def objection(request: ET.Element) -> str | None:
    """Why a request does not fit its payment, or is wrongly formed."""
    name, sender, transactions = payments.get(text(request, ORIGINAL + "OrgnlGrpInf/OrgnlMsgId"), ("", "", {}))
    if name != text(request, ORIGINAL + "OrgnlGrpInf/OrgnlMsgNmId")[:8]:
        return "NO SUCH PAYMENT"
    if sender != text(request, f"Assgnmt/Assgnr/Agt/{MEMBER}"):
        return "NOT THE SENDER"
    asked = text(request, ORIGINAL + "OrgnlEndToEndId"), Decimal(text(request, ORIGINAL + "OrgnlIntrBkSttlmAmt"))
    if transactions.get(text(request, ORIGINAL + "OrgnlUETR")) != asked:
        return "NO SUCH TRANSACTION"
    if any(len(block) == 0 for block in [*request.findall("Mod"), *request.findall("Mod/*")]):
        return "AN EMPTY BLOCK"
    if request.find("Mod/RmtInf/Strd") is not None and (name == "pacs.009" or text(request, "Mod/RmtInf/Ustrd")):
        return "WRONG FORM OF REMITTANCE"
    return None


def tag(path: str, inner: str) -> str:
    for name in reversed(path.split("/")):
        inner = f"<{name}>{inner}</{name}>"
    return inner


def agent(role: str, code: str) -> str:
    return tag(f"{role}/Agt/FinInstnId/ClrSysMmbId", tag("ClrSysId/Prtry", "SEP") + tag("MmbId", code))


def reject(request: ET.Element, reason: str) -> None:
    now = datetime.now(UTC)
    msg_id = f"1{CODE}{now:%Y%m%d}{next(serials):017}"

    def copied(path: str) -> str:
        return tag(path.rpartition("/")[2], escape(text(request, ORIGINAL + path)))

    header = agent("Assgnr", CODE) + agent("Assgne", text(request, f"Assgnmt/Assgnr/Agt/{MEMBER}"))
    body = (
        tag("Assgnmt", tag("Id", msg_id) + header + tag("CreDtTm", now.isoformat(timespec="seconds"))),
        tag("RslvdCase", "".join(ET.tostring(each, "unicode") for each in request.findall("Case/*"))),
        tag("Sts/RjctdMod/Prtry", reason),
        tag(
            "ModDtls",
            tag("OrgnlGrpInf", copied("OrgnlGrpInf/OrgnlMsgId") + copied("OrgnlGrpInf/OrgnlMsgNmId"))
            + copied("OrgnlEndToEndId")
            + copied("OrgnlUETR")
            + tag("ModStsRsnInf", tag("Orgtr/Id/OrgId/Othr/Id", CODE) + tag("Rsn/Prtry", reason)),
        ),
    )
    namespace = "urn:iso:std:iso:20022:tech:xsd:camt.029.001.10"
    xml = f'<Document xmlns="{namespace}">{tag("RsltnOfInvstgtn", "".join(body))}</Document>'
    (OUTBOX / f"{msg_id}.xml").write_bytes(xml.encode())


def take(file: Path) -> bool:
    """False for a file that is refused."""
    try:
        document = ET.parse(file).getroot()
    except ET.ParseError:
        return False
    for element in document.iter():
        element.tag = re.sub("{.*}", "", element.tag)
    message = document[0]
    if name := {"FIToFICstmrCdtTrf": "pacs.008", "FICdtTrf": "pacs.009"}.get(message.tag):
        book(name, message)
    elif message.tag != "ReqToModfyPmt" or message.find("Case") is None:
        return False
    elif reason := objection(message):
        reject(message, reason)
    return True


def main(seconds: float) -> None:
    for folder in (INBOX, OUTBOX, ERROR):
        folder.mkdir(exist_ok=True)
    while True:
        for file in sorted(INBOX.glob("*.xml")):
            if take(file):
                file.unlink()
            else:
                file.replace(ERROR / file.name)
        time.sleep(seconds)


if __name__ == "__main__":
    main(float(sys.argv[1]) if sys.argv[1:] else 0.2)
