"""usage: drag.py TITLE. A label that can be dragged, and takes drops of text. It prints what happens."""

import sys

import gi

gi.require_versions({"Gtk": "3.0", "Gdk": "3.0"})
from gi.repository import Gdk, Gtk

title = sys.argv[1]
box = Gtk.EventBox(child=Gtk.Label(label=title))
box.drag_source_set(Gdk.ModifierType.BUTTON1_MASK, [], Gdk.DragAction.COPY)
box.drag_source_add_text_targets()
box.drag_dest_set(Gtk.DestDefaults.ALL, [], Gdk.DragAction.COPY)
box.drag_dest_add_text_targets()
box.connect("drag-data-get", lambda _box, _drag, data, *_: data.set_text(f"Grüße from {title}", -1))
box.connect("drag-data-received", lambda _box, _drag, _x, _y, data, *_: print("got", data.get_text(), flush=True))
box.connect("drag-begin", lambda *_: print("began", flush=True))
box.connect("drag-motion", lambda *_: print("hovered", flush=True))
box.connect("drag-failed", lambda *_: print("failed", flush=True) or True)
box.connect("drag-end", lambda *_: print("ended", flush=True))
Gtk.Window(title=title, child=box).show_all()
Gtk.main()
