"""The child process of a `python:module:name` target: load the adapter, then serve it over stdio."""

import functools
import importlib
import importlib.machinery
import io
import sys
import traceback
from pathlib import Path

from conformance.adapters.servers.stdio import private_stdio, serve_lines
from conformance.protocol.framing import write_object
from conformance.protocol.wire import Json
from conformance.tables import suggestion

# Keys of the line that stands for the first reply when there is no adapter to give one.
WRONG_ADDRESS = "host_wrong_address"
BROKEN_ADAPTER = "host_broken_adapter"


class _LoadError(Exception):
    def __init__(self, key: str, text: str) -> None:
        self.line: Json = {key: text}


def main(module: str, name: str) -> None:
    if isinstance(sys.stderr, io.TextIOWrapper):
        sys.stderr.reconfigure(encoding="utf-8", errors="backslashreplace")
    sys.path.insert(0, str(Path.cwd()))
    del sys.argv[1:]
    # Exit handlers and C buffers still print after the last reply.
    with private_stdio(give_back=False) as (requests, replies):
        try:
            adapter = _build(_find(module, name), f"{module}:{name}")
        except _LoadError as error:
            replies.write(write_object(error.line) + b"\n")
        else:
            serve_lines(adapter, requests, replies)


def _refuse_namesake(top: str) -> None:
    """A module that this process has already loaded would be taken in place of the user's."""
    theirs = importlib.machinery.PathFinder.find_spec(top, [str(Path.cwd())])
    if theirs and top in sys.modules:
        ours = getattr(sys.modules[top], "__file__", None)
        if not (ours and theirs.origin and Path(ours).samefile(theirs.origin)):
            clash = f"{top} in the current directory has the name of a module that the suite itself needs"
            raise _LoadError(WRONG_ADDRESS, f"{clash}. Rename it, or move the adapter out of it")


def _find(module: str, name: str) -> object:
    _refuse_namesake(module.partition(".")[0])
    try:
        loaded = importlib.import_module(module)
    except (Exception, SystemExit) as error:
        # A module that the adapter imports and lacks is the adapter's fault, not the address's.
        if isinstance(error, ModuleNotFoundError) and f"{module}.".startswith(f"{error.name}."):
            mend = "Write it with dots and no .py"
            text = f"there is no module {module} in the current directory or among the installed packages. {mend}"
            raise _LoadError(WRONG_ADDRESS, text) from None
        raise _broken(f"importing {module}", error) from None
    try:
        return functools.reduce(getattr, name.split("."), loaded)
    except AttributeError:
        names = [known for known in vars(loaded) if not known.startswith("_")]
        advice = suggestion(name, names) if names else "It is empty"
        raise _LoadError(WRONG_ADDRESS, f"the module {module} has no name {name}. {advice}") from None


def _build(found: object, address: str) -> object:
    adapter = found
    if callable(found) and (isinstance(found, type) or not hasattr(found, "hello")):
        try:
            adapter = found()
        except (Exception, SystemExit) as error:
            raise _broken(f"calling {address}()", error) from None
    if not callable(getattr(adapter, "hello", None)):
        raise _LoadError(WRONG_ADDRESS, f"{address} is not an adapter: {type(adapter).__name__} has no method hello")
    return adapter


def _broken(step: str, error: BaseException) -> _LoadError:
    traceback.print_exception(error)
    return _LoadError(BROKEN_ADAPTER, f"{step} raised {type(error).__name__}: {error!s:.2000}")


if __name__ == "__main__":
    main(*sys.argv[1:])
