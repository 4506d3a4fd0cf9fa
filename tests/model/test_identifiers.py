import csv
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from stdnum import isin, lei
from stdnum.ua import rntrc

from conformance.model.identifiers import Iban, is_edrpou
from generators import deals, identifiers


def rows(shared, name):
    with (shared / "vectors" / name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_every_published_iban_is_judged_right(shared):
    published = rows(shared, "ibans.csv")
    assert len(published) >= 28
    for row in published:
        iban = Iban(row["iban"])
        assert (iban.has_right_check_digits(), iban.has_right_key(iban.bank)) == (
            row["mod97"] == "ok",
            row["account_key"] == "ok",
        ), row
        assert (identifiers.iban(iban.bank, iban.account) == iban.text) == (row["mod97"] == "ok")
        assert (identifiers.account_key(iban.bank, iban.account) == iban.account[4]) == (row["account_key"] == "ok")


def test_every_published_edrpou_is_judged_right(shared):
    published = rows(shared, "edrpou.csv")
    assert len(published) >= 21
    for row in published:
        code = row["code"]
        assert [digit for digit in "0123456789" if is_edrpou(code[:7] + digit)] == [code[7]]
        assert identifiers.edrpou_check(code[:7]) == (code[7], 0 if row["weights_pass"] == "first" else 2)


@pytest.mark.parametrize("code", ["00032106 ", " 0032106", "0003 2106", "٠٠٠٣٢١٠٦", "0032106", ""])
def test_the_wire_forgives_no_spaces_and_no_other_digits(code):
    assert not is_edrpou(code)


@given(st.integers(0, 10**6), st.integers(5, 19), st.integers(1, 9))
def test_generators_and_model_agree_though_they_share_no_code(seed, length, step):
    rng = Random(seed)
    bank = identifiers.digits(rng, 6)
    account = identifiers.account(rng, bank, length=length)
    right = identifiers.iban(bank, account)
    assert Iban(right).is_valid()
    wrong_key, wrong_digits = (
        Iban(identifiers.iban(bank, identifiers.with_wrong_key(account, step))),
        Iban(identifiers.with_wrong_check_digits(right, step)),
    )
    assert (wrong_key.has_right_check_digits(), wrong_key.has_right_key(bank)) == (True, False)
    assert (wrong_digits.has_right_check_digits(), wrong_digits.has_right_key(bank)) == (False, True)
    assert is_edrpou(identifiers.edrpou(rng, tens=seed % 3))
    assert rntrc.is_valid(identifiers.rnokpp(rng))
    assert lei.is_valid(identifiers.lei(rng))
    assert isin.is_valid(deals.isin(rng))
