"""Serve the reference ЦОСЕП, or another role's reference, behind the adapter protocol or a gateway."""

import argparse
from contextlib import suppress
from pathlib import Path

from conformance.cli import options as shared
from conformance.errors import UsageError
from conformance.protocol.replies import ROLES


def configure(parser: argparse.ArgumentParser) -> None:
    how = parser.add_mutually_exclusive_group()
    how.add_argument("--stdio", action="store_true", help="on standard input and output")
    how.add_argument("--http", type=shared.whole(0, 65535), metavar="PORT", help="over HTTP; 0 picks a free port")
    how.add_argument("--folder", type=Path, metavar="DIR", help="through files in a folder")
    how.add_argument("--list-faults", action="store_true", help="list the seeded faults and the lawful variants")
    add = parser.add_argument
    add(
        "--gateway",
        type=Path,
        metavar="FILE",
        help="take the system's place behind a gateway file; with --record, reach that system instead",
    )
    add("--record", type=Path, metavar="DIR", help="with --http: be a sandbox with a page, and keep the traffic here")
    add("--code", type=shared.code, help="with --record: the code of your system (default: the first that shows)")
    add("--token-env", metavar="NAME", help="with --record: the variable with the token that clients must give")
    shared.add_language(parser)
    add("--role", choices=ROLES, help="the role to play (default: hub, or that of the fault)")
    add("--fault", metavar="NAME", help="a seeded fault: a rule's id, or another name from --list-faults")
    shared.add_profile(parser)
    shared.add_world(parser, "JSON file with the world that the system starts in (default: an example)")
    add("--bench", action="store_true", help="be a fixed bench: real time, and no reset, update or advance")
    add(
        "--delay", type=shared.positive, default=0.0, metavar="S", help="with --gateway: hold each answer for S seconds"
    )
    add("--jitter", type=shared.positive, default=0.0, metavar="S", help="and for up to S more, which reorders them")
    add("--doubled", action="store_true", help="and send each twice")
    add("--host", default="127.0.0.1", help="the address to listen on (default: 127.0.0.1)")
    add("--cert", type=Path, metavar="FILE", help="PEM certificate, for HTTPS")
    add("--key", type=Path, metavar="FILE", help="PEM key of the certificate")
    add("--client-ca", type=Path, metavar="FILE", help="demand client certificates signed by this authority")


def execute(options: argparse.Namespace) -> int:
    if options.list_faults:
        return _list_faults(options)
    if options.record:
        return _serve_sandbox(options)
    if options.code or options.token_env:
        raise UsageError("--code and --token-env need --record")
    if bool(options.gateway) == (options.stdio or options.http is not None or bool(options.folder)):
        raise UsageError("give one of --stdio, --http, --folder, --gateway and --list-faults")
    if options.gateway:
        return _serve_gateway(options)
    if options.delay or options.jitter or options.doubled:
        raise UsageError("--delay, --jitter and --doubled need --gateway")
    adapter = _adapter(options)
    with suppress(KeyboardInterrupt):
        if options.stdio:
            from conformance.adapters.servers.stdio import serve_stdio

            serve_stdio(adapter)
        elif options.folder:
            from conformance.adapters.servers.folder import serve_folder

            serve_folder(adapter, options.folder)
        else:
            from conformance.adapters.servers.http import serve_http

            serve_http(
                adapter, options.host, options.http, cert=options.cert, key=options.key, client_ca=options.client_ca
            )
    return 0


def _serve_sandbox(options: argparse.Namespace) -> int:
    from conformance.gateways.file import load_gateway
    from conformance.sandbox.serving import Setup, serve_sandbox
    from conformance.spec.profile import load_profile
    from conformance.spec.world import load_world

    if options.http is None:
        raise UsageError("--record needs --http PORT")
    for name in (each for each in ("fault", "bench", "delay", "jitter", "doubled") if getattr(options, each)):
        raise UsageError(f"--{name} is not for a sandbox. Leave it out, or --record")
    if options.role not in (None, "hub"):
        raise UsageError("a sandbox plays the hub. Leave --role out")
    setup = Setup(
        folder=options.record,
        host=options.host,
        port=options.http,
        tls=(options.cert, options.key, options.client_ca),
        token_env=options.token_env,
        code=options.code,
        gateway=load_gateway(options.gateway) if options.gateway else None,
        world=load_world(options.world) if options.world else None,
        profile=load_profile(options.profile) if options.profile else None,
        language=options.lang,
    )
    with suppress(KeyboardInterrupt):
        serve_sandbox(setup)
    return 0


def _serve_gateway(options: argparse.Namespace) -> int:
    from dataclasses import replace
    from typing import Any

    from conformance.cases.worlds import WITH_BLOCKS
    from conformance.faults.registry import reference_adapter
    from conformance.gateways.file import load_gateway
    from conformance.gateways.system.front import Front
    from conformance.gateways.system.outgoing import Delays, Outgoing
    from conformance.gateways.system.serving import serve_actions, serve_gateway
    from conformance.spec.profile import load_profile
    from conformance.spec.world import load_world

    gateway, profile = load_gateway(options.gateway), load_profile(options.profile)
    if options.role not in (None, gateway.role):
        raise UsageError(f"{gateway.path}: role: is {gateway.role}, and --role asks for {options.role}")
    adapter: Any = reference_adapter(profile, gateway.role, options.fault)
    world = replace(load_world(options.world) if options.world else WITH_BLOCKS, now=None)
    adapter.reset(world, *filter(None, [gateway.code]))
    front = Front(adapter, profile, gateway.role, gateway.code, is_bench=options.bench or not gateway.actions)
    outgoing, tls = (
        Outgoing(Delays(options.delay, options.jitter, options.doubled)),
        (options.cert, options.key, options.client_ca),
    )
    # An action has no response for its messages to go in.
    front.send = None if getattr(gateway.carrier, "answers", "") == "response" else outgoing.add
    with suppress(KeyboardInterrupt):
        serve_actions(gateway, front, tls)
        serve_gateway(
            gateway, lambda sender, xml: front.take(sender or profile.message_id.hub_code, xml), outgoing, tls
        )
    return 0


def _adapter(options: argparse.Namespace) -> object:
    from dataclasses import replace

    from conformance.cases.worlds import WITH_BLOCKS
    from conformance.faults.bench import Bench
    from conformance.faults.registry import reference_adapter
    from conformance.model.hub import ReferenceHub
    from conformance.spec.profile import load_profile
    from conformance.spec.world import load_world

    adapter = reference_adapter(load_profile(options.profile), options.role, options.fault)
    if not isinstance(adapter, ReferenceHub):
        if options.world or options.bench:
            raise UsageError("--world and --bench are for the role hub")
        return adapter
    world = load_world(options.world) if options.world else replace(WITH_BLOCKS, now=None)
    if options.bench:
        return Bench(adapter, world)
    adapter.reset(world)
    return adapter


def _list_faults(options: argparse.Namespace) -> int:
    from conformance.faults.registry import all_faults, all_variants
    from conformance.spec.profile import load_profile
    from conformance.spec.rules import catalogue, is_binding

    profile = load_profile(options.profile)
    for fault in all_faults(profile).values():
        rule = catalogue(profile).get(fault.rule)
        if options.role in (None, fault.role):
            effect = "needs another profile" if rule is None else "fails" if is_binding(rule, profile) else "warns"
            print(f"{fault.name}\t{fault.rule}\t{effect}\t{fault.text}")
    for variant in all_variants().values():
        if options.role in (None, variant.role):
            print(f"{variant.name}\t-\tlawful\t{variant.text}")
    return 0
