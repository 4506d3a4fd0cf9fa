"""A real RabbitMQ that drops its connections, is shared, or lacks a queue."""

import contextlib
import socket
import threading

import pytest
from gateways.benches import gateway_file, run, with_status
from gateways.test_silence import AMOUNT, few

from conformance.errors import UsageError
from conformance.gateways.file import load_gateway

pika = pytest.importorskip("pika")


class Cable:
    """A TCP relay to the broker. It is cut once, when `after` bytes have gone through."""

    def __init__(self, port, after):
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port, self.left, self.sockets, self.was_cut = port, after, [], False
        threading.Thread(target=self.accept, daemon=True).start()

    def accept(self):
        with contextlib.suppress(OSError):
            while True:
                pair = self.listener.accept()[0], socket.create_connection(("127.0.0.1", self.port))
                self.sockets += pair
                for one, other in (pair, pair[::-1]):
                    one.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    threading.Thread(target=self.carry, args=(one, other), daemon=True).start()

    def carry(self, source, sink):
        with contextlib.suppress(OSError):
            while data := source.recv(65536):
                self.left -= len(data)
                if self.left < 0 and not self.was_cut:
                    self.was_cut = True
                    for each in self.sockets:
                        with contextlib.suppress(OSError):
                            each.shutdown(socket.SHUT_RDWR)
                sink.sendall(data)


def test_a_broker_that_drops_fails_no_rule_and_the_run_goes_on(tmp_path, broker_port):
    cable = Cable(broker_port, after=140_000)
    with cable.listener:
        url = f"amqp://127.0.0.1:{cable.listener.getsockname()[1]}/"
        result = run(
            gateway_file(tmp_path, carrier="amqp", broker=url, serve=[], reply_seconds=1.5), AMOUNT, choose=few
        )
    assert (cable.was_cut, result.verdict, result.stopped) == (True, "no_verdict", None)
    assert "broker" in with_status(result, "error")[AMOUNT]


def test_other_peoples_messages_are_in_the_queue_afterwards(tmp_path, broker_port):
    url = f"amqp://guest:guest@127.0.0.1:{broker_port}/"
    file = gateway_file(tmp_path, "hub", "amqp", broker=url, serve=[])
    outbox = load_gateway(file).carrier.outbox
    with pika.BlockingConnection(pika.URLParameters(url)) as connection:
        channel = connection.channel()
        channel.queue_declare(outbox, durable=True)
        channel.basic_publish("", outbox, b"<theirs/>")
        assert run(file, "camt091.T031", examples=0, choose=lambda jobs: jobs[:1]).verdict == "conforms"
        assert channel.basic_get(outbox)[2] == b"<theirs/>"


@pytest.mark.parametrize(
    ("user", "key"), [("", "amqp.inbox: .*no queue"), ("guest:wrong-password@", "amqp.url: .*refuses the user")]
)
def test_a_wrong_setting_is_named(tmp_path, broker_port, user, key):
    with pytest.raises(UsageError, match=key) as raised:
        run(gateway_file(tmp_path, carrier="amqp", broker=f"amqp://{user}127.0.0.1:{broker_port}/"))
    assert "wrong-password" not in str(raised.value)
