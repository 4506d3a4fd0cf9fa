"""One way in which a target or a file broke one rule."""

from dataclasses import dataclass
from enum import StrEnum

from conformance.language.phrases import Phrase


class Category(StrEnum):
    WRONGLY_ACCEPTED = "wrongly_accepted"
    WRONGLY_REJECTED = "wrongly_rejected"
    WRONG_CODE = "wrong_code"
    WRONG_CONTENT = "wrong_content"
    TARGET_ERROR = "target_error"


@dataclass(frozen=True)
class Finding:
    """`path` and `line` point into the message; `expected_xml` and `received_xml` are there when a diff helps.

    `symptom` is what the target did, whatever was due. Findings with one symptom often have one cause.
    `guess` is the id of a guess of ours that could explain the finding, which then only warns.
    """

    rule: str
    due: Phrase
    found: Phrase
    category: Category = Category.WRONG_CONTENT
    path: str = ""
    line: int | None = None
    expected_xml: str | None = None
    received_xml: str | None = None
    symptom: str = ""
    guess: str = ""
