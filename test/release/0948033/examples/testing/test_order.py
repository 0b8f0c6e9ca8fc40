"""The automation protocol from Python, with nothing but the standard library.

Run it with: pytest examples/testing/test_order.py
Set WAYGATE if the command is not in PATH, for example to "npx waygate".
"""
import base64
import json
import os
import pathlib
import shlex
import subprocess

import pytest

FORM = pathlib.Path(__file__).parent / "order" / "gtk3.py"


class WaygateError(Exception):
    def __init__(self, code, message):
        super().__init__(message)
        self.code = code


class Target:
    """A display, or something on it. Any method of the protocol can be called on it, with keyword arguments."""

    def __init__(self, server, display=None, selectors=()):
        self.server, self.display, self.selectors = server, display, selectors

    def find(self, **selector):
        return Target(self.server, self.display, (*self.selectors, selector))

    def by_role(self, role, **options):
        return self.find(getByRole={"role": role, **options})

    def call(self, method, **params):
        request = {"method": method, "params": params}
        if self.display:
            request.update(display=self.display, target=self.selectors)
        print(json.dumps(request), file=self.server.stdin, flush=True)
        reply = json.loads(self.server.stdout.readline())
        if "error" in reply:
            raise WaygateError(**reply["error"])
        return reply["result"]


@pytest.fixture(scope="session")
def server():
    """One server for all tests. It ends, with all of its programs, when its stdin closes."""
    command = [*shlex.split(os.environ.get("WAYGATE", "waygate")), "automate"]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen(command, start_new_session=True, **pipes) as process:
        Target(process).call("hello", version=1)
        yield process


@pytest.fixture
def display(server):
    number = Target(server).call("launch", accessibility=True, timeout=90_000)
    yield Target(server, number)
    Target(server).call("forget", display=number)


def test_an_order_is_placed(display):
    display.call("spawn", argv=["/usr/bin/python3", str(FORM)])
    win = display.find(window={"title": "Order form"})

    win.by_role("textbox", name="Name").call("fill", text="Ada")
    win.by_role("combobox", name="Size").call("selectOption", label="Medium")
    win.by_role("checkbox", name="accept the terms").call("check")
    win.by_role("menuitem", name="Actions").call("click")
    win.by_role("menuitem", name="Submit").call("click")
    display.by_role("dialog").by_role("button", name="Send").call("click")

    status = win.find(getByText={"text": {"$regexp": "^Ordered"}})
    assert status.call("textContent") == "Ordered: Medium, plain, for Ada"
    assert base64.b64decode(win.call("screenshot")["$bytes"]).startswith(b"\x89PNG")


def test_a_missing_window_times_out(display):
    with pytest.raises(WaygateError) as failure:
        display.find(window={}).call("waitFor", timeout=0)
    assert failure.value.code == "testing.timeout"
