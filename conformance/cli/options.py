"""Options that several commands share."""

import argparse
import math
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from conformance.adapters.clients.connection import Link, read_headers
from conformance.language.phrases import LANGUAGES, printable

if TYPE_CHECKING:
    from conformance.gateways.file import GatewayFile


def whole(least: int, most: int = 10**9) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not re.fullmatch("[0-9]{1,19}", text) or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(f"must be a whole number from {least} to {most}, not {text}")
        return int(text)

    return read


def code(text: str) -> str:
    if not re.fullmatch("[0-9]{6}", text):
        raise argparse.ArgumentTypeError(f"must be six digits, not {text}")
    return text


def positive(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not 0 < number <= 1e6:
        raise argparse.ArgumentTypeError(f"must be a number above 0 and at most 1000000, not {text}")
    return number


def add_profile(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--profile", type=Path, metavar="FILE", help="TOML file with your values of the assumed settings"
    )


def add_language(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--lang", choices=LANGUAGES, default="en", help="language of rules, findings and reports (default: en)"
    )


def add_traffic(parser: argparse.ArgumentParser) -> None:
    meaning = "where a gateway keeps the messages, in traffic/ (default: reports)"
    parser.add_argument("--out", type=Path, default=Path("reports"), metavar="DIR", help=meaning)


def add_require(parser: argparse.ArgumentParser) -> None:
    meaning = "give no verdict unless these rules were judged; may be repeated"
    parser.add_argument("--require", action="extend", nargs="+", default=[], metavar="GLOB", help=meaning)


def add_world(
    parser: argparse.ArgumentParser, meaning: str = "JSON file with the directory that the target already has"
) -> None:
    parser.add_argument("--world", type=Path, metavar="FILE", help=meaning)


def add_target(parser: argparse.ArgumentParser, *, required: bool) -> None:
    group = parser.add_argument_group("target")
    forms = (
        "reference, reference:FAULT, stdio:COMMAND, python:module:name, http(s)://URL, folder:DIR, "
        "gateway:FILE or command:COMMAND"
    )
    group.add_argument(
        "--target",
        metavar="T",
        required=required,
        default="reference",
        help=forms + ("" if required else " (default: reference)"),
    )
    group.add_argument(
        "--timeout",
        type=positive,
        default=Link.timeout,
        metavar="S",
        help="seconds to wait for each reply (default: 10)",
    )
    group.add_argument("--rate", type=positive, metavar="N", help="send at most N requests a second")
    group.add_argument(
        "--header", action="append", default=[], metavar="'NAME: VALUE'", help="HTTP header; may be repeated"
    )
    group.add_argument(
        "--ca-file", type=Path, metavar="FILE", help="PEM or DER file of the CA behind the target's certificate"
    )
    group.add_argument("--client-cert", type=Path, metavar="FILE", help="the client certificate: PEM, DER or PKCS#12")
    group.add_argument("--client-key", type=Path, metavar="FILE", help="PEM or DER file of its key, if that is apart")
    group.add_argument("--passphrase-env", metavar="NAME", help="environment variable with the key's passphrase")
    group.add_argument("--proxy", metavar="URL", help="HTTP proxy, as http://[user:password@]host:port")


def link(options: argparse.Namespace) -> Link:
    headers = read_headers(options.header)
    files = options.ca_file, options.client_cert, options.client_key
    return Link(options.target, options.timeout, headers, *files, options.proxy, options.passphrase_env)


def warn_of_payments(gateway: "GatewayFile | None", language: str) -> None:
    if gateway:
        print(printable(gateway.warning.in_language(language)), file=sys.stderr, flush=True)
