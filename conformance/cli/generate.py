"""Write valid and faulty messages of every kind, with their expected outcomes."""

import argparse
from collections import Counter
from pathlib import Path

from conformance.cli import options as shared


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--out", type=Path, default=Path("corpus"), metavar="DIR", help="where the corpus goes (default: corpus)")
    add(
        "--seed",
        type=shared.whole(0, 2**63),
        default=0,
        metavar="N",
        help="the same seed gives the same files (default: 0)",
    )
    add(
        "--examples",
        type=shared.whole(0),
        default=200,
        metavar="N",
        help="how many cases of field rules to add to those of the logical rules (default: 200)",
    )
    shared.add_profile(parser)


def execute(options: argparse.Namespace) -> int:
    from conformance.corpus.inbound import add_inbound
    from conformance.corpus.manifest import MANIFEST, Manifest
    from conformance.corpus.outbound import add_outbound
    from conformance.corpus.payments import add_examples
    from conformance.reporting.out_folder import OutFolder
    from conformance.spec.profile import load_profile

    profile, manifest, out = load_profile(options.profile), Manifest(), OutFolder(options.out)
    add_examples(manifest, profile, options.seed)
    add_inbound(manifest, profile, options.seed, options.examples)
    add_outbound(manifest, profile, options.seed)
    files = manifest.all_files(options.seed, profile)
    out.claim(files)
    out.publish(files)
    counts = Counter(case["verdict"] for case in manifest.cases)
    print(f"{len(manifest.cases)} cases: {counts['valid']} valid, {counts['faulty']} faulty, {counts['open']} open.")
    print(f"The expected outcomes are in {options.out / MANIFEST}")
    return 0
