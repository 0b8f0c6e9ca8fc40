"""A WebKitGTK view below a label. It shows the file that is named."""

import sys

import gi

gi.require_versions({"Gtk": "3.0", "WebKit2": "4.1"})
from gi.repository import Gtk, WebKit2

view = WebKit2.WebView()
view.load_uri(f"file://{sys.argv[1]}")
box = Gtk.Box(orientation=Gtk.Orientation.VERTICAL)
box.add(Gtk.Label(label="Above\nthe view"))
box.pack_start(view, True, True, 0)
Gtk.Window(title="Web", child=box, default_width=600, default_height=400).show_all()
Gtk.main()
