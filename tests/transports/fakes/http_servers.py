"""A raw loopback server, and its behaviours named for their fault."""

import contextlib
import http.client
import json
import socket
import threading
import time


class RawServer:
    """`behaviour(socket, body of a correct reply)` answers one request, and returns True to keep the connection."""

    def __init__(self, behaviour, tls=None):
        self.requests = []
        self.connections = 0
        self._behaviour = behaviour
        self._tls = tls
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.authority = f"127.0.0.1:{self._listener.getsockname()[1]}"
        self.url = f"{'https' if tls else 'http'}://{self.authority}/"
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        with self._listener, contextlib.suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                sock, _ = self._listener.accept()
                self.connections += 1
                threading.Thread(target=self._serve, args=(sock,), daemon=True).start()

    def _serve(self, sock):
        if self._tls:
            sock = self._tls.wrap_socket(sock, server_side=True, do_handshake_on_connect=False)
            try:
                sock.do_handshake()
            except OSError:
                # Closing with unread bytes would reset the connection, and the alert could be lost.
                with contextlib.suppress(OSError), socket.socket(fileno=sock.detach()) as plain:
                    while plain.recv(65536):
                        pass
                return
        with contextlib.suppress(OSError), sock, sock.makefile("rb") as stream:
            while line := stream.readline():
                headers = http.client.parse_headers(stream)
                request = json.loads(stream.read(int(headers.get("Content-Length", 0))) or '{"id": null}')
                self.requests.append((line.decode().strip(), headers, request))
                if not self._behaviour(sock, json.dumps({"id": request["id"]}).encode()):
                    return


def response(body, status=200, headers=""):
    return f"HTTP/1.1 {status} Whatever\r\n{headers}Content-Length: {len(body)}\r\n\r\n".encode() + body


def answers(sock, body):
    sock.sendall(response(body))
    return True


def says(data):
    return lambda sock, body: sock.sendall(data)


def answers_in_chunks(sock, body):
    chunks = b"".join(b"1\r\n%c\r\n" % byte for byte in body)
    sock.sendall(b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n" + chunks + b"0\r\n\r\n")
    return True


def speaks_http_1_0(sock, body):
    sock.sendall(b"HTTP/1.0 200 OK\r\n\r\n" + body)


def announces_close(sock, body):
    sock.sendall(response(body, headers="Connection: close\r\n"))


def closes_unannounced(sock, body):
    sock.sendall(response(body))


def drops_second_request(sock, body):
    return json.loads(body)["id"] != 2 and answers(sock, body)


def cuts_body_short(sock, body):
    sock.sendall(response(body + b"    ")[:-2])


def hangs(sock, body):
    sock.recv(1)


def drips_headers(sock, body):
    _drip(sock, b"HTTP/1.1 200 OK\r\nX-Slow: ")


def drips_body(sock, body):
    _drip(sock, b"HTTP/1.1 200 OK\r\nContent-Length: 99999\r\n\r\n")


def floods(sock, body):
    sock.sendall(b"HTTP/1.0 200 OK\r\n\r\n")
    while True:
        sock.sendall(b" " * 1_000_000)


def _drip(sock, start):
    sock.sendall(start)
    while True:
        sock.sendall(b"x")
        time.sleep(0.02)
