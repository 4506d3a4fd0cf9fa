"""What ЦОСЕП puts at the top of each message that it makes."""

from dataclasses import dataclass

from conformance.model.writing import leaf, nest
from conformance.spec.clock import Moment


@dataclass(frozen=True)
class Header:
    msg_id: str
    created: Moment

    def xml(self) -> str:
        return leaf("MsgId", self.msg_id) + leaf("CreDtTm", self.created)


def query_xml(query: Header | None) -> str:
    """A duplicate names the camt.060 that asked for it."""
    return nest("OrgnlBizQry", query.xml()) if query else ""
