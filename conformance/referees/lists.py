"""Two long lists in a finding: only what they do not share is shown."""

from collections.abc import Sequence

from conformance.language.phrases import Phrase, say

_MOST = 3


def only_here(own: Sequence[str], total: int) -> Phrase:
    """`own` are the items of one list, of `total` in all, that the other list lacks."""
    if not own:
        return say("{total} in all, none of them different", total=total)
    shown = "; ".join(each[:200] for each in own[:_MOST])
    if len(own) > _MOST:
        return say("{total} in all, {count} different, such as: {items}", total=total, count=len(own), items=shown)
    return say("{total} in all, and these differ: {items}", total=total, items=shown)
