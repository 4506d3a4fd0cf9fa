"""The messages that the project knows."""

from dataclasses import dataclass

ISO = "urn:iso:std:iso:20022:tech:xsd:"


@dataclass(frozen=True)
class Message:
    name: str
    root: str
    namespace: str
    id_path: str
    time_path: str | None


MESSAGES = {
    message.name: message
    for message in (
        Message("camt.025", "Rct", ISO + "camt.025.001.05", "MsgHdr/MsgId", "MsgHdr/CreDtTm"),
        Message("camt.029", "RsltnOfInvstgtn", ISO + "camt.029.001.10", "Assgnmt/Id", "Assgnmt/CreDtTm"),
        Message("camt.053", "BkToCstmrStmt", ISO + "camt.053.001.08", "GrpHdr/MsgId", "GrpHdr/CreDtTm"),
        Message("camt.054", "BkToCstmrDbtCdtNtfctn", ISO + "camt.054.001.08", "GrpHdr/MsgId", "GrpHdr/CreDtTm"),
        Message("camt.060", "AcctRptgReq", ISO + "camt.060.001.05", "GrpHdr/MsgId", "GrpHdr/CreDtTm"),
        Message("camt.087", "ReqToModfyPmt", ISO + "camt.087.001.07", "Assgnmt/Id", "Assgnmt/CreDtTm"),
        Message("camt.091", "CshSttlmInitnReq", ISO + "DRAFT2camt.091.001.01", "ReqHdr/MsgId", None),
        Message(
            "camt.092",
            "CshSttlmInitnStsAdvc",
            ISO + "DRAFT1camt.092.001.01",
            "OrgnlBizReq/MsgId",
            "OrgnlBizReq/CreDtTm",
        ),
    )
}
BY_ROOT = {message.root: message for message in MESSAGES.values()}
INBOUND = ("camt.087", "camt.091", "camt.092", "camt.060")
STATEMENT_VERSIONS = ("2.5", "2.1")


def prefix(message: str) -> str:
    """How rule ids spell a message: `camt087`."""
    return message.replace(".", "")
