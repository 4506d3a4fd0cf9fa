"""The XSDs in force. lxml says fast whether a message is valid; the field tree says why it is not."""

import re
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from lxml import etree

from conformance.errors import UsageError
from conformance.spec.document import Document
from conformance.spec.field_problems import Problem, explain
from conformance.spec.fields import Field, read_fields
from conformance.spec.messages import MESSAGES
from conformance.spec.profile import Profile

if TYPE_CHECKING:
    from xmlschema import XMLSchema

FOLDER = Path(__file__).parent / "xsd"
_PARSER = etree.XMLParser(resolve_entities=False, no_network=True)
_PLAIN_URI = re.compile(r"[\w:/.#~%+-]{1,200}", re.ASCII)


class Schema:
    """One message's XSD, in the namespace that the profile gives it."""

    def __init__(self, message: str, path: Path, namespace: str | None = None) -> None:
        self.message = message
        self.path = path
        try:
            self._source = path.read_bytes()
            own = etree.fromstring(self._source, _PARSER).get("targetNamespace", "")
            self.namespace = namespace or own
            if own:
                self._source = self._source.replace(own.encode(), self.namespace.encode())
            self._validator = etree.XMLSchema(
                etree.fromstring(self._source, _PARSER, base_url=path.absolute().as_uri())
            )
        except (OSError, etree.LxmlError) as error:
            raise UsageError(f"{path}: is not a usable XSD for {message}: {error}") from None

    @cached_property
    def components(self) -> "XMLSchema":
        import xmlschema  # It takes longer to import than a valid file takes to check.

        folder = self.path.absolute().parent.as_uri()
        try:
            # libxml2 has found it sound. Only a user's own needs a second opinion, which takes longer than reading it.
            mode = "skip" if self.path.parent == FOLDER else "strict"
            return xmlschema.XMLSchema(self._source, base_url=folder, validation=mode, allow="local", defuse="always")
        except xmlschema.XMLSchemaException as error:
            raise UsageError(f"{self.path}: is not a usable XSD for {self.message}: {error}") from None

    @cached_property
    def fields(self) -> Field:
        """The message's own element, with everything below it."""
        return read_fields(self.components, self.message, self.path)

    def problems(self, document: Document) -> list[Problem]:
        """Every way in which the document breaks the schema."""
        if self._validator.validate(document.root):
            return []
        return explain(document, self.fields, self._validator.error_log)  # type: ignore[arg-type]

    def in_namespace(self, namespace: str) -> "Schema":
        """The same rules for a message that came in another namespace."""
        return _load(self.message, self.path, namespace) if _PLAIN_URI.fullmatch(namespace) else self


@lru_cache(maxsize=256)
def schema_for(profile: Profile, message: str) -> Schema:
    if message in profile.schemas:
        return _load(message, profile.schemas[message], profile.namespaces.get(message))
    name = f"{message}-{profile.statement_version}" if message == "camt.053" else message
    return _load(message, FOLDER / f"{name}.xsd", profile.namespaces.get(message, MESSAGES[message].namespace))


_load = lru_cache(maxsize=64)(Schema)
