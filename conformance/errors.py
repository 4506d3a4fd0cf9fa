"""The two ways in which work stops without a verdict."""


class UsageError(Exception):
    """The command line, a file or a request is wrong. The text names the cause and the mend. Exit code 2."""


class TargetError(Exception):
    """The target broke, hung, could not be reached or did not speak the protocol. Exit code 3."""


class TargetDeclinedError(TargetError):
    """The target answered with `error`. It is still alive, and the connection is in step."""


class TargetTimeoutError(TargetError):
    """The target did not answer in time."""


class NotSentError(TargetError):
    """The target certainly did not get the request: there was no connection, or the TLS handshake failed."""


class NotSentTimeoutError(NotSentError, TargetTimeoutError):
    """There was no connection in time."""
