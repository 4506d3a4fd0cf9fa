"""Amounts in hryvnias."""

from decimal import Decimal, InvalidOperation

ZERO = Decimal("0.00")


def amount(text: str | None) -> Decimal | None:
    """The value of an xs:decimal, or None if the text is not a number that SEP could hold."""
    try:
        value = Decimal(text or "")
    except InvalidOperation:
        return None
    return value if value.is_finite() and abs(value.adjusted()) < 100 else None


def spell(value: Decimal) -> str:
    """Two places, unless they would take the number past SEP's 18 digits."""
    text = f"{value:.2f}"
    return text if len(text.lstrip("-")) <= 19 else text.rstrip("0").rstrip(".")
