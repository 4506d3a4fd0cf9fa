"""TLS settings from the user's files, with errors that name the file."""

import ssl
from pathlib import Path
from typing import NoReturn

from conformance.errors import UsageError


def client_context(ca_file: Path | None, cert: Path | None, key: Path | None) -> ssl.SSLContext:
    """A CA file replaces the system's authorities."""
    if key and not cert:
        raise UsageError("--client-key needs --client-cert")
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    if ca_file:
        _trust(context, ca_file)
    else:
        context.load_default_certs()
    if cert:
        _identify(context, cert, key)
    return context


def check_server_files(cert: Path | None, key: Path | None, client_ca: Path | None) -> None:
    if not cert:
        if key or client_ca:
            raise UsageError(f"{'--key' if key else '--client-ca'} needs --cert")
        return
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    _identify(context, cert, key)
    if client_ca:
        _trust(context, client_ca)


def _trust(context: ssl.SSLContext, ca_file: Path) -> None:
    _require_readable(ca_file)
    try:
        context.load_verify_locations(ca_file)
    except OSError:
        raise UsageError(f"{ca_file}: holds no CA certificate in PEM form") from None


def _identify(context: ssl.SSLContext, cert: Path, key: Path | None) -> None:
    # Without this, OpenSSL asks for the passphrase on the terminal, and a CI job hangs.
    def refuse_passphrase() -> NoReturn:
        raise UsageError(f"{key or cert}: the private key is encrypted. Give one with no passphrase")

    _require_readable(cert)
    _require_readable(key or cert)
    try:
        context.load_cert_chain(cert, key, refuse_passphrase)
    except OSError as error:
        if getattr(error, "reason", None) == "KEY_VALUES_MISMATCH":
            raise UsageError(f"{key or cert}: is not the key of the certificate in {cert}") from None
        files = f"{cert} and {key}" if key else cert
        raise UsageError(f"{files}: must hold a certificate and its private key in PEM form") from None


def _require_readable(path: Path) -> None:
    try:
        path.open("rb").close()
    except OSError as error:
        raise UsageError(f"{path}: cannot be read: {error.strerror}") from None
