"""A tiny adapter, and Python adapters named for their fault."""

import atexit
import os
import sys
import time

from conformance.protocol.replies import Delivery, Hello, Sent


class Echo:
    """Sends a message back to its sender, unless the message names another outcome."""

    def hello(self):
        return Hello("Відлуння", "1", ["hub"], ["camt.087"], ["hello", "deliver"])

    def deliver(self, sender, xml):
        if xml == b"<refuse/>":
            return Delivery(refused=True)
        if xml == b"<none/>":
            return Delivery()
        if xml == b"<two/>":
            return Delivery(sent=[Sent(sender, b"<a/>"), Sent("305299", b"<b/>")])
        if xml == b"<raise/>":
            raise KeyError("half \ud800 a pair")
        if xml == b"<unwritable/>":
            return Delivery(refused=object())
        return Delivery(sent=[Sent(sender, xml)])

    def explain_refusal(self):
        return "Немає MsgId"


ready = Echo()
not_an_adapter = 5


def factory():
    return Echo()


class Prints(Echo):
    def __init__(self):
        print("printed while starting")
        atexit.register(print, "printed at exit")

    def hello(self):
        print("надруковано")
        os.write(1, b"written to descriptor 1\n")
        assert sys.stdin.read() == ""
        return super().hello()


class Exits(Echo):
    def hello(self):
        sys.exit(7)


class Hangs(Echo):
    def deliver(self, sender, xml):
        time.sleep(60)


class FailsToConstruct(Echo):
    def __init__(self):
        raise ConnectionError("no database")
