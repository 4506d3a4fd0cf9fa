"""The rules that every message made by ЦОСЕП must meet: its namespace, its schema and the layout of its id."""

from collections.abc import Iterator

from conformance.language.phrases import quoted, say, verbatim
from conformance.spec.document import Document, namespace_of
from conformance.spec.finding import Finding
from conformance.spec.messages import prefix
from conformance.spec.profile import CODE_PLACES, Profile
from conformance.spec.schemas import schema_for


def namespace_findings(document: Document, profile: Profile, rule: str) -> Iterator[Finding]:
    due, found = schema_for(profile, document.name).namespace, namespace_of(document.root)
    if found != due:
        yield Finding(rule, verbatim(due), quoted(found), path="Document/@xmlns", line=document.line())


def schema_findings(document: Document, profile: Profile, rule: str) -> Iterator[Finding]:
    """In whatever namespace the message came, because ISO's version is an assumption and the fields are not."""
    name = document.name
    if profile.codes.get(name) != CODE_PLACES.get(name) and name not in profile.schemas:
        return  # The built-in schema knows only the default places of the codes.
    for problem in schema_for(profile, name).in_namespace(namespace_of(document.root)).problems(document):
        yield Finding(rule, problem.due, problem.found, path=problem.path, line=problem.line)


def layout_findings(document: Document, profile: Profile) -> Iterator[Finding]:
    if document.message:
        path = document.message.id_path
        yield from id_layout_findings(document.name, document.msg_id, path, profile, document.line(path))


def id_layout_findings(
    name: str, msg_id: str, path: str, profile: Profile, line: int | None = None
) -> Iterator[Finding]:
    layout = profile.message_id
    if not layout.from_hub(msg_id):
        due = say(
            "the layout {layout}, with kind {kind} and code {code}",
            layout=layout.layout,
            kind=layout.hub,
            code=layout.hub_code,
        )
        yield Finding(f"{prefix(name)}.id-layout", due, quoted(msg_id), path=path, line=line)
