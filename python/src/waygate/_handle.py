"""What the package's objects share: each stands for something in the automation server, and sends it calls."""

from __future__ import annotations

import inspect
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar, Union

from ._connection import Connection, WaygateError

Path = Union[str, "os.PathLike[str]"]
_Kind = TypeVar("_Kind", bound="Handle")


@dataclass(frozen=True)
class Address:
    connection: Connection
    #: Unset on a control socket.
    display: int | None
    selectors: tuple[object, ...] = ()
    #: Parameters for every call that takes them.
    defaults: Mapping[str, object] = field(default_factory=dict)


class FailedAssertion(WaygateError, AssertionError):
    """An assertion of `expect` has not come true in time."""


def absolute(path: Path | None) -> object:
    """The server has a working directory of its own. What is no path is left for it to refuse."""
    return os.path.abspath(path) if isinstance(path, (str, os.PathLike)) and path else path


def caller() -> tuple[str, int]:
    """The file and the line of the test that is calling."""
    frame = inspect.currentframe()
    while frame and frame.f_back and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        frame = frame.f_back
    return (os.path.abspath(frame.f_code.co_filename), frame.f_lineno) if frame else ("", 0)


def given(params: Mapping[str, object]) -> dict[str, object]:
    sent = {name: value._wire() if isinstance(value, Handle) else value for name, value in params.items()}
    return {name: value for name, value in sent.items() if value is not None}


def _in_snake_case(value: Any) -> Any:
    if isinstance(value, dict):
        return {re.sub("(?<=[a-z])([A-Z])", r"_\1", key).lower(): _in_snake_case(item) for key, item in value.items()}
    return [_in_snake_case(item) for item in value] if isinstance(value, list) else value


class Handle:
    def __init__(self, address: Address) -> None:
        self._address = address

    def _wire(self) -> object:
        """How it is sent as the parameter of a call."""
        return self._address.selectors

    def _send(self, method: str, params: Mapping[str, object]) -> Any:
        __tracebackhide__ = True
        address = self._address
        defaults = {name: value for name, value in address.defaults.items() if name in params}
        request = {"method": method, "display": address.display, "target": address.selectors}
        site = "{}:{}".format(*caller())
        return address.connection.call(**given(request), params={**defaults, **given(params)}, site=site)

    def _call(self, method: str, params: Mapping[str, object]) -> Any:
        __tracebackhide__ = True
        return _in_snake_case(self._send(method, params))

    def _select(self, kind: type[_Kind], name: str, value: object) -> _Kind:
        selector = {name: given(value) if isinstance(value, dict) else value}
        selected = kind(replace(self._address, selectors=(*self._address.selectors, selector)))
        # A mistake in the selector is raised here, where it was made.
        if name not in ("output", "program"):
            selected._send("label", {})
        return selected

    def _assert(self, method: str, params: Mapping[str, object]) -> None:
        __tracebackhide__ = True
        try:
            self._send(method, params)
        except WaygateError as error:
            if error.code not in ("testing.timeout", "testing.no-baseline"):
                raise
            raise FailedAssertion(error.code, error.message) from None
