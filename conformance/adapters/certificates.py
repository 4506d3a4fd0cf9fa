"""Certificates and keys out of a file of any usual format, which is told by its content."""

import base64
import codecs
import contextlib
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from cryptography import x509
from cryptography.exceptions import InternalError, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.types import PrivateKeyTypes
from cryptography.hazmat.primitives.serialization import pkcs7, pkcs12

from conformance.errors import UsageError

_MAX_FILE_BYTES = 16 * 2**20
_BLOCK = re.compile(rb"-----BEGIN ([A-Z0-9 ]+)-----((?:(?!-----).)*+)-----END \1-----", re.DOTALL)
# A sequence that starts with the version, 3. A key has 0 or 1 there, and a certificate has another sequence.
_PKCS12 = re.compile(rb"\x30(?:[\x00-\x80]|\x81.|\x82..|\x83...|\x84....)\x02\x01\x03", re.DOTALL)
_FOREIGN_KEY = "TLS cannot use a key of this kind. Give an RSA, ECDSA or EdDSA key"
_UNREADABLE = (ValueError, UnsupportedAlgorithm, InternalError, x509.InvalidVersion)


@dataclass(frozen=True)
class Passphrase:
    """`value` is None when no variable is named. `source` is fit for an error text."""

    value: bytes | None = field(default=None, repr=False)
    source: str = ""

    def refused(self, path: Path, what: str) -> UsageError:
        if self.value is None:
            return UsageError(
                f"{path}: {what} is encrypted. Put its passphrase in an environment variable, and give the "
                "variable's name"
            )
        return UsageError(
            f"{path}: the passphrase in {self.source} does not open {what}. Check the passphrase; if it is right, "
            "export the file again with AES or Triple DES"
        )


def read_certificates(path: Path, passphrase: Passphrase) -> list[bytes]:
    """Each certificate in DER. There are none if the file is of another kind."""
    data = _read(path)
    with _quietly():
        if _PKCS12.match(data):
            return [_der(each) for each in _open_pkcs12(path, data, passphrase)[1]]
        blocks = list(_BLOCK.finditer(data))
        if not blocks:
            return _in_der(data)
        found = []
        for block in blocks:
            try:
                if block[1] == b"PKCS7":
                    found += _in_der(base64.b64decode(block[2]))
                elif block[1] in (b"CERTIFICATE", b"X509 CERTIFICATE"):
                    # Windows also puts this label on PKCS#7. What cannot be parsed here is left for OpenSSL to judge.
                    content = base64.b64decode(block[2])
                    found += _in_der(content) or [content]
            except ValueError:
                raise UsageError(f"{path}: a certificate in it is damaged. Export it again") from None
        return found


def identity_pem(cert: Path, key: Path | None, passphrase: Passphrase, new_passphrase: bytes) -> bytes:
    """The key under a new passphrase, its certificate, and then the other certificates."""
    certificates = read_certificates(cert, passphrase)
    if not certificates:
        raise UsageError(f"{cert}: holds no certificate. Give one in PEM, DER or PKCS#12 form")
    with _quietly():
        private = _read_key(key or cert, passphrase)
        if private is None:
            mend = (
                "Give one in PEM, DER or PKCS#12 form" if key else "Give the key's file too, or export it with its key"
            )
            raise UsageError(f"{key or cert}: holds no private key. {mend}")
        own = next((each for each in certificates if _certifies(each, private)), None)
        if own is None:
            raise UsageError(f"{key or cert}: is not the key of the certificate in {cert}. Give the two of one pair")
    encryption = serialization.BestAvailableEncryption(new_passphrase)
    pem = private.private_bytes(serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, encryption)
    for each in dict.fromkeys([own, *certificates]):
        pem += b"-----BEGIN CERTIFICATE-----\n%b-----END CERTIFICATE-----\n" % base64.encodebytes(each)
    return pem


def _read_key(path: Path, passphrase: Passphrase) -> PrivateKeyTypes | None:
    data = _read(path)
    if _PKCS12.match(data):
        return _open_pkcs12(path, data, passphrase)[0]
    pem = next((block[0] for block in _BLOCK.finditer(data) if block[1].endswith(b"PRIVATE KEY")), None)
    load: Callable[[bytes, bytes | None], PrivateKeyTypes]
    load = serialization.load_pem_private_key if pem else serialization.load_der_private_key
    try:
        return load(pem or data, None)
    except TypeError:
        # This is how the library says that the key is encrypted.
        with contextlib.suppress(TypeError, *_UNREADABLE):
            return load(pem or data, passphrase.value)
        raise passphrase.refused(path, "the private key") from None
    except UnsupportedAlgorithm:
        raise UsageError(f"{path}: {_FOREIGN_KEY}") from None
    except _UNREADABLE:
        return None


def _open_pkcs12(
    path: Path, data: bytes, passphrase: Passphrase
) -> tuple[PrivateKeyTypes | None, list[x509.Certificate]]:
    for password in dict.fromkeys((passphrase.value, None, b"")):
        try:
            key, own, others = pkcs12.load_key_and_certificates(data, password)
        except UnsupportedAlgorithm:
            raise UsageError(f"{path}: {_FOREIGN_KEY}") from None
        except (TypeError, *_UNREADABLE):
            continue
        return key, [own, *others] if own else others
    raise passphrase.refused(path, "the PKCS#12 file")


def _in_der(data: bytes) -> list[bytes]:
    with contextlib.suppress(*_UNREADABLE):
        return [_der(each) for each in pkcs7.load_der_pkcs7_certificates(data)]
    found = []
    # `copy /b` joins certificates end to end. Each starts with its tag and the size of its length.
    with contextlib.suppress(*_UNREADABLE):
        while len(data) > 2:
            start = 2 + (data[1] & 0x7F)
            end = start + int.from_bytes(data[2:start])
            found.append(_der(x509.load_der_x509_certificate(data[:end])))
            data = data[end:]
    return found


def _certifies(certificate: bytes, key: PrivateKeyTypes) -> bool:
    with contextlib.suppress(*_UNREADABLE):
        return x509.load_der_x509_certificate(certificate).public_key() == key.public_key()
    return False


def _der(certificate: x509.Certificate) -> bytes:
    return certificate.public_bytes(serialization.Encoding.DER)


def _read(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_FILE_BYTES + 1)
    except OSError as error:
        raise UsageError(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) > _MAX_FILE_BYTES:
        raise UsageError(f"{path}: is too large for a certificate or a key. Check the file's name")
    # Windows PowerShell's `>` writes UTF-16.
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", "replace").encode()
    return data


@contextlib.contextmanager
def _quietly() -> Iterator[None]:
    """The library warns of BER and of odd serial numbers, which a user cannot mend."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yield
