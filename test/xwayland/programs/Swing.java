// A Swing window whose button opens a dialog. With the argument "robot", it clicks and types into itself, and ends.
// With "grab", it reads a pixel from the screen too.
import java.awt.*;
import java.awt.event.*;
import java.util.concurrent.*;
import javax.swing.*;

public class Swing {
  public static void main(String[] args) throws Exception {
    var out = new java.io.PrintStream(System.out, true, "UTF-8");
    var frame = new JFrame("Swing test");
    var field = new JTextField();
    var button = new JButton("Ask");
    var opened = new Semaphore(0);
    var focused = new Semaphore(0);
    var entered = new Semaphore(0);
    SwingUtilities.invokeAndWait(() -> {
      field.addActionListener(event -> {
        out.println("typed " + field.getText());
        entered.release();
      });
      field.addFocusListener(new FocusAdapter() {
        public void focusGained(FocusEvent event) { focused.release(); }
      });
      frame.addWindowListener(new WindowAdapter() {
        public void windowOpened(WindowEvent event) { opened.release(); }
      });
      button.addActionListener(event ->
          out.println("answer " + JOptionPane.showConfirmDialog(frame, "Save it?", "Question", JOptionPane.YES_NO_OPTION)));
      frame.add(field, BorderLayout.NORTH);
      frame.add(button);
      frame.setDefaultCloseOperation(JFrame.EXIT_ON_CLOSE);
      frame.setSize(300, 200);
      frame.setVisible(true);
    });
    if (args.length == 0) return;

    var robot = new Robot();
    opened.acquire();
    robot.waitForIdle();
    var corner = field.getLocationOnScreen();
    robot.mouseMove(corner.x + 10, corner.y + 10);
    robot.mousePress(InputEvent.BUTTON1_DOWN_MASK);
    robot.mouseRelease(InputEvent.BUTTON1_DOWN_MASK);
    focused.acquire();
    for (int key : new int[] {KeyEvent.VK_H, KeyEvent.VK_I, KeyEvent.VK_ENTER}) {
      robot.keyPress(key);
      robot.keyRelease(key);
    }
    entered.acquire();
    if (args[0].equals("grab")) out.println(robot.getPixelColor(corner.x + 200, corner.y + 10));
    System.exit(0);
  }
}
