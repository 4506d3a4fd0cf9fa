"""The example bank, with one habit of real systems. python unruly_bank.py HABIT"""

import itertools
import os
import random
import sys
import threading
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2] / "examples" / "folder-bank"))
import bank

HABITS = sys.argv[1:]
objection, reject, book, take = bank.objection, bank.reject, bank.book, bank.take


def amount_of(request):
    return bank.text(request, bank.ORIGINAL + "OrgnlIntrBkSttlmAmt")


def late_for_one_amount():
    bank.reject = lambda request, reason: threading.Timer(
        2.5 * (amount_of(request) == "1250.49"), reject, (request, reason)
    ).start()


def always_late():
    bank.reject = lambda request, reason: threading.Timer(2.5, reject, (request, reason)).start()


def wrongly_rejects_late():
    def object_later(request):
        if bank.text(request, bank.ORIGINAL + "OrgnlIntrBkSttlmDt").startswith("2099"):
            threading.Timer(1.8, reject, (request, "DATE")).start()
        return objection(request)

    bank.objection = object_later


def takes_any_amount():
    bank.objection = lambda request: None if amount_of(request) == "1250.49" else objection(request)


def ignores_unknown_payments():
    earlier = bank.objection
    bank.objection = lambda request: None if (reason := earlier(request)) == "NO SUCH PAYMENT" else reason


def answers_nothing():
    bank.take = lambda file: True


def dies_after_its_first_cases():
    count = itertools.count()
    bank.take = lambda file: take(file) if next(count) < 25 else time.sleep(600)


def forgets_once():
    """As after a restart: the payments in memory are gone, and so is the request that was being read."""
    count = itertools.count()

    def restart_once(request):
        if amount_of(request) == "1250.49" and not next(count):
            bank.payments.clear()
            return None
        return objection(request)

    bank.objection = restart_once


def writes_slowly():
    def write(path, data):
        def in_two_parts():
            with path.open("wb") as file:
                file.write(data[:200])
                file.flush()
                time.sleep(0.4)
                file.write(data[200:])

        threading.Thread(target=in_two_parts).start()

    Path.write_bytes = write


def works_in_any_order():
    def take_later(file):
        moved = file.replace(file.name)
        threading.Timer(random.random() * 0.5, lambda: take(moved) or moved.replace(bank.ERROR / moved.name)).start()
        file.touch()
        return True

    bank.take = take_later


def leaves_what_it_has_read():
    read, glob = set(), Path.glob
    Path.unlink = lambda path: read.add(path)
    Path.glob = lambda folder, pattern: [each for each in glob(folder, pattern) if each not in read]


def writes_rubbish():
    bank.reject = lambda request, reason: (
        reject(request, reason),
        (bank.OUTBOX / "rubbish.xml").exists() or (bank.OUTBOX / "rubbish.xml").write_text("<a"),
    )


def reads_no_pacs009():
    bank.book = lambda name, message: name == "pacs.009" or book(name, message)


def sends_payments_back():
    def send_back(name, message):
        uetrs = "".join(f"<TxInf><OrgnlUETR>{each.text}</OrgnlUETR></TxInf>" for each in message.iter("UETR"))
        (bank.OUTBOX / f"{os.urandom(4).hex()}.xml").write_text(f"<Document><PmtRtr>{uetrs}</PmtRtr></Document>")

    bank.book = send_back


for habit in HABITS:
    globals()[habit]()
bank.main(0.02)
