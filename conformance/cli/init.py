"""Write a commented gateway file and a world, to begin testing a system that exchanges only XML."""

import argparse
from pathlib import Path

from conformance.cli import options as shared
from conformance.errors import UsageError


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", nargs="?", type=Path, default=Path(), metavar="DIR", help="where the two files go (default: here)")
    add(
        "--role",
        choices=("participant", "depository", "hub"),
        default="participant",
        help="what your system is (default: participant, a bank)",
    )
    add("--carrier", choices=("files", "http", "amqp"), default="files", help="how XML reaches it (default: files)")
    add("--code", type=shared.code, help="its code in SEP (default: an example)")


def execute(options: argparse.Namespace) -> int:
    from conformance.cases.worlds import WITH_BLOCKS
    from conformance.gateways.first_files import GATEWAY, WORLD, first_files

    if options.code and options.role == "hub":
        raise UsageError("--code is not for a hub")
    folder = options.folder
    files = {
        folder / name: content
        for name, content in first_files(options.role, options.carrier, options.code, WITH_BLOCKS).items()
    }
    for path in filter(Path.exists, files):
        raise UsageError(f"{path} is there already, and is left as it is. Give another folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in files.items():
            path.write_bytes(content)
    except OSError as error:
        raise UsageError(f"cannot write to {folder}: {error.strerror}") from None
    gateway, world = (
        f'"{each}"' if " " in each else each for each in (f"gateway:{folder / GATEWAY}", str(folder / WORLD))
    )
    print(f"Wrote {folder / GATEWAY} and {folder / WORLD}. Put your system's details in both. Then:\n")
    print(f"  sep-conformance doctor --target {gateway} --world {world}")
    print(f"  sep-conformance run --target {gateway} --world {world}\n")
    print("Both send payments. Use them on test systems only.")
    return 0
