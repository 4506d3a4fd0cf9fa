"""Ukrainian identifiers with real check digits, and with each check digit wrong on its own."""

import string
from random import Random

_EDRPOU_WEIGHTS = {False: (1, 2, 3, 4, 5, 6, 7), True: (7, 1, 2, 3, 4, 5, 6)}
_RNOKPP_WEIGHTS = (-1, 5, 7, 9, 4, 6, 10, 5, 7)


def digits(rng: Random, count: int) -> str:
    return f"{rng.randrange(10**count):0{count}}" if count else ""


def other_digit(digit: str, step: int = 1) -> str:
    return str((int(digit) + step) % 10)


def account_key(bank: str, account: str) -> str:
    """The fifth digit that the account must have at this bank."""
    total = len(account)
    total += sum(int(digit) * (1, 3, 7)[place % 3] for place, digit in enumerate(bank[:5]))
    total += sum(int(digit) * (3, 7, 1)[place % 3] for place, digit in enumerate(account) if place != 4)
    return str(total * 7 % 10)


def account(rng: Random, bank: str, balance_account: str = "2600", length: int = 14) -> str:
    body = balance_account + "0" + digits(rng, length - 5)
    return body[:4] + account_key(bank, body) + body[5:]


def iban(bank: str, account: str) -> str:
    body = bank + account.zfill(19)
    # U is 30 and A is 10 in ISO 7064's alphabet.
    return f"UA{98 - int(body + '301000') % 97:02}{body}"


def with_wrong_check_digits(right: str, step: int = 1) -> str:
    return f"UA{(int(right[2:4]) - 2 + step) % 97 + 2:02}{right[4:]}"


def with_wrong_key(right_account: str, step: int = 1) -> str:
    return right_account[:4] + other_digit(right_account[4], step) + right_account[5:]


def edrpou_check(first_seven: str) -> tuple[str, int]:
    """The check digit, and how many times the sum left 10 on the way: 0, 1 or 2."""
    weights = _EDRPOU_WEIGHTS[first_seven[0] in "345"]
    for tens, extra in enumerate((0, 2)):
        rest = sum(int(digit) * (weight + extra) for digit, weight in zip(first_seven, weights, strict=True)) % 11
        if rest < 10:
            return str(rest), tens
    return "0", 2


def edrpou(rng: Random, *, start: str = "", tens: int | None = None) -> str:
    """A code that begins so, and whose check takes the given branch of the algorithm."""
    while True:
        first_seven = start + digits(rng, 7 - len(start))
        check, taken = edrpou_check(first_seven)
        if tens in (None, taken) and int(first_seven):
            return first_seven + check


def rnokpp(rng: Random) -> str:
    """The first five digits count days from 1900 to the holder's birth."""
    first_nine = f"{rng.randrange(15000, 38000)}{digits(rng, 4)}"
    total = sum(int(digit) * weight for digit, weight in zip(first_nine, _RNOKPP_WEIGHTS, strict=True))
    return first_nine + str(total % 11 % 10)


def lei(rng: Random) -> str:
    body = digits(rng, 4) + "00" + "".join(rng.choices(string.digits + string.ascii_uppercase, k=12))
    return f"{body}{98 - int(''.join(str(int(each, 36)) for each in body) + '00') % 97:02}"


def party_code(rng: Random, scheme: str) -> str:
    match scheme:
        case "USRC":
            return edrpou(rng)
        case "TRAN":
            return f"{rng.randrange(1, 10)}{digits(rng, 8)}"
        case "NA":
            return "000000000"
        case "RNRCT":
            return rnokpp(rng)
        case "UNKN":
            return "99999"
    return rng.choice(("КМ", "СН", "ВТ")) + digits(rng, 6)


def twin_uetrs(uetr: str) -> list[str]:
    """Each differs from it in one character: the first, one in the middle, or the last."""
    return [uetr[:place] + "ab"[uetr[place] == "a"] + uetr[place + 1 :] for place in (0, 16, 35)]
