"""Messages and archives for the tests of reading files."""

import io
import zipfile
from pathlib import Path

from by_hand import camt087, camt091, payment

INPUTS = Path(__file__).parent / "inputs"
GOOD = camt087(payment())
# It breaks T012, on line 9.
BAD = camt091(payer_code=("USRC", "00032107"))
HEADER = b'<AppHdr xmlns="urn:iso:std:iso:20022:tech:xsd:head.001.001.02"><BizMsgIdr>1</BizMsgIdr></AppHdr>'
PACS = b'<Document xmlns="urn:iso:std:iso:20022:tech:xsd:pacs.008.001.08"><FIToFICstmrCdtTrf/></Document>'


def bare(xml):
    """Without its declaration. It still begins on line 2."""
    return xml[xml.index(b"?>") + 2 :]


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def statuses(report):
    return {each["file"].removeprefix("in/"): each["status"] for each in report["files"]}


def findings(report, *keys):
    return [tuple(each[key] for key in keys) for each in report["findings"]]


def notes(report, *keys):
    return [tuple(each[key] for key in keys) for each in report["notes"]]
