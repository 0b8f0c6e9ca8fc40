# usage: qt.py PyQt5|PyQt6 [grab]. Types into a window of 300x200.
# With "grab", it prints that size and a pixel of the screen.
import importlib
import os
import sys
import tempfile

core, widgets, test = (importlib.import_module(f"{sys.argv[1]}.Qt{name}") for name in ("Core", "Widgets", "Test"))
# Qt is shown only its X11 plugin, as where qtwayland is not installed.
with tempfile.TemporaryDirectory() as plugins:
    os.mkdir(f"{plugins}/platforms")
    os.symlink(f"{core.QCoreApplication.libraryPaths()[0]}/platforms/libqxcb.so", f"{plugins}/platforms/libqxcb.so")
    core.QCoreApplication.setLibraryPaths([plugins])
    app = widgets.QApplication([])
window = widgets.QLineEdit()
window.setStyleSheet("background: #ff8000")
window.resize(300, 200)
window.show()
assert test.QTest.qWaitForWindowExposed(window, 60000)
test.QTest.keyClicks(window, "hi")
print(app.platformName(), window.text())
if sys.argv[2:] == ["grab"]:
    window.repaint()
    app.sync()
    screen = app.primaryScreen().grabWindow(0).toImage()
    color = screen.pixelColor(window.x() + 150, window.y() + 20).name()
    print(window.width(), window.height(), screen.width(), screen.height(), color)
