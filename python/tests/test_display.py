import math
import os
import pathlib
import re
import shlex
import subprocess

import pytest

from waygate import WaygateError, connect_display, expect, launch_display

FORM = pathlib.Path(__file__).parents[2] / "examples/testing/order/gtk3.py"


@pytest.mark.waygate(accessibility=True, timeout=90_000)
def test_locators_and_assertions(display):
    app = display.spawn(["/usr/bin/python3", FORM])
    win = display.window(process=app, title=re.compile(r"\Aorder (?P<what>form)\Z", re.IGNORECASE))
    assert win.info()["app_id"]
    boxes = win.get_by_role("checkbox")
    expect(boxes).to_have_text(["Gift wrap", re.compile("terms$")])
    expect(boxes.first).not_to_be_checked()
    boxes.filter(has_text="gift").check()
    expect(boxes.first).to_be_checked()
    expect(win.get_by_role("menubar").filter(has=display.get_by_text("Actions"))).to_have_count(1)
    with pytest.raises(AssertionError, match="to be checked: it is checkbox") as failure:
        expect(boxes.last).to_be_checked(timeout=0)
    assert failure.value.code == "testing.timeout"
    with pytest.raises(WaygateError, match="role must be one of"):
        win.get_by_role("push button")


@pytest.mark.waygate(size="4x2")
def test_values_that_json_lacks(display, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert display.screenshot(path="a/b.png", timeout=math.inf) == (tmp_path / "a/b.png").read_bytes()
    display.match_baseline("a/b.png")
    assert display.pixels()["data"] == b"\0\0\0\xff" * 8
    display.clipboard.write(b"\xff", type="a/b")
    assert display.clipboard.read(type="a/b") == b"\xff"
    display.clock.mode = "stepped"
    assert display.clock.mode == "stepped"
    assert display.add_output(size="8x8").name == display.outputs()[1]["name"]
    assert "WAYLAND_DISPLAY" in display.env

    app = display.spawn(["sh", "-c", 'echo "$PWD $A ${HOME-none}"; exit 3'], env={"A": "b", "HOME": None})
    assert app.wait_for_exit() == 3
    display.close()
    assert (app.stdout, app.exited) == (f"{tmp_path} b none\n", 3)


def test_connect_display(tmp_path):
    control = tmp_path / "control"
    command = [*shlex.split(os.environ["WAYGATE"]), "run", "--size=4x2", "--ready-fd=1", "--control", control, "cat"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as daemon:
        daemon.stdout.readline()
        with connect_display(control, timeout=0) as display:
            with pytest.raises(WaygateError, match="Timed out after 0 ms"):
                display.window().wait_for()
            with pytest.raises(WaygateError, match="control socket"):
                display.spawn(["true"])
            png = display.screenshot(path=tmp_path / "shot.png", timeout=90_000)
            assert png == (tmp_path / "shot.png").read_bytes()
        with pytest.raises(WaygateError) as failure:
            display.outputs()
        assert failure.value.code == "testing.closed"
        with connect_display(control) as display:
            assert display.outputs()[0]["size"] == "4x2"


OLD = """sh -c 'read line; echo "$0"' '{"id": 1, "result": {"version": 1}}'"""


@pytest.mark.parametrize(("command", "code"), [("/nowhere", "sys.missing"), (OLD, "testing.bad-version")])
def test_a_missing_or_old_command(monkeypatch, command, code):
    monkeypatch.setenv("WAYGATE", command)
    with pytest.raises(WaygateError, match="npm install") as failure:
        launch_display()
    assert failure.value.code == code
