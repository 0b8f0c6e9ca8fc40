"""Drives graphical programs on a private Wayland display. Start with `launch_display`, or the `display` fixture."""

from ._api import Display, Locator, Output, Program, WidgetLocator, WindowLocator, connect_display, expect
from ._calls import OutputInfo, Point, Rect, WidgetInfo, WindowInfo, launch_display
from ._connection import WaygateError

__all__ = [
    "Display",
    "Locator",
    "Output",
    "OutputInfo",
    "Point",
    "Program",
    "Rect",
    "WaygateError",
    "WidgetInfo",
    "WidgetLocator",
    "WindowInfo",
    "WindowLocator",
    "connect_display",
    "expect",
    "launch_display",
]
