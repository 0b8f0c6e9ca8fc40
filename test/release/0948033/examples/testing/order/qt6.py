"""An order form in Qt 6, for the example tests to drive."""
from PyQt6 import QtWidgets as Qt

app = Qt.QApplication(["order-form"])
window = Qt.QMainWindow(windowTitle="Order form")
name = Qt.QLineEdit()
size = Qt.QComboBox()
size.addItems(["Small", "Medium", "Large"])
gift = Qt.QCheckBox("Gift wrap")
terms = Qt.QCheckBox("I accept the terms")
status = Qt.QLabel("Nothing ordered")


def confirm():
    dialog = Qt.QMessageBox(Qt.QMessageBox.Icon.NoIcon, "Confirm", "Send the order?", parent=window)
    dialog.addButton("Cancel", Qt.QMessageBox.ButtonRole.RejectRole)
    send = dialog.addButton("Send", Qt.QMessageBox.ButtonRole.AcceptRole)
    dialog.exec()
    if dialog.clickedButton() is send and terms.isChecked():
        wrapping = "wrapped" if gift.isChecked() else "plain"
        status.setText(f"Ordered: {size.currentText()}, {wrapping}, for {name.text()}")


actions = window.menuBar().addMenu("Actions")
actions.addAction("Save draft")
actions.addAction("Submit", confirm)

form = Qt.QFormLayout()
form.addRow("Name", name)
form.addRow("Size", size)
form.addRow(gift)
form.addRow(Qt.QLabel("The terms are long.", minimumHeight=1500))
form.addRow(terms)
content = Qt.QWidget()
content.setLayout(form)
scroller = Qt.QScrollArea(widgetResizable=True)
scroller.setWidget(content)

window.setCentralWidget(scroller)
window.statusBar().addWidget(status)
window.resize(420, 320)
window.show()
app.exec()
