"""The pytest plugin: a `display` fixture, its options, and a trace for each test that fails."""

from __future__ import annotations

import inspect
import json
import pathlib
import re
import shutil
import zlib
from collections.abc import Generator, Iterator
from typing import Any

import pytest

from ._api import Display
from ._calls import launch_display
from ._connection import WaygateError

#: The display of a test that is under way, and the folder for its trace.
_TRACED = pytest.StashKey[tuple[Display, pathlib.Path]]()
_OPTIONS = inspect.signature(launch_display).parameters


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("waygate").addoption(
        "--waygate",
        action="append",
        default=[],
        metavar="OPTION[=VALUE]",
        help="an option of launch_display for every test, such as size=800x600 or headed; a test's marker wins",
    )


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line("markers", "waygate(**options): options of launch_display for the display fixture")
    _from_command_line(config)


def _from_command_line(config: pytest.Config) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for word in config.getoption("--waygate"):
        name, equals, text = word.partition("=")
        name = name.replace("-", "_")
        if name not in _OPTIONS:
            raise pytest.UsageError(f"--waygate: there is no option {name}. There are: {', '.join(_OPTIONS)}.")
        kind = str(_OPTIONS[name].annotation)
        try:
            options[name] = json.loads(text.lower() if equals else "true") if re.match("bool|float", kind) else text
        except ValueError:
            raise pytest.UsageError(f"--waygate: {name} cannot be {text!r}.") from None
        if kind.startswith("Sequence"):
            options[name] = text.split(",")
    return options


@pytest.fixture
def display(request: pytest.FixtureRequest) -> Iterator[Display]:
    """A private display that ends with the test."""
    options = _from_command_line(request.config)
    for marker in reversed(list(request.node.iter_markers("waygate"))):
        options.update(marker.kwargs)
    # Each test has a folder of its own, so that workers of pytest-xdist never share one.
    test = request.node.nodeid
    name = f"{re.sub(r'[^A-Za-z0-9_.]+', '-', test)[-100:].strip('-.')}-{zlib.crc32(test.encode()):08x}"
    folder = request.config.invocation_params.dir / options.get("artifacts", "test-results") / name
    shutil.rmtree(folder, ignore_errors=True)
    launched = launch_display(**{**options, "artifacts": folder})
    if options.get("trace", True):
        request.node.stash[_TRACED] = (launched, folder)
    try:
        with launched:
            yield launched
    finally:
        if _TRACED in request.node.stash:
            del request.node.stash[_TRACED]
    launched._address.connection.call(method="forget", params={"display": launched._address.display})


def pytest_runtest_makereport(item: pytest.Item) -> Generator[None, Any, None]:
    report = (yield).get_result()
    if not report.failed or _TRACED not in item.stash:
        return
    launched, folder = item.stash[_TRACED]
    try:
        launched.save_trace(folder / "trace.html")
        report.sections.append(("waygate", f"trace: {folder / 'trace.html'}"))
    except WaygateError as error:
        report.sections.append(("waygate", f"No trace could be written. {error}"))


# As a decorator it would erase the types, in the versions of pluggy that have none.
pytest.hookimpl(hookwrapper=True)(pytest_runtest_makereport)
