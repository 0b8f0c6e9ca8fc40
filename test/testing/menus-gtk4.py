"""A GTK 4 menu button, whose first item opens a file chooser, and a label to drag to another."""

import gi

gi.require_version("Gtk", "4.0")
from gi.repository import Gdk, Gio, Gtk


def activate(app):
    menu = Gio.Menu()
    for label in ("Open", "Other"):
        menu.append(label, "app.open")
    cargo, harbour = Gtk.Label(label="Cargo"), Gtk.Label(label="Harbour")
    cargo.add_controller(Gtk.DragSource(content=Gdk.ContentProvider.new_for_value("cargo")))
    target = Gtk.DropTarget.new(str, Gdk.DragAction.COPY)
    target.connect("drop", lambda _target, text, *_: print("dropped", text, flush=True) or True)
    harbour.add_controller(target)
    row = Gtk.Box(homogeneous=True, valign=Gtk.Align.START)
    for widget in (Gtk.MenuButton(label="Menu", menu_model=menu), cargo, harbour):
        row.append(widget)
    window = Gtk.ApplicationWindow(application=app, title="Menus", child=row)

    def choose(*_):
        Gtk.FileChooserDialog(title="Pick", transient_for=window).present()

    action = Gio.SimpleAction(name="open")
    action.connect("activate", choose)
    app.add_action(action)
    window.present()


application = Gtk.Application()
application.connect("activate", activate)
application.run()
