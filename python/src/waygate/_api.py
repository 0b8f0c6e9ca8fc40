"""The objects that a test holds. Most of their methods come from the table of calls, through `_calls`."""

from __future__ import annotations

import os
import pathlib
import time
from collections.abc import Mapping
from typing import Any, Literal, cast, overload

from . import _calls
from ._connection import WaygateError, control_socket, server
from ._handle import Address, Handle, Path, absolute, given

#: Milliseconds. After a longer pause, a call no longer counts as following straight on the last.
_STRAIGHT_ON = 50


class Viewable(_calls.PictureCalls):
    def _send(self, method: str, params: Mapping[str, object]) -> Any:
        __tracebackhide__ = True
        path = params.get("path")
        if method != "screenshot" or self._address.display or not isinstance(path, str):
            return super()._send(method, params)
        # A running daemon may not be able to write where its caller can.
        png = super()._send(method, {**params, "path": None})
        draft = pathlib.Path(f"{path}.{os.getpid()}")
        try:
            draft.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(png)
            draft.replace(path)
        except OSError as error:
            if draft.exists():
                draft.unlink()
            raise WaygateError("testing.cannot-write", f"Cannot write {path}: {error.strerror}.") from None
        return png

    def wait_for_frame(self, *, timeout: float | None = None) -> None:
        """Waits until a program commits new content. What it has drawn in answer to the call just before counts."""
        last = self._address.connection.time
        since = last if time.monotonic() * 1000 - last < _STRAIGHT_ON else None
        self._call("waitForFrame", {"since": since, "timeout": timeout})


class WidgetLocator(Viewable, _calls.TreeCalls, _calls.WidgetCalls, _calls.DragCalls):
    """Names a widget. It looks again with every call, waits while nothing matches, and fails if more than one does."""

    @property
    def first(self) -> WidgetLocator:
        """The first of the widgets that match."""
        return self.nth(0)

    @property
    def last(self) -> WidgetLocator:
        """The last of the widgets that match."""
        return self.nth(-1)


class Locator(Viewable, _calls.TreeCalls, _calls.PaneCalls):
    """Names a window, a panel, a lock screen or a popup. Points count from its top left corner."""


class WindowLocator(Locator, _calls.WindowCalls):
    """The locator of a window, which can also be resized, moved and closed."""


class Output(Viewable, _calls.OutputCalls):
    """One screen of a display."""

    @property
    def name(self) -> str:
        """The name that programs know it by, such as `HEADLESS-1`."""
        return cast("dict[str, str]", self._address.selectors[0])["output"]


class Program(_calls.ProgramCalls):
    """A program that `display.spawn` has started. It can still be asked about after the display has closed."""

    def _wire(self) -> object:
        return self._address.selectors[0]

    @property
    def pid(self) -> int:
        """Its process id."""
        return cast("dict[str, int]", self._wire())["program"]

    @property
    def stdout(self) -> str:
        """All that it has written to stdout so far, or at least the last 16 million characters."""
        return cast(str, self._call("output", {"stream": "stdout"}))

    @property
    def stderr(self) -> str:
        """All that it has written to stderr so far, or at least the last 16 million characters."""
        return cast(str, self._call("output", {"stream": "stderr"}))

    @property
    def exited(self) -> int:
        """The exit code, or 128+N for signal N. It waits for that without a deadline, unlike `wait_for_exit`."""
        return cast(int, self._call("exited", {}))


class Clipboard(_calls.ClipboardCalls):
    """The clipboard. Unlike a program, a test needs no keyboard focus to use it."""

    @overload
    def read(self, *, timeout: float | None = None) -> str: ...

    @overload
    def read(self, *, type: str, timeout: float | None = None) -> bytes: ...

    def read(self, *, type: str | None = None, timeout: float | None = None) -> str | bytes:
        """Waits until the clipboard holds text, and returns it. With `type`, it returns bytes of that type."""
        return cast("str | bytes", self._call("clipboard.read", {"type": type, "timeout": timeout}))


class Clock(_calls.ClockCalls):
    """Decides when programs may draw their next frame."""

    @property
    def mode(self) -> Literal["real", "fast", "stepped"]:
        """Frames come at the refresh rate, as soon as a program has drawn, or only on `step`."""
        return cast("Literal['real', 'fast', 'stepped']", self._call("clock.mode", {}))

    @mode.setter
    def mode(self, mode: Literal["real", "fast", "stepped"]) -> None:
        self._call("clock.setMode", {"mode": mode})


class Display(Viewable, _calls.TreeCalls, _calls.DisplayCalls, _calls.GateCalls, _calls.LaunchedCalls):
    """A Wayland display, with a keyboard, a mouse and a touch screen. A `with` block closes it."""

    def __init__(self, address: Address) -> None:
        super().__init__(address)
        self.keyboard = _calls.KeyboardCalls(address)
        self.mouse = _calls.MouseCalls(address)
        self.touch = _calls.TouchCalls(address)
        self.clipboard = Clipboard(address)
        self.clock = Clock(address)

    @property
    def env(self) -> dict[str, str]:
        """The environment for programs that you start yourself."""
        return cast("dict[str, str]", self._send("env", {}))

    def close(self) -> None:
        """Ends its programs, finishes the video, and removes its files. After `connect_display`, it only hangs up."""
        if self._address.display:
            self._call("close", {})
        else:
            self._address.connection.close()

    def __enter__(self) -> Display:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()


def launch(options: Mapping[str, object]) -> Display:
    connection = server(_calls.METHODS)
    params = {"artifacts": absolute("test-results"), **given(options), "env": dict(os.environ)}
    return Display(Address(connection, connection.call(method="launch", params=params)))


def connect_display(control: Path | None = None, *, timeout: float | None = None) -> Display:
    """Attaches to a running display through its control socket, which is `WAYGATE_CONTROL` by default.

    It has the calls of a launched display, except `spawn`, `env` and `save_trace`. `timeout` is the default for each.
    """
    path = control or os.environ.get("WAYGATE_CONTROL")
    if not path:
        raise WaygateError("testing.no-control", "Name the display's control socket, or set WAYGATE_CONTROL.")
    update = os.environ.get("WAYGATE_UPDATE_BASELINES") == "1"
    defaults = given({"timeout": timeout, "update": update, "artifacts": absolute("test-results")})
    return Display(Address(control_socket(os.fspath(path)), None, (), defaults))


def expect(target: Display | Locator | WidgetLocator | Output) -> _calls.AssertionCalls:
    """Returns assertions about `target` that retry until they hold, such as `to_be_visible` and `not_to_have_text`."""
    if not isinstance(target, Handle):
        raise WaygateError("testing.invalid-argument", f"expect needs a display or a locator, not {target!r}.")
    return _calls.AssertionCalls(target._address)
