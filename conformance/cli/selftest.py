"""selftest."""

import argparse


def configure(parser: argparse.ArgumentParser) -> None:
    pass


def execute(options: argparse.Namespace) -> int:
    raise NotImplementedError
