"""A root, an issuing CA and their leaves, in each format that a bank hands out."""

import datetime
import ipaddress
import ssl

import pytest

pytest.importorskip("cryptography.x509", reason="Wine 8 cannot load cryptography", exc_type=ImportError)

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import (
    BestAvailableEncryption,
    Encoding,
    NoEncryption,
    PrivateFormat,
    pkcs7,
    pkcs12,
)

PASSPHRASE = "пароль-hunter2"
PEM, DER = Encoding.PEM, Encoding.DER


def write_files(directory):
    root, stranger = _issue("root", None, ca=True), _issue("stranger", None, ca=True)
    ca = _issue("ca", root, ca=True)
    server, (key, cert) = _issue("server", ca), _issue("client", ca)
    locked, plain = BestAvailableEncryption(PASSPHRASE.encode()), NoEncryption()
    legacy = PrivateFormat.PKCS12.encryption_builder().hmac_hash(hashes.SHA1())
    legacy = legacy.key_cert_algorithm(pkcs12.PBES.PBESv1SHA1And3KeyTripleDESCBC).build(PASSPHRASE.encode())
    files = {}
    for name, pair in {"root": root, "stranger": stranger, "ca": ca, "server": server, "leaf": (key, cert)}.items():
        files[f"{name}.pem"], files[f"{name}.der"] = pair[1].public_bytes(PEM), pair[1].public_bytes(DER)
        files[f"{name}.key"] = pair[0].private_bytes(PEM, PrivateFormat.PKCS8, plain)
    files |= {
        "server.pem": files["server.pem"] + files["ca.pem"],
        "client.pem": files["leaf.pem"] + files["ca.pem"],
        "client.key": files["leaf.key"],
        "client.p7b": pkcs7.serialize_certificates([ca[1], cert], DER),
        "backwards.pem": files["ca.pem"] + files["leaf.pem"] + files["leaf.key"],
        "key.der": key.private_bytes(DER, PrivateFormat.TraditionalOpenSSL, plain),
        "locked.key": key.private_bytes(PEM, PrivateFormat.PKCS8, locked),
        "locked-old.key": key.private_bytes(PEM, PrivateFormat.TraditionalOpenSSL, locked),
        "locked.der": key.private_bytes(DER, PrivateFormat.PKCS8, locked),
        "client.pfx": pkcs12.serialize_key_and_certificates(b"me", key, cert, [ca[1]], locked),
        "legacy.pfx": pkcs12.serialize_key_and_certificates(b"me", key, cert, [ca[1]], legacy),
        "pfx-named.pem": pkcs12.serialize_key_and_certificates(b"me", key, cert, [ca[1]], plain),
        "ca.p12": pkcs12.serialize_key_and_certificates(None, None, None, [ca[1]], plain),
        "bundle.pem": b"".join(b"\xef\xbb\xbf" + files[name].replace(b"\n", b"\r\n") for name in ("stranger.pem", "ca.pem")),
        "bundle.der": files["stranger.der"] + files["ca.der"],
        "bundle.p7b": pkcs7.serialize_certificates([stranger[1], ca[1]], DER),
        "bundle.p7c": pkcs7.serialize_certificates([stranger[1], ca[1]], PEM),
        "utf16.pem": files["ca.pem"].decode().encode("utf-16"),
        "trusted.pem": files["ca.pem"].replace(b"CERTIFICATE", b"TRUSTED CERTIFICATE"),
        "damaged.pem": files["ca.pem"][:100] + files["ca.pem"][165:],
        "notes.txt": b"nothing here\n",
        "empty": b"",
    }  # fmt: skip
    for name, data in files.items():
        (directory / name).write_bytes(data)


def server_context(directory):
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(directory / "server.pem", directory / "server.key")
    return context


def _issue(name, issuer, ca=False):
    key = ec.generate_private_key(ec.SECP256R1())
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    now, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(days=1)
    builder = x509.CertificateBuilder(
        issuer[1].subject if issuer else subject, subject, key.public_key(), x509.random_serial_number()
    )
    builder = builder.not_valid_before(now - day).not_valid_after(now + day)
    builder = builder.add_extension(x509.BasicConstraints(ca, None), critical=True)
    address = x509.IPAddress(ipaddress.ip_address("127.0.0.1"))
    builder = builder.add_extension(x509.SubjectAlternativeName([address]), critical=False)
    key_of_issuer = issuer[0] if issuer else key
    builder = builder.add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
    authority = x509.AuthorityKeyIdentifier.from_issuer_public_key(key_of_issuer.public_key())
    return key, builder.add_extension(authority, critical=False).sign(key_of_issuer, hashes.SHA256())
