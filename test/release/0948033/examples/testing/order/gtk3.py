"""An order form in GTK 3, for the example tests to drive."""
import gi

gi.require_version("Gtk", "3.0")
from gi.repository import Gtk

window = Gtk.Window(title="Order form", default_width=420, default_height=320)
name = Gtk.Entry()
size = Gtk.ComboBoxText()
for choice in ("Small", "Medium", "Large"):
    size.append_text(choice)
size.set_active(0)
gift = Gtk.CheckButton(label="Gift wrap")
terms = Gtk.CheckButton(label="I accept the terms")
status = Gtk.Label(label="Nothing ordered")


def confirm(_item):
    dialog = Gtk.MessageDialog(transient_for=window, modal=True, title="Confirm", text="Send the order?")
    dialog.add_buttons("Cancel", Gtk.ResponseType.CANCEL, "Send", Gtk.ResponseType.OK)
    dialog.connect("response", answered)
    dialog.show()


def answered(dialog, response):
    if response == Gtk.ResponseType.OK and terms.get_active():
        wrapping = "wrapped" if gift.get_active() else "plain"
        status.set_text(f"Ordered: {size.get_active_text()}, {wrapping}, for {name.get_text()}")
    dialog.destroy()


submit = Gtk.MenuItem(label="Submit")
submit.connect("activate", confirm)
actions = Gtk.MenuItem(label="Actions", submenu=Gtk.Menu())
actions.get_submenu().append(Gtk.MenuItem(label="Save draft"))
actions.get_submenu().append(submit)
bar = Gtk.MenuBar()
bar.append(actions)

form = Gtk.Box(orientation=Gtk.Orientation.VERTICAL, spacing=6, margin=12)
for text, field in (("Name", name), ("Size", size)):
    form.add(Gtk.Label(label=text, mnemonic_widget=field, xalign=0))
    form.add(field)
form.add(gift)
form.add(Gtk.Label(label="The terms are long.", height_request=1500))
form.add(terms)

page = Gtk.Box(orientation=Gtk.Orientation.VERTICAL)
for part in (bar, Gtk.ScrolledWindow(child=form, vexpand=True), status):
    page.add(part)
window.add(page)
window.connect("destroy", Gtk.main_quit)
window.show_all()
Gtk.main()
