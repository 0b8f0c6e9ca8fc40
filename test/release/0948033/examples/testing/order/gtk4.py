"""An order form in GTK 4, for the example tests to drive."""
import gi

gi.require_version("Gtk", "4.0")
from gi.repository import Gio, Gtk


def show_form(app):
    window = Gtk.ApplicationWindow(application=app, title="Order form", default_width=420, default_height=320)
    name = Gtk.Entry()
    size = Gtk.DropDown.new_from_strings(["Small", "Medium", "Large"])
    gift = Gtk.CheckButton(label="Gift wrap")
    terms = Gtk.CheckButton(label="I accept the terms")
    status = Gtk.Label(label="Nothing ordered")

    def confirm(_action, _parameter):
        dialog = Gtk.MessageDialog(transient_for=window, modal=True, title="Confirm", text="Send the order?")
        dialog.add_buttons("Cancel", Gtk.ResponseType.CANCEL, "Send", Gtk.ResponseType.OK)
        dialog.connect("response", answered)
        dialog.present()

    def answered(dialog, response):
        if response == Gtk.ResponseType.OK and terms.get_active():
            wrapping = "wrapped" if gift.get_active() else "plain"
            status.set_text(f"Ordered: {size.get_selected_item().get_string()}, {wrapping}, for {name.get_text()}")
        dialog.destroy()

    submit = Gio.SimpleAction(name="submit")
    submit.connect("activate", confirm)
    window.add_action(submit)
    actions = Gio.Menu()
    actions.append("Save draft", "win.draft")
    actions.append("Submit", "win.submit")
    bar = Gio.Menu()
    bar.append_submenu("Actions", actions)

    form = Gtk.Box(orientation=Gtk.Orientation.VERTICAL, spacing=6, margin_start=12, margin_end=12)
    for text, field in (("Name", name), ("Size", size)):
        form.append(Gtk.Label(label=text, mnemonic_widget=field, xalign=0))
        form.append(field)
    form.append(gift)
    form.append(Gtk.Label(label="The terms are long.", height_request=1500))
    form.append(terms)

    page = Gtk.Box(orientation=Gtk.Orientation.VERTICAL)
    for part in (Gtk.PopoverMenuBar(menu_model=bar), Gtk.ScrolledWindow(child=form, vexpand=True), status):
        page.append(part)
    window.set_child(page)
    window.present()


application = Gtk.Application(application_id="org.example.OrderForm")
application.connect("activate", show_form)
application.run()
