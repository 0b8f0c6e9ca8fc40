"""Fills in the order form. Run it with pytest, after `pip install ./python`."""

import pathlib

import pytest
from waygate import expect

FORM = pathlib.Path(__file__).parent / "order" / "gtk3.py"


@pytest.mark.waygate(accessibility=True, timeout=90_000)
def test_an_order_is_placed(display):
    display.spawn(["/usr/bin/python3", str(FORM)])
    win = display.window(title="Order form")
    win.get_by_label("Name").fill("Ada")
    win.get_by_role("combobox", name="Size").select_option("Medium")
    win.get_by_role("checkbox", name="accept the terms").check()
    win.get_by_role("menuitem", name="Actions").click()
    win.get_by_role("menuitem", name="Submit").click()
    display.get_by_role("dialog").get_by_role("button", name="Send").click()
    expect(win.get_by_text("Ordered")).to_have_text("Ordered: Medium, plain, for Ada")
