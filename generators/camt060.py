"""Requests for a duplicate of a notification or a statement."""

from generators import parties
from generators.blueprint import Hints, LeftOut
from generators.tree import branch

ID = "GrpHdr/MsgId"
CREATED = "GrpHdr/CreDtTm"
NUMBER = "RptgReq/Id"
WANTED = "RptgReq/ReqdMsgNmId"
ACCOUNT = "RptgReq/Acct/Id/Othr/Id"
SCHEME = "RptgReq/Acct/Id/Othr/SchmeNm/Prtry"
OWNER = "RptgReq/AcctOwnr/Agt/FinInstnId/ClrSysMmbId/MmbId"
PERIOD = "RptgReq/RptgPrd"
FROM_DATE = f"{PERIOD}/FrToDt/FrDt"
FROM_TIME = f"{PERIOD}/FrToTm/FrTm"

HINTS = Hints(
    on_request=("RptgPrd",),
    bound=(ID, CREATED, WANTED),
    makers={"ReqdMsgNmId": (parties.one_of("camt.054.001.08"),)},
    left_out=(
        LeftOut("GrpHdr", branch("MsgSndr/Pty/Nm", text="Депозитарій")),
        LeftOut("Acct", branch("Ccy", text="UAH")),
        LeftOut("Acct/Id", branch("IBAN", text="UA223226690000026007300905964"), replaces=True),
        LeftOut("AcctOwnr", branch("Pty/Nm", text="Депозитарій"), replaces=True),
    ),
)
