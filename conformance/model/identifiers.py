"""Ukrainian identifiers, as strictly as the wire takes them: no spaces, no lower case, ASCII digits."""

import re
from dataclasses import dataclass
from itertools import cycle

from stdnum.iso7064 import mod_97_10
from stdnum.ua import edrpou

NO_CODE = "000000000"
UNKNOWN_CODE = "99999"
SHORTEST_ACCOUNT = 5


@dataclass(frozen=True)
class Iban:
    """UA, two check digits, six digits of bank code, and the account padded on the left with zeros."""

    text: str

    @property
    def bank(self) -> str:
        return self.text[4:10]

    @property
    def account(self) -> str:
        return self.text[10:].lstrip("0")

    @property
    def balance_account(self) -> str:
        return self.account[:4]

    @property
    def is_long_enough(self) -> bool:
        return len(self.account) >= SHORTEST_ACCOUNT

    def has_right_check_digits(self) -> bool:
        if not re.fullmatch("UA[0-9]{27}", self.text):
            return False
        return bool(self.text[2:4] == mod_97_10.calc_check_digits(self.text[4:] + "UA"))

    def has_right_key(self, bank: str) -> bool:
        """The key is the account's fifth digit, and depends on the bank's code."""
        account = self.account
        if not self.is_long_enough or not re.fullmatch("[0-9]+", bank + account):
            return False
        total = _weigh(bank[:5], (1, 3, 7)) + _weigh(account[:4] + "0" + account[5:], (3, 7, 1)) + len(account)
        return total * 7 % 10 == int(account[4])

    def is_valid(self) -> bool:
        return self.has_right_check_digits() and self.has_right_key(self.bank)


def _weigh(digits: str, weights: tuple[int, ...]) -> int:
    return sum(int(digit) * weight for digit, weight in zip(digits, cycle(weights)))


def is_edrpou(code: str) -> bool:
    return bool(re.fullmatch("[0-9]{8}", code) and edrpou.is_valid(code))


def is_onpp(code: str) -> bool:
    return len(code) == 9 and code != NO_CODE


def is_rnokpp(code: str) -> bool:
    """The annex asks for ten digits, not all zero, and does not check the last."""
    return bool(re.fullmatch("[0-9]{10}", code)) and int(code) != 0


def fits_scheme(scheme: str, code: str) -> bool:
    match scheme:
        case "USRC":
            return is_edrpou(code)
        case "TRAN":
            return is_onpp(code)
        case "NA":
            return code == NO_CODE
        case "RNRCT":
            return is_rnokpp(code)
        case "UNKN":
            return code == UNKNOWN_CODE
    return True
