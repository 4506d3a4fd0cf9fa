"""A sandbox in a process of its own, and a bank or Depository that talks to it in XML."""

import subprocess
import uuid
from contextlib import contextmanager
from datetime import UTC, datetime
from decimal import Decimal

import urllib3
from command_line import COMMAND

from conformance.payments.reading import payment_name, read_payment_message
from conformance.payments.writing import write_payment
from conformance.roles.participant import ReferenceParticipant
from conformance.spec.document import parse
from conformance.spec.payment import Payment, Transaction
from conformance.spec.profile import DEFAULT
from conformance.spec.world import load_world

BANK, OTHER = "322001", "305299"


class Served:
    def __init__(self, process, record):
        self.process, self.record, lines = process, record, []
        while not (lines and lines[-1].startswith("open ")):
            lines.append(process.stderr.readline())
            assert lines[-1], lines
        self.url, self.page = lines[0].split()[-1], lines[-1].split()[1]
        self.pool = urllib3.PoolManager(retries=False, timeout=60)

    def ask(self, method, path, body=None, **headers):
        return self.pool.request(
            method,
            self.url + path,
            body=body,
            redirect=False,
            headers={name.replace("_", "-"): value for name, value in headers.items()},
        )

    def post(self, sender, xml):
        return self.ask("POST", f"/?sender={sender}", xml)

    def mail(self, code):
        return list(iter(lambda: self.ask("GET", f"/mailbox/{code}").data, b""))

    def press(self, button, code=BANK, choice=""):
        return self.ask("POST", f"/monitor/press/{button}?code={code}&choice={choice}", X_Sandbox="page")


@contextmanager
def sandbox(record, *options, env=None):
    words = [*COMMAND, "serve", "--http", "0", "--record", record, *options]
    with subprocess.Popen(
        list(map(str, words)), stderr=subprocess.PIPE, text=True, encoding="utf-8", env=env
    ) as process:
        try:
            yield Served(process, record)
        finally:
            process.terminate()
            assert "Traceback" not in (said := process.stderr.read()), said


class Bank(ReferenceParticipant):
    def __init__(self, served, code=BANK):
        super().__init__()
        self.served = served
        self.reset(load_world(served.record / "world.json"), code)

    def payment(self, to=OTHER, amount="1250.50", name="INV-1"):
        payment = Payment(
            "pacs.008",
            self.new_header().msg_id,
            self.code,
            to,
            (Transaction(name, str(uuid.uuid4()), Decimal(amount)),),
        )
        self.settle(payment)
        return payment, write_payment(payment, datetime.now(UTC), self.world, DEFAULT)

    def pay(self, **more):
        payment, xml = self.payment(**more)
        assert self.send(xml).status == 204
        return payment.transactions[0].uetr

    def request(self, uetr, inquiry=None):
        return self.amend(uetr, "Оплата за рахунком 17", None, inquiry)[0].xml

    def send(self, xml):
        return self.served.post(self.code, xml)

    def work(self):
        """Take the mail, book the payments and answer each camt.087. Gives the mail."""
        mail = [parse(xml) for xml in self.served.mail(self.code)]
        for document in mail:
            if payment_name(document) == "pacs.008":
                self.settle(read_payment_message(document, DEFAULT).payment)
            elif document.name == "camt.087":
                for sent in self.deliver("000000", document.to_bytes()).sent:
                    assert self.send(sent.xml).status == 204
        return mail
