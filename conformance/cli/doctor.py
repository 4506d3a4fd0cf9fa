"""Try an adapter or a gateway step by step, and say what to mend."""

import argparse
from typing import TYPE_CHECKING

from conformance.cli import options as shared
from conformance.errors import TargetError
from conformance.language.phrases import Phrase, printable, say, verbatim
from conformance.protocol.replies import ROLES, Hello
from conformance.spec.messages import MESSAGES

if TYPE_CHECKING:
    from conformance.adapters.clients.target import Target
    from conformance.runner.settings import Settings


def configure(parser: argparse.ArgumentParser) -> None:
    shared.add_target(parser, required=True)
    parser.add_argument("--role", choices=ROLES, help="the role to try (default: those that the target declares)")
    shared.add_profile(parser)
    shared.add_world(parser)
    shared.add_traffic(parser)
    shared.add_language(parser)


def execute(options: argparse.Namespace) -> int:
    from conformance.runner.connect import opened
    from conformance.runner.settings import Settings
    from conformance.spec.profile import load_profile
    from conformance.spec.world import load_world

    world = load_world(options.world) if options.world else None
    roles = (options.role,) if options.role else ()
    settings = Settings(
        shared.link(options),
        load_profile(options.profile),
        roles,
        world=world,
        rate=options.rate,
        out=options.out,
        world_file=options.world,
    )
    shared.warn_of_payments(settings.gateway, options.lang)
    with opened(settings) as target:
        visit = _Visit(options.lang)
        status = visit.make(target, settings)
        if output := target.error_output().strip():
            visit.tell("", say("The target's error output: {text}", text="\n" + output[-3000:]))
    if status == 0:
        visit.tell(
            "",
            say("The gateway works. Next: sep-conformance run, with the same options.")
            if settings.gateway
            else say("The adapter works. Next: sep-conformance run, with the same options."),
        )
    return status


class _Visit:
    def __init__(self, language: str) -> None:
        self._language = language

    def tell(self, mark: str, phrase: Phrase) -> None:
        text = printable(phrase.in_language(self._language))
        print(f"{mark:<6}{text}".replace("\n", "\n" + " " * 8) if mark else f"\n{text}", flush=True)

    def make(self, target: "Target", settings: "Settings") -> int:
        from conformance.runner.connect import greet
        from conformance.runner.gateway_diagnosis import examine_gateway

        try:
            hello = greet(target, settings)
        except TargetError as error:
            self.tell("FAIL", say("hello: {error}", error=error))
            if settings.gateway:
                return 3
            self.tell(
                " ",
                say(
                    'The reply is one JSON object with the request\'s "id", and "protocol", "name", '
                    '"version", "roles", "messages" and "operations".'
                ),
            )
            return 3
        self.tell(
            "ok",
            say(
                "hello: {name} {version}, as {roles}",
                name=hello.name,
                version=hello.version,
                roles=", ".join(hello.roles),
            ),
        )
        roles = [role for role in settings.roles or ROLES if role in hello.roles]
        if not roles:
            self.tell("FAIL", say("roles must hold one of {roles}", roles=", ".join(settings.roles or ROLES)))
        if unknown := [message for message in hello.messages if message not in (*MESSAGES, "camt.026")]:
            self.tell(
                "warn",
                say(
                    "messages holds {unknown}. The suite knows {known}",
                    unknown=", ".join(unknown),
                    known=", ".join(MESSAGES),
                ),
            )
        for mark, phrase in examine_gateway(target):
            self.tell(mark, phrase)
            if mark == "FAIL":
                return 3
        return max((self._try_role(target, hello, settings, role) for role in roles), default=3)

    def _try_role(self, target: "Target", hello: Hello, settings: "Settings", role: str) -> int:
        from conformance.runner.connect import new_session
        from conformance.runner.diagnosis import examine
        from conformance.spec.rules import catalogue, is_binding

        statuses = []
        for each in examine(new_session(target, hello, settings, role)):
            if each.skipped and not each.findings:
                self.tell("-", say("{title}: not tried, because {reason}", title=each.title, reason=each.skipped))
                continue
            fails = any(
                is_binding(catalogue(settings.profile)[finding.rule], settings.profile) and not finding.guess
                for finding in each.findings
            )
            statuses.append(3 if each.error else int(fails))
            self.tell(
                "FAIL" if statuses[-1] else "warn" if each.findings else "ok",
                verbatim(f"{each.title}: {each.error}".rstrip(": ")),
            )
            for finding in each.findings[:3]:
                self.tell(
                    " ",
                    say(
                        "{rule} {path}\ndue:   {due}\nfound: {found}",
                        rule=finding.rule,
                        path=finding.path,
                        due=finding.due,
                        found=finding.found,
                    ),
                )
            for hint in each.hints:
                self.tell("  ->", hint)
        if not statuses:
            self.tell(
                "FAIL",
                say("nothing could be tried for the role {role}. Declare its messages and operations", role=role),
            )
        return max(statuses, default=3)
