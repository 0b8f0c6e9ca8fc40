"""Connections of the automation protocol: to a `waygate automate` of our own, or to a control socket."""

from __future__ import annotations

import atexit
import base64
import contextlib
import json
import math
import os
import re
import shlex
import socket
import subprocess
import threading
from collections.abc import Collection, Mapping
from typing import IO, Any

_REMEDY = (
    'Install it with `npm install -g "$(npm pack --silent)"` in a current clone of waygate, '
    "or set WAYGATE to the command that runs it."
)
_FLAGS = {"i": re.IGNORECASE, "m": re.MULTILINE, "s": re.DOTALL}
_SPELLINGS = {"(?P<": "(?<", "\\A": "(?<![^])", "\\Z": "(?![^])"}


class WaygateError(Exception):
    """A call has failed. `code` tells the cause, such as `testing.timeout`, and keeps its meaning in later releases."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return self.message


def _regexp(pattern: re.Pattern[str]) -> dict[str, str]:
    """The server reads a pattern as JavaScript does, which spells a few things differently."""
    if pattern.flags & re.VERBOSE:
        raise WaygateError("testing.invalid-argument", "A pattern cannot have the flag re.VERBOSE.")
    source = re.sub(r"^\(\?[aimsu]+\)", "", pattern.pattern)
    source = re.sub(r"\\.|\(\?P<", lambda token: _SPELLINGS.get(token[0], token[0]), source)
    source = re.sub(r"\(\?P=(\w+)\)", r"\\k<\1>", source)
    return {"$regexp": source, "flags": "".join(letter for letter, flag in _FLAGS.items() if pattern.flags & flag)}


def _tagged(value: object) -> object:
    if isinstance(value, re.Pattern):
        return _regexp(value)
    if isinstance(value, (bytes, bytearray)):
        return {"$bytes": base64.b64encode(value).decode()}
    if isinstance(value, float) and not math.isfinite(value):
        return {"$number": json.dumps(value)}
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {key: _tagged(item) for key, item in value.items()}
    if isinstance(value, (list, tuple)):
        return [_tagged(item) for item in value]
    # The server refuses it, and names the parameter.
    return value if value is None or isinstance(value, (str, int, float)) else {"unsupported": repr(value)}


def _untagged(value: dict[str, Any]) -> object:
    return base64.b64decode(value["$bytes"]) if "$bytes" in value else value


class Connection:
    """Makes one call at a time."""

    def __init__(self, requests: IO[bytes], replies: IO[bytes], ending: str) -> None:
        self._requests, self._replies, self._ending = requests, replies, ending
        self._lock = threading.Lock()
        self._count = 0
        self.open = True
        #: When the last call ended, in milliseconds on the monotonic clock.
        self.time = 0.0

    def call(self, **request: object) -> Any:
        with self._lock:
            self._count += 1
            # A refusal can come before the request has gone, and is still there to be read.
            with contextlib.suppress(OSError, ValueError):
                self._requests.write(json.dumps(_tagged(dict(request, id=self._count))).encode() + b"\n")
                self._requests.flush()
            reply = self._read()
        self.time = reply.get("time", 0.0)
        if "error" in reply:
            raise WaygateError(reply["error"]["code"], reply["error"]["message"])
        return reply["result"]

    def _read(self) -> Any:
        with contextlib.suppress(OSError, ValueError):
            for line in self._replies:
                reply = json.loads(line, object_hook=_untagged)
                # An earlier call may have been interrupted before its reply came.
                if reply.get("id") in (self._count, None):
                    return reply
        self.open = False
        raise WaygateError("testing.closed", self._ending)

    def close(self) -> None:
        self.open = False
        for stream in (self._requests, self._replies):
            with contextlib.suppress(OSError):
                stream.close()


_servers: dict[tuple[int, str], Connection] = {}


def server(needed: Collection[str]) -> Connection:
    """This process's `waygate automate`, which has the methods that are `needed`. It ends when this process does."""
    command = os.environ.get("WAYGATE") or "waygate"
    key = (os.getpid(), command)
    if key not in _servers or not _servers[key].open:
        _servers[key] = _start(command, needed)
    return _servers[key]


def _start(command: str, needed: Collection[str]) -> Connection:
    try:
        # In a session of its own it outlives a signal to the test's process group, and can clean up after that.
        process = subprocess.Popen(
            [*shlex.split(command), "automate"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True
        )
    except OSError as error:
        raise WaygateError("sys.missing", f"Cannot run `{command}`: {error.strerror}. {_REMEDY}") from None
    assert process.stdin and process.stdout
    ending = "The process of `waygate automate` has ended unexpectedly, and its displays with it."
    connection = Connection(process.stdin, process.stdout, ending)
    owner = os.getpid()

    def end() -> None:
        if os.getpid() == owner:
            # A forked child may hold the pipe open.
            with contextlib.suppress(WaygateError):
                connection.call(method="closeAll")
            process.terminate()
            connection.close()
            process.wait()

    with contextlib.suppress(WaygateError):
        if set(needed) <= set(connection.call(method="hello", params={"version": 1}).get("methods", ())):
            atexit.register(end)
            return connection
    end()
    raise WaygateError("testing.bad-version", f"`{command}` is too old for this package, or is broken. {_REMEDY}")


def control_socket(path: str) -> Connection:
    with socket.socket(socket.AF_UNIX) as stream:
        try:
            stream.connect(path)
        except OSError as error:
            raise WaygateError("testing.no-control", f"Cannot connect to {path}: {error.strerror or error}.") from None
        ending = "The connection to the display has ended."
        connection = Connection(stream.makefile("wb"), stream.makefile("rb"), ending)
    try:
        connection.call(method="hello", params={"version": 1})
    except WaygateError:
        connection.close()
        raise
    return connection
