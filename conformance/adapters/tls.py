"""TLS settings from the user's files, with errors that name the file."""

import contextlib
import os
import re
import secrets
import ssl
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn

from conformance.errors import UsageError

if TYPE_CHECKING:
    from conformance.adapters.certificates import Passphrase


def client_context(
    ca_file: Path | None, cert: Path | None, key: Path | None, passphrase_env: str | None = None
) -> ssl.SSLContext:
    """A CA file replaces the system's authorities. `passphrase_env` is the name of an environment variable."""
    if key and not cert:
        raise UsageError(f"{key}: a private key needs its client certificate. Give that too")
    if passphrase_env and not (cert or ca_file):
        raise UsageError("a passphrase needs a client certificate. Give one, or leave the passphrase out")
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    if ca_file:
        _trust(context, ca_file, _passphrase(passphrase_env))
    else:
        context.load_default_certs()
    if cert:
        _identify(context, cert, key, _passphrase(passphrase_env))
    return context


def check_server_files(cert: Path | None, key: Path | None, client_ca: Path | None) -> None:
    """uvicorn opens these itself, so they must be PEM with no passphrase."""
    if not cert:
        if key or client_ca:
            raise UsageError(f"{'--key' if key else '--client-ca'} needs --cert")
        return

    # Without this, OpenSSL asks for the passphrase on the terminal, and a CI job hangs.
    def refuse_passphrase() -> NoReturn:
        raise UsageError(f"{key or cert}: the private key is encrypted. Give one with no passphrase")

    for path in filter(None, (cert, key, client_ca)):
        _require_readable(path)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    try:
        context.load_cert_chain(cert, key, refuse_passphrase)
    except OSError as error:
        if getattr(error, "reason", None) == "KEY_VALUES_MISMATCH":
            raise UsageError(f"{key or cert}: is not the key of the certificate in {cert}") from None
        files = f"{cert} and {key}" if key else cert
        raise UsageError(f"{files}: must hold a certificate and its private key in PEM form") from None
    if client_ca:
        try:
            context.load_verify_locations(client_ca)
        except OSError:
            raise UsageError(f"{client_ca}: holds no CA certificate in PEM form") from None


def _passphrase(name: str | None) -> "Passphrase":
    from conformance.adapters.certificates import Passphrase

    if not name:
        return Passphrase()
    # What does not look like a variable's name may be the passphrase itself, given by mistake.
    usual = re.fullmatch("[A-Z_][A-Z0-9_]*", name)
    value = os.environ.get(name) if name.isprintable() else None
    if value is None:
        raise UsageError(
            f"the environment variable {name + ' ' if usual else ''}for the passphrase is not set. "
            "Set it, and give its name, not its value"
        )
    return Passphrase(value.encode("utf-8", "surrogatepass" if os.name == "nt" else "surrogateescape"), name)


def _trust(context: ssl.SSLContext, ca_file: Path, passphrase: "Passphrase") -> None:
    from conformance.adapters.certificates import read_certificates

    _require_readable(ca_file)
    for certificate in read_certificates(ca_file, passphrase):
        try:
            context.load_verify_locations(cadata=certificate)
        except (OSError, ValueError):
            raise UsageError(f"{ca_file}: a certificate in it is damaged. Export it again") from None
    # Only OpenSSL reads its own TRUSTED CERTIFICATE blocks.
    with contextlib.suppress(OSError):
        context.load_verify_locations(ca_file)
    if not context.cert_store_stats()["x509"]:
        raise UsageError(f"{ca_file}: holds no CA certificate. Give one in PEM, DER, PKCS#7 or PKCS#12 form")
    # A bank often hands out the issuing CA alone, and OpenSSL would look on for its root.
    context.verify_flags |= ssl.VERIFY_X509_PARTIAL_CHAIN


def _identify(context: ssl.SSLContext, cert: Path, key: Path | None, passphrase: "Passphrase") -> None:
    from conformance.adapters.certificates import identity_pem

    _require_readable(cert)
    _require_readable(key or cert)
    with contextlib.suppress(OSError, ValueError):
        # With no password at all, OpenSSL asks for one on the terminal, and a CI job hangs.
        context.load_cert_chain(cert, key, passphrase.value or b"")
        return
    # `ssl` takes a key only from a PEM file. The copy is encrypted with a passphrase that never leaves memory.
    one_time = secrets.token_hex(32).encode()
    pem = identity_pem(cert, key, passphrase, one_time)
    try:
        with tempfile.TemporaryDirectory(prefix="sep-tls-", ignore_cleanup_errors=True) as folder:
            copy = Path(folder, "identity.pem")
            copy.write_bytes(pem)
            context.load_cert_chain(copy, None, one_time)
    except ssl.SSLError as error:
        raise UsageError(
            f"{cert}: TLS cannot use this certificate ({error.reason or 'it is damaged'}). "
            "Ask for one with an RSA key of 2048 bits or more, or an ECDSA key, signed with SHA-256"
        ) from None
    except OSError as error:
        raise UsageError(
            f"{cert}: cannot be converted in the temporary folder: {error.strerror}. Set TEMP to a writable folder"
        ) from None


def _require_readable(path: Path) -> None:
    try:
        path.open("rb").close()
    except (OSError, ValueError) as error:
        raise UsageError(f"{path}: cannot be read: {getattr(error, 'strerror', error)}") from None
